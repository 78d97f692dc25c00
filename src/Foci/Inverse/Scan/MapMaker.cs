using System.Diagnostics;
using Foci.Anatomy;
using Foci.Numerics;

namespace Foci.Inverse.Scan;

/// <summary>The F that a set needs in order to score: thr_F(s) of Bénar 2005, eq. 12.</summary>
/// <param name="Null">The distribution that it came from, if it came from the paper's bootstrap.</param>
internal readonly record struct OrderThreshold(double F, BootstrapNull? Null = null);

/// <summary>Makes the map of each order in turn, each against the best set of the one before (Bénar 2005, eq. 11 to 13).</summary>
internal sealed class MapMaker
{
    /// <summary>Where no set on the grid reaches a supported order's threshold, those with this share of the best F score.</summary>
    private const double ShareOfBestF = 0.8;

    private readonly SourceSpace space;
    private readonly Matrix data;
    private readonly bool preselect;
    private readonly RunLog log;
    private readonly List<OrderMap> orders = [];

    public MapMaker(InverseProblem problem, bool preselect, RunLog log)
        : this(problem.Sources, ScanBasis.FromGain(problem.Gain), ExhaustiveScan.Compact(problem.Data), preselect, log)
    { }

    private MapMaker(SourceSpace space, ScanBasis basis, Matrix data, bool preselect, RunLog log)
    {
        this.space = space;
        Basis = basis;
        this.data = data;
        this.preselect = preselect;
        this.log = log;
    }

    /// <param name="smaller">The best set of the order before.</param>
    /// <param name="combinations">How many sets this order has.</param>
    public delegate OrderThreshold ThresholdRule(ScanBasis basis, int[] smaller, int[] best, double combinations);

    public ScanBasis Basis { get; }

    public IReadOnlyList<OrderMap> Orders => orders;

    public long Combinations { get; private set; }

    /// <summary>One pass over each order.</summary>
    public double Seconds { get; private set; }

    /// <summary>The paper's s.</summary>
    private int NextOrder => orders.Count + 1;

    /// <summary>Θ_min of order s − 1 (eq. 11). The first order is tested against no source at all.</summary>
    private int[] Smaller => orders.Count == 0 ? [] : [.. orders[^1].BestSet];

    /// <summary>For a threshold that depends on the best set, which a first pass finds.</summary>
    public OrderMap Next(ThresholdRule rule)
    {
        int[] points = PointsToScan(coarse => coarse.Next(rule));
        Pass search = Scan(points, double.PositiveInfinity);
        double combinations = ExhaustiveScan.Combinations(space.Points.Count, NextOrder);
        OrderThreshold threshold = rule(Basis, Smaller, search.BestSet, combinations);
        bool anyScores = Test(threshold.F).Score(search.Tally.Best) > 0;
        return Add(anyScores ? Scan(points, threshold.F) : search, threshold);
    }

    /// <summary>Finds the best set, and leaves the map blank.</summary>
    public OrderMap NextBestSetOnly() => Next((_, _, _, _) => new(double.PositiveInfinity));

    /// <summary>For a source that needs no test. The sets that fit nearly as well as the best one score.</summary>
    public OrderMap NextNearBest() => NextSupported(double.PositiveInfinity);

    /// <summary>For an order that is known to be supported. Off the grid its sources may fit better than any set on it, and the best set still shows.</summary>
    public OrderMap NextSupported(double threshold)
    {
        int[] points = PointsToScan(coarse => coarse.NextSupported(threshold));
        Pass pass = Scan(points, threshold);
        double bestF = Test(threshold).F(pass.Tally.Best);
        if (bestF >= threshold || !(bestF > 0))
        {
            return Add(pass, new(threshold));
        }

        double lowered = ShareOfBestF * bestF;
        return Add(Scan(points, lowered), new(lowered));
    }

    private OrderTest Test(double threshold) =>
        new(data.SumOfSquares(), data.Rows, Basis.Fit(Smaller, data), threshold);

    private Pass Scan(int[] points, double threshold)
    {
        long start = Stopwatch.GetTimestamp();
        int order = NextOrder;
        void Progress(double done) => log.Progress($"Scanning sets of {order} sources", done);
        Tally tally = ExhaustiveScan.Run(Basis.Select(points), data, order, Test(threshold), Progress);
        return new(points, tally, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    private OrderMap Add(Pass pass, OrderThreshold threshold)
    {
        // Eq. 13: the scores of the sets that hold a point, over the number of such sets.
        double setsWithAPoint = ExhaustiveScan.Combinations(pass.Points.Length - 1, NextOrder - 1);
        var scores = new double[space.Points.Count];
        foreach ((int scanned, int point) in pass.Points.Index())
        {
            scores[point] = pass.Tally.Sums[scanned] / setsWithAPoint;
        }

        double bestF = Test(threshold.F).F(pass.Tally.Best);
        var map = new OrderMap(NextOrder, scores, pass.BestSet, bestF, threshold.F)
        {
            Peaks = space.LocalMaxima(scores),
            ScannedPoints = pass.Points.Length,
            Null = threshold.Null,
        };
        Combinations += (long)ExhaustiveScan.Combinations(pass.Points.Length, NextOrder);
        Seconds += pass.Seconds;
        orders.Add(map);
        return map;
    }

    /// <param name="scanNext">Makes the next map of a coarser grid, by the rule that this one follows.</param>
    private int[] PointsToScan(Action<MapMaker> scanNext)
    {
        var preselection = new Preselection(space, NextOrder);
        if (!preselection.IsNeeded && !(preselect && preselection.IsUseful))
        {
            return [.. Enumerable.Range(0, space.Points.Count)];
        }

        if (!preselect)
        {
            log.Warn(
                $"{space.Points.Count} points have too many sets of {NextOrder} to try, so a coarser grid chose the points to scan. Use a larger --grid for a full scan."
            );
        }

        int[] kept = preselection.CoarsePoints();
        var coarseSpace = new SourceSpace([.. kept.Select(point => space.Points[point])], space.Spacing);
        var coarse = new MapMaker(coarseSpace, Basis.Select(kept), data, preselect: false, log);
        while (coarse.Orders.Count < NextOrder)
        {
            scanNext(coarse);
        }

        return preselection.Choose(coarseSpace, coarse.Orders, Smaller);
    }

    /// <param name="Points">Those of the source space that were scanned. The tally counts among them.</param>
    private sealed record Pass(int[] Points, Tally Tally, double Seconds)
    {
        public int[] BestSet => Array.ConvertAll(Tally.BestSet, scanned => Points[scanned]);
    }
}
