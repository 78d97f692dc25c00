using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse.Scan;
using Foci.Numerics;

namespace Foci.Inverse.Calibration;

/// <summary>The cheap search that data and null draws both get: greedy over a coarse grid, then refined off it.</summary>
internal sealed class SetSearch
{
    private const int MostPoints = 600;
    private const int MostPointsInPairs = 200;
    private const double LeastReach = 0.012;

    /// <summary>All pairs are tried only where the greedy second source adds this share, which few draws of one source do.</summary>
    private const double PromisingShare = 0.08;
    private readonly Point<Head>[] points;
    private readonly Point<Head>[] pairPoints;
    private readonly ScanBasis basis;
    private readonly ScanBasis pairBasis;
    private readonly PositionRefiner refiner;

    public SetSearch(InverseProblem problem)
    {
        (points, basis) = Thinned(problem, MostPoints);
        (pairPoints, pairBasis) = Thinned(problem, MostPointsInPairs);
        Model = ForwardModel.Interpolated(problem.LeadField.Model);
        var near = new PointBins(problem.Sources.Points, Math.Max(LeastReach, problem.Sources.Spacing.Meters));
        refiner = new(
            positions => problem.Whitener.Apply(Model.Gain(positions)),
            position => near.AnyNear(position) && Model.Allows(position)
        );
        Empty = new([], new(problem.Data.Rows, 0), 0);
    }

    public IForwardModel Model { get; }

    public FreeSet Empty { get; }

    /// <summary>The usual rank of a point: 2 for MEG in a sphere, else 3.</summary>
    public int PointRank => basis.Ranks.Max();

    public FreeSet Refine(Matrix data, Point<Head>[] start) => start.Length == 0 ? Empty : refiner.Refine(data, start);

    /// <summary>Adds the point that helps most, then gives each earlier source the chance of a better place.</summary>
    /// <returns>The smaller set, if no point is far enough from its sources.</returns>
    public FreeSet Grow(Matrix data, FreeSet smaller)
    {
        if (BestAddition(data, smaller.Positions, smaller.Gain) is not { Point: >= 0 } addition)
        {
            return smaller;
        }

        FreeSet set = Refine(data, [.. smaller.Positions, points[addition.Point]]);
        for (int turn = 0; turn < smaller.Positions.Length; turn++)
        {
            Matrix others = set.Gain.ColumnRange(3, set.Gain.Columns - 3);
            (int point, double explained) = BestAddition(data, set.Positions[1..], others);
            set =
                point >= 0 && explained > set.Explained
                    ? Refine(data, [.. set.Positions[1..], points[point]])
                    : new(
                        [.. set.Positions[1..], set.Positions[0]],
                        Matrix.JoinColumns(others, set.Gain.ColumnRange(0, 3)),
                        set.Explained
                    );
        }

        bool isPromisingPair =
            smaller.Positions.Length == 1 && set.Explained > (1 + PromisingShare) * smaller.Explained;
        return isPromisingPair && BestPair(data) is { } pair && pair.Explained > set.Explained ? pair : set;
    }

    private static (Point<Head>[] Points, ScanBasis Basis) Thinned(InverseProblem problem, int most)
    {
        int[] kept = Thinning.ToAtMost(problem.Sources, most);
        return (
            [.. kept.Select(point => problem.Sources.Points[point])],
            ScanBasis.FromGain(
                problem.Gain.SelectColumns([.. kept.SelectMany(point => Enumerable.Range(3 * point, 3))])
            )
        );
    }

    /// <summary>The best single source may lie between two synchronous ones, and then no addition to it leads to them.</summary>
    private FreeSet? BestPair(Matrix data)
    {
        Point<Head>[] start =
        [
            .. ExhaustiveScan
                .Run(pairBasis, data, 2, new(data.SumOfSquares(), data.Rows, default))
                .BestSet.Select(point => pairPoints[point]),
        ];
        return start.Length == 2 && PositionRefiner.AreApart(start) ? Refine(data, start) : null;
    }

    /// <summary>The grid point that adds most to these sources, and what they explain together.</summary>
    private (int Point, double Explained) BestAddition(Matrix data, Point<Head>[] positions, Matrix gain)
    {
        Matrix span = gain.Transposed();
        double floor = ScanBasis.Dependent * Math.Sqrt(gain.SumOfSquares());
        for (int first = 0; first < span.Rows; first += 3)
        {
            ScanBasis.Orthonormalize(span, 0, first, 3, floor);
        }

        Matrix held = span * data;
        Matrix residual = data - span.TransposeTimes(held);
        Matrix products = basis.Rows * Matrix.JoinColumns(residual, span.Transposed());
        (int Point, double Added) best = (-1, -1);
        for (int point = 0; point < basis.Count; point++)
        {
            double added = Added(
                products.Data.AsSpan(3 * point * products.Columns, 3 * products.Columns),
                data.Columns
            );
            best = added > best.Added && PositionRefiner.IsApart(points[point], positions) ? (point, added) : best;
        }

        return (best.Point, held.SumOfSquares() + best.Added);
    }

    /// <summary>trace(A⁻¹TTᵀ) with A = I − HHᵀ, from three rows that each hold T and then H.</summary>
    private static double Added(ReadOnlySpan<double> rows, int samples)
    {
        const double Floor = 1e-8;
        int width = rows.Length / 3;
        ReadOnlySpan<double> x = rows[..width];
        ReadOnlySpan<double> y = rows.Slice(width, width);
        ReadOnlySpan<double> z = rows[(2 * width)..];
        double xx = 1;
        double xy = 0;
        double xz = 0;
        double yy = 1;
        double yz = 0;
        double zz = 1;
        double sum = 0;
        for (int at = samples; at < width; at++)
        {
            xx = xx - (x[at] * x[at]);
            xy = xy - (x[at] * y[at]);
            xz = xz - (x[at] * z[at]);
            yy = yy - (y[at] * y[at]);
            yz = yz - (y[at] * z[at]);
            zz = zz - (z[at] * z[at]);
        }

        double first = 1 / Math.Max(xx, Floor);
        double yOnX = xy * first;
        double zOnX = xz * first;
        double second = 1 / Math.Max(yy - (yOnX * xy), Floor);
        double zOnY = (yz - (yOnX * xz)) * second;
        double third = 1 / Math.Max(zz - (zOnX * xz) - (zOnY * (yz - (yOnX * xz))), Floor);
        for (int at = 0; at < samples; at++)
        {
            double a = x[at];
            double b = y[at] - (yOnX * a);
            double c = z[at] - (zOnX * a) - (zOnY * b);
            sum += (a * a * first) + (b * b * second) + (c * c * third);
        }

        return sum;
    }
}
