using Foci.Numerics;

namespace Foci.Inverse.Linear;

/// <summary>The fixed point Rⱼ = (Gⱼᵀ(GRGᵀ + λI)⁻¹Gⱼ)^(−1/2) of Pascual-Marqui 2007.</summary>
internal static class EloretaWeights
{
    private const int MaxIterations = 50;
    private const double Tolerance = 1e-3;

    /// <param name="start">A prior standard deviation for each point.</param>
    public static LinearInverse Fit(SourceGain gain, double[] start, double lambda, RunLog? log)
    {
        Matrix[] roots = [.. start.Select(weight => weight * Matrix.Identity(gain.Width))];
        double change = double.PositiveInfinity;
        for (int iteration = 0; iteration < MaxIterations && change > Tolerance; iteration++)
        {
            Matrix weighted = gain.MixEach(roots, gain.Rows);
            Matrix gram = weighted.TransposeTimes(weighted);
            Matrix loaded = (gain.Rank / gram.Trace() * gram) + (lambda * Matrix.Identity(gain.Rank));
            Matrix filtered = gain.Rows * CholeskyFactor.Factor(loaded).Inverse();
            Matrix[] next = Workers.Map(gain.Count, point =>
                JacobiEigen.Apply(gain.Overlap(point, filtered), (value, largest) =>
                    value > 1e-10 * largest ? Math.Pow(value, -0.25) : 0
                )
            );

            // The overall scale is free, so only the shape has to settle.
            double before = Math.Sqrt(roots.Sum(root => root.SumOfSquares()));
            double after = Math.Sqrt(next.Sum(root => root.SumOfSquares()));
            change = Math.Sqrt(
                roots.Zip(next, (old, fresh) => ((1 / before * old) - (1 / after * fresh)).SumOfSquares()).Sum()
            );
            roots = next;
        }

        if (change > Tolerance)
        {
            log?.Warn($"eloreta: the weights have not converged in {MaxIterations} iterations. Try a lower --snr.");
        }

        return new(gain.MixEach(roots, gain.Rows), rows => gain.MixEach(roots, rows));
    }
}
