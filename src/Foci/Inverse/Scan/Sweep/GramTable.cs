using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Inverse.Scan.Sweep;

/// <summary>
/// The 3 × 3 blocks G_jk = U_jᵀU_k and M_jk = U_jᵀYYᵀU_k, where U_j is the basis of point j and Y the data. A set explains
/// trace(G⁻¹M) of its own blocks, which is Bénar 2005, eq. 3 to 5, at a cost that depends on no channels or samples.
/// </summary>
internal sealed unsafe class GramTable
{
    public const int G = 0;
    public const int M = PointGroups.Block;
    public const int Entries = 2 * PointGroups.Block;

    private readonly Factor bases;
    private readonly Factor projections;
    private readonly int padded;

    public GramTable(ScanBasis basis, Matrix data)
    {
        padded = PointGroups.Padded(basis.Count);
        bases = Factor.Group(basis.Rows, padded);
        projections = Factor.Group(basis.Rows * data, padded);
    }

    /// <summary>M_kk of every point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double* DiagonalOfM(AlignedMemory memory)
    {
        double* own = memory.Take<double>(padded * PointGroups.Block);
        Matrix rows = projections.Rows;
        for (int point = 0; point < rows.Rows / 3; point++)
        {
            double* block = own + PointGroups.Offset(point, PointGroups.Block);
            for (int entry = 0; entry < PointGroups.Block; entry++)
            {
                (int row, int column) = Math.DivRem(entry, 3);
                block[entry * PointGroups.Size] = VectorMath.Dot(
                    rows.Row((3 * point) + row),
                    rows.Row((3 * point) + column)
                );
            }
        }

        return own;
    }

    /// <summary>The blocks of each j of one group, with every k from that group on.</summary>
    public GramRows RowsOfGroup(int group, AlignedMemory memory)
    {
        int first = group * PointGroups.Size;
        int rowLength = (padded - first) * Entries;
        var rows = new GramRows(memory.Take<double>((long)PointGroups.Size * rowLength), first, rowLength);
        Place(bases.Products(first), rows, first, G);
        Place(projections.Products(first), rows, first, M);
        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(Matrix products, GramRows rows, int first, int firstEntry)
    {
        const int RowOfBlocks = 3 * PointGroups.Size;
        for (int row = 0; row < products.Rows; row++)
        {
            (int member, int axis) = Math.DivRem(row, 3);
            double* target = rows.Row(first + member) + (firstEntry * PointGroups.Size) + (axis * RowOfBlocks);
            for (int k = first; k < padded; k += PointGroups.Size)
            {
                ReadOnlySpan<double> entries = products.Row(row).Slice(3 * (k - first), RowOfBlocks);
                entries.CopyTo(new Span<double>(target + PointGroups.Offset(k, Entries), RowOfBlocks));
            }
        }
    }

    /// <param name="Rows">Three a point.</param>
    /// <param name="Columns">The same, transposed and in the order of <see cref="PointGroups"/>.</param>
    private sealed record Factor(Matrix Rows, Matrix Columns)
    {
        public static Factor Group(Matrix rows, int padded)
        {
            var grouped = new Matrix(3 * padded, rows.Columns);
            for (int row = 0; row < rows.Rows; row++)
            {
                (int point, int axis) = Math.DivRem(row, 3);
                rows.Row(row).CopyTo(grouped.Row((int)PointGroups.Offset(point, 3) + (axis * PointGroups.Size)));
            }

            return new(rows, grouped.Transposed());
        }

        public Matrix Products(int first)
        {
            MatrixView ofGroup = Rows.View.RowRange(3 * first, Math.Min(3 * PointGroups.Size, Rows.Rows - (3 * first)));
            MatrixView ofLater = Columns.View.Block(0, 3 * first, Columns.Rows, Columns.Columns - (3 * first));
            return MatrixProduct.Multiply(ofGroup, ofLater);
        }
    }
}

/// <summary>The rows of a <see cref="GramTable"/> for the group of points that begins with <paramref name="first"/>.</summary>
internal readonly unsafe struct GramRows(double* entries, int first, int rowLength)
{
    /// <summary>Where k = 0 would lie. Only the k from j's own group on are there.</summary>
    [MethodImpl(Lanes.Inline)]
    public double* Row(int j) =>
        entries + ((nint)(j - first) * rowLength) - PointGroups.Offset(first, GramTable.Entries);
}
