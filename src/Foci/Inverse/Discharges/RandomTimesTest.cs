using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Foci.Inverse.Discharges;

/// <summary>
/// Compares an average's largest field power near its marks with that of averages at random times. It asks nothing of
/// the field's shape, and so finds wide and generalized discharges too.
/// </summary>
internal sealed class RandomTimesTest
{
    /// <summary>In less, too many draws fall on the events themselves.</summary>
    public const double LeastSeconds = 3;

    private const int Draws = 199;

    /// <summary>How far from its mark a discharge may peak.</summary>
    private const double Reach = 0.1;

    /// <summary>The mean over the window and this much to each side is taken for the signal's offset.</summary>
    private const double Margin = 0.1;

    /// <summary>Sharpness is the height of a sample above those this far before and after it.</summary>
    private const double Flank = 0.035;

    /// <summary>Added to the background's covariance, as a share of its mean, so that no quiet direction counts too much.</summary>
    private const double Loading = 0.1;
    private const int MostCovarianceSamples = 6000;

    /// <summary>Samples of the average: all that is looked at, and the part in which the peak may lie.</summary>
    private readonly Range span;
    private readonly Range window;

    /// <param name="window">Seconds from the mark; null for a spike near it.</param>
    public RandomTimesTest(Average average, Interval? window)
    {
        Average = average;
        Interval searched = window ?? new(-Reach, Reach);
        int Sample(double seconds) => Math.Clamp(average.SampleAt(seconds), 0, average.Data.Columns - 1);
        span = Sample(searched.Start - Margin)..(Sample(searched.End + Margin) + 1);
        this.window = Sample(searched.Start)..(Sample(searched.End) + 1);
    }

    public Average Average { get; }

    public double SpanSeconds => (span.End.Value - span.Start.Value) / Average.RateHz;

    public Presence Against(Background background, int seed)
    {
        Matrix plain = Referencing(background);
        Matrix whitening = SharpWhitening(plain, background);
        Matrix observed = Observed(background);
        var seeds = new SeededRandom(seed);
        Matrix Draw(int index) =>
            background.Draw(seeds.Fork(index), Average.TrialCount, background.RateHz, observed.Columns);
        Peaks[] peaks = Workers.Map(Draws + 1, index =>
            PeaksOf(index == 0 ? observed : Draw(index), plain, whitening, background.RateHz)
        );

        // A blunt wave shows in the plain power, and a small sharp one only after whitening. Each draw gets both chances.
        double[] plainScores = Standardized(peaks.Select(peak => peak.Plain));
        double[] sharpScores = Standardized(peaks.Select(peak => peak.Sharp));
        double[] scores = [.. plainScores.Zip(sharpScores, Math.Max)];
        double pValue = scores.Count(score => !(score < scores[0])) / (double)scores.Length;
        return Presence.Tested(
            pValue,
            Invariant(
                $"The average was compared with {Draws} averages at random times of {background.Seconds:F0} s of the recording."
            )
        );
    }

    /// <summary>The operator that references the channels, and brings each kind of sensor to one level.</summary>
    public Matrix Referencing(Background background) =>
        NoiseEstimate.White(Average.Sensors, background.Samples(MostCovarianceSamples)).Operator;

    /// <summary>The average's peaks, with both powers taken through the same operator.</summary>
    public Peaks ObservedPeaks(Background background, Matrix plain) =>
        PeaksOf(Observed(background), plain, plain, background.RateHz);

    public static Matrix Sharpened(Matrix data, double rateHz)
    {
        int flank = Math.Max(1, (int)Math.Round(Flank * rateHz));
        int last = data.Columns - 1;
        var sharp = new Matrix(data.Rows, data.Columns);
        for (int row = 0; row < data.Rows; row++)
        {
            ReadOnlySpan<double> signal = data.Row(row);
            Span<double> heights = sharp.Row(row);
            for (int sample = 0; sample <= last; sample++)
            {
                double flanks = signal[Math.Max(sample - flank, 0)] + signal[Math.Min(sample + flank, last)];
                heights[sample] = signal[sample] - (0.5 * flanks);
            }
        }

        return sharp;
    }

    private static Matrix SharpWhitening(Matrix plain, Background background)
    {
        Background sharp = background.Map(section => Sharpened(section, background.RateHz));
        Matrix samples = plain * sharp.Samples(MostCovarianceSamples);
        Matrix scatter = samples.TimesTranspose(samples);
        double loading = Math.Max(Loading * scatter.Trace() / scatter.Rows, 1e-30);
        return CholeskyFactor.Factor(scatter.AddScaled(loading, Matrix.Identity(scatter.Rows))).Whiten(plain);
    }

    /// <summary>Robust z-scores of the logarithms.</summary>
    private static double[] Standardized(IEnumerable<double> powers)
    {
        double[] logs = [.. powers.Select(power => Math.Log(power + double.Epsilon))];
        double median = logs.Median();
        double spread = Math.Max(logs.InterquartileRange(), 1e-9);
        return [.. logs.Select(log => (log - median) / spread)];
    }

    /// <summary>The span of the average, at the background's rate.</summary>
    private Matrix Observed(Background background)
    {
        double step = Average.RateHz / background.RateHz;
        int count = Math.Max(1, (int)((span.End.Value - span.Start.Value) / step));
        int[] samples =
        [
            .. Enumerable.Range(0, count).Select(sample => span.Start.Value + (int)Math.Round(sample * step)),
        ];
        return Average.Data.SelectColumns(samples);
    }

    private Peaks PeaksOf(Matrix stretch, Matrix plain, Matrix whitening, double rateHz)
    {
        double step = Average.RateHz / rateHz;
        int first = Math.Min((int)((window.Start.Value - span.Start.Value) / step), stretch.Columns - 1);
        int count = Math.Clamp((int)((window.End.Value - window.Start.Value) / step), 1, stretch.Columns - first);
        Matrix centered = Baseline.Subtract(stretch.Copy(), 0, stretch.Columns);
        double Largest(Matrix through, Matrix data) =>
            SpikeWindow.PowerOf(through * data.ColumnRange(first, count)).Max();
        return new(Largest(plain, centered), Largest(whitening, Sharpened(stretch, rateHz)));
    }

    /// <summary>The largest power in the window: of the signal itself, and of its sharp part.</summary>
    internal readonly record struct Peaks(double Plain, double Sharp);
}
