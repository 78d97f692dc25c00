using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Foci.Inverse.Discharges;

/// <summary>How far each sample of a stored average stands above its baseline, in waves of one duration.</summary>
internal sealed class BaselineContrast
{
    /// <summary>The widths of the Gaussians whose difference is the band-pass, in multiples of the duration.</summary>
    private const double SmoothingWidth = 0.25;
    private const double DriftWidth = 1.2;

    /// <summary>The filtered baseline has one independent sample in this many durations.</summary>
    private const double DurationsPerSample = 1.5;

    /// <summary>A spike may start before zero, so the baseline's level is at most this multiple of its median.</summary>
    private const double MostOverMedian = 1.25;

    /// <summary>
    /// Real EEG has heavier tails than F. Raised to this power, its p-values matched the rates in averages of random
    /// times of the fitting half of the controls.
    /// </summary>
    private const double TailCorrection = 0.42;

    private readonly double[] ratios;
    private readonly double dimensions;
    private readonly double baselineSamples;

    /// <param name="baseline">Samples of the average.</param>
    /// <param name="duration">In seconds.</param>
    public BaselineContrast(Average average, Range baseline, double duration)
    {
        Duration = duration;
        int samples = average.Data.Columns;
        ratios = new double[samples];
        Strength = new double[samples];
        Matrix referenced = SensorSubspace.FromSensors(average.Sensors).Project(average.Data);
        int[][] kinds =
        [
            .. average
                .Sensors.IndicesWhere(channel => channel.IsPlaced && !channel.IsBad)
                .GroupBy(row => average.Sensors.Channels[row].Kind, (_, rows) => rows.ToArray()),
        ];
        foreach (int[] rows in kinds)
        {
            Matrix signals = referenced.SelectRows(rows);
            Matrix smooth = GaussianFilter.Smooth(signals, SmoothingWidth * duration * average.RateHz);
            Matrix waves = smooth - GaussianFilter.Smooth(signals, DriftWidth * duration * average.RateHz);
            AddRatios(waves, baseline, 1.0 / kinds.Length, ratios);
            AddRatios(smooth, baseline, 1.0 / kinds.Length, Strength);
            dimensions += EffectiveDimensions(waves);
        }

        double baselineSeconds = baseline.GetOffsetAndLength(samples).Length / average.RateHz;
        baselineSamples = Math.Max(1, baselineSeconds / (DurationsPerSample * duration));
    }

    public double Duration { get; }

    /// <summary>The smoothed field's power at each sample, over the baseline's.</summary>
    public double[] Strength { get; }

    /// <param name="searchedSeconds">How long a stretch this sample was picked from.</param>
    public double PValueAt(int sample, double searchedSeconds)
    {
        if (!(ratios[sample] > 0))
        {
            return 1;
        }

        double looks = Math.Max(1, searchedSeconds / Duration);

        // F's upper tail is the lower tail of its inverse, which keeps its digits when it is small.
        double tail = FisherSnedecor.CDF(dimensions * baselineSamples, dimensions, 1 / ratios[sample]);
        return Math.Pow(Math.Min(1, looks * tail), TailCorrection);
    }

    private static void AddRatios(Matrix signals, Range baseline, double weight, double[] sums)
    {
        double[] power = SpikeWindow.PowerOf(signals);
        double[] before = power[baseline];
        double level = Math.Min(before.Average(), MostOverMedian * before.Median());
        level = Math.Max(level, (1e-12 * power.Max()) + double.Epsilon);
        TensorPrimitives.MultiplyAdd(power, weight / level, sums, sums);
    }

    /// <summary>Satterthwaite's degrees of freedom of the field's power, with every sample's map counting alike.</summary>
    private static double EffectiveDimensions(Matrix signals)
    {
        double[] norms = [.. SpikeWindow.PowerOf(signals).Select(power => Math.Sqrt(power) + double.Epsilon)];
        Matrix directions = Matrix.From(signals.Rows, signals.Columns, (row, sample) =>
            signals[row, sample] / norms[sample]
        );
        Matrix scatter = directions.TimesTranspose(directions);
        return scatter.Trace() > 0 ? scatter.Trace() * scatter.Trace() / scatter.SumOfSquares() : 1;
    }
}
