using Foci.Geometry;
using Foci.Inverse.Scan;
using Foci.Numerics;

namespace Foci.Inverse.Calibration;

/// <summary>A grid point, and the sum of squares that it explains together with the sources that it joins.</summary>
internal readonly record struct Addition(Point<Head> Point, double Explained);

/// <summary>A few hundred of a problem's points, at which a search for sources starts.</summary>
internal sealed class CoarseGrid
{
    /// <summary>The least share of a direction that counts as lying outside the other sources' span.</summary>
    private const double LeastPivot = 1e-8;

    private readonly Point<Head>[] points;
    private readonly ScanBasis basis;

    public CoarseGrid(InverseProblem problem, int mostPoints)
    {
        int[] kept = Thinning.ToAtMost(problem.Sources, mostPoints);
        int[] columns = [.. kept.SelectMany(point => Enumerable.Range(3 * point, 3))];
        points = [.. kept.Select(point => problem.Sources.Points[point])];
        basis = ScanBasis.FromGain(problem.Gain.SelectColumns(columns));
    }

    public int PointRank => basis.Ranks.Max();

    /// <summary>Of all pairs, the one that fits best (Bénar 2005, eq. 11).</summary>
    public Point<Head>[] BestPair(Matrix data)
    {
        var noThreshold = new OrderTest(data.SumOfSquares(), data.Rows, Smaller: default);
        Tally tally = ExhaustiveScan.Run(basis, data, 2, noThreshold);
        return [.. tally.BestSet.Select(point => points[point])];
    }

    /// <summary>The point that adds most to these sources; null if none is far enough from them.</summary>
    public Addition? BestAddition(Matrix data, Point<Head>[] positions, Matrix gain)
    {
        Matrix span = OrthonormalRows(gain);
        Matrix held = span * data;
        Matrix residual = data - span.TransposeTimes(held);
        Matrix products = basis.Rows * Matrix.JoinColumns(residual, span.Transposed());

        int valuesPerPoint = 3 * products.Columns;
        int best = -1;
        double mostAdded = -1;
        for (int point = 0; point < basis.Count; point++)
        {
            ReadOnlySpan<double> rows = products.Data.AsSpan(point * valuesPerPoint, valuesPerPoint);
            double added = AddedPower(rows, data.Columns);
            if (added > mostAdded && PositionRefiner.IsApart(points[point], positions))
            {
                best = point;
                mostAdded = added;
            }
        }

        return best < 0 ? null : new(points[best], held.SumOfSquares() + mostAdded);
    }

    private static Matrix OrthonormalRows(Matrix gain)
    {
        Matrix rows = gain.Transposed();
        double floor = ScanBasis.Dependent * Math.Sqrt(gain.SumOfSquares());
        for (int first = 0; first < rows.Rows; first += 3)
        {
            ScanBasis.Orthonormalize(rows, 0, first, 3, floor);
        }

        return rows;
    }

    /// <summary>What a point explains of the other sources' residual: trace(A⁻¹TTᵀ), with A = I − HHᵀ.</summary>
    /// <param name="rows">
    /// A row for each of the point's three orthonormal directions. It holds T, the direction's products with the
    /// residual's samples, and then H, its products with the other sources' span.
    /// </param>
    private static double AddedPower(ReadOnlySpan<double> rows, int samples)
    {
        int width = rows.Length / 3;
        ReadOnlySpan<double> x = rows[..width];
        ReadOnlySpan<double> y = rows.Slice(width, width);
        ReadOnlySpan<double> z = rows[(2 * width)..];

        // A is the Gram matrix of what the directions have outside that span.
        double xx = 1;
        double xy = 0;
        double xz = 0;
        double yy = 1;
        double yz = 0;
        double zz = 1;
        for (int at = samples; at < width; at++)
        {
            xx -= x[at] * x[at];
            xy -= x[at] * y[at];
            xz -= x[at] * z[at];
            yy -= y[at] * y[at];
            yz -= y[at] * z[at];
            zz -= z[at] * z[at];
        }

        // A = LDLᵀ. The weights are the diagonal of D⁻¹, and the others are the entries of L.
        double xWeight = 1 / Math.Max(xx, LeastPivot);
        double yOnX = xy * xWeight;
        double zOnX = xz * xWeight;
        double yyLeft = yy - (yOnX * xy);
        double yzLeft = yz - (yOnX * xz);
        double yWeight = 1 / Math.Max(yyLeft, LeastPivot);
        double zOnY = yzLeft * yWeight;
        double zzLeft = zz - (zOnX * xz) - (zOnY * yzLeft);
        double zWeight = 1 / Math.Max(zzLeft, LeastPivot);

        double sum = 0;
        for (int at = 0; at < samples; at++)
        {
            double a = x[at];
            double b = y[at] - (yOnX * a);
            double c = z[at] - (zOnX * a) - (zOnY * b);
            sum += (a * a * xWeight) + (b * b * yWeight) + (c * c * zWeight);
        }

        return sum;
    }
}
