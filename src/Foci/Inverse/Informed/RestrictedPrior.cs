using Foci.Numerics;

namespace Foci.Inverse.Informed;

/// <summary>
/// Cₖ = (BᵀCⱼ⁻¹B)⁻¹: the weighted norm of the sources (Phillips 2002, eq. 13 and 24), minimized within the basis. In
/// coordinates where Cₖ without a location prior is the identity, a location prior is an update of small rank.
/// </summary>
internal sealed class RestrictedPrior : IBasisPrior
{
    private readonly SourceGain gain;
    private readonly double[] deviations;

    /// <summary>Points × modes: F, an orthonormal basis of Cⱼ^−½ B.</summary>
    private readonly Matrix functions;

    /// <summary>Modes × sensors: FᵀCⱼ^½ Lᵀ.</summary>
    private readonly Matrix inBasis;
    private readonly Matrix gram;

    /// <param name="deviations">The root of Cⱼ without a location prior.</param>
    public RestrictedPrior(SourceGain gain, InformedBasis basis, double[] deviations)
    {
        this.gain = gain;
        this.deviations = deviations;
        Matrix weighted = gain.ScaleEach(
            [.. deviations.Select(deviation => 1 / deviation)],
            basis.Functions.Transposed()
        );
        Matrix lower = CholeskyFactor.Factor(Triangles.UpperGram(weighted)).Whiten(Matrix.Identity(weighted.Columns));
        functions = Triangles.TimesUpper(weighted, lower.View.Transposed);
        inBasis = functions.TransposeTimes(gain.ScaleEach(deviations, gain.Rows));
        gram = inBasis.TransposeTimes(inBasis);
    }

    public Matrix Covariance(InformedCase one) =>
        Applies(one) ? inBasis.TransposeTimes(TimesPrior(one, inBasis)) : gram;

    public Matrix Amplitudes(IReadOnlyList<InformedCase> cases, IReadOnlyList<Matrix> weights)
    {
        Matrix[] coefficients = Workers.Map(cases.Count, index => TimesPrior(cases[index], inBasis * weights[index]));
        return gain.ScaleEach(deviations, functions * Matrix.JoinColumns(coefficients));
    }

    private static bool Applies(InformedCase one) => one.Active.Count > 0 && one.VarianceFactor > 1;

    /// <summary>(I − γAᵀA)⁻¹ times these columns, where A is the active rows of F and γ the share of their penalty that is lifted.</summary>
    private Matrix TimesPrior(InformedCase one, Matrix columns)
    {
        if (!Applies(one))
        {
            return columns;
        }

        double lifted = 1 - (1 / one.VarianceFactor);
        Matrix active = functions.SelectRows([.. one.Active.Distinct()]);
        if (active.Rows >= active.Columns)
        {
            Matrix penalty = Matrix.Identity(active.Columns).AddScaled(-lifted, active.TransposeTimes(active));
            return CholeskyFactor.Factor(penalty).Solve(columns);
        }

        // Woodbury's identity.
        Matrix small = Matrix.Identity(active.Rows).AddScaled(-lifted, active.TimesTranspose(active));
        return columns + (lifted * active.TransposeTimes(CholeskyFactor.Factor(small).Solve(active * columns)));
    }
}
