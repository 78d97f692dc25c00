using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Foci.Numerics;

/// <summary>Lays a block out as <see cref="ProductKernel{T, TNumber}"/> reads it fastest.</summary>
internal static unsafe class Packing
{
    /// <summary>Writes strips of columns, each row after row. The last strip is padded with zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pack(MatrixView block, int strip, double* packed)
    {
        if (block.Columns % strip != 0)
        {
            int inFullStrips = block.Columns / strip * strip;
            new Span<double>(packed + (inFullStrips * block.Rows), strip * block.Rows).Clear();
        }

        fixed (double* data = block.Data)
        {
            var source = new PinnedBlock<double>(data + block.Offset, block.RowStride, block.ColumnStride);

            // A few rows at a time, so that the source is read along its rows and the strips are written along theirs.
            int band = block.ColumnStride == 1 ? 8 : block.Rows;
            for (int row = 0; row < block.Rows; row += band)
            {
                for (int column = 0; column < block.Columns; column += strip)
                {
                    var target = new PinnedBlock<double>(packed + (column * block.Rows) + (row * strip), strip);
                    int rows = Math.Min(band, block.Rows - row);
                    Copy(source.From(row, column), target, rows, Math.Min(strip, block.Columns - column));
                }
            }
        }
    }

    /// <summary>Copies any block into one whose rows are contiguous.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(in PinnedBlock<double> source, in PinnedBlock<double> target, int rows, int columns)
    {
        if (source.ColumnStride == 1)
        {
            CopyRows(source, target, rows, columns);
            return;
        }

        bool inSquares = Avx.IsSupported && source.RowStride == 1;
        int squareRows = inSquares ? rows / 4 * 4 : 0;
        int squareColumns = columns / 4 * 4;
        for (int column = 0; column < squareColumns; column += 4)
        {
            for (int row = 0; row < squareRows; row += 4)
            {
                TransposeSquare(source.From(row, column), target.From(row, column));
            }
        }

        CopyEach(source.From(0, squareColumns), target.From(0, squareColumns), squareRows, columns - squareColumns);
        CopyEach(source.From(squareRows, 0), target.From(squareRows, 0), rows - squareRows, columns);
    }

    [MethodImpl(Lanes.Inline)]
    private static void CopyRows(PinnedBlock<double> source, PinnedBlock<double> target, int rows, int columns)
    {
        double* from = source.First;
        double* to = target.First;
        for (; rows > 0; rows--, from += source.RowStride, to += target.RowStride)
        {
            nint column = 0;
            for (; column + LanesNative.Count <= columns; column += LanesNative.Count)
            {
                LanesNative.Load(from + column).Store(to + column);
            }

            for (; column < columns; column++)
            {
                to[column] = from[column];
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static void CopyEach(PinnedBlock<double> source, PinnedBlock<double> target, int rows, int columns)
    {
        for (int column = 0; column < columns; column++)
        {
            for (int row = 0; row < rows; row++)
            {
                *target.From(row, column).First = *source.From(row, column).First;
            }
        }
    }

    /// <summary>Four contiguous columns of four numbers become four contiguous rows.</summary>
    [MethodImpl(Lanes.Inline)]
    private static void TransposeSquare(PinnedBlock<double> source, PinnedBlock<double> target)
    {
        const byte LowHalves = 0x20;
        const byte HighHalves = 0x31;
        Vector256<double> a = Vector256.Load(source.First);
        Vector256<double> b = Vector256.Load(source.First + source.ColumnStride);
        Vector256<double> c = Vector256.Load(source.First + (2 * source.ColumnStride));
        Vector256<double> d = Vector256.Load(source.First + (3 * source.ColumnStride));
        Vector256<double> evenLeft = Avx.UnpackLow(a, b);
        Vector256<double> oddLeft = Avx.UnpackHigh(a, b);
        Vector256<double> evenRight = Avx.UnpackLow(c, d);
        Vector256<double> oddRight = Avx.UnpackHigh(c, d);
        Avx.Permute2x128(evenLeft, evenRight, LowHalves).Store(target.First);
        Avx.Permute2x128(oddLeft, oddRight, LowHalves).Store(target.First + target.RowStride);
        Avx.Permute2x128(evenLeft, evenRight, HighHalves).Store(target.First + (2 * target.RowStride));
        Avx.Permute2x128(oddLeft, oddRight, HighHalves).Store(target.First + (3 * target.RowStride));
    }
}
