using System.Buffers;
using System.Runtime.CompilerServices;

namespace Foci.Numerics;

/// <summary>
/// Adds weighted copies of a source, each a fixed stride further on: target[i] += Σₖ weights[k]·source[k·stride + i].
/// With a stride of one that is a filter, and with that of a matrix's rows a mixture of them. The sums stay in registers.
/// </summary>
internal static class WeightedSums
{
    private const int VectorsAtOnce = 4;

    public static void Add(ReadOnlySpan<double> source, int stride, ReadOnlySpan<double> weights, Span<double> target)
    {
        if (Lanes.Use512)
        {
            Add<Lanes512>(source, stride, weights, target);
        }
        else
        {
            Add<LanesNative>(source, stride, weights, target);
        }
    }

    /// <summary>A filter of which only every so many outputs are wanted: target[i] = Σₖ taps[k]·source[i·step + k].</summary>
    public static void Decimate(ReadOnlySpan<double> source, int step, ReadOnlySpan<double> taps, Span<double> target)
    {
        target.Clear();
        if (target.IsEmpty)
        {
            return;
        }

        // Each phase of the taps meets one phase of the source, and is a plain filter of it.
        int longestPhase = (taps.Length + step - 1) / step;
        double[] buffer = ArrayPool<double>.Shared.Rent(target.Length + (2 * longestPhase));
        for (int phase = 0; phase < Math.Min(step, taps.Length); phase++)
        {
            int tapCount = (taps.Length - phase + step - 1) / step;
            Span<double> ownTaps = buffer.AsSpan(0, tapCount);
            Span<double> ownSamples = buffer.AsSpan(tapCount, target.Length + tapCount - 1);
            Gather(taps[phase..], step, ownTaps);
            Gather(source[phase..], step, ownSamples);
            Add(ownSamples, 1, ownTaps, target);
        }

        ArrayPool<double>.Shared.Return(buffer);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void Add<T>(
        ReadOnlySpan<double> source,
        int stride,
        ReadOnlySpan<double> weights,
        Span<double> target
    )
        where T : unmanaged, ILanes<T>
    {
        if (weights.IsEmpty || target.IsEmpty)
        {
            return;
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(source.Length, ((weights.Length - 1) * stride) + target.Length);
        fixed (
            double* from = source,
                to = target
        )
        {
            int at = 0;
            for (; at + (VectorsAtOnce * T.Count) <= target.Length; at += VectorsAtOnce * T.Count)
            {
                AddFourVectors<T>(from + at, stride, weights, to + at);
            }

            for (; at + T.Count <= target.Length; at += T.Count)
            {
                AddVector<T>(from + at, stride, weights, to + at);
            }

            for (; at < target.Length; at++)
            {
                to[at] = AddOne(from + at, stride, weights, to[at]);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static unsafe void AddFourVectors<T>(
        double* source,
        int stride,
        ReadOnlySpan<double> weights,
        double* target
    )
        where T : unmanaged, ILanes<T>
    {
        T first = T.Load(target);
        T second = T.Load(target + T.Count);
        T third = T.Load(target + (2 * T.Count));
        T fourth = T.Load(target + (3 * T.Count));
        foreach (double value in weights)
        {
            T weight = T.All(value);
            first = T.MultiplyAdd(weight, T.Load(source), first);
            second = T.MultiplyAdd(weight, T.Load(source + T.Count), second);
            third = T.MultiplyAdd(weight, T.Load(source + (2 * T.Count)), third);
            fourth = T.MultiplyAdd(weight, T.Load(source + (3 * T.Count)), fourth);
            source += stride;
        }

        first.Store(target);
        second.Store(target + T.Count);
        third.Store(target + (2 * T.Count));
        fourth.Store(target + (3 * T.Count));
    }

    [MethodImpl(Lanes.Inline)]
    private static unsafe void AddVector<T>(double* source, int stride, ReadOnlySpan<double> weights, double* target)
        where T : unmanaged, ILanes<T>
    {
        T sum = T.Load(target);
        foreach (double weight in weights)
        {
            sum = T.MultiplyAdd(T.All(weight), T.Load(source), sum);
            source += stride;
        }

        sum.Store(target);
    }

    [MethodImpl(Lanes.Inline)]
    private static unsafe double AddOne(double* source, int stride, ReadOnlySpan<double> weights, double sum)
    {
        foreach (double weight in weights)
        {
            sum = double.MultiplyAddEstimate(weight, *source, sum);
            source += stride;
        }

        return sum;
    }

    /// <summary>Copies every so many values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gather(ReadOnlySpan<double> source, int step, Span<double> target)
    {
        for (int index = 0; index < target.Length; index++)
        {
            target[index] = source[index * step];
        }
    }
}
