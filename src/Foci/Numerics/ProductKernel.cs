using System.Runtime.CompilerServices;

namespace Foci.Numerics;

/// <summary>A block of numbers in memory that does not move.</summary>
internal readonly unsafe struct PinnedBlock<TNumber>(TNumber* first, nint rowStride, nint columnStride = 1)
    where TNumber : unmanaged
{
    public readonly TNumber* First = first;
    public readonly nint RowStride = rowStride;
    public readonly nint ColumnStride = columnStride;

    [MethodImpl(Lanes.Inline)]
    public PinnedBlock<TNumber> From(int row, int column) =>
        new(First + (row * RowStride) + (column * ColumnStride), RowStride, ColumnStride);
}

internal static class ProductKernel
{
    public const int Rows = 6;
}

/// <summary>The innermost step of a matrix product: six rows by a few vectors of the result, summed in registers.</summary>
internal static unsafe class ProductKernel<T, TNumber>
    where T : unmanaged, ILanes<T, TNumber>
    where TNumber : unmanaged
{
    // A count that is a type is known to the compiler, which then drops the vectors beyond it.
    private interface IVectors
    {
        static abstract int Count { get; }
    }

    /// <summary>AVX-512 has 32 registers, enough for four vectors of sums in each row; narrower sets hold two.</summary>
    public static int MostColumns
    {
        [MethodImpl(Lanes.Inline)]
        get => (sizeof(T) == 64 ? 4 : 2) * T.Count;
    }

    /// <summary>C += factor · A · B, where the rows of B and C are contiguous.</summary>
    /// <param name="columns">Up to <see cref="MostColumns"/>. Whole vectors are read and written.</param>
    [MethodImpl(Lanes.Inline)]
    public static void Add(
        int columns,
        int depth,
        double factor,
        in PinnedBlock<TNumber> a,
        in PinnedBlock<TNumber> b,
        in PinnedBlock<TNumber> c
    )
    {
        switch ((columns + T.Count - 1) / T.Count)
        {
            case 1:
                Add<One>(depth, factor, a, b, c);
                break;
            case 2:
                Add<Two>(depth, factor, a, b, c);
                break;
            case 3:
                Add<Three>(depth, factor, a, b, c);
                break;
            default:
                Add<Four>(depth, factor, a, b, c);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Add<TVectors>(
        int depth,
        double factor,
        in PinnedBlock<TNumber> a,
        in PinnedBlock<TNumber> b,
        in PinnedBlock<TNumber> c
    )
        where TVectors : struct, IVectors
    {
        RowSums<TVectors> row0 = default;
        RowSums<TVectors> row1 = default;
        RowSums<TVectors> row2 = default;
        RowSums<TVectors> row3 = default;
        RowSums<TVectors> row4 = default;
        RowSums<TVectors> row5 = default;
        nint down = a.RowStride;
        nint twiceDown = 2 * down;
        nint stepOfA = a.ColumnStride;
        nint stepOfB = b.RowStride;
        TNumber* upper = a.First;
        TNumber* lower = a.First + (3 * down);
        TNumber* terms = b.First;
        for (; depth > 0; depth--, upper += stepOfA, lower += stepOfA, terms += stepOfB)
        {
            T b0 = T.Load(terms);
            T b1 = TVectors.Count > 1 ? T.Load(terms + T.Count) : default;
            T b2 = TVectors.Count > 2 ? T.Load(terms + (2 * T.Count)) : default;
            T b3 = TVectors.Count > 3 ? T.Load(terms + (3 * T.Count)) : default;
            row0.Add(T.Broadcast(upper), b0, b1, b2, b3);
            row1.Add(T.Broadcast(upper + down), b0, b1, b2, b3);
            row2.Add(T.Broadcast(upper + twiceDown), b0, b1, b2, b3);
            row3.Add(T.Broadcast(lower), b0, b1, b2, b3);
            row4.Add(T.Broadcast(lower + down), b0, b1, b2, b3);
            row5.Add(T.Broadcast(lower + twiceDown), b0, b1, b2, b3);
        }

        T scale = T.All(factor);
        TNumber* target = c.First;
        nint stride = c.RowStride;
        row0.AddTo(target, scale);
        row1.AddTo(target + stride, scale);
        row2.AddTo(target + (2 * stride), scale);
        row3.AddTo(target + (3 * stride), scale);
        row4.AddTo(target + (4 * stride), scale);
        row5.AddTo(target + (5 * stride), scale);
    }

    private struct RowSums<TVectors>
        where TVectors : struct, IVectors
    {
        private T sum0;
        private T sum1;
        private T sum2;
        private T sum3;

        [MethodImpl(Lanes.Inline)]
        public void Add(T a, T b0, T b1, T b2, T b3)
        {
            sum0 = T.MultiplyAdd(a, b0, sum0);
            if (TVectors.Count > 1)
            {
                sum1 = T.MultiplyAdd(a, b1, sum1);
            }

            if (TVectors.Count > 2)
            {
                sum2 = T.MultiplyAdd(a, b2, sum2);
            }

            if (TVectors.Count > 3)
            {
                sum3 = T.MultiplyAdd(a, b3, sum3);
            }
        }

        [MethodImpl(Lanes.Inline)]
        public readonly void AddTo(TNumber* target, T scale)
        {
            AddScaled(sum0, scale, target);
            if (TVectors.Count > 1)
            {
                AddScaled(sum1, scale, target + T.Count);
            }

            if (TVectors.Count > 2)
            {
                AddScaled(sum2, scale, target + (2 * T.Count));
            }

            if (TVectors.Count > 3)
            {
                AddScaled(sum3, scale, target + (3 * T.Count));
            }
        }

        [MethodImpl(Lanes.Inline)]
        private static void AddScaled(T sum, T scale, TNumber* target) =>
            T.MultiplyAdd(scale, sum, T.Load(target)).Store(target);
    }

    private struct One : IVectors
    {
        public static int Count => 1;
    }

    private struct Two : IVectors
    {
        public static int Count => 2;
    }

    private struct Three : IVectors
    {
        public static int Count => 3;
    }

    private struct Four : IVectors
    {
        public static int Count => 4;
    }
}
