using MathNet.Numerics.Optimization;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Foci.Inverse.Scan;

/// <summary>
/// Least squares between a histogram and an F density, by the simplex method (Bénar 2005, section III-D). The bootstrap
/// has too few draws for the tail that Bonferroni's correction asks for, and the fitted density supplies it.
/// </summary>
internal sealed class HistogramFit
{
    private const int Bins = 50;

    /// <summary>The bins end at this quantile, so that one wild draw does not widen them.</summary>
    private const double LastQuantile = 0.999;

    // The search is over the logarithms of the two degrees of freedom, within these bounds.
    private const double LeastLogNumerator = -1;
    private const double LeastLogDenominator = 0.5;
    private const double LargestLog = 12;
    private const double FirstStep = 0.5;
    private const double Tolerance = 1e-6;
    private const int MostSteps = 300;
    private const double LeastVariance = 1e-4;

    private readonly double binWidth;
    private readonly double[] shares;
    private double leastMisfit = double.PositiveInfinity;
    private FDistribution best;

    private HistogramFit(double[] draws, double binWidth, FDistribution start)
    {
        double ShareIn(int bin) =>
            (double)draws.Count(f => f >= bin * binWidth && f < (bin + 1) * binWidth) / draws.Length;
        this.binWidth = binWidth;
        shares = [.. Enumerable.Range(0, Bins).Select(ShareIn)];
        best = start;
    }

    public static FDistribution Closest(double[] sorted, FDistribution start)
    {
        double binWidth = sorted[(int)(LastQuantile * (sorted.Length - 1))] / Bins;
        if (!(binWidth > 0))
        {
            return start;
        }

        // The start has the draws' spread, since the theoretical density may be too narrow to overlap them.
        double numerator = 2 / Math.Max(MathNet.Numerics.Statistics.Statistics.Variance(sorted), LeastVariance);
        double denominator = numerator * start.Denominator / start.Numerator;
        Vector firstGuess = Vector.Build.Dense([Math.Log(numerator), Math.Log(denominator)]);
        var fit = new HistogramFit(sorted, binWidth, start);
        try
        {
            Vector steps = Vector.Build.Dense(2, FirstStep);
            NelderMeadSimplex.Minimum(ObjectiveFunction.Value(fit.Try), firstGuess, steps, Tolerance, MostSteps);
        }
        catch (MaximumIterationsException)
        {
            // The misfit is flat in a large denominator, and the best point so far is as good as any.
        }

        return fit.best;
    }

    /// <summary>Returns the misfit, and remembers the best distribution so far.</summary>
    private double Try(Vector logs)
    {
        double numerator = Math.Exp(Math.Clamp(logs[0], LeastLogNumerator, LargestLog));
        double denominator = Math.Exp(Math.Clamp(logs[1], LeastLogDenominator, LargestLog));
        var candidate = new FDistribution(numerator, denominator);
        double misfit = 0;
        for (int bin = 0; bin < Bins; bin++)
        {
            double expected = candidate.Tail(bin * binWidth) - candidate.Tail((bin + 1) * binWidth);
            misfit += Math.Pow(shares[bin] - expected, 2);
        }

        if (misfit < leastMisfit)
        {
            leastMisfit = misfit;
            best = candidate;
        }

        return misfit;
    }
}
