using Foci.Numerics;

namespace Foci.Inverse.Scan;

/// <summary>
/// The 3×3 blocks G_jk = U_jᵀU_k and M_jk = U_jᵀYYᵀU_k for k ≥ j, from which any set's fit follows at a cost that does
/// not depend on the channels or samples. A row holds, for each vector of k, the nine entries of G and then those of M.
/// </summary>
internal sealed class GramTable
{
    public const int Entries = 18;
    private const int RowsPerProduct = 32;
    private readonly double[][] rows;
    private readonly int firstRow;
    private readonly int width;

    /// <param name="projected">UᵀY.</param>
    /// <param name="width">The lanes of a vector.</param>
    public GramTable(ScanBasis basis, Matrix projected, int width, int firstRow, int rowCount)
    {
        this.firstRow = firstRow;
        this.width = width;
        rows = new double[rowCount][];
        Workers.For((rowCount + RowsPerProduct - 1) / RowsPerProduct, block =>
        {
            int from = firstRow + (block * RowsPerProduct);
            int count = Math.Min(RowsPerProduct, firstRow + rowCount - from);
            Matrix Products(Matrix factor) =>
                MatrixProduct.Multiply(
                    factor.View.Block(3 * from, 0, 3 * count, factor.Columns),
                    factor.View.Block(3 * from, 0, 3 * (basis.Count - from), factor.Columns).Transposed
                );
            Matrix gram = Products(basis.Rows);
            Matrix moment = Products(projected);
            for (int j = from; j < from + count; j++)
            {
                double[] row = rows[j - firstRow] = new double[
                    (((basis.Count + width - 1) / width) - (j / width)) * Entries * width
                ];
                for (int axis = 0; axis < 3; axis++)
                {
                    ReadOnlySpan<double> g = gram.Row((3 * (j - from)) + axis);
                    ReadOnlySpan<double> m = moment.Row((3 * (j - from)) + axis);
                    for (int k = j; k < basis.Count; k++)
                    {
                        for (int other = 0, at = OffsetOf(j, k) + (3 * axis * width); other < 3; other++, at += width)
                        {
                            row[at] = g[(3 * (k - from)) + other];
                            row[at + (9 * width)] = m[(3 * (k - from)) + other];
                        }
                    }
                }
            }
        });
    }

    public double[] Row(int j) => rows[j - firstRow];

    /// <summary>Where the first entry of the pair lies in row j. The others follow a vector's width apart.</summary>
    public int OffsetOf(int j, int k) => (((k / width) - (j / width)) * Entries * width) + (k % width);

    /// <summary>Copies G_jk and then M_jk, row by row.</summary>
    public void Read(int j, int k, Span<double> blocks)
    {
        double[] row = Row(j);
        for (int entry = 0, at = OffsetOf(j, k); entry < Entries; entry++, at += width)
        {
            blocks[entry] = row[at];
        }
    }
}
