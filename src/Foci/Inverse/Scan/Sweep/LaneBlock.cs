using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Inverse.Scan.Sweep;

/// <summary>A 3 × 3 block of each of a vector of points, where it lies in a table of <see cref="PointGroups"/>.</summary>
internal readonly unsafe struct LaneBlock<T>
    where T : unmanaged, ILanes<T>
{
    private readonly double* first;
    private readonly nint down;
    private readonly nint along;

    /// <param name="entries">Those of the vector's first point.</param>
    /// <param name="firstEntry">Where the block begins among them.</param>
    [MethodImpl(Lanes.Inline)]
    public LaneBlock(double* entries, int firstEntry)
        : this(entries + (firstEntry * PointGroups.Size), 3 * PointGroups.Size, PointGroups.Size) { }

    [MethodImpl(Lanes.Inline)]
    private LaneBlock(double* first, nint down, nint along)
    {
        this.first = first;
        this.down = down;
        this.along = along;
    }

    public LaneBlock<T> Transposed
    {
        [MethodImpl(Lanes.Inline)]
        get => new(first, along, down);
    }

    public T this[int row, int column]
    {
        [MethodImpl(Lanes.Inline)]
        get => T.Load(first + (row * down) + (column * along));
        [MethodImpl(Lanes.Inline)]
        set => value.Store(first + (row * down) + (column * along));
    }

    [MethodImpl(Lanes.Inline)]
    public T Trace() => this[0, 0] + this[1, 1] + this[2, 2];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetDiagonal(double value)
    {
        for (int row = 0; row < 3; row++)
        {
            this[row, 0] = default;
            this[row, 1] = default;
            this[row, 2] = default;
            this[row, row] = T.All(value);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(in LaneBlock<T> other)
    {
        for (int row = 0; row < 3; row++)
        {
            this[row, 0] = other[row, 0];
            this[row, 1] = other[row, 1];
            this[row, 2] = other[row, 2];
        }
    }

    [MethodImpl(Lanes.Inline)]
    public void SetProduct(double factor, in LaneBlock<T> a, in LaneBlock<T> b)
    {
        SetDiagonal(0);
        AddProduct(factor, a, b);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(double factor, in LaneBlock<T> a, in LaneBlock<T> b)
    {
        for (int row = 0; row < 3; row++)
        {
            T x = T.All(factor) * a[row, 0];
            T y = T.All(factor) * a[row, 1];
            T z = T.All(factor) * a[row, 2];
            for (int column = 0; column < 3; column++)
            {
                T sum = T.MultiplyAdd(x, b[0, column], this[row, column]);
                sum = T.MultiplyAdd(y, b[1, column], sum);
                this[row, column] = T.MultiplyAdd(z, b[2, column], sum);
            }
        }
    }
}
