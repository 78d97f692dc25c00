using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static Foci.Numerics.Lanes;

namespace Foci.Numerics;

/// <summary>Sixteen floats, for AVX-512.</summary>
internal readonly unsafe struct Singles512(Vector512<float> value) : ILanes<Singles512, float>
{
    private readonly Vector512<float> value = value;

    public static int Count
    {
        [MethodImpl(Inline)]
        get => Vector512<float>.Count;
    }

    public static Singles512 Indices
    {
        [MethodImpl(Inline)]
        get => new(Vector512<float>.Indices);
    }

    [MethodImpl(Inline)]
    public static Singles512 All(double x) => new(Vector512.Create((float)x));

    [MethodImpl(Inline)]
    public static Singles512 Broadcast(float* source) => new(Vector512.Create(*source));

    [MethodImpl(Inline)]
    public static Singles512 Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(Inline)]
    public static Singles512 Load(in float source) => new(Vector512.LoadUnsafe(in source));

    [MethodImpl(Inline)]
    public void Store(float* target) => value.Store(target);

    [MethodImpl(Inline)]
    public void Store(ref float target) => value.StoreUnsafe(ref target);

    [MethodImpl(Inline)]
    public static Singles512 operator +(Singles512 a, Singles512 b) => new(a.value + b.value);

    [MethodImpl(Inline)]
    public static Singles512 operator -(Singles512 a, Singles512 b) => new(a.value - b.value);

    [MethodImpl(Inline)]
    public static Singles512 operator *(Singles512 a, Singles512 b) => new(a.value * b.value);

    [MethodImpl(Inline)]
    public static Singles512 operator /(Singles512 a, Singles512 b) => new(a.value / b.value);

    [MethodImpl(Inline)]
    public static Singles512 operator -(Singles512 a) => new(-a.value);

    [MethodImpl(Inline)]
    public static Singles512 operator &(Singles512 a, Singles512 b) => new(a.value & b.value);

    [MethodImpl(Inline)]
    public static Singles512 MultiplyAdd(Singles512 a, Singles512 b, Singles512 c) =>
        new(Vector512.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static Singles512 MultiplySubtract(Singles512 a, Singles512 b, Singles512 c) =>
        Avx512F.IsSupported ? new(Avx512F.FusedMultiplyAddNegated(a.value, b.value, c.value)) : MultiplyAdd(-a, b, c);

    [MethodImpl(Inline)]
    public static Singles512 Sqrt(Singles512 a) => new(Vector512.Sqrt(a.value));

    [MethodImpl(Inline)]
    public static Singles512 Abs(Singles512 a) => new(Vector512.Abs(a.value));

    [MethodImpl(Inline)]
    public static Singles512 Exp(Singles512 a) => new(Vector512.Exp(a.value));

    [MethodImpl(Inline)]
    public static Singles512 Log(Singles512 a) => new(Vector512.Log(a.value));

    [MethodImpl(Inline)]
    public static Singles512 Max(Singles512 a, Singles512 b) => new(Vector512.MaxNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static Singles512 Min(Singles512 a, Singles512 b) => new(Vector512.MinNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static Singles512 Above(Singles512 a, Singles512 b) => new(Vector512.GreaterThan<float>(a.value, b.value));

    [MethodImpl(Inline)]
    public static bool AnyAbove(Singles512 a, Singles512 b) => Vector512.GreaterThanAny(a.value, b.value);

    [MethodImpl(Inline)]
    public static bool AllAbove(Singles512 a, Singles512 b) => Vector512.GreaterThanAll(a.value, b.value);

    [MethodImpl(Inline)]
    public static Singles512 Select(Singles512 mask, Singles512 a, Singles512 b) =>
        new(Vector512.ConditionalSelect(mask.value, a.value, b.value));

    [MethodImpl(Inline)]
    public double Sum() => Vector512.Sum(value);
}
