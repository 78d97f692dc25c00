using Foci.Numerics;
using Foci.Spikes.Groups;
using Foci.Spikes.Pages;
using Foci.Spikes.Transients;
using Foci.Spikes.Verdicts;

namespace Foci.Training;

/// <summary>Grows the forms of a case as the detector does, and tells from the truth which of their bouts are discharges.</summary>
/// <param name="transients">A case is judged by the member that did not see its person, as a new patient would be.</param>
internal sealed class BoutLabeller(Committee transients)
{
    private const int MostSeeds = 8;

    /// <summary>Lower than the detector's, so that the classifier also learns from forms that are plainly none.</summary>
    private const double SeedLogOdds = -3.5;

    /// <summary>Seconds from a discharge's peak: within which a member is that discharge, and may be a part of it.</summary>
    private const double Same = 0.1;
    private const double PartOfIt = 0.6;

    /// <summary>A bout between these shares of discharges teaches nothing.</summary>
    private const double LeastShareOfDischarges = 0.6;
    private const double MostShareInOthers = 0.3;

    public List<Example> Label(Case made)
    {
        List<Example> examples = [];
        foreach (Bout bout in Forms(made).SelectMany(form => Bout.Cut(form, made.Setup.Atlas)))
        {
            double[] times = [.. bout.Members.Select(member => member.Finding.Times[0])];
            double ShareWithin(double reach) => times.Average(time => made.DistanceTo(time) < reach ? 1.0 : 0);

            bool isDischarge = ShareWithin(Same) >= LeastShareOfDischarges;
            bool isOther = made.Truth != Truth.RealPeriodic && ShareWithin(PartOfIt) <= MostShareInOthers;
            if (isDischarge || isOther)
            {
                examples.Add(new(made.Origin, times[0], isDischarge, bout.Features));
            }
        }

        return examples;
    }

    private IEnumerable<Form> Forms(Case made)
    {
        List<Finding> collection = [];
        var background = new Matrix(made.Setup.Atlas.Montage.Count, made.Setup.Atlas.Montage.Count);
        Classifier classifier = transients.WithoutFold(made.Origin.Fold);
        foreach (Page page in made.Pages())
        {
            var measurer = new TransientMeasurer(page, made.Setup.Atlas);
            IEnumerable<Transient> measured = made.Setup.Search.Search(page).Select(measurer.Measure);
            collection.AddRange(measured.Select(transient => PageReviewer.Judge(page, transient, classifier)));
            background.AddScaled(1, Snippet.Background(page));
        }

        Finding[] findings = [.. collection.OrderByDescending(finding => finding.LogOdds)];
        var search = FormSearch.DampInPlace(findings, background);
        HashSet<Finding> used = new(ReferenceEqualityComparer.Instance);
        IEnumerable<Finding> seeds = findings.Where(seed => seed.LogOdds >= SeedLogOdds && !used.Contains(seed));
        foreach (Finding seed in seeds.Take(MostSeeds))
        {
            if (search.Grow(seed, findings) is { } form)
            {
                used.UnionWith(form.Members.Select(member => member.Finding));
                yield return form;
            }
        }
    }
}
