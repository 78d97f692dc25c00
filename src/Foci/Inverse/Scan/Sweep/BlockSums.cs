using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Inverse.Scan.Sweep;

/// <summary>A 3 × 3 block for each lane, held in registers. Pointers lead to blocks in tables of <see cref="PointGroups"/>.</summary>
internal unsafe struct BlockSums<T, TNumber>
    where T : unmanaged, ILanes<T, TNumber>
    where TNumber : unmanaged
{
    private const int Along = PointGroups.Size;
    private const int Down = 3 * PointGroups.Size;

    private T m00;
    private T m01;
    private T m02;
    private T m10;
    private T m11;
    private T m12;
    private T m20;
    private T m21;
    private T m22;

    /// <summary>One point's lower triangular block times the block of each lane.</summary>
    [MethodImpl(Lanes.Inline)]
    public BlockSums(TNumber* lower, TNumber* lanes)
    {
        T x = T.Load(lanes);
        T y = T.Load(lanes + Along);
        T z = T.Load(lanes + (2 * Along));
        T factor = T.Broadcast(lower);
        m00 = factor * x;
        m01 = factor * y;
        m02 = factor * z;
        factor = T.Broadcast(lower + Down);
        m10 = factor * x;
        m11 = factor * y;
        m12 = factor * z;
        factor = T.Broadcast(lower + (2 * Down));
        m20 = factor * x;
        m21 = factor * y;
        m22 = factor * z;

        x = T.Load(lanes + Down);
        y = T.Load(lanes + Down + Along);
        z = T.Load(lanes + Down + (2 * Along));
        factor = T.Broadcast(lower + Down + Along);
        m10 = T.MultiplyAdd(factor, x, m10);
        m11 = T.MultiplyAdd(factor, y, m11);
        m12 = T.MultiplyAdd(factor, z, m12);
        factor = T.Broadcast(lower + (2 * Down) + Along);
        m20 = T.MultiplyAdd(factor, x, m20);
        m21 = T.MultiplyAdd(factor, y, m21);
        m22 = T.MultiplyAdd(factor, z, m22);

        factor = T.Broadcast(lower + (2 * Down) + (2 * Along));
        m20 = T.MultiplyAdd(factor, T.Load(lanes + (2 * Down)), m20);
        m21 = T.MultiplyAdd(factor, T.Load(lanes + (2 * Down) + Along), m21);
        m22 = T.MultiplyAdd(factor, T.Load(lanes + (2 * Down) + (2 * Along)), m22);
    }

    /// <summary>Subtracts one point's block times the block of each lane.</summary>
    [MethodImpl(Lanes.Inline)]
    public void SubtractProduct(TNumber* single, TNumber* lanes)
    {
        SubtractOuter(single, lanes);
        SubtractOuter(single + Along, lanes + Down);
        SubtractOuter(single + (2 * Along), lanes + (2 * Down));
    }

    [MethodImpl(Lanes.Inline)]
    public readonly void Store(TNumber* lanes)
    {
        m00.Store(lanes);
        m01.Store(lanes + Along);
        m02.Store(lanes + (2 * Along));
        m10.Store(lanes + Down);
        m11.Store(lanes + Down + Along);
        m12.Store(lanes + Down + (2 * Along));
        m20.Store(lanes + (2 * Down));
        m21.Store(lanes + (2 * Down) + Along);
        m22.Store(lanes + (2 * Down) + (2 * Along));
    }

    [MethodImpl(Lanes.Inline)]
    private void SubtractOuter(TNumber* column, TNumber* row)
    {
        T x = T.Load(row);
        T y = T.Load(row + Along);
        T z = T.Load(row + (2 * Along));
        T factor = T.Broadcast(column);
        m00 = T.MultiplySubtract(factor, x, m00);
        m01 = T.MultiplySubtract(factor, y, m01);
        m02 = T.MultiplySubtract(factor, z, m02);
        factor = T.Broadcast(column + Down);
        m10 = T.MultiplySubtract(factor, x, m10);
        m11 = T.MultiplySubtract(factor, y, m11);
        m12 = T.MultiplySubtract(factor, z, m12);
        factor = T.Broadcast(column + (2 * Down));
        m20 = T.MultiplySubtract(factor, x, m20);
        m21 = T.MultiplySubtract(factor, y, m21);
        m22 = T.MultiplySubtract(factor, z, m22);
    }
}
