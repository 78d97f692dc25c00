using MathNet.Numerics;

namespace Foci.Inverse.Scan;

/// <summary>An F distribution, by its degrees of freedom.</summary>
public readonly record struct FDistribution(double Numerator, double Denominator)
{
    /// <summary>The probability of this value or a larger one.</summary>
    public double Tail(double f)
    {
        double residualShare = Denominator / (Denominator + (Numerator * f));
        return f <= 0 ? 1 : SpecialFunctions.BetaRegularized(Denominator / 2, Numerator / 2, residualShare);
    }

    /// <summary>By bisection on the tail itself, since 1 − p has no digits left at a Bonferroni level.</summary>
    internal double Exceeded(double probability)
    {
        // Logarithms of F.
        double low = -20;
        double high = 40;
        while (high - low > 1e-9)
        {
            double middle = (low + high) / 2;
            if (Tail(Math.Exp(middle)) > probability)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return Math.Exp(high);
    }
}

/// <summary>The null distribution of one order's F as Bénar 2005 finds it (section III-D, fig. 3).</summary>
/// <param name="Draws">The bootstrap's values in ascending order; empty where there was no background.</param>
/// <param name="Theoretical">For white Gaussian noise.</param>
public sealed record BootstrapNull(IReadOnlyList<double> Draws, FDistribution Fitted, FDistribution Theoretical);
