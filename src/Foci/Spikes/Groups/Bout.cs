using Foci.Spikes.Pages;
using Foci.Spikes.Verdicts;

namespace Foci.Spikes.Groups;

/// <summary>
/// The transients of one form within two minutes, which are judged together. A reader who doubts each of ten blunt waves
/// may be sure of all ten, and the mean of their features holds a third of the noise.
/// </summary>
/// <param name="Members">The closest to the form first.</param>
internal sealed record Bout(Match[] Members, Features Features)
{
    /// <summary>The longest that the classifier was fitted to. A longer recording gives more bouts, and no larger ones.</summary>
    public const double Seconds = 120;

    private const int FewestToJudge = 3;

    /// <summary>More members than this add no evidence, since people's own artifacts come as often.</summary>
    private const int Plenty = 16;

    public double LogOdds => Classifier.Bouts.LogOdds(Features);

    /// <summary>Into fixed stretches from the first member on, so a burst may fall into two.</summary>
    public static List<Bout> Cut(Form form, FieldAtlas atlas)
    {
        double start = form.Transients.Select(TimeOf).DefaultIfEmpty().Min();
        return
        [
            .. form
                .Transients.GroupBy(member => (int)((TimeOf(member) - start) / Seconds))
                .Select(members => members.ToArray())
                .Where(members => members.Length >= FewestToJudge)
                .Select(members => new Bout(members, Measure(members, form, atlas))),
        ];
    }

    private static double TimeOf(Match member) => member.Finding.Times[0];

    private static Features Measure(Match[] members, Form form, FieldAtlas atlas)
    {
        var features = Features.Mean([.. members.Select(member => member.Finding.Features)], "mean_");
        AddVerdicts(features, members);
        AddAgreement(features, members);
        atlas.Describe(atlas.InAllModes(form.Field), features);
        features.AddShare("one_field", form.ShareOfField);
        return features;
    }

    private static void AddVerdicts(Features features, Match[] members)
    {
        double[] logOdds = [.. members.Select(member => member.Finding.LogOdds).OrderDescending()];
        features.AddRatio("count", Math.Min(members.Length, Plenty));
        features.Add("usual_verdict", Robust.Median(logOdds));
        features.Add("best_verdicts", logOdds[..FewestToJudge].Average());
    }

    private static void AddAgreement(Features features, Match[] members)
    {
        double[] likeness = [.. members.Select(member => member.Likeness)];
        double[] sizes = [.. members.Select(member => member.Size)];
        features.Add("usual_likeness", Robust.Median(likeness));
        features.Add("best_likeness", likeness.Max());
        features.AddRatio("size_range", Robust.Quantile(sizes, 0.8), Robust.Quantile(sizes, 0.2));

        // The waves of a rhythm match at any of their peaks, and a discharge at its own.
        double usualLag = Robust.Median(members.Select(member => member.Lag));
        features.Add("lag_scatter", members.Average(member => Math.Abs(member.Lag - usualLag)));
    }
}
