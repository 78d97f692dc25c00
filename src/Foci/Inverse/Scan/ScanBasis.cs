using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Inverse.Scan;

/// <summary>What a set of regional sources explains, and its number of independent directions.</summary>
/// <param name="Explained">The data's sum of squares less the SSE of Bénar 2005, eq. 5.</param>
/// <param name="Rank">The paper's 3s, or less where a direction is silent or repeated.</param>
internal readonly record struct SetFit(double Explained, int Rank)
{
    /// <summary>Of two sets together, where one was projected out of the other.</summary>
    public static SetFit operator +(SetFit a, SetFit b) => new(a.Explained + b.Explained, a.Rank + b.Rank);

    /// <summary>For data with this many times the power.</summary>
    public SetFit Scaled(double power) => new(power * Explained, Rank);
}

/// <summary>An orthonormal basis of a set's lead fields together, which spans the X(Θ) of Bénar 2005, eq. 1.</summary>
/// <param name="Rows">Three a point, of which those that add nothing are zero.</param>
internal sealed record SetSpan(Matrix Rows, int Rank)
{
    /// <summary>Least squares (eq. 3 and 4) is the projection onto these rows.</summary>
    public SetFit Fit(Matrix data) => new((Rows * data).SumOfSquares(), Rank);
}

/// <summary>An orthonormal basis of each point's whitened lead field. A point of rank 2 has a row of zeros.</summary>
/// <param name="Rows">3·points × the whitener's rank.</param>
internal sealed record ScanBasis(Matrix Rows, int[] Ranks)
{
    /// <summary>A direction of which less than this is left, once the others are taken out, adds nothing.</summary>
    internal const double Dependent = 1e-6;

    public int Count => Ranks.Length;

    public static ScanBasis FromGain(Matrix gain) => FromRows(gain.Transposed(), relative: true);

    /// <summary>
    /// Turns rows first to first + count into an orthonormal basis of what they add to the rows before them, from
    /// <paramref name="earliest"/> on. Rows that add nothing become zero and go last. Returns how many are left.
    /// </summary>
    public static int Orthonormalize(Matrix rows, int earliest, int first, int count, double floor)
    {
        int end = first + count;
        for (int row = first; row < end; row++)
        {
            Deflate(rows, row, earliest, first);
        }

        for (int row = first; row < end; row++)
        {
            // The longest goes first, so that a silent direction is told from rounding error whatever the axes.
            Swap(rows.Row(row), rows.Row(Longest(rows, row, end)));
            Deflate(rows, row, earliest, row);
            double norm = TensorPrimitives.Norm<double>(rows.Row(row));
            if (!(norm > floor))
            {
                rows.Data.AsSpan(row * rows.Columns, (end - row) * rows.Columns).Clear();
                return row - first;
            }

            TensorPrimitives.Multiply(rows.Row(row), 1 / norm, rows.Row(row));
            for (int other = row + 1; other < end; other++)
            {
                Deflate(rows, other, row, row + 1);
            }
        }

        return count;
    }

    public ScanBasis Select(IReadOnlyList<int> points) =>
        new(RowsOf(points), [.. points.Select(point => Ranks[point])]);

    public SetSpan Span(IReadOnlyList<int> points)
    {
        Matrix rows = RowsOf(points);
        int rank = 0;
        for (int member = 0; member < points.Count; member++)
        {
            rank += Orthonormalize(rows, 0, 3 * member, 3, Dependent);
        }

        return new(rows, rank);
    }

    /// <summary>Least squares for one set (Bénar 2005, eq. 3 to 5): the plain twin of <see cref="Sweep.TripleKernel{T, TNumber}"/>.</summary>
    public SetFit Fit(IReadOnlyList<int> points, Matrix data) => Span(points).Fit(data);

    /// <summary>The points after this one, with its lead field projected out of theirs.</summary>
    public ScanBasis After(int point)
    {
        Matrix own = RowsOf([point]);
        Matrix later = Rows.Block(3 * (point + 1), 0, 3 * (Count - point - 1), Rows.Columns);
        return FromRows(later.AddScaled(-1, later.TimesTranspose(own) * own), relative: false);
    }

    /// <param name="relative">Whether to judge a direction by its own point's size, and not by a size of one.</param>
    private static ScanBasis FromRows(Matrix rows, bool relative)
    {
        int OrthonormalizePoint(int point)
        {
            ReadOnlySpan<double> own = rows.Data.AsSpan(3 * point * rows.Columns, 3 * rows.Columns);
            double size = relative ? TensorPrimitives.Norm(own) : 1;
            return Orthonormalize(rows, 3 * point, 3 * point, 3, Dependent * size);
        }

        return new(rows, Workers.Map(rows.Rows / 3, OrthonormalizePoint));
    }

    private static int Longest(Matrix rows, int first, int end)
    {
        int longest = first;
        for (int row = first + 1; row < end; row++)
        {
            double power = TensorPrimitives.SumOfSquares<double>(rows.Row(row));
            if (power > TensorPrimitives.SumOfSquares<double>(rows.Row(longest)))
            {
                longest = row;
            }
        }

        return longest;
    }

    /// <summary>Takes a range of orthonormal rows out of one row.</summary>
    private static void Deflate(Matrix rows, int row, int from, int to)
    {
        Span<double> target = rows.Row(row);
        for (int other = from; other < to; other++)
        {
            double along = TensorPrimitives.Dot<double>(rows.Row(other), target);
            TensorPrimitives.MultiplyAdd(rows.Row(other), -along, target, target);
        }
    }

    private static void Swap(Span<double> a, Span<double> b)
    {
        for (int index = 0; index < a.Length; index++)
        {
            (a[index], b[index]) = (b[index], a[index]);
        }
    }

    private Matrix RowsOf(IReadOnlyList<int> points)
    {
        var rows = new Matrix(3 * points.Count, Rows.Columns);
        for (int row = 0; row < rows.Rows; row++)
        {
            Rows.Row((3 * points[row / 3]) + (row % 3)).CopyTo(rows.Row(row));
        }

        return rows;
    }
}
