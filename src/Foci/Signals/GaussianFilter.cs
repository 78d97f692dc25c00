using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Signals;

/// <summary>A low-pass filter that never rings, for finding the waves of a short average.</summary>
internal static class GaussianFilter
{
    /// <summary>Each row is mirrored at its ends.</summary>
    /// <param name="width">The standard deviation, in samples.</param>
    public static Matrix Smooth(Matrix data, double width)
    {
        int reach = (int)Math.Ceiling(3 * width);
        double Tap(int step) => Math.Exp(-0.5 * step * step / (width * width));
        double[] taps = [.. Enumerable.Range(-reach, (2 * reach) + 1).Select(Tap)];
        TensorPrimitives.Divide(taps, taps.Sum(), taps);

        var smooth = new Matrix(data.Rows, data.Columns);
        var padded = new double[data.Columns + (2 * reach)];
        for (int row = 0; row < data.Rows; row++)
        {
            for (int place = 0; place < padded.Length; place++)
            {
                padded[place] = data[row, Mirrored(place - reach, data.Columns)];
            }

            for (int sample = 0; sample < data.Columns; sample++)
            {
                Span<double> around = padded.AsSpan(sample, taps.Length);
                smooth[row, sample] = TensorPrimitives.Dot<double>(taps, around);
            }
        }

        return smooth;
    }

    private static int Mirrored(int sample, int count)
    {
        int period = 2 * count;
        int within = ((sample % period) + period) % period;
        return within < count ? within : period - 1 - within;
    }
}
