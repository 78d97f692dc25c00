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
    private const double UsualDepth = 0.8;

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
        bool isExact = kind == MinimumNormKind.Eloreta;
        double depth = isExact ? 1 : options.Depth ?? UsualDepth;
        double[] weights = gain.DepthWeights(depth);
        Matrix identity = Matrix.Identity(gain.Width);
        Matrix[] roots = Array.ConvertAll(weights, weight => weight * identity);
        var inverse = LinearInverse.ForIndependentPoints(gain, roots);
        double lambda = inverse.ChooseLambda(Name, problem, options, log);
        if (isExact)
        {
            roots = EloretaWeights.Fit(gain, roots, inverse.SensorCovariance, lambda, log);
            inverse = LinearInverse.ForIndependentPoints(gain, roots);
        }

        Dictionary<string, double> details = LinearInverse.Describe(lambda, isExact ? null : depth);
        Func<SourceImage, SourceImage> normalize = kind switch
        {
            MinimumNormKind.Dspm => ByNoise(gain, weights, inverse, lambda),
            MinimumNormKind.Sloreta => ByResolution(gain, weights, inverse, lambda),
            _ => image => image,
        };

        SourceEstimate Apply(InverseProblem other)
        {
            if (!ReferenceEquals(other.Gain, problem.Gain))
            {
                throw new ArgumentException(
                    "The operator was prepared for another lead field or noise.",
                    nameof(problem)
                );
            }

            var image = new SourceImage(other, inverse.Moments(other.Data, lambda))
            {
                Modelled = inverse.Modelled(other.Data, lambda),
            };
            return normalize(image).ToEstimate(Name, options.MaxSources, details);
        }

        return Apply;
    }

    /// <summary>With the kernel K = RGᵀ(GRGᵀ + λI)⁻¹, the estimate's covariance in white noise is KKᵀ.</summary>
    private static Func<SourceImage, SourceImage> ByNoise(
        SourceGain gain,
        double[] weights,
        LinearInverse inverse,
        double lambda
    )
    {
        Matrix[] unweighted = gain.PointCovariances(Householder.UpperFactor(inverse.Inverse(lambda)));
        double[] variances = [.. unweighted.Zip(weights, (block, weight) => Math.Pow(weight, 4) * block.Trace())];
        return image => image with { Statistic = Standardized(gain.Lengths(image.Moments), variances) };
    }

    /// <summary>
    /// The estimate's covariance under the prior is KGR/λ. Values are divided by its trace at each point, as is usual.
    /// The map is standardized by the whole 3 × 3 block, as published: only that has no error at every orientation.
    /// </summary>
    private static Func<SourceImage, SourceImage> ByResolution(
        SourceGain gain,
        double[] weights,
        LinearInverse inverse,
        double lambda
    )
    {
        double InverseRoot(double value, double largest) =>
            value > SourceGain.SilentShare * largest ? 1 / Math.Sqrt(gain.Width * value) : 0;

        Matrix[] unweighted = gain.PointCovariances(Householder.UpperFactor(inverse.InverseRoot(lambda)));
        double scale = inverse.Scale / lambda;
        Matrix[] covariances = [.. unweighted.Zip(weights, (block, weight) => scale * Math.Pow(weight, 4) * block)];
        double[] variances = Array.ConvertAll(covariances, covariance => covariance.Trace());
        Matrix[] blocks = Workers.Map(gain.Count, point => JacobiEigen.Apply(covariances[point], InverseRoot));
        return image =>
            image with
            {
                Statistic = Standardized(gain.Lengths(image.Moments), variances),
                Map = SourceImage.RootMeanSquares(gain.Lengths(gain.MixEach(blocks, image.Moments))),
            };
    }

    /// <summary>Divides each point's row by its standard deviation, in place.</summary>
    private static Matrix Standardized(Matrix values, double[] variances)
    {
        for (int point = 0; point < values.Rows; point++)
        {
            double factor = variances[point] > 0 ? 1 / Math.Sqrt(variances[point]) : 0;
            VectorMath.Scale(values.Row(point), factor);
        }

        return values;
    }
}
