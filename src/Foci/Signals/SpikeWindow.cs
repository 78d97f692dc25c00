using Foci.Numerics;

namespace Foci.Signals;

/// <summary>The samples at which a spike starts, has risen halfway, peaks, and is just past its peak.</summary>
internal readonly record struct SpikeWindow(int Onset, int HalfRise, int Peak, int End)
{
    private const double Reach = 0.08;
    private const double Flank = 0.03;
    private const double LongestRise = 0.07;
    private const double ShortestRise = 0.015;
    private const double PastThePeak = 0.012;
    private const double OnsetAmplitude = 0.2;

    /// <summary>How far from the mark <see cref="Find"/> looks, in seconds.</summary>
    public const double Extent = Reach + Flank + LongestRise;

    public int Count => End - Onset + 1;

    /// <summary>The strongest wave near the mark. Sharpness and nearness count too, which tells a spike from the slow wave after it.</summary>
    public static SpikeWindow Find(Matrix whitened, int mark, double rateHz)
    {
        int Samples(double seconds) => Math.Max(1, (int)Math.Round(seconds * rateHz));
        int Clamp(int sample) => Math.Clamp(sample, 0, whitened.Columns - 1);
        double[] power = PowerOf(whitened);
        double[] sharpness = new double[whitened.Columns];
        int first = Clamp(mark - Samples(Reach));
        int last = Clamp(mark + Samples(Reach));
        int flank = Samples(Flank);
        for (int row = 0; row < whitened.Rows; row++)
        {
            ReadOnlySpan<double> signal = whitened.Row(row);
            for (int sample = first; sample <= last; sample++)
            {
                double height =
                    signal[sample] - (0.5 * (signal[Clamp(sample - flank)] + signal[Clamp(sample + flank)]));
                sharpness[sample] += height * height;
            }
        }

        int likeliest = Enumerable
            .Range(first, last - first + 1)
            .MaxBy(sample =>
                (power[sample] + (2 * sharpness[sample]))
                * Math.Exp(-0.5 * Math.Pow((sample - mark) / rateHz / Reach, 2))
            );
        int peak = likeliest;
        foreach (int step in (int[])[-1, 1])
        {
            while (Math.Abs(peak - likeliest) < flank && power[Clamp(peak + step)] > power[peak])
            {
                peak += step;
            }
        }

        int onset = Math.Min(
            RiseTo(OnsetAmplitude, power, peak, Clamp(peak - Samples(LongestRise))),
            Clamp(peak - Samples(ShortestRise))
        );
        return new(onset, RiseTo(0.5, power, peak, onset), peak, Clamp(peak + Samples(PastThePeak)));
    }

    /// <summary>The phases of the strongest wave in a window that is already chosen.</summary>
    public static SpikeWindow Within(Matrix whitened)
    {
        double[] power = PowerOf(whitened);
        int peak = Enumerable.Range(0, power.Length).MaxBy(sample => power[sample]);
        return new(0, RiseTo(0.5, power, peak, 0), peak, power.Length - 1);
    }

    /// <summary>Goes down the rising flank to the sample nearest this share of the peak's amplitude, or to a trough.</summary>
    private static int RiseTo(double share, double[] power, int peak, int earliest)
    {
        double Miss(int sample) => Math.Abs(Math.Sqrt(power[sample]) - (share * Math.Sqrt(power[peak])));
        int sample = peak;
        while (sample > earliest && (Miss(sample - 1) <= Miss(sample) || power[sample] > 0.5 * power[peak]))
        {
            sample--;
        }

        return sample;
    }

    /// <summary>Each sample's sum of squares.</summary>
    public static double[] PowerOf(Matrix whitened)
    {
        var power = new double[whitened.Columns];
        for (int row = 0; row < whitened.Rows; row++)
        {
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(whitened.Row(row), whitened.Row(row), power, power);
        }

        return power;
    }
}
