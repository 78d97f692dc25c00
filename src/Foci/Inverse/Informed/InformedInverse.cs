using Foci.Anatomy;
using Foci.Inverse.Linear;
using Foci.Numerics;

namespace Foci.Inverse.Informed;

/// <summary>Data to invert, with the points that are thought to be active beforehand.</summary>
/// <param name="Data">Whitened, like <see cref="InverseProblem.Data"/>.</param>
/// <param name="PriorWeight">β: the prior's standard deviation at the active points is 1 + β times that elsewhere.</param>
public sealed record InformedCase(Matrix Data, IReadOnlyList<int> Active, double PriorWeight);

/// <summary>
/// The weighted minimum norm within a basis, prepared once for a lead field. With P = BBᵀ, eq. 15, 16b and 21 of
/// Phillips 2002 are j = P Cⱼ P Lᵀ (L P Cⱼ P Lᵀ + λI)⁻¹ v, so a new prior changes only a small matrix.
/// </summary>
public sealed class InformedInverse
{
    private readonly InformedBasis? basis;
    private readonly MethodOptions options;
    private readonly SourceGain gain;
    private readonly double[] deviations;

    // BᵀLᵀ; PLᵀ with each row times its depth weight; and the latter's product with itself.
    private readonly Matrix inBasis;
    private readonly Matrix weighted;
    private readonly Matrix gram;

    /// <param name="problem">Its points are the basis's, and have orientations.</param>
    /// <param name="basis">Null for none, which is the paper's plain weighted minimum norm.</param>
    public InformedInverse(InverseProblem problem, InformedBasis? basis, MethodOptions? options = null)
        : this(Oriented(problem, basis?.Sheet.Sources ?? problem.Sources), basis, options ?? new()) { }

    internal InformedInverse(SourceGain gain, InformedBasis? basis, MethodOptions options)
    {
        this.gain = gain;
        this.basis = basis;
        this.options = options;
        deviations = gain.DepthWeights(options.Depth ?? 1);
        inBasis = basis is null ? gain.Rows : basis.Functions * gain.Rows;
        weighted = gain.ScaleEach(deviations, basis is null ? gain.Rows : basis.Functions.TransposeTimes(inBasis));
        gram = weighted.TransposeTimes(weighted);
    }

    /// <summary>In A·m along each point's orientation: points × the samples of all the cases in turn. The prior is that of eq. 23.</summary>
    public Matrix Amplitudes(IReadOnlyList<InformedCase> cases, RunLog? log = null) => Solve(cases, log).Amplitudes;

    /// <summary>Each point's standard deviation if the data are as the model expects them, without a location prior.</summary>
    /// <param name="lambda">Null for 1 / SNR².</param>
    public double[] Deviations(double? lambda = null)
    {
        Matrix covariance = (gain.Rank / gram.Trace() * gram).AddScaled(
            lambda ?? (1 / (options.Snr * options.Snr)),
            Matrix.Identity(gain.Rank)
        );
        Matrix root = gain.Rank / gram.Trace() * CholeskyFactor.Factor(covariance).Whiten(Matrix.Identity(gain.Rank));
        return RowNorms(Projected(gain.ScaleEach(deviations, weighted.TimesTranspose(root))));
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

    internal (Matrix Amplitudes, double[] Lambdas) Solve(IReadOnlyList<InformedCase> cases, RunLog? log)
    {
        (Matrix Weights, double Lambda)[] solved = Workers.Map(cases.Count, index => SensorWeights(cases[index], log));
        Matrix sources = gain.ScaleEach(
            deviations,
            weighted * Matrix.JoinColumns([.. solved.Select(one => one.Weights)])
        );
        for (int index = 0, first = 0; index < cases.Count; first += cases[index++].Data.Columns)
        {
            foreach (int point in cases[index].Active.Distinct())
            {
                Span<double> own = sources.Row(point).Slice(first, cases[index].Data.Columns);
                System.Numerics.Tensors.TensorPrimitives.Multiply(own, Math.Pow(1 + cases[index].PriorWeight, 2), own);
            }
        }

        return (Projected(sources), [.. solved.Select(one => one.Lambda)]);
    }

    /// <summary>The prior of eq. 22, with the weights of noise, coherence, depth and location estimated from the data.</summary>
    /// <returns>The amplitudes, their standard deviations under the model, and each component's share of the power that the model expects at the sensors.</returns>
    internal (Matrix Amplitudes, double[] Deviations, Dictionary<string, double> Shares) SolveByReml(
        Matrix data,
        IReadOnlyList<int> active,
        RunLog? log
    )
    {
        Matrix coherent = gain.ScaleEach(basis!.Variances, inBasis);
        Matrix located = weighted.SelectRows(active);
        Matrix[] components =
        [
            Matrix.Identity(gain.Rank),
            inBasis.TransposeTimes(coherent),
            gram,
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

        Matrix Image(Matrix sensors) =>
            basis.Functions.TransposeTimes(
                (basis.Functions * gain.ScaleEach(variances, weighted * sensors)).AddScaled(
                    weights[1],
                    coherent * sensors
                )
            );
        double[] powers = [.. components.Zip(weights, (component, weight) => weight * component.Trace())];
        string[] names = ["noise_share", "coherence_share", "depth_share", "prior_share"];
        return (
            Image(precision * data),
            RowNorms(Image(CholeskyFactor.Factor(precision).Upper.Transposed())),
            names.Zip(powers, (name, power) => (name, power / powers.Sum())).ToDictionary()
        );
    }

    private double[] RowNorms(Matrix rows) => Array.ConvertAll(gain.Powers(rows), Math.Sqrt);

    private Matrix Projected(Matrix sources) =>
        basis is null ? sources : basis.Functions.TransposeTimes(basis.Functions * sources);

    private (Matrix Weights, double Lambda) SensorWeights(InformedCase one, RunLog? log)
    {
        Matrix located = weighted.SelectRows([.. one.Active.Distinct()]);
        Matrix covariance = gram + ((Math.Pow(1 + one.PriorWeight, 2) - 1) * located.TransposeTimes(located));
        double scale = gain.Rank / covariance.Trace();
        double lambda = 1 / (options.Snr * options.Snr);
        covariance = scale * covariance;
        if (options.Regularization != Regularization.Snr)
        {
            var eigen = SymmetricEigen.Decompose(covariance);
            lambda = new RegularizationSearch(
                eigen.Values,
                gain.Powers(eigen.Vectors.TransposeTimes(one.Data)),
                one.Data.Columns
            ).Choose("ibf", options, log);
        }

        return (
            scale * CholeskyFactor.Factor(covariance.AddScaled(lambda, Matrix.Identity(gain.Rank))).Solve(one.Data),
            lambda
        );
    }
}
