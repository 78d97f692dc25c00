using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Spikes.Published;

/// <summary>The independent components of a recording, each scaled so that its background has unit variance.</summary>
internal sealed class Components
{
    private const int MostComponents = 80;
    private const int SamplesPerWeight = 5;

    /// <summary>Dipoles are fitted to all chosen components at once, so only those this much spikier than noise are taken.</summary>
    private const double ClearlySpiky = 1.25;

    private readonly Matrix unmixing;
    private readonly int sampleCount;

    private Components(WorkingSignal signal, Matrix sensorSpace, Matrix sample, int seed)
    {
        Signal = signal;
        SensorSpace = sensorSpace;
        sampleCount = sample.Columns;
        int count = Math.Min(MostComponents, (int)Math.Sqrt(sample.Columns / SamplesPerWeight));
        var ica = Infomax.Fit(sample, count, seed);
        Matrix courses = ica.Unmixing * sample;
        double[] sizes = Workers.Map(courses.Rows, row =>
            TensorPrimitives.SumOfMagnitudes<double>(courses.Row(row)) / courses.Columns
        );

        // The floor is for a signal without background, whose median is zero.
        double[] scales = Workers.Map(courses.Rows, row =>
            Math.Max(Robust.Deviation(courses.Row(row)), 0.05 * sizes[row])
        );
        Spikyness =
        [
            .. sizes.Select((size, row) => Math.Abs(TensorPrimitives.MaxMagnitude<double>(courses.Row(row))) / size),
        ];
        FromSensorSpace = Matrix.From(courses.Rows, sample.Rows, (row, sensor) =>
            ica.Unmixing[row, sensor] / scales[row]
        );
        Topographies = Matrix.From(sample.Rows, courses.Rows, (sensor, column) =>
            ica.Mixing[sensor, column] * scales[column]
        );
        unmixing = FromSensorSpace * sensorSpace.SelectColumns(signal.Channels);
    }

    public WorkingSignal Signal { get; }

    public int Count => unmixing.Rows;

    /// <summary>From all channels to referenced signals in which every sensor weighs the same, whatever the montage.</summary>
    public Matrix SensorSpace { get; }

    public Matrix FromSensorSpace { get; }

    /// <summary>Sensor space × components.</summary>
    public Matrix Topographies { get; }

    /// <summary>The largest size of each component over its mean size (Ossadtchi 2004, eq. 5).</summary>
    public double[] Spikyness { get; }

    /// <summary>Null if the excerpts are flat.</summary>
    public static Components? Fit(WorkingSignal signal, SensorArray sensors, IReadOnlyList<Excerpt> excerpts, int seed)
    {
        var wiring = Wiring.FromSensors(sensors);
        Matrix toInputs = wiring.Unmixing().SelectColumns(signal.Channels);
        Matrix inputs = Matrix.JoinColumns(
            Workers.Map(excerpts.Count, index => toInputs * signal.Read(excerpts[index]))
        );
        var powers = new double[inputs.Rows];
        for (int row = 0; row < inputs.Rows; row++)
        {
            Span<double> input = inputs.Row(row);
            TensorPrimitives.Subtract(input, TensorPrimitives.Sum<double>(input) / input.Length, input);
            powers[row] = TensorPrimitives.SumOfSquares<double>(input) / input.Length;
        }

        var levels = wiring
            .Kinds.Zip(powers)
            .GroupBy(input => input.First, input => input.Second)
            .ToDictionary(kind => kind.Key, kind => Robust.Quantile(kind, 0.6));
        if (levels.Values.Any(level => !(level > 0)))
        {
            return null;
        }

        Matrix sensorSpace = Whitener
            .FromCovariance(sensors, wiring.Covariance(kind => levels[kind]), capRank: false)
            .Operator;
        Matrix sample = sensorSpace * wiring.Weights * inputs;

        // Channels that all hold the same signal leave only rounding error once they are referenced.
        return sample.SumOfSquares() > 1e-16 * sample.Columns ? new(signal, sensorSpace, sample, seed) : null;
    }

    /// <summary>As many components as were asked for, or those spikier than Gaussian noise of the same length; at least one.</summary>
    public int[] Spikiest(DetectionOptions options)
    {
        double least = ClearlySpiky * Math.Sqrt(Math.PI * Math.Log(sampleCount));
        int count = options.ComponentCount ?? Math.Max(1, Spikyness.Count(value => value > least));
        return [.. Enumerable.Range(0, Count).OrderByDescending(row => Spikyness[row]).Take(count)];
    }

    /// <summary>Components × samples.</summary>
    public Matrix Read(Excerpt excerpt) => unmixing * Signal.Read(excerpt);
}
