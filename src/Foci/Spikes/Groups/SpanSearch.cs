using Foci.Numerics;
using Foci.Recordings;
using Foci.Spikes.Pages;
using Foci.Spikes.Transients;
using Foci.Spikes.Verdicts;

namespace Foci.Spikes.Groups;

/// <summary>Finds the spike within each of a reader's marks that have a duration: the wave that the others hold too.</summary>
internal sealed class SpanSearch(ReviewSignal signal)
{
    /// <summary>In standard deviations. The reader vouches for a spike, so even a faint peak is a candidate.</summary>
    private const double LowestPeak = 2;

    /// <summary>A mark may begin at the very peak.</summary>
    private const double SlackSeconds = 0.03;

    private const int MostPerSpan = 12;
    private const int MostSeeds = 6;

    /// <summary>A form that is in fewer of the spans than this share of the commonest form's may be chance.</summary>
    private const double LeastShare = 0.15;
    private const int FewestInForm = 3;

    private readonly FieldAtlas atlas = new(signal.Montage);
    private readonly CandidateSearch search = new(signal.Montage, LowestPeak);

    /// <summary>A time for each span. One that holds no peak gives its middle.</summary>
    public double[] Peaks(IReadOnlyList<Interval> spans)
    {
        Interval[] widened =
        [
            .. spans.Select(span => new Interval(span.Start - SlackSeconds, span.End + SlackSeconds)),
        ];
        var background = new Matrix(signal.Montage.Count, signal.Montage.Count);
        List<Finding> seen = [];
        foreach (SeenPage page in signal.SweepOver(widened, page => Look(page, widened)))
        {
            background.AddScaled(1, page.Background);
            seen.AddRange(page.Findings);
        }

        Finding[] In(Interval span) =>
            [
                .. seen.Where(finding => Holds(span, finding.Times[0]))
                    .OrderByDescending(finding => finding.LogOdds)
                    .Take(MostPerSpan),
            ];
        Finding[][] candidates = Array.ConvertAll(widened, In);
        Finding[] pool =
        [
            .. candidates.SelectMany(own => own).Distinct().OrderByDescending(finding => finding.LogOdds),
        ];
        if (pool.Length == 0)
        {
            return [.. spans.Select(Middle)];
        }

        var forms = FormSearch.DampInPlace(pool, background);
        List<Form> common = CommonForms(forms, pool, candidates);
        return [.. candidates.Zip(spans, (own, span) => BestTime(own, common, forms) ?? Middle(span))];
    }

    private static double Middle(Interval span) => (span.Start + span.End) / 2;

    private static bool Holds(Interval span, double seconds) => seconds >= span.Start && seconds <= span.End;

    /// <summary>Each form grows in the spans that no earlier one has explained, so that a slow wave makes none.</summary>
    private static List<Form> CommonForms(FormSearch forms, Finding[] pool, Finding[][] candidates)
    {
        List<Form> common = [];
        HashSet<Finding> tried = new(ReferenceEqualityComparer.Instance);
        while (tried.Count < MostSeeds && Array.Find(pool, finding => !tried.Contains(finding)) is { } seed)
        {
            tried.Add(seed);
            Form? form = forms.Grow(seed, pool);
            double fewest = Math.Max(FewestInForm, LeastShare * (common.FirstOrDefault()?.Members.Length ?? 0));
            if (form is not null && form.Members.Length >= fewest)
            {
                common.Add(form);
                HashSet<Finding> members = [.. form.Members.Select(member => member.Finding)];
                pool = [.. pool.Except(candidates.Where(members.Overlaps).SelectMany(own => own))];
            }
        }

        return common;
    }

    /// <param name="candidates">Likeliest first.</param>
    private static double? BestTime(Finding[] candidates, List<Form> common, FormSearch forms)
    {
        foreach (Form form in common)
        {
            Match? best = candidates.Select(form.Template.Compare).MaxBy(forms.Affinity);
            if (best is not null && forms.Affinity(best) >= Finding.EvenOdds)
            {
                return form.PeakTimes(best).First();
            }
        }

        return candidates.FirstOrDefault()?.Times[0];
    }

    private SeenPage Look(Page page, Interval[] spans)
    {
        Interval[] onPage = Array.FindAll(spans, span =>
            span.Start <= page.EndSeconds && span.End >= page.StartSeconds
        );
        bool IsInSpan(Candidate candidate) => onPage.Any(span => Holds(span, page.TimeAt(candidate.Sample)));

        var measurer = new TransientMeasurer(page, atlas);
        IEnumerable<Transient> transients = search.Search(page).Where(IsInSpan).Select(measurer.Measure);
        return new([.. transients.Select(transient => PageReviewer.Judge(page, transient))], Snippet.Background(page));
    }

    private sealed record SeenPage(Finding[] Findings, Matrix Background);
}
