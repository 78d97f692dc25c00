using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Foci.Validation.Calibration;

/// <summary>The calibration study's rows for the runs of one scenario, each with the target that docs/confidence.md states.</summary>
internal sealed class ScenarioRows(Scenario scenario, Outcome[] outcomes)
{
    private const double FoundWithinMm = 25;
    private const int LeastChannelsForPairs = 30;

    private static readonly Target None = new("", Holds: null);
    private static readonly Target FalseSource = new("≤ 5%, within sampling error", rate => rate.Low <= 0.05);
    private static readonly Target MissedSource = new("≤ 5%", rate => rate.Share <= 0.05);
    private static readonly Target SplitSource = new("≤ 10%", rate => rate.Share <= 0.1);
    private static readonly Target FoundPair = new("≥ 80%", rate => rate.Share >= 0.8);
    private static readonly Target Coverage = new("90 to 99%", rate => rate.Share is >= 0.9 and <= 0.99);

    public StudyRow[] All(int channels) =>
        scenario.Sources switch
        {
            0 => OrdersWithoutSource(),
            1 => [.. OrdersOfOne(), .. Regions()],
            _ => [.. OrdersOfPair(channels), .. Regions()],
        };

    private StudyRow[] OrdersWithoutSource() =>
        [
            Row("one is claimed", Runs(run => run.Order > 0), FalseSource),
            Row("one is claimed by the paper's test", Runs(run => run.PaperOrder > 0), None),
        ];

    private StudyRow[] OrdersOfOne() =>
        [
            Row("none is claimed", Runs(run => run.Order == 0), MissedSource),
            Row("two or more are claimed", Runs(run => run.Order > 1), SplitSource),
            Row("two are claimed by the paper's test", Runs(run => run.PaperOrder > 1), None),
        ];

    private StudyRow[] OrdersOfPair(int channels)
    {
        static bool FindsBoth(Outcome run) => run.Errors.Count(error => error <= FoundWithinMm) == 2;
        Target target = channels >= LeastChannelsForPairs ? FoundPair : None;
        return
        [
            Row("two or more are claimed", Runs(run => run.Order > 1), None),
            Row($"both are found within {FoundWithinMm} mm", Runs(FindsBoth), target),
        ];
    }

    private StudyRow[] Regions()
    {
        bool[] covered = [.. outcomes.SelectMany(run => run.Covered)];
        double volume = outcomes.SelectMany(run => run.Volumes).Median();
        double error = outcomes.SelectMany(run => run.Errors).Median();
        return
        [
            Row("the 95% region holds the centre", Rate.Among(covered), Coverage),
            new($"{scenario.Name}: median region and error", "", Invariant($"{volume:F0} cm³, {error:F1} mm")),
        ];
    }

    private Rate Runs(Func<Outcome, bool> counts) => Rate.Among([.. outcomes.Select(counts)]);

    private StudyRow Row(string what, Rate rate, Target target)
    {
        string measured = Invariant($"{100 * rate.Share:0.#}% [{100 * rate.Low:0}, {100 * rate.High:0}]");
        return new($"{scenario.Name}: {what}", target.Text, measured, target.Holds?.Invoke(rate));
    }

    /// <summary>A share, with its 95% interval (Clopper and Pearson 1934).</summary>
    private sealed record Rate(double Share, double Low, double High)
    {
        public static Rate Among(bool[] events)
        {
            int hits = events.Count(happened => happened);
            int misses = events.Length - hits;
            double low = hits == 0 ? 0 : Beta.InvCDF(hits, misses + 1, 0.025);
            double high = misses == 0 ? 1 : Beta.InvCDF(hits + 1, misses, 0.975);
            double share = (double)hits / Math.Max(1, events.Length);
            return new(share, low, high);
        }
    }

    private sealed record Target(string Text, Func<Rate, bool>? Holds);
}
