using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static Foci.Numerics.Lanes;

namespace Foci.Numerics;

/// <summary>Eight doubles, for AVX-512.</summary>
internal readonly unsafe struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> value = value;

    public static int Count
    {
        [MethodImpl(Inline)]
        get => Vector512<double>.Count;
    }

    public static Lanes512 Indices
    {
        [MethodImpl(Inline)]
        get => new(Vector512<double>.Indices);
    }

    [MethodImpl(Inline)]
    public static Lanes512 All(double x) => new(Vector512.Create(x));

    [MethodImpl(Inline)]
    public static Lanes512 Broadcast(double* source) => new(Vector512.Create(*source));

    [MethodImpl(Inline)]
    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(Inline)]
    public static Lanes512 Load(in double source) => new(Vector512.LoadUnsafe(in source));

    [MethodImpl(Inline)]
    public void Store(double* target) => value.Store(target);

    [MethodImpl(Inline)]
    public void Store(ref double target) => value.StoreUnsafe(ref target);

    [MethodImpl(Inline)]
    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.value + b.value);

    [MethodImpl(Inline)]
    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.value - b.value);

    [MethodImpl(Inline)]
    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.value * b.value);

    [MethodImpl(Inline)]
    public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a.value / b.value);

    [MethodImpl(Inline)]
    public static Lanes512 operator -(Lanes512 a) => new(-a.value);

    [MethodImpl(Inline)]
    public static Lanes512 operator &(Lanes512 a, Lanes512 b) => new(a.value & b.value);

    [MethodImpl(Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static Lanes512 MultiplySubtract(Lanes512 a, Lanes512 b, Lanes512 c) =>
        Avx512F.IsSupported ? new(Avx512F.FusedMultiplyAddNegated(a.value, b.value, c.value)) : MultiplyAdd(-a, b, c);

    [MethodImpl(Inline)]
    public static Lanes512 Sqrt(Lanes512 a) => new(Vector512.Sqrt(a.value));

    [MethodImpl(Inline)]
    public static Lanes512 Abs(Lanes512 a) => new(Vector512.Abs(a.value));

    [MethodImpl(Inline)]
    public static Lanes512 Exp(Lanes512 a) => new(Vector512.Exp(a.value));

    [MethodImpl(Inline)]
    public static Lanes512 Log(Lanes512 a) => new(Vector512.Log(a.value));

    [MethodImpl(Inline)]
    public static Lanes512 Max(Lanes512 a, Lanes512 b) => new(Vector512.MaxNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static Lanes512 Min(Lanes512 a, Lanes512 b) => new(Vector512.MinNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static Lanes512 Above(Lanes512 a, Lanes512 b) => new(Vector512.GreaterThan<double>(a.value, b.value));

    [MethodImpl(Inline)]
    public static bool AnyAbove(Lanes512 a, Lanes512 b) => Vector512.GreaterThanAny(a.value, b.value);

    [MethodImpl(Inline)]
    public static bool AllAbove(Lanes512 a, Lanes512 b) => Vector512.GreaterThanAll(a.value, b.value);

    [MethodImpl(Inline)]
    public static Lanes512 Select(Lanes512 mask, Lanes512 a, Lanes512 b) =>
        new(Vector512.ConditionalSelect(mask.value, a.value, b.value));

    [MethodImpl(Inline)]
    public double Sum() => Vector512.Sum(value);
}
