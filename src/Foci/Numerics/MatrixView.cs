using System.Runtime.CompilerServices;

namespace Foci.Numerics;

/// <summary>A block of a matrix, perhaps transposed, that shares its storage.</summary>
internal readonly record struct MatrixView(
    double[] Data,
    int Offset,
    int Rows,
    int Columns,
    int RowStride,
    int ColumnStride
)
{
    public MatrixView Transposed => new(Data, Offset, Columns, Rows, ColumnStride, RowStride);

    public ref double this[int row, int column] => ref Data[Offset + (row * RowStride) + (column * ColumnStride)];

    /// <summary>One row of a view that is not transposed.</summary>
    public Span<double> Row(int row) => Data.AsSpan(Offset + (row * RowStride), Columns);

    public MatrixView Block(int row, int column, int rows, int columns) =>
        (row | column | rows | columns) >= 0 && row + rows <= Rows && column + columns <= Columns
            ? new(Data, Offset + (row * RowStride) + (column * ColumnStride), rows, columns, RowStride, ColumnStride)
            : throw new ArgumentException(
                $"A {rows} × {columns} block at ({row}, {column}) lies outside {Rows} × {Columns}."
            );

    public MatrixView RowRange(int first, int count) => Block(first, 0, count, Columns);

    /// <summary>Of a view that is not transposed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Clear()
    {
        for (int row = 0; row < Rows; row++)
        {
            Row(row).Clear();
        }
    }

    public Matrix ToMatrix()
    {
        const int EntriesWorthThreads = 1 << 20;
        var copy = Matrix.Uninitialized(Rows, Columns);
        if (copy.Data.Length < EntriesWorthThreads)
        {
            CopyTo(copy.View);
        }
        else
        {
            CopyInParallel(this, copy.View);
        }

        return copy;
    }

    /// <summary>The target has this shape, and is not transposed.</summary>
    public unsafe void CopyTo(MatrixView target)
    {
        // Squares of this side keep both ends of a transposition in the cache.
        const int Tile = 64;
        target = target.Block(0, 0, Rows, Columns);
        int width = ColumnStride == 1 ? Columns : Tile;
        fixed (double* source = Data)
        fixed (double* copy = target.Data)
        {
            var from = new PinnedBlock<double>(source + Offset, RowStride, ColumnStride);
            var to = new PinnedBlock<double>(copy + target.Offset, target.RowStride);
            for (int row = 0; row < Rows; row += Tile)
            {
                for (int column = 0; column < Columns; column += width)
                {
                    int rows = Math.Min(Tile, Rows - row);
                    Packing.Copy(from.From(row, column), to.From(row, column), rows, Math.Min(width, Columns - column));
                }
            }
        }
    }

    private static void CopyInParallel(MatrixView source, MatrixView target) =>
        Workers.ForRanges(source.Rows, size: 256, (first, count) =>
            source.RowRange(first, count).CopyTo(target.RowRange(first, count))
        );
}
