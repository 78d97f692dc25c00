namespace Foci.Inverse.Linear;

/// <summary>The smoothest depth-weighted image that fits: the penalty is ‖ΔBJ‖² (Pascual-Marqui 1994; Baillet 2001, eq. 6).</summary>
public sealed class Loreta(MethodOptions? options = null) : IInverseMethod
{
    private readonly MethodOptions options = options ?? new();

    public SourceEstimate Solve(InverseProblem problem, RunLog? log = null) => Prepare(problem, log)(problem);

    /// <inheritdoc cref="MinimumNorm.Prepare"/>
    public Func<InverseProblem, SourceEstimate> Prepare(InverseProblem problem, RunLog? log = null)
    {
        SignalComponents.RequireSignal(problem.Data);
        var gain = SourceGain.ForProblem(problem);
        double depth = options.Depth ?? 1;
        double[] weights = gain.DepthWeights(depth);
        var laplacian = new SourceLaplacian(problem.Sources);
        if (laplacian.IsolatedShare > 0.5)
        {
            log?.Warn(
                "loreta: most source points have no neighbour, so the image is not smoothed. Use a grid or a surface."
            );
        }

        var inverse = new LinearInverse(laplacian.Solve(gain.ScaleEach(weights, gain.Rows)), rows =>
            gain.ScaleEach(weights, laplacian.Solve(rows))
        );
        double lambda = inverse.ChooseLambda("loreta", problem, options, log);
        return other =>
            ReferenceEquals(other.Gain, problem.Gain)
                ? new SourceImage(other, inverse.Moments(other.Data, lambda)).ToEstimate(
                    "loreta",
                    options.MaxSources,
                    LinearInverse.Describe(lambda, depth)
                )
                : throw new ArgumentException(
                    "The operator was prepared for another lead field or noise.",
                    nameof(problem)
                );
    }
}
