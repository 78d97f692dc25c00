using Foci.Forward;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using Foci.Simulation.Backgrounds;
using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace Foci.Simulation;

/// <summary>Endless background with the spectra and coherence of a real recording: the model of Ossadtchi 2004, appendix A.</summary>
public sealed record AutoregressiveBackground : BackgroundActivity
{
    private const double KeptVariance = 0.95;
    private const double LongestSeconds = 300;
    private const int MostSamples = 100_000;

    // For each component and each order of the model.
    private const double LeastSamples = 20;

    // The chance of a warning when all components are Gaussian.
    private const double NormalityLevel = 0.05;
    private readonly AutoregressiveModel process;
    private readonly RecordingInfo source;
    private readonly Matrix patterns;
    private readonly double[] noiseLevels;

    private AutoregressiveBackground(
        RecordingInfo source,
        Matrix patterns,
        double[] noiseLevels,
        Matrix series,
        int highestOrder
    )
    {
        this.source = source;
        this.patterns = patterns;
        this.noiseLevels = noiseLevels;
        Matrix training = series.ColumnRange(0, series.Columns / 2);
        Matrix heldOut = series.ColumnRange(training.Columns, training.Columns);
        AutoregressiveModel[] models = AutoregressiveModel.Fit(training, highestOrder);
        PredictionErrors =
        [
            .. models.Select(model => model.Residuals(heldOut, highestOrder).SumOfSquares() / heldOut.SumOfSquares()),
        ];
        int best = PredictionErrors.Index().MinBy(entry => entry.Item).Index;
        Matrix residuals = models[best].Residuals(heldOut, highestOrder);
        NormalityPValues =
        [
            .. Enumerable.Range(0, residuals.Rows).Select(row => KolmogorovSmirnov(residuals.Row(row).ToArray())),
        ];
        process = AutoregressiveModel.Fit(series, best + 1)[best];
    }

    /// <summary>How many principal components hold 95% of the variance. The rest becomes sensor noise.</summary>
    public int Components => patterns.Columns;

    /// <summary>The order with the least error on held-out data.</summary>
    public int Order => process.Order;

    /// <summary>For orders from 1 up: the share of the second half's variance that a model of the first half fails to predict.</summary>
    public IReadOnlyList<double> PredictionErrors { get; }

    /// <summary>For each component, the Kolmogorov-Smirnov test that its held-out residuals are Gaussian, as the simulated ones are.</summary>
    public IReadOnlyList<double> NormalityPValues { get; }

    /// <summary>Fits up to five minutes from the middle of the longest segment, above 1 Hz.</summary>
    /// <param name="sensors">The recording's channels once they are placed. Those that are bad or have no place stay flat.</param>
    public static AutoregressiveBackground Fit(
        Recording recording,
        SensorArray sensors,
        int highestOrder = 12,
        RunLog? log = null
    )
    {
        Require.InRange(highestOrder, 1, 50, "The highest autoregressive order");
        RecordingInfo info = recording.Info with { Sensors = sensors };
        Segment longest = info.Segments.MaxBy(segment => segment.SampleCount);
        int length = (int)Math.Min(longest.SampleCount, Math.Min(LongestSeconds * info.RateHz, MostSamples));
        long first = longest.FirstSample + ((longest.SampleCount - length) / 2);
        var highPass = new Band(1, double.PositiveInfinity);
        Matrix data = new FilteredRecording(recording, new(info.RateHz, highPass), info).Read(first, length);
        double[] levels = ChannelLevels.Rms(ChannelLevels.AverageReferenced(data, sensors));
        double[] typical = ChannelLevels.Typical(levels, sensors);
        bool Counts(int row) => ChannelLevels.IsUsed(sensors.Channels[row]) && typical[row] > 0;
        Matrix scaled = Matrix.From(data.Rows, length, (row, sample) =>
            Counts(row) ? data[row, sample] / typical[row] : 0
        );
        var eigen = SymmetricEigen.Decompose(1.0 / length * scaled.TimesTranspose(scaled));
        int kept = ComponentsToKeep(eigen);
        double needed = LeastSamples * kept * highestOrder;
        if (length < needed)
        {
            throw new InputException(
                Invariant(
                    $"{length / info.RateHz:0.#} s of background are too few to model {kept} components. Give at least {needed / info.RateHz:0} s."
                )
            );
        }

        // Eq. A.6: the components have equal variance, and the patterns carry their sizes.
        double Size(int component) => Math.Sqrt(eigen.Values[component]);
        Matrix unmixing = Matrix.From(kept, data.Rows, (component, row) =>
            eigen.Vectors[row, component] / Size(component)
        );
        Matrix series = unmixing * scaled;
        Matrix patterns = Matrix.From(data.Rows, kept, (row, component) =>
            typical[row] * eigen.Vectors[row, component] * Size(component)
        );
        double[] rest = [.. typical.Select((level, row) => level * LeftOver(eigen, kept, row))];
        var background = new AutoregressiveBackground(info, patterns, rest, series, highestOrder);
        int rejected = background.NormalityPValues.Count(p => p < NormalityLevel / kept);
        if (rejected > 0)
        {
            log?.Warn(
                $"The residuals of {rejected} of the background's {kept} components are not Gaussian. The simulated background is, so it has fewer outliers than the real one."
            );
        }

        return background;
    }

