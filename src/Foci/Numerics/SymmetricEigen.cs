using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Foci.Numerics;

/// <summary>A = V·diag(values)·Vᵀ, largest value first, with the vectors as columns. Suits up to a few hundred rows.</summary>
internal sealed record SymmetricEigen(double[] Values, Matrix Vectors)
{
    /// <summary>From this size on, MathNet's scalar loops take tens of milliseconds.</summary>
    private const int RowsWorthVectors = 128;

    public static SymmetricEigen Decompose(Matrix symmetric)
    {
        // MathNet's tolerances are absolute, and a MEG covariance is near 1e-26.
        double scale = Math.Max(Math.Abs(TensorPrimitives.MaxMagnitude<double>(symmetric.Data)), 1e-300);
        if (!double.IsFinite(scale))
        {
            throw new ArithmeticException("The matrix has an entry that is not finite.");
        }

        Matrix scaled = (0.5 / scale) * (symmetric + symmetric.Transposed());
        Unsorted found = scaled.Rows < RowsWorthVectors ? ByMathNet(scaled) : ByShiftedQr(scaled);
        int[] order = [.. Enumerable.Range(0, scaled.Rows).OrderByDescending(index => found.Values[index])];
        return new([.. order.Select(index => found.Values[index] * scale)], found.Rows.SelectRows(order).Transposed());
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

    private static Unsorted ByMathNet(Matrix symmetric)
    {
        int size = symmetric.Rows;
        var eigen = new DenseMatrix(size, size, symmetric.Data).Evd(Symmetricity.Symmetric);
        double[] values = [.. eigen.EigenValues.Select(value => value.Real)];
        return new(values, new Matrix(size, size, eigen.EigenVectors.ToColumnMajorArray()));
    }

    private static Unsorted ByShiftedQr(Matrix symmetric)
    {
        var reduced = Tridiagonal.Reduce(symmetric);
        Matrix rows = ShiftedQr.Diagonalize(reduced);
        reduced.ToOriginalAxes(rows);
        return new(reduced.Diagonal, rows);
    }

    private readonly record struct Unsorted(double[] Values, Matrix Rows);
}
