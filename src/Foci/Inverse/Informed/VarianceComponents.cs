using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Inverse.Informed;

/// <summary>The weights h ≥ 0 under which Σ hᵢQᵢ is the likeliest covariance of the data (Phillips 2005).</summary>
/// <param name="Precision">The inverse of that covariance.</param>
internal sealed record VarianceComponents(double[] Weights, Matrix Precision, bool Converged)
{
    private const int MostSteps = 2000;
    private const double Tolerance = 1e-7;

    /// <summary>
    /// With no fixed effects, restricted and plain likelihood are the same. Each step multiplies hᵢ by the root of
    /// tr(Σ⁻¹QᵢΣ⁻¹S) / tr(Σ⁻¹Qᵢ), which keeps it positive and never lowers the likelihood (Zhou 2019).
    /// </summary>
    /// <param name="components">The first is the noise's, and positive definite.</param>
    /// <param name="leastNoise">A floor for its weight. A few smooth samples cannot tell noise from sources, and would let it fall to zero.</param>
    public static VarianceComponents Fit(IReadOnlyList<Matrix> components, Matrix data, double leastNoise)
    {
        int size = data.Rows;
        Matrix observed = 1.0 / data.Columns * data.TimesTranspose(data);
        double[] weights =
        [
            .. components.Select(component => observed.Trace() / (components.Count * component.Trace())),
        ];
        leastNoise = Math.Max(leastNoise, 1e-9 * weights[0]);
        weights[0] = Math.Max(weights[0], leastNoise);
        double before = double.PositiveInfinity;
        for (int step = 0; ; step++)
        {
            var factor = CholeskyFactor.Factor(
                components
                    .Index()
                    .Aggregate(new Matrix(size, size), (sum, component) =>
                        sum.AddScaled(weights[component.Index], component.Item)
                    )
            );
            Matrix precision = factor.Inverse();
            double deviance = (factor.LogDeterminant + Inner(precision, observed)) / size;
            if (before - deviance < Tolerance || step == MostSteps)
            {
                return new(weights, precision, step < MostSteps);
            }

            Matrix residual = data.Columns < size ? Outer(precision * data) : precision * observed * precision;
            weights =
            [
                .. components.Select(
                    (component, index) =>
                        weights[index]
                        * Math.Sqrt(Math.Max(0, Inner(component, residual) / Inner(component, precision)))
                ),
            ];
            weights[0] = Math.Max(weights[0], leastNoise);
            before = deviance;
        }
    }

    private static Matrix Outer(Matrix columns) => 1.0 / columns.Columns * columns.TimesTranspose(columns);

    private static double Inner(Matrix a, Matrix b) => TensorPrimitives.Dot<double>(a.Data, b.Data);
}
