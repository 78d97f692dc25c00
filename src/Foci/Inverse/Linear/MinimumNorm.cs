using Foci.Numerics;

namespace Foci.Inverse.Linear;

public enum MinimumNormKind
{
    /// <summary>The current itself (Hämäläinen and Ilmoniemi 1994).</summary>
    Mne,

    /// <summary>The current over its standard deviation in noise (Dale 2000; Darvas 2004, eq. 14).</summary>
    Dspm,

    /// <summary>The current over its standard deviation under the prior (Pascual-Marqui 2002).</summary>
    Sloreta,

    /// <summary>The current under the weights that place any single source exactly (Pascual-Marqui 2007).</summary>
    Eloreta,
}

/// <summary>The minimum-norm estimate and its normalized forms.</summary>
public sealed class MinimumNorm(MinimumNormKind kind = MinimumNormKind.Mne, MethodOptions? options = null)
    : IInverseMethod
{
    private readonly MethodOptions options = options ?? new();

    private string Name => kind.ToString().ToLowerInvariant();

    public SourceEstimate Solve(InverseProblem problem, RunLog? log = null) => Prepare(problem, log)(problem);

    /// <summary>
    /// Builds the operator once, with λ chosen on this problem's data. The function that it returns solves any problem
    /// made from this one by <see cref="InverseProblem.WithData"/> or <see cref="InverseProblem.Slice"/>.
    /// </summary>
    public Func<InverseProblem, SourceEstimate> Prepare(InverseProblem problem, RunLog? log = null)
    {
        SignalComponents.RequireSignal(problem.Data);
        var gain = SourceGain.ForProblem(problem);
        double depth = kind == MinimumNormKind.Eloreta ? 1 : options.Depth ?? 0.8;
        double[] weights = gain.DepthWeights(depth);
        var inverse = new LinearInverse(gain.ScaleEach(weights, gain.Rows), rows => gain.ScaleEach(weights, rows));
        double lambda = inverse.ChooseLambda(Name, problem, options, log);
        if (kind == MinimumNormKind.Eloreta)
        {
            inverse = EloretaWeights.Fit(gain, weights, lambda, log);
        }

        Dictionary<string, double> details = LinearInverse.Describe(
            lambda,
            kind == MinimumNormKind.Eloreta ? null : depth
        );
        Func<SourceImage, SourceImage> normalize = kind switch
        {
            MinimumNormKind.Dspm => ByNoise(gain, inverse.Kernel(lambda)),
            MinimumNormKind.Sloreta => ByResolution(
                gain,
                inverse.Kernel(lambda),
                [.. weights.Select(weight => inverse.Scale * weight * weight / lambda)]
            ),
            _ => image => image,
        };
        return other =>
            ReferenceEquals(other.Gain, problem.Gain)
                ? normalize(new(other, inverse.Moments(other.Data, lambda)))
                    .ToEstimate(Name, options.MaxSources, details)
                : throw new ArgumentException(
                    "The operator was prepared for another lead field or noise.",
                    nameof(problem)
                );
    }

    private static double[] InverseRoots(IEnumerable<double> variances) =>
        [.. variances.Select(variance => variance > 0 ? 1 / Math.Sqrt(variance) : 0)];

    private static Func<SourceImage, SourceImage> ByNoise(SourceGain gain, Matrix kernel)
    {
        double[] factors = InverseRoots(gain.Powers(kernel));
        return image => image with { Statistic = gain.Lengths(gain.ScaleEach(factors, image.Moments)) };
    }

    /// <summary>
    /// The estimate's covariance under the prior is KGR/λ. Values are divided by its trace at each point, as is usual.
    /// The map is standardized by the whole 3 × 3 block, as published: only that has no error at every orientation.
    /// </summary>
    private static Func<SourceImage, SourceImage> ByResolution(SourceGain gain, Matrix kernel, double[] priorVariances)
    {
        Matrix[] covariances = Workers.Map(gain.Count, point => priorVariances[point] * gain.Overlap(point, kernel));
        double[] factors = InverseRoots(covariances.Select(covariance => covariance.Trace()));
        Matrix[] blocks = Workers.Map(gain.Count, point =>
            JacobiEigen.Apply(covariances[point], (value, largest) =>
                value > 1e-10 * largest ? 1 / Math.Sqrt(gain.Width * value) : 0
            )
        );
        return image =>
            image with
            {
                Statistic = gain.Lengths(gain.ScaleEach(factors, image.Moments)),
                Map = SourceImage.RootMeanSquares(gain.Lengths(gain.MixEach(blocks, image.Moments))),
            };
    }
}
