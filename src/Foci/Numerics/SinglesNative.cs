using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static Foci.Numerics.Lanes;

namespace Foci.Numerics;

/// <summary><see cref="LanesNative"/> in single precision.</summary>
internal readonly unsafe struct SinglesNative(Vector<float> value) : ILanes<SinglesNative, float>
{
    private readonly Vector<float> value = value;

    public static int Count
    {
        [MethodImpl(Inline)]
        get => Vector<float>.Count;
    }

    public static SinglesNative Indices
    {
        [MethodImpl(Inline)]
        get => new(Vector<float>.Indices);
    }

    [MethodImpl(Inline)]
    public static SinglesNative All(double x) => new(Vector.Create((float)x));

    [MethodImpl(Inline)]
    public static SinglesNative Broadcast(float* source) => new(Vector.Create(*source));

    [MethodImpl(Inline)]
    public static SinglesNative Load(float* source) => new(Vector.Load(source));

    [MethodImpl(Inline)]
    public static SinglesNative Load(in float source) => new(Vector.LoadUnsafe(in source));

    [MethodImpl(Inline)]
    public void Store(float* target) => value.Store(target);

    [MethodImpl(Inline)]
    public void Store(ref float target) => value.StoreUnsafe(ref target);

    [MethodImpl(Inline)]
    public static SinglesNative operator +(SinglesNative a, SinglesNative b) => new(a.value + b.value);

    [MethodImpl(Inline)]
    public static SinglesNative operator -(SinglesNative a, SinglesNative b) => new(a.value - b.value);

    [MethodImpl(Inline)]
    public static SinglesNative operator *(SinglesNative a, SinglesNative b) => new(a.value * b.value);

    [MethodImpl(Inline)]
    public static SinglesNative operator /(SinglesNative a, SinglesNative b) => new(a.value / b.value);

    [MethodImpl(Inline)]
    public static SinglesNative operator -(SinglesNative a) => new(-a.value);

    [MethodImpl(Inline)]
    public static SinglesNative operator &(SinglesNative a, SinglesNative b) => new(a.value & b.value);

    [MethodImpl(Inline)]
    public static SinglesNative MultiplyAdd(SinglesNative a, SinglesNative b, SinglesNative c) =>
        new(Vector.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static SinglesNative MultiplySubtract(SinglesNative a, SinglesNative b, SinglesNative c) =>
        Fma.IsSupported && Vector<float>.Count == Vector256<float>.Count
            ? new(
                Fma.MultiplyAddNegated(a.value.AsVector256(), b.value.AsVector256(), c.value.AsVector256()).AsVector()
            )
            : MultiplyAdd(-a, b, c);

    [MethodImpl(Inline)]
    public static SinglesNative Sqrt(SinglesNative a) => new(Vector.SquareRoot(a.value));

    [MethodImpl(Inline)]
    public static SinglesNative Abs(SinglesNative a) => new(Vector.Abs(a.value));

    [MethodImpl(Inline)]
    public static SinglesNative Exp(SinglesNative a) => new(Vector.Exp(a.value));

    [MethodImpl(Inline)]
    public static SinglesNative Log(SinglesNative a) => new(Vector.Log(a.value));

    [MethodImpl(Inline)]
    public static SinglesNative Max(SinglesNative a, SinglesNative b) => new(Vector.MaxNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static SinglesNative Min(SinglesNative a, SinglesNative b) => new(Vector.MinNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static SinglesNative Above(SinglesNative a, SinglesNative b) =>
        new(Vector.GreaterThan<float>(a.value, b.value));

    [MethodImpl(Inline)]
    public static bool AnyAbove(SinglesNative a, SinglesNative b) => Vector.GreaterThanAny(a.value, b.value);

    [MethodImpl(Inline)]
    public static bool AllAbove(SinglesNative a, SinglesNative b) => Vector.GreaterThanAll(a.value, b.value);

    [MethodImpl(Inline)]
    public static SinglesNative Select(SinglesNative mask, SinglesNative a, SinglesNative b) =>
        new(Vector.ConditionalSelect(mask.value, a.value, b.value));

    [MethodImpl(Inline)]
    public double Sum() => Vector.Sum(value);
}
