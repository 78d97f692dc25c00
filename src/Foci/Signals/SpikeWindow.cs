using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Signals;

/// <summary>The samples at which a spike starts, has risen halfway, peaks, and is just past its peak.</summary>
internal readonly record struct SpikeWindow(int Onset, int HalfRise, int Peak, int End)
{
    /// <summary>The peak is looked for this many seconds on each side of the mark. The times below are in seconds too.</summary>
    private const double Reach = 0.08;

    /// <summary>A wave is sharp if it stands above the signal this long before and after it.</summary>
    private const double Flank = 0.03;

    /// <summary>How much sharpness counts beside power.</summary>
    private const double SharpnessWeight = 2;

    /// <summary>The onset is where the rise has this share of the peak's amplitude, within the two times below.</summary>
    private const double OnsetAmplitude = 0.2;
    private const double LongestRise = 0.07;
    private const double ShortestRise = 0.015;
    private const double PastThePeak = 0.012;

    /// <summary>How far from the mark <see cref="Find"/> looks, in seconds.</summary>
    public const double Extent = Reach + Flank + LongestRise;

    public int Count => End - Onset + 1;

    /// <summary>The strongest wave near the mark. Sharpness and nearness count too, which tells a spike from the slow wave after it.</summary>
    public static SpikeWindow Find(Matrix whitened, int mark, double rateHz)
    {
        int Samples(double seconds) => Math.Max(1, (int)Math.Round(seconds * rateHz));
        int Clamp(int sample) => Math.Clamp(sample, 0, whitened.Columns - 1);
        double[] power = PowerOf(whitened);
        int first = Clamp(mark - Samples(Reach));
        int last = Clamp(mark + Samples(Reach));
        int flank = Samples(Flank);
        double[] sharpness = Sharpness(whitened, first, last, flank);
        double Likelihood(int sample)
        {
            double strength = power[sample] + (SharpnessWeight * sharpness[sample]);
            double reachesAway = (sample - mark) / rateHz / Reach;
            return strength * Math.Exp(-0.5 * Math.Pow(reachesAway, 2));
        }

        int likeliest = Enumerable.Range(first, last - first + 1).MaxBy(Likelihood);
        int peak = ClimbToPeak(power, likeliest, flank);
        int earliestOnset = Clamp(peak - Samples(LongestRise));
        int latestOnset = Clamp(peak - Samples(ShortestRise));
        int onset = Math.Min(RiseTo(OnsetAmplitude, power, peak, earliestOnset), latestOnset);
        int halfRise = RiseTo(0.5, power, peak, onset);
        int end = Clamp(peak + Samples(PastThePeak));
        return new(onset, halfRise, peak, end);
    }

    /// <summary>The phases of the strongest wave in a window that is already chosen.</summary>
    public static SpikeWindow Within(Matrix whitened)
    {
        double[] power = PowerOf(whitened);
        int peak = Enumerable.Range(0, power.Length).MaxBy(sample => power[sample]);
        return new(0, RiseTo(0.5, power, peak, 0), peak, power.Length - 1);
    }

    /// <summary>For the samples from first to last, the squared height over the mean of the two that lie a flank away.</summary>
    private static double[] Sharpness(Matrix whitened, int first, int last, int flank)
    {
        var sharpness = new double[whitened.Columns];
        for (int row = 0; row < whitened.Rows; row++)
        {
            ReadOnlySpan<double> signal = whitened.Row(row);
            for (int sample = first; sample <= last; sample++)
            {
                double before = signal[Math.Max(sample - flank, 0)];
                double after = signal[Math.Min(sample + flank, signal.Length - 1)];
                double height = signal[sample] - (0.5 * (before + after));
                sharpness[sample] += height * height;
            }
        }

        return sharpness;
    }

    /// <summary>Goes uphill in power, backward and then forward, for no more than a flank.</summary>
    private static int ClimbToPeak(double[] power, int start, int flank)
    {
        double PowerAt(int sample) => power[Math.Clamp(sample, 0, power.Length - 1)];
        int peak = start;
        foreach (int step in (int[])[-1, 1])
        {
            while (Math.Abs(peak - start) < flank && PowerAt(peak + step) > power[peak])
            {
                peak += step;
            }
        }

        return peak;
    }

    /// <summary>Goes down the rising flank to the sample nearest this share of the peak's amplitude, or to a trough.</summary>
    private static int RiseTo(double share, double[] power, int peak, int earliest)
    {
        double wanted = share * Math.Sqrt(power[peak]);
        double Miss(int sample) => Math.Abs(Math.Sqrt(power[sample]) - wanted);
        bool IsNearPeak(int sample) => power[sample] > 0.5 * power[peak];
        int sample = peak;
        while (sample > earliest && (Miss(sample - 1) <= Miss(sample) || IsNearPeak(sample)))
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
            TensorPrimitives.MultiplyAdd(whitened.Row(row), whitened.Row(row), power, power);
        }

        return power;
    }
}
