using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Inverse.Linear;

/// <summary>Products with a whole lead field G, taken a few points at a time so that nothing as large as G is ever made.</summary>
internal static class GainProducts
{
    /// <summary>Narrower strips of a triangle would skip more zeros, and slow the product by as much.</summary>
    private const int TriangleStrip = 32;

    /// <summary>GRGᵀ, the covariance that the sources give to the sensors.</summary>
    /// <param name="roots">The symmetric square root of each point's block of R.</param>
    public static Matrix SensorCovariance(this SourceGain gain, IReadOnlyList<Matrix> roots) =>
        Gram.OfBlocks(BlockCount(gain), gain.Rank, () =>
        {
            Matrix space = new(MatrixProduct.Depth, gain.Rank);
            return block => Weighted(gain, roots, block, space);
        });

    /// <summary>GⱼᵀUUᵀGⱼ for each point j. U is upper triangular, which halves the work.</summary>
    public static Matrix[] PointCovariances(this SourceGain gain, Matrix upper)
    {
        var covariances = new Matrix[gain.Count];
        Workers.For(
            BlockCount(gain),
            () => new Matrix(MatrixProduct.Depth, upper.Columns),
            (block, space) =>
            {
                MatrixView rows = RowsOf(gain, block);
                MatrixView mapped = space.View.RowRange(0, rows.Rows);
                mapped.Clear();
                for (int column = 0; column < upper.Columns; column += TriangleStrip)
                {
                    int columns = Math.Min(TriangleStrip, upper.Columns - column);
                    int depth = column + columns;
                    MatrixView left = rows.Block(0, 0, rows.Rows, depth);
                    MatrixView right = upper.View.Block(0, column, depth, columns);
                    MatrixProduct.Accumulate(1, left, right, mapped.Block(0, column, rows.Rows, columns));
                }

                WriteRowProducts(mapped, gain.Width, covariances.AsSpan(block * PointsPerBlock(gain)));
            }
        );
        return covariances;
    }

    private static int PointsPerBlock(SourceGain gain) => MatrixProduct.Depth / gain.Width;

    private static int BlockCount(SourceGain gain) => (gain.Count + PointsPerBlock(gain) - 1) / PointsPerBlock(gain);

    private static MatrixView RowsOf(SourceGain gain, int block)
    {
        int height = PointsPerBlock(gain) * gain.Width;
        return gain.Rows.View.RowRange(block * height, Math.Min(height, gain.Rows.Rows - (block * height)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static MatrixView Weighted(SourceGain gain, IReadOnlyList<Matrix> roots, int block, Matrix space)
    {
        MatrixView rows = RowsOf(gain, block);
        MatrixView weighted = space.View.RowRange(0, rows.Rows);
        weighted.Clear();
        for (int first = 0; first < rows.Rows; first += gain.Width)
        {
            Matrix root = roots[(block * PointsPerBlock(gain)) + (first / gain.Width)];
            for (int row = 0; row < gain.Width; row++)
            {
                for (int term = 0; term < gain.Width; term++)
                {
                    // Depth weights are diagonal.
                    if (root[row, term] != 0)
                    {
                        VectorMath.AddScaled(weighted.Row(first + row), root[row, term], rows.Row(first + term));
                    }
                }
            }
        }

        return weighted;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteRowProducts(MatrixView rows, int width, Span<Matrix> products)
    {
        for (int first = 0; first < rows.Rows; first += width)
        {
            var product = new Matrix(width, width);
            for (int a = 0; a < width; a++)
            {
                for (int b = a; b < width; b++)
                {
                    product[a, b] = VectorMath.Dot(rows.Row(first + a), rows.Row(first + b));
                    product[b, a] = product[a, b];
                }
            }

            products[first / width] = product;
        }
    }
}
