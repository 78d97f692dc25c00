using Foci.Inverse.Calibration;

namespace Foci.Inverse.Scan;

/// <summary>The statistical dipole maps of Bénar 2005: how many sources the data support, where, and how surely.</summary>
public sealed class DipoleScan(ScanOptions? options = null) : IInverseMethod
{
    private readonly ScanOptions options = options ?? new();

    /// <summary>For <see cref="Thresholds.Paper"/> only.</summary>
    public TemporalOptions Temporal { get; init; } = new();

    public DipoleMaps Solve(InverseProblem problem, RunLog? log = null)
    {
        log ??= new();
        Temporal.RequireApplies(options.Thresholds == Thresholds.Paper);
        return options.Thresholds == Thresholds.Paper
            ? new PublishedScan(problem, options, Temporal).Run(log)
            : Calibrated(problem, log);
    }

    SourceEstimate IInverseMethod.Solve(InverseProblem problem, RunLog? log) => Solve(problem, log);

    /// <summary>The points of the source space whose regional sources together fit best.</summary>
    internal static int[] BestSet(InverseProblem problem, int order, RunLog? log = null)
    {
        int most = Math.Min(ExhaustiveScan.HighestOrder, problem.Sources.Points.Count);
        Require.InRange(order, 1, most, "The number of sources to scan for");
        var maps = new MapMaker(problem, preselect: false, log ?? new());
        while (maps.Orders.Count < order)
        {
            maps.NextBestSetOnly();
        }

        return [.. maps.Orders[^1].BestSet];
    }

    /// <summary>
    /// A greedy search off the grid, which keeps sources apart, decides their number. The exhaustive scan draws the maps
    /// and offers that search a second start. Both use the calibrator's whitener.
    /// </summary>
    private DipoleMaps Calibrated(InverseProblem problem, RunLog log)
    {
        log.Progress("Calibrating the thresholds", 0);
        var calibrator = new Calibrator(problem, options.Seed);
        var search = new OrderSearch(calibrator, options, log);
        if (!calibrator.HasBackground)
        {
            log.Warn(calibrator.Rule);
        }

        search.AddSupportedSources((_, _) => true);
        log.Progress("Drawing the confidence regions", 0);
        return search.Maps(calibrator.WithRegions(calibrator.Problem, search.Positions));
    }
}
