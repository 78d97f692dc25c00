using Foci.Anatomy;
using Foci.Inverse.Linear;
using Foci.Numerics;

namespace Foci.Inverse.Informed;

/// <summary>Data to invert, with the points that are thought to be active beforehand.</summary>
/// <param name="Data">Whitened, like <see cref="InverseProblem.Data"/>.</param>
/// <param name="PriorWeight">β: the prior's standard deviation at the active points is 1 + β times that elsewhere.</param>
public sealed record InformedCase(Matrix Data, IReadOnlyList<int> Active, double PriorWeight)
{
    internal double VarianceFactor => Math.Pow(1 + PriorWeight, 2);
}

/// <summary>The weighted minimum norm within a basis (Phillips 2002, eq. 15 and 16b), prepared once for a lead field and many priors.</summary>
public sealed class InformedInverse
{
    private readonly MethodOptions options;
    private readonly SourceGain gain;
    private readonly IBasisPrior prior;

    /// <param name="problem">Its points are the basis's, and have orientations.</param>
    /// <param name="basis">Null for none, which is the paper's plain weighted minimum norm.</param>
    public InformedInverse(InverseProblem problem, InformedBasis? basis, MethodOptions? options = null)
        : this(Oriented(problem, basis?.Sheet.Sources ?? problem.Sources), basis, options ?? new()) { }

    internal InformedInverse(SourceGain gain, InformedBasis? basis, MethodOptions options)
    {
        this.gain = gain;
        this.options = options;
        double[] deviations = gain.DepthWeights(options.Depth ?? 1);
        prior =
            basis is null || options.Informed.ProjectedPrior
                ? new ProjectedPrior(gain, basis, deviations)
                : new RestrictedPrior(gain, basis, deviations);
    }

    private double LambdaOfSnr => 1 / (options.Snr * options.Snr);

    /// <summary>In A·m along each point's orientation: points × the samples of all the cases in turn. The prior is that of eq. 23.</summary>
    public Matrix Amplitudes(IReadOnlyList<InformedCase> cases, RunLog? log = null) =>
        prior.Amplitudes(cases, Workers.Map(cases.Count, index => AtSensors(cases[index], log).Weights));

    /// <summary>Each point's standard deviation if the data are as the model expects them, without a location prior.</summary>
    /// <param name="lambda">Null for 1 / SNR².</param>
    public double[] Deviations(double? lambda = null)
    {
        var plain = new InformedCase(Matrix.Identity(gain.Rank), [], 0);
        Matrix covariance = prior.Covariance(plain);
        double scale = gain.Rank / covariance.Trace();
        Matrix root = scale * WithNoise(scale * covariance, lambda ?? LambdaOfSnr).Whiten(plain.Data);
        return Array.ConvertAll(gain.Powers(prior.Amplitudes([plain], [root.Transposed()])), Math.Sqrt);
    }

    internal static SourceGain Oriented(InverseProblem problem, SourceSpace sources) =>
        sources.Orientations is null || 3 * sources.Points.Count != problem.Gain.Columns
            ? throw new ArgumentException(
                "The problem's points must be those of the basis, or have orientations.",
                nameof(problem)
            )
            : Oriented(problem.Gain, sources);

    internal static SourceGain Oriented(Matrix gain, SourceSpace sources) =>
        new(
            Matrix.From(sources.Points.Count, gain.Rows, (point, row) =>
                sources
                    .Orientations![point]
                    .Dot(new(gain[row, 3 * point], gain[row, (3 * point) + 1], gain[row, (3 * point) + 2]))
            ),
            1
        );

    internal InformedImage Solve(InformedCase one, RunLog? log)
    {
        SensorWeights solved = AtSensors(one, log);
        return new(
            prior.Amplitudes([one], [solved.Weights]),
            Deviations(solved.Lambda),
            LinearInverse.Describe(solved.Lambda, options.Depth ?? 1)
        );
    }

    private static CholeskyFactor WithNoise(Matrix covariance, double lambda) =>
        CholeskyFactor.Factor(covariance + (lambda * Matrix.Identity(covariance.Rows)));

    private SensorWeights AtSensors(InformedCase one, RunLog? log)
    {
        Matrix covariance = prior.Covariance(one);
        double scale = gain.Rank / covariance.Trace();
        covariance = scale * covariance;
        double lambda = LambdaOfSnr;
        if (options.Regularization != Regularization.Snr)
        {
            var eigen = SymmetricEigen.Decompose(covariance);
            double[] powers = gain.Powers(eigen.Vectors.TransposeTimes(one.Data));
            lambda = new RegularizationSearch(eigen.Values, powers, one.Data.Columns).Choose("ibf", options, log);
        }

        return new(scale * WithNoise(covariance, lambda).Solve(one.Data), lambda);
    }

    private readonly record struct SensorWeights(Matrix Weights, double Lambda);
}
