using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Foci.Numerics;

namespace Foci.Signals;

/// <summary>Butterworth and notch sections run forward and then backward, so that no peak moves.</summary>
internal sealed class ZeroPhaseFilter
{
    private readonly List<Biquad> sections = [];

    /// <summary>Second-order high-pass and fourth-order low-pass. An edge or notch at or above the Nyquist rate is left out.</summary>
    public ZeroPhaseFilter(double rateHz, Band band, double? notchHz = null)
    {
        if (!(band.LowHz >= 0 && band.LowHz < band.HighHz && band.LowHz < 0.45 * rateHz))
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"The band {band.LowHz}:{band.HighHz} Hz does not suit a rate of {rateHz:0.##} Hz. Give --band LO:HI with 0 ≤ LO < HI and LO under {0.45 * rateHz:0.#}."
                )
            );
        }

        if (band.LowHz > 0)
        {
            sections.Add(Biquad.HighPass(band.LowHz / rateHz, Math.Sqrt(0.5)));
        }

        bool hasLowPass = band.HighHz < 0.49 * rateHz;
        foreach (double angle in hasLowPass ? [Math.PI / 8, 3 * Math.PI / 8] : Array.Empty<double>())
        {
            sections.Add(Biquad.LowPass(band.HighHz / rateHz, 0.5 / Math.Cos(angle)));
        }

        double mains = notchHz is { } hz ? Require.InRange(hz, 1, 1000, "--notch") : double.PositiveInfinity;
        for (int harmonic = 1; harmonic <= 5 && harmonic * mains < 0.49 * rateHz; harmonic++)
        {
            // The quality factor makes every notch 2 Hz wide.
            sections.Add(Biquad.Notch(harmonic * mains / rateHz, harmonic * mains / 2));
        }

        Band = band;
        AppliedBand = hasLowPass ? band : band with { HighHz = double.PositiveInfinity };
        NotchHz = mains < 0.49 * rateHz ? mains : null;
        SettlingSamples =
            sections.Count == 0 ? 0 : (int)Math.Min(60 * rateHz, sections.Max(section => section.SettlingSamples));
    }

    public Band Band { get; }

    /// <summary><see cref="Band"/> without an upper edge that the rate does not allow.</summary>
    public Band AppliedBand { get; }

    /// <summary>Null if none was asked for, or the rate does not allow it.</summary>
    public double? NotchHz { get; }

    /// <summary>How far the response to an edge reaches before it has fallen to a millionth; a minute at most.</summary>
    public int SettlingSamples { get; }

    /// <summary>Filters every row in place.</summary>
    public void Apply(Matrix data)
    {
        if (sections.Count == 0 || data.Columns == 0)
        {
            return;
        }

        if (Lanes.Use512)
        {
            Apply<Lanes512>(data);
        }
        else
        {
            Apply<LanesNative>(data);
        }
    }

    public void Apply<T>(Matrix data)
        where T : unmanaged, ILanes<T>
    {
        int groups = (data.Rows + T.Count - 1) / T.Count;
        Workers.For(groups, group => ApplyToRows<T>(data, group * T.Count));
    }

    /// <summary>Mirroring keeps the level at each end, where a point reflection would double a stray end sample into a step.</summary>
    private static void MirrorEnds<T>(Span<T> padded, int pad)
    {
        int last = padded.Length - 1 - pad;
        for (int step = 1; step <= pad; step++)
        {
            padded[pad - step] = padded[pad + step];
            padded[last + step] = padded[last - step];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Interleave(ReadOnlySpan<double> row, Span<double> lanes, int width)
    {
        for (int sample = 0; sample < row.Length; sample++)
        {
            lanes[sample * width] = row[sample];
        }
    }

    /// <summary>Filters as many rows from this one on as there are lanes.</summary>
    private void ApplyToRows<T>(Matrix data, int firstRow)
        where T : unmanaged, ILanes<T>
    {
        int rows = Math.Min(T.Count, data.Rows - firstRow);
        int pad = Math.Min(SettlingSamples, data.Columns - 1);
        int length = (data.Columns + (2 * pad)) * T.Count;
        double[] buffer = ArrayPool<double>.Shared.Rent(length);
        Span<T> padded = MemoryMarshal.Cast<double, T>(buffer.AsSpan(0, length));
        Span<double> inside = buffer.AsSpan(pad * T.Count);

        // Spare lanes repeat the last row, since leftovers of the pool could be slow to compute with.
        for (int lane = 0; lane < T.Count; lane++)
        {
            Interleave(data.Row(firstRow + Math.Min(lane, rows - 1)), inside[lane..], T.Count);
        }

        MirrorEnds(padded, pad);
        foreach (bool backward in (ReadOnlySpan<bool>)[false, true])
        {
            foreach (Biquad section in sections)
            {
                section.Run(padded, backward);
            }
        }

        for (int lane = 0; lane < rows; lane++)
        {
            WeightedSums.Gather(inside[lane..], T.Count, data.Row(firstRow + lane));
        }

        ArrayPool<double>.Shared.Return(buffer);
    }
}
