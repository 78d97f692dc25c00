using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Episodes;

/// <summary>
/// Reads a recording at a rate of 60 to 120 Hz, through a low-pass that keeps the mains from folding into the rhythms.
/// Only the samples that are kept are computed, which makes it far cheaper than filtering the whole.
/// </summary>
internal sealed class Decimator
{
    public const double LowestRateHz = 60;
    private const double CutoffHz = 28;

    /// <summary>The low-pass reaches this many kept samples to each side.</summary>
    private const int Reach = 4;
    private const int ValuesPerRead = 1 << 19;

    private readonly Recording recording;
    private readonly int step;
    private readonly double[] taps;

    public Decimator(Recording recording)
    {
        this.recording = recording;
        step = Math.Max(1, (int)(recording.Info.RateHz / LowestRateHz));
        taps = WindowedSinc(Reach * step, CutoffHz / recording.Info.RateHz);
    }

    public double RateHz => recording.Info.RateHz / step;

    /// <summary>How long after a stretch's start its first kept sample lies.</summary>
    public double LeadSeconds => Reach / RateHz;

    /// <summary>These channels × kept samples. Samples that are not numbers stay so.</summary>
    public Matrix Read(Segment stretch, int[] channels)
    {
        int count = (int)Math.Max(0, (stretch.SampleCount - taps.Length + step) / step);
        int perRead = Math.Max(8 * Reach, ValuesPerRead / recording.Info.Sensors.Channels.Count / step);
        var result = new Matrix(channels.Length, count);
        for (int first = 0; first < count; first += perRead)
        {
            int kept = Math.Min(perRead, count - first);
            Matrix block = recording.Read(
                stretch.FirstSample + ((long)first * step),
                ((kept - 1) * step) + taps.Length
            );
            for (int row = 0; row < channels.Length; row++)
            {
                WeightedSums.Decimate(block.Row(channels[row]), step, taps, result.Row(row).Slice(first, kept));
            }
        }

        return result;
    }

    private static double[] WindowedSinc(int half, double cyclesPerSample)
    {
        var taps = new double[2 * half];
        for (int tap = 0; tap < taps.Length; tap++)
        {
            double offset = tap + 0.5 - half;
            double hann = 1 + Math.Cos(Math.PI * offset / half);
            taps[tap] = hann * Math.Sin(2 * Math.PI * cyclesPerSample * offset) / offset;
        }

        TensorPrimitives.Divide(taps, taps.Sum(), taps);
        return taps;
    }
}
