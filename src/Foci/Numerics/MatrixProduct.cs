using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Foci.Numerics;

/// <summary>
/// The packed matrix product of Goto and van de Geijn 2008. Threads share out tiles of the result and never a sum, so
/// every entry is added up in the same order whatever their number.
/// </summary>
internal static unsafe class MatrixProduct
{
    /// <summary>How many terms of each sum are packed at a time.</summary>
    public const int Depth = 256;

    private const int PanelRows = 16 * ProductKernel.Rows;
    private const int TileColumns = 256;
    private const long WorkWorthAThread = 1 << 20;

    [ThreadStatic]
    private static double[]? packingSpace;

    public static Matrix Multiply(MatrixView a, MatrixView b)
    {
        // Each thread clears its own tiles, so that the threads also share the cost of fresh memory.
        Matrix product = a.Columns > 0 ? Matrix.Uninitialized(a.Rows, b.Columns) : new(a.Rows, b.Columns);
        Run(new Product(1, a, b, product.View, ClearsFirst: true));
        return product;
    }

    /// <summary>C += factor · A · B. C is not transposed and overlaps neither A nor B.</summary>
    public static void Accumulate(double factor, MatrixView a, MatrixView b, MatrixView c) =>
        Run(new Product(factor, a, b, c));

    public static void Accumulate<T>(double factor, MatrixView a, MatrixView b, MatrixView c)
        where T : unmanaged, ILanes<T> => Run<T>(new Product(factor, a, b, c));

    /// <summary>C += AᵀA on and above the diagonal, in half the time. What is left below it means nothing.</summary>
    public static void AccumulateUpperGram(MatrixView a, MatrixView c) =>
        Run(new Product(1, a.Transposed, a, c, UpperOnly: true));

    private static void Run(in Product product)
    {
        if (Lanes.Use512)
        {
            Run<Lanes512>(product);
        }
        else
        {
            Run<LanesNative>(product);
        }
    }

    private static void Run<T>(in Product product)
        where T : unmanaged, ILanes<T>
    {
        product.RequireMatchingShapes();
        MatrixView c = product.C;
        long work = (long)c.Rows * c.Columns * product.A.Columns;
        if (work == 0)
        {
            return;
        }

        int threads = (int)Math.Clamp(work / WorkWorthAThread, 1, Workers.Count);
        int strip = ProductKernel<T, double>.MostColumns;
        int evenWidth = Ceiling(c.Columns, Ceiling(c.Columns, TileColumns));
        int width = Ceiling(evenWidth, strip) * strip;
        int across = Ceiling(c.Columns, width);
        bool columnsShareEvenly = across % threads == 0 || across >= 4 * threads;
        int down = columnsShareEvenly ? 1 : threads;
        int height = Ceiling(Ceiling(c.Rows, down), ProductKernel.Rows) * ProductKernel.Rows;
        var tiling = new Tiling(height, width, across, Ceiling(c.Rows, height) * across);
        if (threads > 1)
        {
            InParallel<T>(product, tiling);
            return;
        }

        for (int tile = 0; tile < tiling.Count; tile++)
        {
            AddTile<T>(product, tiling, tile);
        }
    }

    // Apart from Run, which would otherwise allocate this closure for the smallest product too.
    private static void InParallel<T>(Product product, Tiling tiling)
        where T : unmanaged, ILanes<T> => Workers.For(tiling.Count, tile => AddTile<T>(product, tiling, tile));

    private static int Ceiling(int count, int size) => (count + size - 1) / size;

