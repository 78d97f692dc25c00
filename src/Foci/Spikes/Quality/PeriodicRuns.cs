using Foci.Anatomy;
using Foci.Recordings;
using Foci.Spikes.Groups;
using Foci.Spikes.Pages;
using Foci.Spikes.Verdicts;

namespace Foci.Spikes.Quality;

/// <summary>A run of large periodic discharges is as loud as an artifact, and must not be dropped as one.</summary>
internal static class PeriodicRuns
{
    /// <summary>A train's first and last discharges are often missed, and a run goes on between pages.</summary>
    private const double MarginSeconds = 3;

    /// <summary>The stretches without those parts that hold a train of discharges.</summary>
    public static IReadOnlyList<Interval> Spare(IReadOnlyList<Interval> stretches, Recording filtered, PlacedHead head)
    {
        bool searches = stretches.Count > 0 && DetectionLimits.Allow(filtered.Info);
        if (!searches || ReviewSignal.Open(filtered, head, leftOut: []) is not { } signal)
        {
            return stretches;
        }

        var reviewer = new PageReviewer(new(signal.Montage), new());
        Interval[] runs =
        [
            .. signal
                .SweepOver(stretches, reviewer.BestTrain)
                .OfType<Finding>()
                .Where(train => train.LogOdds >= GroupingRules.Default.ClearTrainLogOdds)
                .Select(train => new Interval(train.Times[0] - MarginSeconds, train.Times[^1] + MarginSeconds)),
        ];
        return [.. stretches.SelectMany(stretch => Without(runs, stretch))];
    }

    /// <param name="runs">In order.</param>
    private static IEnumerable<Interval> Without(Interval[] runs, Interval stretch)
    {
        double start = stretch.Start;
        foreach (Interval run in runs.Where(run => run.End > stretch.Start && run.Start < stretch.End))
        {
            if (run.Start > start)
            {
                yield return new(start, run.Start);
            }

            start = Math.Max(start, run.End);
        }

        if (start <= stretch.End)
        {
            yield return new(start, stretch.End);
        }
    }
}
