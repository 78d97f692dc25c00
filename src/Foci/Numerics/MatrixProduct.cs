using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Foci.Numerics;

/// <summary>
/// The packed matrix product of Goto and van de Geijn 2008. Threads share out tiles of the result and never a sum, so
/// every entry is added up in the same order whatever their number.
/// </summary>
internal static unsafe class MatrixProduct
{
    private const int KernelRows = 6;
    private const int Depth = 256;
    private const int PanelRows = 16 * KernelRows;
    private const int TileColumns = 256;
    private const long WorkWorthAThread = 1 << 20;

    [ThreadStatic]
    private static double[]? packingSpace;

    public static Matrix Multiply(MatrixView a, MatrixView b)
    {
        var product = new Matrix(a.Rows, b.Columns);
        Accumulate(1, a, b, product.View);
        return product;
    }

    /// <summary>C += factor · A · B. C is not transposed and overlaps neither A nor B.</summary>
    public static void Accumulate(double factor, MatrixView a, MatrixView b, MatrixView c)
    {
        if (Lanes.Use512)
        {
            Accumulate<Lanes512>(factor, a, b, c);
        }
        else
        {
            Accumulate<LanesNative>(factor, a, b, c);
        }
    }

    public static void Accumulate<T>(double factor, MatrixView a, MatrixView b, MatrixView c)
        where T : unmanaged, ILanes<T>
    {
        if (a.Columns != b.Rows || c.Rows != a.Rows || c.Columns != b.Columns || c.ColumnStride != 1)
        {
            throw new ArgumentException(
                $"Cannot multiply {a.Rows} × {a.Columns} by {b.Rows} × {b.Columns} into {c.Rows} × {c.Columns}."
            );
        }

        long work = (long)a.Rows * a.Columns * b.Columns;
        if (work == 0)
        {
            return;
        }

        int threads = (int)Math.Clamp(work / WorkWorthAThread, 1, Workers.Count);
        int across = Ceiling(c.Columns, TileColumns);
        int width = Ceiling(Ceiling(c.Columns, across), Width<T>()) * Width<T>();
        across = Ceiling(c.Columns, width);
        int down = across % threads == 0 || across >= 4 * threads ? 1 : threads;
        int height = Ceiling(Ceiling(c.Rows, down), KernelRows) * KernelRows;
        int tiles = Ceiling(c.Rows, height) * across;
        if (threads > 1)
        {
            InParallel<T>(factor, a, b, c, tiles, across, height, width);
            return;
        }

        for (int tile = 0; tile < tiles; tile++)
        {
            Tile<T>(factor, a, b, c, tile / across * height, tile % across * width, height, width);
        }
    }

    private static void InParallel<T>(
        double factor,
        MatrixView a,
        MatrixView b,
        MatrixView c,
        int tiles,
        int across,
        int height,
        int width
    )
        where T : unmanaged, ILanes<T> =>
        Workers.For(tiles, tile =>
            Tile<T>(factor, a, b, c, tile / across * height, tile % across * width, height, width)
        );

    private static int Ceiling(int count, int size) => (count + size - 1) / size;