    /// <summary>Room for a tile of B and then a panel of A, on the boundary of a cache line.</summary>
    private static double* PackingSpace()
    {
        const int Size = (Depth * (TileColumns + PanelRows)) + Lanes.MaxCount;
        packingSpace ??= GC.AllocateUninitializedArray<double>(Size, pinned: true);
        return (double*)Lanes.Aligned(Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(packingSpace)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTile<T>(in Product product, Tiling tiling, int tile)
        where T : unmanaged, ILanes<T>
    {
        int top = tile / tiling.Across * tiling.Height;
        int left = tile % tiling.Across * tiling.Width;
        int columns = Math.Min(tiling.Width, product.C.Columns - left);
        int bottom = Math.Min(top + tiling.Height, product.UpperOnly ? left + columns : product.C.Rows);
        double* packedB = PackingSpace();
        for (int inner = 0; inner < product.A.Columns; inner += Depth)
        {
            int depth = Math.Min(Depth, product.A.Columns - inner);
            Packing.Pack(product.B.Block(inner, left, depth, columns), ProductKernel<T, double>.MostColumns, packedB);
            for (int row = top; row < bottom; row += PanelRows)
            {
                int rows = Math.Min(PanelRows, bottom - row);
                MatrixView a = product.A.Block(row, inner, rows, depth);
                MatrixView c = product.C.Block(row, left, rows, columns);
                if (product.ClearsFirst && inner == 0)
                {
                    c.Clear();
                }

                int diagonal = product.UpperOnly ? row - left : -PanelRows;
                AddPanel<T>(product.Factor, a, packedB, c, diagonal);
            }
        }
    }

    /// <param name="diagonal">The first row needs no column before this one, the second none before the next, and so on.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private static void AddPanel<T>(double factor, MatrixView a, double* packedB, MatrixView c, int diagonal)
        where T : unmanaged, ILanes<T>
    {
        const int Rows = ProductKernel.Rows;
        int strip = ProductKernel<T, double>.MostColumns;
        int depth = a.Columns;
        double* spare = stackalloc double[Rows * strip];
        new Span<double>(spare, Rows * strip).Clear();
        var edge = new PinnedBlock<double>(spare, strip);

        // The kernel reads A a number at a time, so contiguous rows need no packing.
        int rowsInPlace = a.ColumnStride == 1 ? a.Rows / Rows * Rows : 0;
        double* packedA = packedB + (Depth * TileColumns);
        Packing.Pack(a.Block(rowsInPlace, 0, a.Rows - rowsInPlace, depth).Transposed, Rows, packedA);
        fixed (double* dataOfA = a.Data)
        fixed (double* dataOfC = c.Data)
        {
            var result = new PinnedBlock<double>(dataOfC + c.Offset, c.RowStride);
            for (int row = 0; row < c.Rows; row += Rows)
            {
                PinnedBlock<double> left =
                    row < rowsInPlace
                        ? new(dataOfA + a.Offset + ((nint)row * a.RowStride), a.RowStride)
                        : new(packedA + ((row - rowsInPlace) * depth), 1, Rows);
                int rows = Math.Min(Rows, c.Rows - row);
                for (int column = Math.Max(0, diagonal + row) / strip * strip; column < c.Columns; column += strip)
                {
                    var right = new PinnedBlock<double>(packedB + (column * depth), strip);
                    PinnedBlock<double> target = result.From(row, column);
                    int columns = Math.Min(strip, c.Columns - column);
                    if (rows == Rows && columns % T.Count == 0)
                    {
                        ProductKernel<T, double>.Add(columns, depth, factor, left, right, target);
                        continue;
                    }

                    // An edge goes through the same kernel, so that it rounds as the inside does.
                    Packing.Copy(target, edge, rows, columns);
                    ProductKernel<T, double>.Add(columns, depth, factor, left, right, edge);
                    Packing.Copy(edge, target, rows, columns);
                }
            }
        }
    }

    private readonly record struct Tiling(int Height, int Width, int Across, int Count);

    private readonly record struct Product(
        double Factor,
        MatrixView A,
        MatrixView B,
        MatrixView C,
        bool UpperOnly = false,
        bool ClearsFirst = false
    )
    {
        public void RequireMatchingShapes()
        {
            if (A.Columns != B.Rows || C.Rows != A.Rows || C.Columns != B.Columns || C.ColumnStride != 1)
            {
                throw new ArgumentException(
                    $"Cannot multiply {A.Rows} × {A.Columns} by {B.Rows} × {B.Columns} into {C.Rows} × {C.Columns}."
                );
            }
        }
    }
}
