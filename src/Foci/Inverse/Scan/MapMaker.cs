using System.Diagnostics;
using Foci.Anatomy;
using Foci.Numerics;

namespace Foci.Inverse.Scan;

/// <summary>Makes the map of each order in turn, each against the best set of the one before (Bénar 2005, eq. 11 to 13).</summary>
internal sealed class MapMaker
{
    /// <summary>About five minutes on two cores, and a table of about 1.5 GiB.</summary>
    private const double MostCombinations = 1.6e10;

    /// <summary>The paper's 311 coarse points for 836.</summary>
    private const double CoarseShare = 0.375;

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

    /// <summary>Given the scanned basis, the best smaller set, the best set and their number, the F that a set needs.</summary>
    public delegate (double Threshold, BootstrapNull? Null) ThresholdRule(
        ScanBasis basis,
        int[] smaller,
        int[] best,
        double combinations
    );

    /// <summary>For when only the best set is wanted.</summary>
    public static ThresholdRule NoThreshold { get; } = (_, _, _, _) => (double.PositiveInfinity, null);

    public ScanBasis Basis { get; }

    public IReadOnlyList<OrderMap> Orders => orders;

    public long Combinations { get; private set; }

    /// <summary>One pass over each order.</summary>
    public double Seconds { get; private set; }

    /// <summary>For a threshold that depends on the best set, which a first pass finds.</summary>
    public OrderMap Next(ThresholdRule rule)
    {
        int[] points = PointsToScan(coarse => coarse.Next(rule));
        (Tally tally, double seconds) = Pass(points, double.PositiveInfinity);
        int[] best = [.. tally.BestSet.Select(point => points[point])];
        (double threshold, BootstrapNull? distribution) = rule(
            Basis,
            Smaller,
            best,
            ExhaustiveScan.Combinations(space.Points.Count, best.Length)
        );
        return Add(
            points,
            Test(threshold).Score(tally.Best) > 0 ? Pass(points, threshold) : (tally, seconds),
            threshold,
            distribution
        );
    }

    /// <summary>For an order that is known to be supported. Off the grid its sources may fit better than any set on it, and the best set still shows.</summary>
    public OrderMap Next(double threshold)
    {
        int[] points = PointsToScan(coarse => coarse.Next(threshold));
        (Tally Tally, double Seconds) pass = Pass(points, threshold);
        double best = Test(threshold).F(pass.Tally.Best);
        return best >= threshold || !(best > 0)
            ? Add(points, pass, threshold, null)
            : Add(points, Pass(points, 0.8 * best), 0.8 * best, null);
    }

    private int[] Smaller => orders.Count == 0 ? [] : [.. orders[^1].BestSet];

    private OrderTest Test(double threshold) =>
        new(data.SumOfSquares(), data.Rows, Basis.Fit(Smaller, data), threshold);

    private (Tally Tally, double Seconds) Pass(int[] points, double threshold)
    {
        long start = Stopwatch.GetTimestamp();
        int order = orders.Count + 1;
        Tally tally = ExhaustiveScan.Run(Basis.Select(points), data, order, Test(threshold), done =>
            log.Progress($"Scanning sets of {order} sources", done)
        );
        return (tally, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    private OrderMap Add(
        int[] points,
        (Tally Tally, double Seconds) pass,
        double threshold,
        BootstrapNull? distribution
    )
    {
        int order = orders.Count + 1;
        var scores = new double[space.Points.Count];
        for (int point = 0; point < points.Length; point++)
        {
            scores[points[point]] = pass.Tally.Sums[point] / ExhaustiveScan.Combinations(points.Length - 1, order - 1);
        }

        orders.Add(
            new(
                order,
                scores,
                [.. pass.Tally.BestSet.Select(point => points[point])],
                Test(threshold).F(pass.Tally.Best),
                threshold
            )
            {
                Peaks = space.LocalMaxima(scores),
                ScannedPoints = points.Length,
                Null = distribution,
            }
        );
        Combinations = Combinations + (long)ExhaustiveScan.Combinations(points.Length, order);
        Seconds = Seconds + pass.Seconds;
        return orders[^1];
    }

    /// <summary>All points, or those whose nearest point on a coarser grid scores in a map of two or more sources there.</summary>
    private int[] PointsToScan(Action<MapMaker> scanNext)
    {
        int order = orders.Count + 1;
        int count = space.Points.Count;
        int most = count;
        while (ExhaustiveScan.Combinations(most, order) > MostCombinations)
        {
            most -= 1 + (most / 100);
        }

        if (most == count && (order < 3 || !preselect || count < 10 * order))
        {
            return [.. Enumerable.Range(0, count)];
        }

        if (!preselect)
        {
            log.Warn(
                $"{count} points have too many sets of {order} to try, so a coarser grid chose the points to scan. Use a larger --grid for a full scan."
            );
        }

        int[] kept = Thinning.ToAtMost(space, (int)(CoarseShare * most));
        var coarse = new MapMaker(
            new([.. kept.Select(point => space.Points[point])], space.Spacing),
            Basis.Select(kept),
            data,
            false,
            log
        );
        Array.ForEach([.. Enumerable.Range(0, order)], _ => scanNext(coarse));
        double[] evidence = Workers.Map(count, point =>
        {
            int nearest = Enumerable
                .Range(0, kept.Length)
                .MinBy(other => (space.Points[kept[other]] - space.Points[point]).Norm);
            return coarse
                .Orders.Skip(1)
                .Max(map =>
                    map.BestSet.Contains(nearest) || Smaller.Contains(point) ? double.MaxValue : map.Scores[nearest]
                );
        });
        return
        [
            .. Enumerable
                .Range(0, count)
                .Where(point => evidence[point] > 0)
                .OrderByDescending(point => evidence[point])
                .Take(most)
                .Order(),
        ];
    }
}
