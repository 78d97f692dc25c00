using System.Runtime.CompilerServices;

namespace Foci.Numerics;

/// <summary>A = UᵀU for a symmetric positive definite matrix, by recursive blocks. Only the upper triangle is read.</summary>
internal sealed class CholeskyFactor
{
    private const int Leaf = 32;
    private const int UpdateStrip = 256;

    private CholeskyFactor(Matrix upper) => Upper = upper;

    public Matrix Upper { get; }

    public double LogDeterminant => 2 * Enumerable.Range(0, Upper.Rows).Sum(index => Math.Log(Upper[index, index]));

    /// <exception cref="ArithmeticException">The matrix is not positive definite.</exception>
    public static CholeskyFactor Factor(Matrix symmetric) =>
        TryOf(symmetric) ?? throw new ArithmeticException("The matrix is not positive definite.");

    /// <summary>Null if the matrix is not positive definite.</summary>
    public static CholeskyFactor? TryOf(Matrix symmetric)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(symmetric.Columns, symmetric.Rows);
        Matrix upper = symmetric.Copy();
        if (!Factor(upper.View))
        {
            return null;
        }

        for (int row = 1; row < upper.Rows; row++)
        {
            upper.Row(row)[..row].Clear();
        }

        return new CholeskyFactor(upper);
    }

    /// <summary>U⁻ᵀB, which has unit covariance if B has covariance A.</summary>
    public Matrix Whiten(Matrix b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Rows, Upper.Rows);
        Matrix x = b.Copy();
        Triangular.SolveLower(Upper.View.Transposed, x.View);
        return x;
    }

    public Matrix Solve(Matrix b)
    {
        Matrix x = Whiten(b);
        Triangular.SolveUpper(Upper.View, x.View);
        return x;
    }

    public Matrix Inverse() => Solve(Matrix.Identity(Upper.Rows));

    /// <summary>U⁻¹, which is upper triangular too.</summary>
    public Matrix InverseOfUpper()
    {
        Matrix inverse = Matrix.Identity(Upper.Rows);
        Triangular.SolveUpper(Upper.View, inverse.View);
        return inverse;
    }

    private static bool Factor(MatrixView a)
    {
        int half = a.Rows / 2;
        int rest = a.Rows - half;
        if (a.Rows <= Leaf)
        {
            return FactorLeaf(a);
        }

        MatrixView head = a.Block(0, 0, half, half);
        MatrixView side = a.Block(0, half, half, rest);
        MatrixView tail = a.Block(half, half, rest, rest);
        if (!Factor(head))
        {
            return false;
        }

        Triangular.SolveLower(head.Transposed, side);
        for (int row = 0; row < rest; row += UpdateStrip)
        {
            int rows = Math.Min(UpdateStrip, rest - row);
            MatrixView left = side.Block(0, row, half, rows).Transposed;
            MatrixView right = side.Block(0, row, half, rest - row);
            MatrixProduct.Accumulate(-1, left, right, tail.Block(row, row, rows, rest - row));
        }

        return Factor(tail);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool FactorLeaf(MatrixView a)
    {
        for (int step = 0; step < a.Rows; step++)
        {
            Span<double> row = a.Row(step)[step..];
            if (!(row[0] > 0) || double.IsInfinity(row[0]))
            {
                return false;
            }

            VectorMath.Scale(row, 1 / Math.Sqrt(row[0]));
            for (int offset = 1; offset < row.Length; offset++)
            {
                Span<double> target = a.Row(step + offset)[(step + offset)..];
                VectorMath.AddScaled(target, -row[offset], row[offset..]);
            }
        }

        return true;
    }
}
