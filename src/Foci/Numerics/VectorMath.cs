using System.Numerics;
using System.Runtime.CompilerServices;

namespace Foci.Numerics;

/// <summary>
/// Sums over rows of a few hundred numbers, optimized from their first call. The runtime's own start out unoptimized,
/// and a job of a second is over before it has compiled them again.
/// </summary>
internal static class VectorMath
{
    [MethodImpl(Lanes.Inline)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        Lanes.Use512 ? Dot<Lanes512>(a, b) : Dot<LanesNative>(a, b);

    /// <summary>Adds factor · other to the target.</summary>
    [MethodImpl(Lanes.Inline)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> other)
    {
        if (Lanes.Use512)
        {
            AddScaled<Lanes512>(target, factor, other);
        }
        else
        {
            AddScaled<LanesNative>(target, factor, other);
        }
    }

    /// <summary>(a, b) becomes (cosine · a + sine · b, cosine · b − sine · a).</summary>
    [MethodImpl(Lanes.Inline)]
    public static void Rotate(Span<double> a, Span<double> b, double cosine, double sine)
    {
        if (Lanes.Use512)
        {
            Rotate<Lanes512>(a, b, cosine, sine);
        }
        else
        {
            Rotate<LanesNative>(a, b, cosine, sine);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<double> values, double factor)
    {
        int at = 0;
        for (; at + Vector<double>.Count <= values.Length; at += Vector<double>.Count)
        {
            (factor * Vector.LoadUnsafe(in values[at])).StoreUnsafe(ref values[at]);
        }

        for (; at < values.Length; at++)
        {
            values[at] *= factor;
        }
    }

    /// <summary>The first of the largest magnitude, or the first that is not a number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int IndexOfLargest(ReadOnlySpan<double> values)
    {
        int found = 0;
        double largest = -1;
        for (int at = 0; at < values.Length; at++)
        {
            double size = Math.Abs(values[at]);
            if (double.IsNaN(size))
            {
                return at;
            }

            if (size > largest)
            {
                largest = size;
                found = at;
            }
        }

        return found;
    }

    /// <summary>Rounds to single precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Narrow(ReadOnlySpan<double> source, Span<float> target)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(target.Length, source.Length);
        int at = 0;
        for (; at + Vector<float>.Count <= source.Length; at += Vector<float>.Count)
        {
            Vector<double> first = Vector.LoadUnsafe(in source[at]);
            Vector<double> second = Vector.LoadUnsafe(in source[at], (nuint)Vector<double>.Count);
            Vector.Narrow(first, second).StoreUnsafe(ref target[at]);
        }

        for (; at < source.Length; at++)
        {
            target[at] = (float)source[at];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot<T>(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
        where T : unmanaged, ILanes<T>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Length, a.Length);

        // Two sums, so that each addition need not wait for the last.
        T even = default;
        T odd = default;
        int at = 0;
        for (; at + (2 * T.Count) <= a.Length; at += 2 * T.Count)
        {
            even = T.MultiplyAdd(T.Load(in a[at]), T.Load(in b[at]), even);
            odd = T.MultiplyAdd(T.Load(in a[at + T.Count]), T.Load(in b[at + T.Count]), odd);
        }

        double rest = 0;
        for (; at < a.Length; at++)
        {
            rest += a[at] * b[at];
        }

        return (even + odd).Sum() + rest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled<T>(Span<double> target, double factor, ReadOnlySpan<double> other)
        where T : unmanaged, ILanes<T>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(other.Length, target.Length);
        T factors = T.All(factor);
        int at = 0;
        for (; at + T.Count <= target.Length; at += T.Count)
        {
            T.MultiplyAdd(factors, T.Load(in other[at]), T.Load(in target[at])).Store(ref target[at]);
        }

        for (; at < target.Length; at++)
        {
            target[at] = double.MultiplyAddEstimate(factor, other[at], target[at]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Rotate<T>(Span<double> a, Span<double> b, double cosine, double sine)
        where T : unmanaged, ILanes<T>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Length, a.Length);
        T cosines = T.All(cosine);
        T sines = T.All(sine);
        int at = 0;
        for (; at + T.Count <= a.Length; at += T.Count)
        {
            T x = T.Load(in a[at]);
            T y = T.Load(in b[at]);
            T.MultiplyAdd(sines, y, cosines * x).Store(ref a[at]);
            T.MultiplySubtract(sines, x, cosines * y).Store(ref b[at]);
        }

        for (; at < a.Length; at++)
        {
            double x = a[at];
            a[at] = (cosine * x) + (sine * b[at]);
            b[at] = (cosine * b[at]) - (sine * x);
        }
    }
}
