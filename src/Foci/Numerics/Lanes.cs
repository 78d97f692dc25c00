using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Foci.Numerics;

/// <summary>
/// Numbers side by side in one register. <see cref="System.Numerics.Vector{T}"/> stays at 256 bits on processors that have
/// 512, so a kernel is written once against this interface and run with the wider types where <see cref="Lanes.Use512"/>.
/// </summary>
internal unsafe interface ILanes<T, TNumber>
    where T : unmanaged, ILanes<T, TNumber>
    where TNumber : unmanaged
{
    static abstract int Count { get; }

    /// <summary>0, 1, 2 and so on.</summary>
    static abstract T Indices { get; }
    static abstract T All(double x);

    /// <summary>One number in every lane.</summary>
    static abstract T Broadcast(TNumber* source);
    static abstract T Load(TNumber* source);
    static abstract T Load(in TNumber source);
    void Store(TNumber* target);
    void Store(ref TNumber target);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator -(T a);

    static abstract T operator &(T a, T b);

    /// <summary>c + a·b.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>c − a·b, in one instruction where there is one. The compiler would negate first.</summary>
    static abstract T MultiplySubtract(T a, T b, T c);
    static abstract T Sqrt(T a);
    static abstract T Abs(T a);
    static abstract T Exp(T a);
    static abstract T Log(T a);
    static abstract T Max(T a, T b);
    static abstract T Min(T a, T b);

    /// <summary>A mask with all bits set in the lanes where a &gt; b.</summary>
    static abstract T Above(T a, T b);
    static abstract bool AnyAbove(T a, T b);

    /// <summary>False if any lane is not a number.</summary>
    static abstract bool AllAbove(T a, T b);
    static abstract T Select(T mask, T a, T b);
    double Sum();
}

/// <summary>Lanes of doubles.</summary>
internal interface ILanes<T> : ILanes<T, double>
    where T : unmanaged, ILanes<T>;

internal static class Lanes
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Arrays padded to a multiple of this suit every width.</summary>
    public const int MaxCount = 8;

    public static bool Use512 => Vector512.IsHardwareAccelerated;

    /// <summary>The next boundary of a cache line, across which a vector would take two loads.</summary>
    public static unsafe void* Aligned(void* address) => (void*)(((nuint)address + 63) & ~(nuint)63);

    public static int Pad(int count) => (count + MaxCount - 1) / MaxCount * MaxCount;
}
