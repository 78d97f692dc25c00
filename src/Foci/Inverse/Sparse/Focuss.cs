using Foci.Numerics;

namespace Foci.Inverse.Sparse;

/// <summary>
/// Regularized FOCUSS (Gorodnitsky 1995; Baillet 2001, eq. 12 to 15): minimum norm again and again, each time weighted by
/// the last estimate. A point has one weight for the whole window (Cotter 2005).
/// </summary>
public sealed class Focuss(MethodOptions? options = null) : IInverseMethod
{
    private const int MaxIterations = 400;
    private const int Easing = 20;
    private const int FewPoints = 500;
    private const int MostComponents = 32;

    /// <summary>As a share of the largest size: a smaller change has settled, and a smaller weight is dropped.</summary>
    private const double Negligible = 1e-4;

    private readonly MethodOptions options = options ?? new();

    /// <summary>
    /// Whether the weights multiply up from one iteration to the next, as in eq. 13. That focuses in fewer steps, but
    /// more often on a wrong point, and it can lose a weaker source beside a stronger one.
    /// </summary>
    public bool Compound { get; init; } = options?.CompoundWeights ?? false;

    public SourceEstimate Solve(InverseProblem problem, RunLog? log = null)
    {
        var normalized = new NormalizedGain(problem, options);
        SourceGain gain = normalized.Gain;
        Matrix data = SignalComponents.Leading(problem.Data, MostComponents).Transposed();

        // A lone source survives if it explains over 4λ. The best one always should, so that there is an answer.
        double lambda = Math.Min(normalized.SourceCost / 4, gain.Powers(gain.Rows * data).Max() / 16);
        int[] active = [.. Enumerable.Range(0, gain.Count)];
        double[] weights =
        [
            .. Enumerable.Repeat(Math.Sqrt(data.SumOfSquares() / gain.Rows.SumOfSquares()), gain.Count),
        ];
        double[] previous = new double[gain.Count];
        int iteration = 0;
        for (bool settled = false; !settled; iteration++)
        {
            double[] sizes =
            [
                .. gain.Powers(normalized.WeightedMinimumNorm(active, weights, lambda, data)).Select(Math.Sqrt),
            ];
            double largest = sizes.Max();
            settled =
                (Compound || iteration > Easing)
                && sizes.Zip(previous).All(pair => Math.Abs(pair.First - pair.Second) < Negligible * largest);
            if (!settled && iteration == MaxIterations)
            {
                log?.Warn($"focuss: the estimate has not converged in {MaxIterations} iterations. Try a lower --snr.");
                break;
            }

            // An exponent of a half minimizes the L1 norm, which is convex (Rao 1999). Easing from there to one avoids most local minima.
            double exponent = 0.5 + (0.5 * Math.Pow(Math.Min(1, iteration / (double)Easing), 2));
            double[] next =
            [
                .. sizes.Zip(weights, (size, weight) => Compound ? size * weight : Math.Pow(size, exponent)),
            ];

            // Scaled to the data's power, the weights cannot all decay to nothing.
            double top = next.Max();
            double scale = Math.Sqrt(data.SumOfSquares() / next.Sum(weight => weight * weight));

            // On a fine grid the weakest third would take many costly steps to fade, so it is dropped at once.
            int[] kept =
            [
                .. Enumerable
                    .Range(0, active.Length)
                    .Where(index => next[index] > Negligible * top)
                    .OrderByDescending(index => next[index])
                    .Take(Math.Max(FewPoints, 2 * active.Length / 3)),
            ];
            active = [.. kept.Select(index => active[index])];
            weights = [.. kept.Select(index => scale * next[index])];
            previous = [.. kept.Select(index => sizes[index])];
        }

        // The survivors are refitted with a light penalty, since λ has shrunk the weaker ones.
        return normalized
            .Image(problem, active, normalized.WeightedMinimumNorm(active, weights, lambda / 100, problem.Data))
            .ToEstimate(
                "focuss",
                options.MaxSources,
                new Dictionary<string, double>
                {
                    ["depth"] = normalized.Depth,
                    ["iterations"] = iteration,
                    ["active_points"] = active.Length,
                }
            );
    }
}
