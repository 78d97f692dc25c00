using Foci.Numerics;
using Foci.Spikes.Pages;
using Foci.Spikes.Transients;
using Foci.Spikes.Verdicts;

namespace Foci.Spikes.Groups;

/// <summary>A reader's mark, and what the detector sees at it.</summary>
/// <param name="Score">Null, as is the place, where the signal around the mark is too short or flat.</param>
internal sealed record DescribedMark(double TimeSeconds, double? Score = null, FieldPlace? Place = null);

/// <summary>
/// Sorts the marks of one label by their fields. No mark is moved or dropped, and a label is split only where each part
/// is clearly of one form and lacks the wave of the others.
/// </summary>
internal sealed class MarkGrouping(ReviewSignal signal)
{
    private const int FewestInGroup = 3;
    private const int MostSeeds = 12;

    /// <summary>The mean likeness of a part's members. Random marks in the fitting controls stay below it.</summary>
    private const double ClearLikeness = 0.5;

    /// <summary>A part that holds more than this share of another's wave is those same discharges, with an artifact on them.</summary>
    private const double SharedWave = 0.6;

    /// <summary>A mark of less likeness to its group keeps its own side, if it looks like a discharge by itself.</summary>
    private const double StrayLikeness = 0.3;

    /// <summary>A reader's mark is itself evidence, so no marked wave is given lower log odds than these in grouping.</summary>
    private const double LeastLogOdds = -2;

    /// <summary>How far from a mark its peak is looked for.</summary>
    private static readonly int Reach = Page.Samples(0.06);

    private readonly FieldAtlas atlas = new(signal.Montage);
    private readonly CandidateSearch search = new(signal.Montage, threshold: 0);

    /// <summary>The largest group first, each in order of time.</summary>
    public List<DescribedMark[]> Sort(IReadOnlyList<double> seconds)
    {
        var times = new TimeSet(seconds);
        var background = new Matrix(signal.Montage.Count, signal.Montage.Count);
        List<Seen> seen = [];
        foreach (SeenPage page in signal.SweepAround(times, page => Look(page, times)))
        {
            background.AddScaled(1, page.Background);
            seen.AddRange(page.Marks);
        }

        List<Population> populations = seen.Count >= FewestInGroup ? FindPopulations(seen, background) : [];
        List<DescribedMark>[] groups =
        [
            .. Enumerable.Range(0, Math.Max(1, populations.Count)).Select(_ => new List<DescribedMark>()),
        ];
        foreach (Seen mark in seen)
        {
            Population? nearest = populations.MaxBy(population => Likeness(population, mark.Finding));
            int group = nearest is null ? 0 : populations.IndexOf(nearest);
            groups[group].Add(new(mark.Seconds, mark.Score, PlaceOf(mark, nearest)));
        }

        IEnumerable<double> unseen = seconds.Except(seen.Select(mark => mark.Seconds));
        groups[0].AddRange(unseen.Select(time => new DescribedMark(time)));
        return
        [
            .. groups
                .Where(group => group.Count > 0)
                .Select(group => group.OrderBy(mark => mark.TimeSeconds).ToArray()),
        ];
    }

    private static double Likeness(Population population, Finding finding) =>
        population.Forms.Max(form => form.Template.Compare(finding).Likeness);

    private static bool IsClear(Form form) =>
        form.Members.Length >= FewestInGroup && form.Members.Average(member => member.Likeness) >= ClearLikeness;

    private static bool HoldsWaveOf(Form form, Form other)
    {
        double held = Robust.Median(form.Members.Select(member => other.Template.Compare(member.Finding).Size));
        return held > SharedWave * Robust.Median(other.Members.Select(member => member.Size));
    }

    private FieldPlace PlaceOf(Seen mark, Population? population)
    {
        bool isStray =
            population is not null
            && mark.Finding.LogOdds >= Finding.EvenOdds
            && Likeness(population, mark.Finding) < StrayLikeness;
        return EventDescriber.Locate(atlas, mark.Finding.Field, isStray ? null : population);
    }

    private List<Population> FindPopulations(List<Seen> seen, Matrix background)
    {
        List<Finding> unclaimed = [.. seen.Select(mark => mark.Finding).OrderByDescending(finding => finding.LogOdds)];
        var forms = FormSearch.DampInPlace(unclaimed, background);
        HashSet<Finding> tried = new(ReferenceEqualityComparer.Instance);
        List<Form> clear = [];
        while (tried.Count < MostSeeds && unclaimed.Find(finding => !tried.Contains(finding)) is { } seed)
        {
            tried.Add(seed);
            if (forms.Grow(seed, unclaimed) is { } form && IsClear(form))
            {
                clear.Add(form);
                unclaimed = [.. unclaimed.Except(form.Members.Select(member => member.Finding))];
            }
        }

        List<Population> distinct = [];
        foreach (Population population in Population.Join(clear, atlas))
        {
            bool IsApartFrom(Population larger) =>
                population.Place.IsOpposite(larger.Place) || !HoldsWaveOf(population.Main, larger.Main);
            if (distinct.TrueForAll(IsApartFrom))
            {
                distinct.Add(population);
            }
        }

        return distinct;
    }

    private SeenPage Look(Page page, TimeSet times)
    {
        double[] marks = [.. times.Within(page.StartSeconds, page.EndSeconds)];
        int[] samples = [.. marks.Select(page.SampleAt)];
        var measurer = new TransientMeasurer(page, atlas);
        List<Seen> seen = [];
        foreach ((int index, Candidate candidate) in search.Near(page, samples, Reach).Index())
        {
            Finding own = PageReviewer.Judge(page, measurer.Measure(candidate));
            Finding atMark = own with
            {
                Times = [marks[index]],
                LogOdds = Math.Max(own.LogOdds, LeastLogOdds),
                Snippet = Snippet.Cut(page, samples[index]),
            };
            seen.Add(new(marks[index], Finding.Score(own.LogOdds), atMark));
        }

        return new(seen, Snippet.Background(page));
    }

    private sealed record Seen(double Seconds, double Score, Finding Finding);

    private sealed record SeenPage(List<Seen> Marks, Matrix Background);
}
