using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Foci.Numerics;

/// <summary>A = V·diag(values)·Vᵀ, largest value first, with the vectors as columns. Suits up to a few hundred rows.</summary>
internal sealed record SymmetricEigen(double[] Values, Matrix Vectors)
{
    public static SymmetricEigen Decompose(Matrix symmetric)
    {
        int size = symmetric.Rows;

        // MathNet's tolerances are absolute, and a MEG covariance is near 1e-26.
        double scale = Math.Max(Math.Abs(TensorPrimitives.MaxMagnitude<double>(symmetric.Data)), 1e-300);
        if (!double.IsFinite(scale))
        {
            throw new ArithmeticException("The matrix has an entry that is not finite.");
        }

        var eigen = new DenseMatrix(size, size, ((0.5 / scale) * (symmetric + symmetric.Transposed())).Data).Evd(
            Symmetricity.Symmetric
        );
        int[] order = [.. Enumerable.Range(0, size).OrderByDescending(index => eigen.EigenValues[index].Real)];
        return new(
            [.. order.Select(index => eigen.EigenValues[index].Real * scale)],
            new Matrix(size, size, eigen.EigenVectors.ToColumnMajorArray()).SelectRows(order).Transposed()
        );
    }

    /// <summary>How many values exceed this fraction of the largest.</summary>
    public int Rank(double tolerance) => Values.Count(value => value > tolerance * Values[0] && value > 0);

    /// <summary>V·diag(f(values))·Vᵀ, such as a pseudo-inverse or a square root.</summary>
    public Matrix Apply(Func<double, double> function)
    {
        double[] mapped = [.. Values.Select(function)];
        return Matrix
            .From(Vectors.Rows, Vectors.Columns, (row, column) => Vectors[row, column] * mapped[column])
            .TimesTranspose(Vectors);
    }
}
