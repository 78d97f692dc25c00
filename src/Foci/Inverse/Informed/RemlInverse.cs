using Foci.Numerics;

namespace Foci.Inverse.Informed;

/// <summary>The prior of Phillips 2002, eq. 21 and 22, with the weights of noise, coherence, depth and location estimated from the data.</summary>
internal sealed class RemlInverse
{
    private static readonly string[] Shares = ["noise_share", "coherence_share", "depth_share", "prior_share"];

    private readonly SourceGain gain;
    private readonly InformedBasis basis;
    private readonly double[] deviations;
    private readonly ProjectedPrior depth;

    /// <summary>BᵀLᵀ, and the same with each mode's row times its eigenvalue.</summary>
    private readonly Matrix inBasis;
    private readonly Matrix coherent;

    public RemlInverse(SourceGain gain, InformedBasis basis, MethodOptions options)
    {
        this.gain = gain;
        this.basis = basis;
        deviations = gain.DepthWeights(options.Depth ?? 1);
        depth = new(gain, basis, deviations);
        inBasis = basis.Functions * gain.Rows;
        coherent = gain.ScaleEach(basis.Variances, inBasis);
    }

    /// <summary>Its details are each component's share of the power that the model expects at the sensors.</summary>
    public InformedImage Solve(Matrix data, IReadOnlyList<int> active, RunLog? log)
    {
        Matrix located = depth.Weighted.SelectRows(active);
        Matrix[] components =
        [
            Matrix.Identity(gain.Rank),
            inBasis.TransposeTimes(coherent),
            depth.Gram,
            located.TransposeTimes(located),
        ];
        components = components[^1].Trace() > 0 ? components : components[..^1];
        (double[] weights, Matrix precision, bool converged) = VarianceComponents.Fit(components, data, leastNoise: 1);
        if (!converged)
        {
            log?.Warn("ibf: the ReML estimate of the priors' weights has not converged.");
        }

        double[] variances = [.. deviations.Select(deviation => weights[2] * deviation)];
        foreach (int point in active)
        {
            variances[point] += weights.ElementAtOrDefault(3) * deviations[point];
        }

        Matrix Image(Matrix sensors)
        {
            Matrix coefficients = basis.Functions * gain.ScaleEach(variances, depth.Weighted * sensors);
            return basis.Functions.TransposeTimes(coefficients.AddScaled(weights[1], coherent * sensors));
        }

        double[] powers = [.. components.Zip(weights, (component, weight) => weight * component.Trace())];
        Matrix spread = Image(CholeskyFactor.Factor(precision).Upper.Transposed());
        return new(
            Image(precision * data),
            Array.ConvertAll(gain.Powers(spread), Math.Sqrt),
            Shares.Zip(powers, (name, power) => (name, power / powers.Sum())).ToDictionary()
        );
    }
}
