using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Inverse.Informed;

/// <summary>Cₖ = BᵀCⱼB (Phillips 2002, eq. 21). With P = BBᵀ the sources' prior is P Cⱼ P, so a new one changes only a small matrix.</summary>
internal sealed class ProjectedPrior : IBasisPrior
{
    private readonly SourceGain gain;
    private readonly InformedBasis? basis;
    private readonly double[] deviations;

    /// <param name="basis">Null for none.</param>
    /// <param name="deviations">The root of Cⱼ without a location prior.</param>
    public ProjectedPrior(SourceGain gain, InformedBasis? basis, double[] deviations)
    {
        this.gain = gain;
        this.basis = basis;
        this.deviations = deviations;
        Weighted = gain.ScaleEach(deviations, Project(gain.Rows));
        Gram = Weighted.TransposeTimes(Weighted);
    }

    /// <summary>PLᵀ with each row times its deviation.</summary>
    public Matrix Weighted { get; }

    public Matrix Gram { get; }

    public Matrix Covariance(InformedCase one)
    {
        Matrix located = Weighted.SelectRows([.. one.Active.Distinct()]);
        return Gram + ((one.VarianceFactor - 1) * located.TransposeTimes(located));
    }

    public Matrix Amplitudes(IReadOnlyList<InformedCase> cases, IReadOnlyList<Matrix> weights)
    {
        Matrix sources = gain.ScaleEach(deviations, Weighted * Matrix.JoinColumns(weights));
        int first = 0;
        foreach (InformedCase one in cases)
        {
            foreach (int point in one.Active.Distinct())
            {
                Span<double> own = sources.Row(point).Slice(first, one.Data.Columns);
                TensorPrimitives.Multiply(own, one.VarianceFactor, own);
            }

            first += one.Data.Columns;
        }

        return Project(sources);
    }

    private Matrix Project(Matrix sources) =>
        basis is null ? sources : basis.Functions.TransposeTimes(basis.Functions * sources);
}
