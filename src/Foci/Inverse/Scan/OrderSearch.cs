using Foci.Geometry;
using Foci.Inverse.Calibration;

namespace Foci.Inverse.Scan;

/// <summary>Adds one source at a time for as long as the calibrated test supports it, and keeps the map of each order.</summary>
internal sealed class OrderSearch
{
    /// <summary>
    /// Beyond their moments, sources use up about this many dimensions each by their choice of place. It only limits the
    /// orders that are tried; the estimates of the noise in <see cref="ModelDraws"/> and <see cref="ErrorWeighting"/> count their own.
    /// </summary>
    private const int SpareDimensionsPerSource = 2;

    private readonly Calibrator calibrator;
    private readonly MapMaker maps;
    private readonly int highest;
    private readonly List<OrderMap> orders = [];
    private readonly Dictionary<string, double> details = [];
    private FreeSet found;

    public OrderSearch(Calibrator calibrator, ScanOptions options, RunLog log)
    {
        this.calibrator = calibrator;
        highest = HighestOrder(Problem, calibrator.PointRank, options, log);
        maps = new MapMaker(Problem, options.Preselect, log);
        found = calibrator.NoSources;
    }

    /// <summary>Whether a set that passed the test may take the place of the smaller one.</summary>
    public delegate bool Confirmation(Point<Head>[] more, Point<Head>[] fewer);

    public Point<Head>[] Positions => found.Positions;

    private InverseProblem Problem => calibrator.Problem;

    public static int HighestOrder(InverseProblem problem, int pointRank, ScanOptions options, RunLog log)
    {
        int dimensions = problem.Data.Rows;
        int dimensionsPerSource = Math.Max(pointRank, 1) + SpareDimensionsPerSource;
        int highest = (dimensions - 1) / dimensionsPerSource;
        if (highest < 1)
        {
            throw new InputException(
                $"The good, placed channels give {dimensions} independent signals, and one source needs {dimensionsPerSource + 1}. Check --bad, --sensors and --electrodes."
            );
        }

        if (highest < options.MaxSources)
        {
            string sources = highest == 1 ? "1 source" : $"{highest} sources";
            log.Warn($"With {dimensions} independent signals, no more than {sources} can be tested.");
        }

        return Math.Min(Math.Min(highest, options.MaxSources), problem.Sources.Points.Count);
    }

    public static Point<Head>[] PositionsOf(InverseProblem problem, OrderMap map) =>
        [.. map.BestSet.Select(point => problem.Sources.Points[point])];

    /// <summary>For a discharge that is known to exist. Its map shows the points that fit nearly as well as the best.</summary>
    public void GrantFirstSource()
    {
        orders.Add(maps.NextNearBest());
        found = calibrator.Refine(PositionsOf(Problem, orders[0]));
    }

    public void AddSupportedSources(Confirmation confirms)
    {
        for (int order = orders.Count + 1; order <= highest; order++)
        {
            OrderVerdict verdict = calibrator.Test(found);
            details[$"p_value_order_{order}"] = verdict.PValue;
            if (!verdict.IsSupported || !confirms(verdict.Set.Positions, found.Positions))
            {
                // Only the first order is scanned all the same, which costs nothing.
                IReadOnlyList<int> best = order == 1 ? maps.NextBestSetOnly().BestSet : [];
                orders.Add(new(order, Blank(), best, verdict.F, verdict.Threshold));
                return;
            }

            orders.Add(maps.NextSupported(verdict.Threshold));
            found = calibrator.Refine(verdict.Set.Positions, PositionsOf(Problem, orders[^1]));
        }
    }

    public DipoleMaps Maps(IReadOnlyList<EstimatedSource> sources) =>
        new(sources, orders)
        {
            Map = orders[Math.Max(0, found.Positions.Length - 1)].Scores,
            Combinations = maps.Combinations,
            Seconds = maps.Seconds,
            Rule = calibrator.Rule,
            Details = details,
            Tracker = calibrator,
        };

    /// <summary>For an average that is to have no source, however well a dipole fits it.</summary>
    public DipoleMaps WithoutSources()
    {
        OrderMap first = orders.Count > 0 ? orders[0] : maps.NextBestSetOnly();
        orders.Clear();
        orders.Add(new(1, Blank(), first.BestSet, first.BestF, double.PositiveInfinity));
        found = calibrator.NoSources;
        return Maps([]);
    }

    private double[] Blank() => new double[Problem.Sources.Points.Count];
}
