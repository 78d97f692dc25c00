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

        // The size of each dipole's field in each sample.
        Matrix Strengths(Matrix moments) => Matrix.From(gain.Rows / 3, moments.Columns, (dipole, sample) =>
            {
                double power = 0;
                for (int entry = 0; entry < 9; entry++)
                {
                    int a = (3 * dipole) + (entry / 3);
                    int b = (3 * dipole) + (entry % 3);
                    power += moments[a, sample] * gram[a, b] * moments[b, sample];
                }

                return Math.Sqrt(Math.Max(power, 0));
            });

        Matrix products = gain.Dots(inside);
        Matrix moments = inverse.Mix(products);
        Matrix strengths = Strengths(moments);
        double apart = Math.Max(strengths.SumOfSquares(), double.Epsilon);
        double together = moments.Dots(products).Trace();
        double stray =
            outside.Rows == 0
                ? 0
                : Strengths(inverse.Mix(gain.Dots(outside))).SumOfSquares() * inside.Rows / outside.Rows;
        double summed = Math.Max(
            Matrix.From(1, strengths.Rows, (_, _) => 1).Mix(strengths).SumOfSquares(),
            double.Epsilon
        );
        return new(stray / (stray + apart), Math.Max(0, 1 - (together / apart)), Math.Max(0, 1 - (apart / summed)));
    }
}
