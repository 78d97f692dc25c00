using Foci.Numerics;

namespace Foci.Inverse.Scan;

/// <summary>The scan with the thresholds of Bénar 2005: every order, each against a bootstrap of the background.</summary>
internal sealed class PublishedScan
{
    private readonly InverseProblem problem;
    private readonly ScanOptions options;
    private readonly PaperThreshold blocks;
    private readonly WindowNoise? windows;
    private readonly TemporalModel? temporal;

    /// <summary>The problem whose data have passed through the temporal model, if there is one.</summary>
    private readonly InverseProblem scanned;

    public PublishedScan(InverseProblem problem, ScanOptions options, TemporalOptions inTime)
    {
        this.problem = problem;
        this.options = options;
        scanned = problem;
        if (inTime.IsUsed)
        {
            windows = WindowNoise.ForProblem(problem, options.Seed);
            temporal = TemporalModel.Estimate(problem.Data.Columns, inTime, windows);
            scanned = problem with { Data = problem.Data * temporal.Transform, Seen = null };
        }

        blocks = new(scanned, options.Seed);
    }

    private bool HasBackground => windows is not null || blocks.HasBackground;

    public DipoleMaps Run(RunLog log)
    {
        var maps = new MapMaker(scanned, options.Preselect, log);
        int highest = OrderSearch.HighestOrder(scanned, maps.Basis.Ranks.Max(), options, log);
        log.Warn(
            HasBackground
                ? "The paper's thresholds claim too many sources on real recordings, and give no confidence region. Use calibrated ones to decide anything."
                : "There is no background to bootstrap, so the thresholds assume white noise and will claim too many sources. Use calibrated ones to decide anything."
        );
        for (int order = 1; order <= highest; order++)
        {
            maps.Next(Threshold);
        }

        OrderMap[] orders = [.. maps.Orders.Select(map => map with { Residual = TestResidual(maps.Basis, map) })];
        OrderMap? supported = orders.LastOrDefault(map => map.BestF >= map.Threshold);
        InverseProblem fitted = problem with { Data = temporal?.WithinBasis(problem.Data) ?? problem.Data };
        string origin = HasBackground ? "fitted to a block bootstrap of the background" : "for white noise";
        return new(fitted.FitMoments(supported is null ? [] : OrderSearch.PositionsOf(problem, supported)), orders)
        {
            Map = (supported ?? orders[0]).Scores,
            Combinations = maps.Combinations,
            Seconds = maps.Seconds,
            Rule = $"As in Bénar 2005: an F distribution {origin}, at 5% with Bonferroni's correction.",
            Details = Describe(orders),
        };
    }

    private OrderThreshold Threshold(ScanBasis basis, int[] smaller, int[] best, double combinations)
    {
        // With a temporal model there are no blocks, and this is the distribution for white noise.
        BootstrapNull distribution = blocks.Null(basis, smaller, best);
        if (windows is not null)
        {
            distribution = windows.Null(basis, smaller, best, temporal!.Transform, distribution.Theoretical);
        }

        return new(distribution.Fitted.Exceeded(PaperThreshold.Significance / combinations), distribution);
    }

    /// <summary>Null for noise that is assumed white, which takes its level from the data themselves.</summary>
    private ResidualTest? TestResidual(ScanBasis basis, OrderMap map)
    {
        if (problem.Whitener.IsAssumedWhite)
        {
            return null;
        }

        Matrix data = scanned.Data;
        SetFit fit = basis.Fit(map.BestSet, data);
        return new(Math.Max(0, data.SumOfSquares() - fit.Explained), (data.Rows - fit.Rank) * data.Columns);
    }

    private Dictionary<string, double> Describe(OrderMap[] orders)
    {
        Dictionary<string, double> details = [];
        if (temporal is not null)
        {
            details["temporal_dimensions"] = temporal.Transform.Columns;
        }

        foreach (OrderMap map in orders)
        {
            if (map.Residual is { } test)
            {
                details[$"chi_square_order_{map.Order}"] = test.ChiSquare;
                details[$"chi_square_df_order_{map.Order}"] = test.DegreesOfFreedom;
                details[$"chi_square_p_order_{map.Order}"] = test.PValue;
            }
        }

        return details;
    }
}
