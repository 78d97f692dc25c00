using Foci.Numerics;

namespace Foci.Spikes.Pages;

/// <summary>A page in one band, with what is usual in it.</summary>
internal sealed class View
{
    /// <summary>A sample of more than this many times the median power counts for no more in the background.</summary>
    private const double LoudestBackground = 2;

    public View(Matrix signals)
    {
        Signals = signals;
        Power = signals.Power();
        UsualPower = Robust.Quantile(Power.Where((_, sample) => sample % 4 == 0), 0.5);

        // Neighbouring samples are nearly alike, so every other one is enough.
        var clipped = new Matrix(signals.Rows, signals.Columns / 2);
        double[] weights = [.. Enumerable.Range(0, clipped.Columns).Select(sample => Weight(Power[2 * sample]))];
        for (int row = 0; row < signals.Rows; row++)
        {
            ReadOnlySpan<double> source = signals.Row(row);
            Span<double> target = clipped.Row(row);
            for (int sample = 0; sample < target.Length; sample++)
            {
                target[sample] = weights[sample] * source[2 * sample];
            }
        }

        Covariance = 1.0 / clipped.Columns * clipped.TimesTranspose(clipped);
    }

    /// <summary>Modes × samples.</summary>
    public Matrix Signals { get; }

    /// <summary>Over all modes, at each sample.</summary>
    public double[] Power { get; }

    public double UsualPower { get; }

    /// <summary>Of the background, which transients move little.</summary>
    public Matrix Covariance { get; }

    /// <summary>Weights down the patterns of a background that are stronger than a share of their mean.</summary>
    public static CholeskyFactor Damping(Matrix covariance, double share)
    {
        double floor = Math.Max(share * covariance.Trace() / covariance.Rows, double.Epsilon);
        return CholeskyFactor.Factor(covariance.Copy().AddScaled(floor, Matrix.Identity(covariance.Rows)));
    }

    private double Weight(double power)
    {
        double limit = LoudestBackground * UsualPower;
        return power > limit ? Math.Sqrt(limit / power) : 1;
    }
}