    // AVX-512 has 32 registers, enough for four vectors of sums in each of the six rows; narrower sets hold two.
    [MethodImpl(Lanes.Inline)]
    private static int Width<T>()
        where T : unmanaged, ILanes<T> => (T.Count == 8 ? 4 : 2) * T.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tile<T>(
        double factor,
        MatrixView a,
        MatrixView b,
        MatrixView c,
        int top,
        int left,
        int height,
        int width
    )
        where T : unmanaged, ILanes<T>
    {
        int bottom = Math.Min(c.Rows, top + height);
        int columns = Math.Min(width, c.Columns - left);
        int strip = Width<T>();
        packingSpace ??= GC.AllocateUninitializedArray<double>((Depth * (PanelRows + TileColumns)) + 8, pinned: true);
        double* packedB = (double*)(
            ((nuint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(packingSpace)) + 63) & ~(nuint)63
        );
        double* packedA = packedB + (Depth * TileColumns);
        double* edge = stackalloc double[KernelRows * strip];
        fixed (double* result = c.Data)
        {
            for (int inner = 0; inner < a.Columns; inner += Depth)
            {
                int depth = Math.Min(Depth, a.Columns - inner);
                Pack<T>(b.Block(inner, left, depth, columns), strip, packedB);
                for (int panel = top; panel < bottom; panel += PanelRows)
                {
                    int rows = Math.Min(PanelRows, bottom - panel);
                    Pack<T>(a.Block(panel, inner, rows, depth).Transposed, KernelRows, packedA);
                    for (int row = 0; row < rows; row += KernelRows)
                    {
                        for (int column = 0; column < columns; column += strip)
                        {
                            double* target = result + c.Offset + ((long)(panel + row) * c.RowStride) + left + column;
                            int down = Math.Min(KernelRows, rows - row);
                            int along = Math.Min(strip, columns - column);
                            if (down == KernelRows && along == strip)
                            {
                                Kernel<T>(
                                    depth,
                                    factor,
                                    packedA + (row * depth),
                                    packedB + (column * depth),
                                    target,
                                    c.RowStride
                                );
                                continue;
                            }

                            // An edge goes through the same kernel, so that it rounds as the inside does.
                            Copy(target, c.RowStride, edge, strip, down, along);
                            Kernel<T>(depth, factor, packedA + (row * depth), packedB + (column * depth), edge, strip);
                            Copy(edge, strip, target, c.RowStride, down, along);
                        }
                    }
                }
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static void Copy(double* source, int sourceStride, double* target, int targetStride, int rows, int columns)
    {
        for (int row = 0; row < rows; row++, source += sourceStride, target += targetStride)
        {
            for (int column = 0; column < columns; column++)
            {
                target[column] = source[column];
            }
        }
    }

    /// <summary>Lays the block out in strips of columns, each row after row and padded with zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack<T>(MatrixView block, int strip, double* packed)
        where T : unmanaged, ILanes<T>
    {
        fixed (double* data = block.Data)
        {
            for (int first = 0; first < block.Columns; first += strip)
            {
                int count = Math.Min(strip, block.Columns - first);
                nint step = block.ColumnStride;
                double* source = data + block.Offset + (first * step);
                for (int row = 0; row < block.Rows; row++, source += block.RowStride, packed += strip)
                {
                    int column = 0;
                    for (; step == 1 && column + T.Count <= count; column += T.Count)
                    {
                        T.Load(source + column).Store(packed + column);
                    }

                    for (; column < count; column++)
                    {
                        packed[column] = source[column * step];
                    }

                    for (; column < strip; column++)
                    {
                        packed[column] = 0;
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Kernel<T>(int depth, double factor, double* a, double* b, double* c, nint stride)
        where T : unmanaged, ILanes<T>
    {
        RowSums<T> row0 = default;
        RowSums<T> row1 = default;
        RowSums<T> row2 = default;
        RowSums<T> row3 = default;
        RowSums<T> row4 = default;
        RowSums<T> row5 = default;
        for (double* end = a + (depth * KernelRows); a < end; a += KernelRows, b += Width<T>())
        {
            T b0 = T.Load(b);
            T b1 = T.Load(b + T.Count);
            T b2 = T.Count == 8 ? T.Load(b + 16) : default;
            T b3 = T.Count == 8 ? T.Load(b + 24) : default;
            row0.Add(T.All(a[0]), b0, b1, b2, b3);
            row1.Add(T.All(a[1]), b0, b1, b2, b3);
            row2.Add(T.All(a[2]), b0, b1, b2, b3);
            row3.Add(T.All(a[3]), b0, b1, b2, b3);
            row4.Add(T.All(a[4]), b0, b1, b2, b3);
            row5.Add(T.All(a[5]), b0, b1, b2, b3);
        }

        T scale = T.All(factor);
        row0.AddTo(c, scale);
        row1.AddTo(c + stride, scale);
        row2.AddTo(c + (2 * stride), scale);
        row3.AddTo(c + (3 * stride), scale);
        row4.AddTo(c + (4 * stride), scale);
        row5.AddTo(c + (5 * stride), scale);
    }

    private struct RowSums<T>
        where T : unmanaged, ILanes<T>
    {
        private T sum0;
        private T sum1;
        private T sum2;
        private T sum3;

        [MethodImpl(Lanes.Inline)]
        public void Add(T a, T b0, T b1, T b2, T b3)
        {
            sum0 = T.MultiplyAdd(a, b0, sum0);
            sum1 = T.MultiplyAdd(a, b1, sum1);
            if (T.Count == 8)
            {
                sum2 = T.MultiplyAdd(a, b2, sum2);
                sum3 = T.MultiplyAdd(a, b3, sum3);
            }
        }

        [MethodImpl(Lanes.Inline)]
        public readonly void AddTo(double* c, T scale)
        {
            T.MultiplyAdd(scale, sum0, T.Load(c)).Store(c);
            T.MultiplyAdd(scale, sum1, T.Load(c + T.Count)).Store(c + T.Count);
            if (T.Count == 8)
            {
                T.MultiplyAdd(scale, sum2, T.Load(c + 16)).Store(c + 16);
                T.MultiplyAdd(scale, sum3, T.Load(c + 24)).Store(c + 24);
            }
        }
    }
}
