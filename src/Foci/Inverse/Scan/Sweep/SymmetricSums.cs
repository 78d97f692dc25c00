using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Inverse.Scan.Sweep;

/// <summary>A symmetric 3 × 3 block S for each lane, held in registers as <see cref="BlockSums{T, TNumber}"/> is.</summary>
internal unsafe struct SymmetricSums<T, TNumber>
    where T : unmanaged, ILanes<T, TNumber>
    where TNumber : unmanaged
{
    private T s00;
    private T s01;
    private T s02;
    private T s11;
    private T s12;
    private T s22;

    [MethodImpl(Lanes.Inline)]
    public SymmetricSums(TNumber* block)
    {
        s00 = At(block, 0);
        s01 = At(block, 1);
        s02 = At(block, 2);
        s11 = At(block, 4);
        s12 = At(block, 5);
        s22 = At(block, 8);
    }

    [MethodImpl(Lanes.Inline)]
    public readonly T Trace() => s00 + s11 + s22;

    [MethodImpl(Lanes.Inline)]
    public readonly T DiagonalProduct() => s00 * s11 * s22;

    [MethodImpl(Lanes.Inline)]
    public void SubtractOuter(TNumber* row)
    {
        T x = At(row, 0);
        T y = At(row, 1);
        T z = At(row, 2);
        s00 = T.MultiplySubtract(x, x, s00);
        s01 = T.MultiplySubtract(x, y, s01);
        s02 = T.MultiplySubtract(x, z, s02);
        s11 = T.MultiplySubtract(y, y, s11);
        s12 = T.MultiplySubtract(y, z, s12);
        s22 = T.MultiplySubtract(z, z, s22);
    }

    /// <summary>Returns the determinant that it had.</summary>
    [MethodImpl(Lanes.Inline)]
    public T BecomeAdjugate()
    {
        T a00 = s00;
        T a01 = s01;
        T a02 = s02;
        T a11 = s11;
        T a12 = s12;
        T a22 = s22;
        s00 = T.MultiplySubtract(a12, a12, a11 * a22);
        s01 = T.MultiplySubtract(a01, a22, a02 * a12);
        s02 = T.MultiplySubtract(a02, a11, a01 * a12);
        s11 = T.MultiplySubtract(a02, a02, a00 * a22);
        s12 = T.MultiplySubtract(a00, a12, a01 * a02);
        s22 = T.MultiplySubtract(a01, a01, a00 * a11);
        return Dot(a00, a01, a02, s00, s01, s02);
    }

    /// <summary>leftᵀ · S · right.</summary>
    [MethodImpl(Lanes.Inline)]
    public readonly T Between(TNumber* left, TNumber* right)
    {
        T x = At(left, 0);
        T y = At(left, 1);
        T z = At(left, 2);
        T sum = Dot(s00, s01, s02, x, y, z) * At(right, 0);
        sum = T.MultiplyAdd(Dot(s01, s11, s12, x, y, z), At(right, 1), sum);
        return T.MultiplyAdd(Dot(s02, s12, s22, x, y, z), At(right, 2), sum);
    }

    /// <summary>trace(S·B) for a symmetric B.</summary>
    [MethodImpl(Lanes.Inline)]
    public readonly T TraceOfProduct(TNumber* b)
    {
        T onDiagonal = Dot(s00, s11, s22, At(b, 0), At(b, 4), At(b, 8));
        T aboveIt = Dot(s01, s02, s12, At(b, 1), At(b, 2), At(b, 5));
        return T.MultiplyAdd(T.All(2), aboveIt, onDiagonal);
    }

    [MethodImpl(Lanes.Inline)]
    private static T At(TNumber* block, int entry) => T.Load(block + (entry * PointGroups.Size));

    [MethodImpl(Lanes.Inline)]
    private static T Dot(T a, T b, T c, T x, T y, T z) => T.MultiplyAdd(c, z, T.MultiplyAdd(b, y, a * x));
}
