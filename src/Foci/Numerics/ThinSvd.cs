using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Foci.Numerics;

/// <summary>A = U·diag(values)·Vᵀ, largest value first, with as many columns in U and V as A's shorter side.</summary>
internal sealed record ThinSvd(Matrix U, double[] Values, Matrix V)
{
    public static ThinSvd Decompose(Matrix a)
    {
        if (a.Rows < a.Columns)
        {
            ThinSvd transposed = Decompose(a.Transposed());
            return new(transposed.V, transposed.Values, transposed.U);
        }

        // QR comes first because MathNet would otherwise form the whole square U.
        int size = a.Columns;
        double scale = Math.Max(Math.Abs(TensorPrimitives.MaxMagnitude<double>(a.Data)), 1e-300);
        var qr = new DenseMatrix(a.Rows, size, ((1 / scale) * a.Transposed()).Data).QR(QRMethod.Thin);
        var svd = qr.R.Svd();
        return new(
            new Matrix(a.Rows, size, qr.Q.ToRowMajorArray()) * new Matrix(size, size, svd.U.ToRowMajorArray()),
            [.. svd.S.Select(value => value * scale)],
            new Matrix(size, size, svd.VT.ToColumnMajorArray())
        );
    }

    /// <summary>How many values exceed this fraction of the largest.</summary>
    public int Rank(double tolerance) => Values.Count(value => value > tolerance * Values[0]);

    /// <summary>The pseudo-inverse, without the values at or below this fraction of the largest.</summary>
    public Matrix PseudoInverse(double tolerance)
    {
        int rank = Rank(tolerance);
        return Matrix
            .From(V.Rows, rank, (row, column) => V[row, column] / Values[column])
            .TimesTranspose(U.ColumnRange(0, rank));
    }
}
