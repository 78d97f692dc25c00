using Foci.Numerics;

namespace Foci.Inverse.Dipoles;

/// <summary>The weights of the four terms of a multi-dipole fit's cost (Baillet 2001, section 3.1.2). Only their ratios count.</summary>
public sealed record DipoleCriteria
{
    /// <summary>Against unexplained power.</summary>
    public double ResidualVariance
    {
        get;
        init => field = Require.Positive(value, "The residual variance's weight in --criteria");
    } = 1;

    /// <summary>Against sources that are active outside the window.</summary>
    public double Variance
    {
        get;
        init => field = Require.InRange(value, 0, 1e6, "The variance weight in --criteria");
    }

    /// <summary>Against strong sources whose fields cancel.</summary>
    public double Energy
    {
        get;
        init => field = Require.InRange(value, 0, 1e6, "The energy weight in --criteria");
    }

    /// <summary>Against sources that are active at the same time.</summary>
    public double Separation
    {
        get;
        init => field = Require.InRange(value, 0, 1e6, "The separation weight in --criteria");
    }
}

/// <summary>The criteria besides the residual, each from 0 (best) to 1. The paper describes them without formulas.</summary>
internal sealed record CriteriaValues(double Variance, double Energy, double Separation)
{
    /// <param name="gain">Three rows a dipole.</param>
    /// <param name="inside">The window, a row a sample.</param>
    /// <param name="outside">The other samples of the average.</param>
    public static CriteriaValues Measure(Matrix gain, Matrix inside, Matrix outside)
    {
        Matrix gram = gain.Dots(gain);
        Matrix inverse = JacobiEigen.Apply(gram, (value, largest) => value > 1e-11 * largest ? 1 / value : 0);

        Matrix products = gain.Dots(inside);
        Matrix moments = inverse.Mix(products);
        Matrix strengths = Strengths(gram, moments);

        // The power of the dipoles' fields one by one, of their sum, and of their sum if all had the same map.
        double apart = Math.Max(strengths.SumOfSquares(), double.Epsilon);
        double together = moments.Dots(products).Trace();
        Matrix ones = Matrix.From(1, strengths.Rows, (_, _) => 1);
        double summed = Math.Max(ones.Mix(strengths).SumOfSquares(), double.Epsilon);

        // The first of those outside the window, over as many samples as the window has.
        double stray = 0;
        if (outside.Rows > 0)
        {
            Matrix strayMoments = inverse.Mix(gain.Dots(outside));
            stray = Strengths(gram, strayMoments).SumOfSquares() * inside.Rows / outside.Rows;
        }

        return new(
            Variance: stray / (stray + apart),
            Energy: Math.Max(0, 1 - (together / apart)),
            Separation: Math.Max(0, 1 - (apart / summed))
        );
    }

    /// <summary>The size of each dipole's field in each sample.</summary>
    private static Matrix Strengths(Matrix gram, Matrix moments)
    {
        double Strength(int dipole, int sample)
        {
            int first = 3 * dipole;
            double power = 0;
            for (int a = first; a < first + 3; a++)
            {
                for (int b = first; b < first + 3; b++)
                {
                    power += moments[a, sample] * gram[a, b] * moments[b, sample];
                }
            }

            return Math.Sqrt(Math.Max(power, 0));
        }

        return Matrix.From(gram.Rows / 3, moments.Columns, Strength);
    }
}
