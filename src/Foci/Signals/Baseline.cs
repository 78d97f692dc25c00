using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Signals;

internal static class Baseline
{
    /// <summary>Takes from each row, in place, its mean over these samples.</summary>
    public static Matrix Subtract(Matrix data, int first, int count)
    {
        for (int row = 0; row < data.Rows; row++)
        {
            Span<double> signal = data.Row(row);
            double mean = TensorPrimitives.Sum<double>(signal.Slice(first, count)) / count;
            TensorPrimitives.Subtract(signal, mean, signal);
        }

        return data;
    }

    /// <summary>The samples of an average that lie within the interval.</summary>
    public static SampleRange SamplesOf(Average average, Interval baseline)
    {
        // A time that misses a sample by this share of the step still holds it.
        const double Tolerance = 1e-3;
        double Position(double seconds) => (seconds - average.StartSeconds) * average.RateHz;
        int samples = average.Data.Columns;
        double firstWithin = Math.Ceiling(Position(baseline.Start) - Tolerance);
        double lastWithin = Math.Floor(Position(baseline.End) + Tolerance);
        int first = (int)Math.Clamp(firstWithin, 0, samples);
        int last = (int)Math.Clamp(lastWithin, -1, samples - 1);
        if (last < first)
        {
            string given = Milliseconds(baseline.Start, baseline.End);
            string whole = Milliseconds(average.StartSeconds, average.TimeOf(samples - 1));
            throw new InputException($"The baseline {given} ms holds no sample. Give --baseline within {whole}.");
        }

        return new(first, last - first + 1);
    }

    public static Average SubtractFrom(Average average, Interval baseline)
    {
        (int first, int count) = SamplesOf(average, baseline);
        Matrix Corrected(Matrix data) => Subtract(data.Copy(), first, count);
        return average with
        {
            Data = Corrected(average.Data),
            Trials = [.. average.Trials.Select(Corrected)],
            Baseline = new(average.TimeOf(first), average.TimeOf(first + count - 1)),
        };
    }

    private static string Milliseconds(double startSeconds, double endSeconds) =>
        FormattableString.Invariant($"{1000 * startSeconds:0.#}:{1000 * endSeconds:0.#}");
}
