using Foci.Numerics;
using Foci.Signals;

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
    /// <summary>The multiple of the expected misfit that <see cref="Sources"/> sources may leave. An assumption.</summary>
    private const double ToleratedMisfit = 3;
    private const int Sources = 2;

    /// <summary>
    /// Where even two sources leave far more than noise and model error explain, the rest may be widespread activity.
    /// If it is shaped more like the background than like the sensors' errors, the background's own whitener is kept.
    /// </summary>
    public static WeightedSearch Choose(InverseProblem problem)
    {
        Matrix sensorErrors = ModelError.CovarianceIn(problem);
        Whitener withErrors = problem.Whitener.Plus(sensorErrors);
        var weighted = new WeightedSearch(problem.WithWhitener(withErrors));
        double misfit = Misfit(weighted);
        if (misfit <= ToleratedMisfit)
        {
            return weighted;
        }

        // With a free scale, the likelier covariance has the smaller product of misfit and mean volume.
        double volume = RelativeVolume(withErrors, problem.Whitener);
        var plain = new WeightedSearch(problem);
        return Misfit(plain) < misfit * volume ? plain : weighted;
    }

    /// <summary>The ratio of the two covariances' determinants, for each dimension.</summary>
    private static double RelativeVolume(Whitener withErrors, Whitener plain)
    {
        // The change from one whitener to the other is triangular, so its diagonal gives its determinant.
        Matrix change = withErrors.Apply(plain.Colorer);
        double LogDiagonal(int row) => Math.Log(change[row, row]);
        double meanLog = Enumerable.Range(0, change.Rows).Average(LogDiagonal);
        return Math.Exp(-2 * meanLog);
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

        int dimensionsFitted = Sources * weighted.Search.PointRank;
        int dimensionsLeft = Math.Max(1, whitened.Rows - dimensionsFitted);
        double residual = data.Total - fit.Explained;
        return residual / (whitened.Columns * dimensionsLeft);
    }
}
