using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Spikes.Pages;

/// <summary>Low-passes a signal and reads it at another rate, with a windowed sinc that is tabulated between samples.</summary>
internal sealed class Resampler
{
    private const int Phases = 128;

    /// <summary>With this reach the filter passes 26 Hz whole, halves 37 Hz and removes mains of 50 Hz.</summary>
    private const double ReachSeconds = 0.11;
    private const double CutoffHz = 37;

    private readonly double[][] kernels;
    private readonly double step;

    public Resampler(double fromHz, double toHz)
    {
        step = fromHz / toHz;
        Reach = (int)Math.Ceiling(ReachSeconds * fromHz);
        double cyclesPerSample = Math.Min(CutoffHz / fromHz, 0.42);

        // A fast recording has samples so close together that it needs few places between them.
        int phases = (int)Math.Ceiling(Phases / step);
        kernels = [.. Enumerable.Range(0, phases + 1).Select(phase => Kernel((double)phase / phases, cyclesPerSample))];
    }

    /// <summary>How many source samples are needed on each side of a place.</summary>
    public int Reach { get; }

    /// <param name="start">Where the first target sample lies in the source: at least <see cref="Reach"/>.</param>
    public void Apply(ReadOnlySpan<double> source, double start, Span<double> target)
    {
        if (double.IsInteger(step))
        {
            // Every target sample then has the same kernel.
            WeightedSums.Decimate(source[FirstTap(start)..], (int)step, KernelAt(start), target);
            return;
        }

        for (int sample = 0; sample < target.Length; sample++)
        {
            double place = start + (sample * step);
            double[] kernel = KernelAt(place);
            target[sample] = TensorPrimitives.Dot(source.Slice(FirstTap(place), kernel.Length), kernel);
        }
    }

    private int FirstTap(double place) => (int)place - Reach + 1;

    private double[] KernelAt(double place) => kernels[(int)(((place - (int)place) * (kernels.Length - 1)) + 0.5)];

    private double[] Kernel(double fraction, double cyclesPerSample)
    {
        var kernel = new double[2 * Reach];
        for (int tap = 0; tap < kernel.Length; tap++)
        {
            double offset = tap - Reach + 1 - fraction;
            double angle = Math.PI * offset / Reach;
            double blackman = 0.42 + (0.5 * Math.Cos(angle)) + (0.08 * Math.Cos(2 * angle));
            kernel[tap] = blackman * MathNet.Numerics.Trig.Sinc(2 * cyclesPerSample * offset);
        }

        TensorPrimitives.Divide(kernel, kernel.Sum(), kernel);
        return kernel;
    }
}
