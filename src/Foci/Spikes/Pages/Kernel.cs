using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Spikes.Pages;

/// <summary>A short symmetric filter at the rate of a <see cref="Page"/>, with a largest gain of one.</summary>
internal sealed class Kernel
{
    private readonly double[] taps;

    private Kernel(double[] taps) => this.taps = taps;

    /// <summary>9 to 28 Hz, where a spike stands out most.</summary>
    public static Kernel Sharp { get; } = MexicanHat(0.013);

    /// <summary>4 to 12 Hz, for sharp waves.</summary>
    public static Kernel Blunt { get; } = MexicanHat(0.03);

    /// <summary>Below 6 Hz, for slow waves and triphasic waves.</summary>
    public static Kernel Slow { get; } = Bell(0.022);

    /// <summary>Above 20 Hz, where muscle is.</summary>
    public static Kernel Fast { get; } = new([1 / 16.0, -4 / 16.0, 6 / 16.0, -4 / 16.0, 1 / 16.0]);

    public int Reach => taps.Length / 2;

    /// <summary>The result is zero within <see cref="Reach"/> of each end.</summary>
    public double[] Apply(ReadOnlySpan<double> course)
    {
        var filtered = new double[course.Length];
        AddTo(filtered, course);
        return filtered;
    }

    public Matrix Apply(Matrix signals)
    {
        var filtered = new Matrix(signals.Rows, signals.Columns);
        for (int row = 0; row < signals.Rows; row++)
        {
            AddTo(filtered.Row(row), signals.Row(row));
        }

        return filtered;
    }

    private static Kernel Bell(double widthSeconds)
    {
        double[] bell = [.. Offsets(widthSeconds, 3).Select(offset => Math.Exp(-offset * offset / 2))];
        VectorMath.Scale(bell, 1 / bell.Sum());
        return new(bell);
    }

    private static Kernel MexicanHat(double widthSeconds)
    {
        double[] offsets = Offsets(widthSeconds, 3.8);
        double[] hat = [.. offsets.Select(offset => (1 - (offset * offset)) * Math.Exp(-offset * offset / 2))];
        TensorPrimitives.Subtract(hat, hat.Average(), hat);
        double peakGain = hat.Select((tap, index) => tap * Math.Cos(Math.Sqrt(2) * offsets[index])).Sum();
        VectorMath.Scale(hat, 1 / peakGain);
        return new(hat);
    }

    private static double[] Offsets(double widthSeconds, double widths)
    {
        int reach = Page.Samples(widths * widthSeconds);
        return [.. Enumerable.Range(-reach, (2 * reach) + 1).Select(tap => tap / (widthSeconds * Page.RateHz))];
    }

    private void AddTo(Span<double> filtered, ReadOnlySpan<double> course) =>
        WeightedSums.Add(course, 1, taps, filtered[Reach..^Reach]);
}
