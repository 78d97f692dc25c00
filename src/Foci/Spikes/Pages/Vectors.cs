using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Spikes.Pages;

/// <summary>Small steps on fields and time courses.</summary>
internal static class Vectors
{
    /// <summary>Of unit length; a zero vector stays zero.</summary>
    public static double[] Unit(ReadOnlySpan<double> values)
    {
        double[] unit = values.ToArray();
        double norm = TensorPrimitives.Norm(values);
        VectorMath.Scale(unit, norm > 0 ? 1 / norm : 0);
        return unit;
    }

    public static double Cosine(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double norms = TensorPrimitives.Norm(a) * TensorPrimitives.Norm(b);
        return norms > 0 ? TensorPrimitives.Dot(a, b) / norms : 0;
    }

    public static double Mean(ReadOnlySpan<double> values) => TensorPrimitives.Sum(values) / values.Length;

    public static double Rms(ReadOnlySpan<double> values) =>
        Math.Sqrt(TensorPrimitives.SumOfSquares(values) / values.Length);

    public static double Largest(ReadOnlySpan<double> values) => Math.Abs(TensorPrimitives.MaxMagnitude(values));

    /// <summary>The weighted sum of the rows, over some columns.</summary>
    public static double[] Mix(this Matrix signals, ReadOnlySpan<double> weights, int first, int count)
    {
        var course = new double[count];
        ArgumentOutOfRangeException.ThrowIfGreaterThan(first + count, signals.Columns);
        WeightedSums.Add(signals.Data.AsSpan(first), signals.Columns, weights, course);
        return course;
    }

    public static double[] Mix(this Matrix signals, ReadOnlySpan<double> weights) =>
        signals.Mix(weights, 0, signals.Columns);

    /// <summary>How much of a time course, which starts at this column, each row holds.</summary>
    public static double[] FieldAlong(this Matrix signals, ReadOnlySpan<double> course, int first)
    {
        var field = new double[signals.Rows];
        for (int row = 0; row < field.Length; row++)
        {
            field[row] = TensorPrimitives.Dot(signals.Row(row).Slice(first, course.Length), course);
        }

        return field;
    }

    /// <summary>The sum of squares of each column.</summary>
    public static double[] Power(this Matrix signals)
    {
        var power = new double[signals.Columns];
        for (int row = 0; row < signals.Rows; row++)
        {
            TensorPrimitives.MultiplyAdd<double>(signals.Row(row), signals.Row(row), power, power);
        }

        return power;
    }

    /// <summary>The field that explains most of a few samples, by power iteration from the largest of them.</summary>
    public static double[] LeadingField(this Matrix signals)
    {
        const int Iterations = 3;
        double[] field = Unit(signals.Column(TensorPrimitives.IndexOfMax<double>(signals.Power())));
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            field = Unit(signals.FieldAlong(signals.Mix(field), 0));
        }

        return field;
    }

    /// <summary>The samples that are positive and higher than all within reach. Of equal ones, the first counts.</summary>
    public static List<int> Peaks(ReadOnlySpan<double> course, int from, int to, int reach, double least = 0)
    {
        List<int> peaks = [];
        for (int at = Math.Max(from, reach); at < Math.Min(to, course.Length - reach); at++)
        {
            double height = course[at];
            bool isSummit = height > least && height > course[at - 1] && height >= course[at + 1];
            if (isSummit && height >= TensorPrimitives.Max(course.Slice(at - reach, (2 * reach) + 1)))
            {
                peaks.Add(at);
            }
        }

        return peaks;
    }
}