    /// <summary>The integrated directed transfer function (eq. A.5): for the component of each row, the share that each column's drives.</summary>
    public Matrix DirectedTransfer(Band band) =>
        process.DirectedTransfer(new(band.LowHz / source.RateHz, Math.Min(0.5, band.HighHz / source.RateHz)));

    internal override Recording Create(IForwardModel model, SimulationOptions options, SeededRandom random)
    {
        RequireSame(model, options, source.Sensors, source.RateHz);
        return new SyntheticBackground(
            Continuous(model, options, source.RateHz),
            patterns,
            process,
            noiseLevels,
            random
        );
    }

    /// <summary>Kolmogorov's limit with Stephens's correction. Mean and variance come from the values, which makes it lenient.</summary>
    internal static double KolmogorovSmirnov(double[] values)
    {
        Array.Sort(values);
        (double mean, double deviation) = MathNet.Numerics.Statistics.ArrayStatistics.MeanStandardDeviation(values);
        double Gap(double value, int index)
        {
            double midStep = (index + 0.5) / values.Length;
            return Math.Abs(Normal.CDF(mean, deviation, value) - midStep);
        }

        double distance = values.Select(Gap).Max() + (0.5 / values.Length);
        double root = Math.Sqrt(values.Length);
        double scaled = (root + 0.12 + (0.11 / root)) * distance;
        if (scaled < 0.2)
        {
            return 1;
        }

        double sum = 0;
        for (int term = 1; term <= 50; term++)
        {
            double size = Math.Exp(-2 * Math.Pow(term * scaled, 2));
            sum += int.IsOddInteger(term) ? size : -size;
        }

        return Math.Clamp(2 * sum, 0, 1);
    }

    private static int ComponentsToKeep(SymmetricEigen eigen)
    {
        double total = eigen.Values.Sum();
        bool Suffice(int count) => eigen.Values.Take(count).Sum() >= KeptVariance * total;
        return total > 0
            ? Enumerable.Range(1, eigen.Vectors.Rows).First(Suffice)
            : throw new InputException("The background recording is flat on every usable channel. Give another.");
    }

    // The RMS that the components past those kept have on one channel.
    private static double LeftOver(SymmetricEigen eigen, int kept, int row)
    {
        double variance = 0;
        for (int component = kept; component < eigen.Vectors.Rows; component++)
        {
            double share = Math.Pow(eigen.Vectors[row, component], 2);
            variance += share * Math.Max(0, eigen.Values[component]);
        }

        return Math.Sqrt(variance);
    }
}
