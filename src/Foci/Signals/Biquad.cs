using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Signals;

/// <summary>A second-order section by the bilinear transform. All three kinds have equal first and last numerator terms.</summary>
internal readonly record struct Biquad(double B0, double B1, double A1, double A2)
{
    /// <summary>Until the response to an edge has fallen to a millionth.</summary>
    public double SettlingSamples => Math.Ceiling(2 * Math.Log(1e-6) / Math.Log(Math.Max(A2, 0.1)));

    public static Biquad HighPass(double cyclesPerSample, double quality)
    {
        double cos = Math.Cos(2 * Math.PI * cyclesPerSample);
        return Design(cyclesPerSample, quality, (1 + cos) / 2, -(1 + cos));
    }

    public static Biquad LowPass(double cyclesPerSample, double quality)
    {
        double cos = Math.Cos(2 * Math.PI * cyclesPerSample);
        return Design(cyclesPerSample, quality, (1 - cos) / 2, 1 - cos);
    }

    public static Biquad Notch(double cyclesPerSample, double quality) =>
        Design(cyclesPerSample, quality, 1, -2 * Math.Cos(2 * Math.PI * cyclesPerSample));

    /// <summary>The plain twin of <see cref="Run{T}"/>, for one signal and forward.</summary>
    public void Run(Span<double> signal)
    {
        // Starts as if the first value had always been there, so that an offset causes no transient.
        double x1 = signal[0];
        double x2 = x1;
        double y1 = x1 * ((2 * B0) + B1) / (1 + A1 + A2);
        double y2 = y1;
        foreach (ref double sample in signal)
        {
            double y = (B0 * (sample + x2)) + (B1 * x1) - (A2 * y2) - (A1 * y1);
            x2 = x1;
            x1 = sample;
            y2 = y1;
            y1 = y;
            sample = y;
        }
    }

    /// <summary>Each output waits for the last, so a signal cannot be split. Each lane takes a signal of its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>(Span<T> signals, bool backward)
        where T : unmanaged, ILanes<T>
    {
        T b0 = T.All(B0);
        T b1 = T.All(B1);
        T a1 = T.All(A1);
        T a2 = T.All(A2);
        int step = backward ? -1 : 1;
        int first = backward ? signals.Length - 1 : 0;
        T x1 = signals[first];
        T x2 = x1;
        T y1 = x1 * T.All((2 * B0) + B1) / T.All(1 + A1 + A2);
        T y2 = y1;
        for (int at = first; (uint)at < (uint)signals.Length; at += step)
        {
            T sample = signals[at];
            T y = (b0 * (sample + x2)) + (b1 * x1) - (a2 * y2) - (a1 * y1);
            x2 = x1;
            x1 = sample;
            y2 = y1;
            y1 = y;
            signals[at] = y;
        }
    }

    private static Biquad Design(double cyclesPerSample, double quality, double b0, double b1)
    {
        (double sin, double cos) = Math.SinCos(2 * Math.PI * cyclesPerSample);
        double alpha = sin / (2 * quality);
        double a0 = 1 + alpha;
        return new(b0 / a0, b1 / a0, -2 * cos / a0, (1 - alpha) / a0);
    }
}
