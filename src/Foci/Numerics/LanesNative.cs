using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static Foci.Numerics.Lanes;

namespace Foci.Numerics;

/// <summary>The width that the runtime prefers: 128 bits on Arm, 256 with AVX2.</summary>
internal readonly unsafe struct LanesNative(Vector<double> value) : ILanes<LanesNative>
{
    private readonly Vector<double> value = value;

    public static int Count
    {
        [MethodImpl(Inline)]
        get => Vector<double>.Count;
    }

    public static LanesNative Indices
    {
        [MethodImpl(Inline)]
        get => new(Vector<double>.Indices);
    }

    [MethodImpl(Inline)]
    public static LanesNative All(double x) => new(Vector.Create(x));

    [MethodImpl(Inline)]
    public static LanesNative Broadcast(double* source) => new(Vector.Create(*source));

    [MethodImpl(Inline)]
    public static LanesNative Load(double* source) => new(Vector.Load(source));

    [MethodImpl(Inline)]
    public static LanesNative Load(in double source) => new(Vector.LoadUnsafe(in source));

    [MethodImpl(Inline)]
    public void Store(double* target) => value.Store(target);

    [MethodImpl(Inline)]
    public void Store(ref double target) => value.StoreUnsafe(ref target);

    [MethodImpl(Inline)]
    public static LanesNative operator +(LanesNative a, LanesNative b) => new(a.value + b.value);

    [MethodImpl(Inline)]
    public static LanesNative operator -(LanesNative a, LanesNative b) => new(a.value - b.value);

    [MethodImpl(Inline)]
    public static LanesNative operator *(LanesNative a, LanesNative b) => new(a.value * b.value);

    [MethodImpl(Inline)]
    public static LanesNative operator /(LanesNative a, LanesNative b) => new(a.value / b.value);

    [MethodImpl(Inline)]
    public static LanesNative operator -(LanesNative a) => new(-a.value);

    [MethodImpl(Inline)]
    public static LanesNative operator &(LanesNative a, LanesNative b) => new(a.value & b.value);

    [MethodImpl(Inline)]
    public static LanesNative MultiplyAdd(LanesNative a, LanesNative b, LanesNative c) =>
        new(Vector.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static LanesNative MultiplySubtract(LanesNative a, LanesNative b, LanesNative c) =>
        Fma.IsSupported && Vector<double>.Count == Vector256<double>.Count
            ? new(
                Fma.MultiplyAddNegated(a.value.AsVector256(), b.value.AsVector256(), c.value.AsVector256()).AsVector()
            )
            : MultiplyAdd(-a, b, c);

    [MethodImpl(Inline)]
    public static LanesNative Sqrt(LanesNative a) => new(Vector.SquareRoot(a.value));

    [MethodImpl(Inline)]
    public static LanesNative Abs(LanesNative a) => new(Vector.Abs(a.value));

    [MethodImpl(Inline)]
    public static LanesNative Exp(LanesNative a) => new(Vector.Exp(a.value));

    [MethodImpl(Inline)]
    public static LanesNative Log(LanesNative a) => new(Vector.Log(a.value));

    [MethodImpl(Inline)]
    public static LanesNative Max(LanesNative a, LanesNative b) => new(Vector.MaxNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static LanesNative Min(LanesNative a, LanesNative b) => new(Vector.MinNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static LanesNative Above(LanesNative a, LanesNative b) => new(Vector.GreaterThan<double>(a.value, b.value));

    [MethodImpl(Inline)]
    public static bool AnyAbove(LanesNative a, LanesNative b) => Vector.GreaterThanAny(a.value, b.value);

    [MethodImpl(Inline)]
    public static bool AllAbove(LanesNative a, LanesNative b) => Vector.GreaterThanAll(a.value, b.value);

    [MethodImpl(Inline)]
    public static LanesNative Select(LanesNative mask, LanesNative a, LanesNative b) =>
        new(Vector.ConditionalSelect(mask.value, a.value, b.value));

    [MethodImpl(Inline)]
    public double Sum() => Vector.Sum(value);
}
