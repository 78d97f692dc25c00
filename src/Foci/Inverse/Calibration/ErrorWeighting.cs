using Foci.Numerics;

namespace Foci.Inverse.Calibration;

/// <summary>A problem under one whitener, with the search over its points.</summary>
internal sealed record WeightedSearch(InverseProblem Problem)
{
    public SetSearch Search { get; } = new(Problem);
}

/// <summary>
/// Whitens for noise and the sensors' errors together. A whitener for the background alone stresses the fine detail of a
/// map, which is what misplaced sensors spoil.
/// </summary>
internal static class ErrorWeighting
{
    private const double ToleratedMisfit = 3;
    private const int Sources = 2;

    /// <summary>
    /// Where even two sources leave far more than noise and model error explain, the rest may be widespread activity.
    /// If it is shaped more like the background than like the sensors' errors, the background's own whitener is kept.
    /// </summary>
    public static WeightedSearch Choose(InverseProblem problem)
    {
        Signals.Whitener withErrors = problem.Whitener.Plus(ModelError.CovarianceIn(problem));
        var weighted = new WeightedSearch(problem.WithWhitener(withErrors));
        double misfit = Misfit(weighted);
        if (misfit <= ToleratedMisfit)
        {
            return weighted;
        }

        // With a free scale, the likelier covariance has the smaller product of misfit and mean volume.
        Matrix shrinking = withErrors.Apply(problem.Whitener.Colorer);
        double meanLog = Enumerable.Range(0, shrinking.Rows).Average(row => Math.Log(shrinking[row, row]));
        double volume = Math.Exp(-2 * meanLog);
        var plain = new WeightedSearch(problem);
        return Misfit(plain) < misfit * volume ? plain : weighted;
    }

    /// <summary>The residual of two sources, as a multiple of what the whitener expects.</summary>
    private static double Misfit(WeightedSearch weighted)
    {
        Matrix whitened = weighted.Problem.Data;
        var data = LeadingData.FromSamples(whitened);
        FreeSet fit = weighted.Search.Empty;
        for (int source = 0; source < Sources; source++)
        {
            fit = weighted.Search.Grow(data.Values, fit);
        }

        int dimensionsLeft = Math.Max(1, whitened.Rows - (Sources * weighted.Search.PointRank));
        return (data.Total - fit.Explained) / (whitened.Columns * dimensionsLeft);
    }
}
