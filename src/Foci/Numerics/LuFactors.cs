using System.Runtime.CompilerServices;

namespace Foci.Numerics;

/// <summary>PA = LU with partial pivoting, by recursive blocks (Toledo 1997).</summary>
internal sealed class LuFactors
{
    private const int Leaf = 16;
    private readonly Matrix factors;
    private readonly int[] rowOrder;

    private LuFactors(Matrix square)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(square.Columns, square.Rows);
        factors = square;
        rowOrder = [.. Enumerable.Range(0, square.Rows)];
        Factor(0, square.Rows);
    }

    /// <exception cref="ArithmeticException">The matrix is singular.</exception>
    public static LuFactors Factor(Matrix square) => new(square.Copy());

    /// <summary>Takes over the matrix's storage, for systems too large to copy.</summary>
    public static LuFactors InPlace(Matrix square) => new(square);

    public Matrix Solve(Matrix b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Rows, factors.Rows);
        Matrix x = b.SelectRows(rowOrder);
        Triangular.SolveLower(factors.View, x.View, unitDiagonal: true);
        Triangular.SolveUpper(factors.View, x.View);
        return x;
    }

    /// <summary>X with AᵀX = B.</summary>
    public Matrix SolveTransposed(Matrix b)
    {
        Matrix permuted = b.Copy();
        Triangular.SolveLower(factors.View.Transposed, permuted.View);
        Triangular.SolveUpper(factors.View.Transposed, permuted.View, unitDiagonal: true);
        var x = new Matrix(b.Rows, b.Columns);
        for (int row = 0; row < b.Rows; row++)
        {
            permuted.Row(row).CopyTo(x.Row(rowOrder[row]));
        }

        return x;
    }

    public Matrix Inverse() => Solve(Matrix.Identity(factors.Rows));

    private void Factor(int first, int count)
    {
        if (count <= Leaf)
        {
            FactorPanel(first, count);
            return;
        }

        int half = (count + Leaf) / (2 * Leaf) * Leaf;
        int middle = first + half;
        int rest = count - half;
        int below = factors.Rows - middle;
        MatrixView all = factors.View;
        MatrixView upperRight = all.Block(first, middle, half, rest);
        Factor(first, half);
        Triangular.SolveLower(all.Block(first, first, half, half), upperRight, unitDiagonal: true);
        MatrixView lowerLeft = all.Block(middle, first, below, half);
        MatrixProduct.Accumulate(-1, lowerLeft, upperRight, all.Block(middle, middle, below, rest));
        Factor(middle, rest);
    }

    // The panel is worked on transposed, so that its columns are contiguous.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FactorPanel(int first, int count)
    {
        MatrixView columns = factors.View.Block(first, first, factors.Rows - first, count);
        Matrix panel = columns.Transposed.ToMatrix();
        var spare = new double[factors.Columns];
        for (int step = 0; step < count; step++)
        {
            int pivot = step + VectorMath.IndexOfLargest(panel.Row(step)[step..]);
            if (!double.IsNormal(panel[step, pivot]))
            {
                throw new ArithmeticException($"The matrix is singular at column {first + step}.");
            }

            SwapRows(first + step, first + pivot, spare);
            for (int column = 0; column < count; column++)
            {
                (panel[column, step], panel[column, pivot]) = (panel[column, pivot], panel[column, step]);
            }

            Span<double> multipliers = panel.Row(step)[(step + 1)..];
            VectorMath.Scale(multipliers, 1 / panel[step, step]);
            for (int column = step + 1; column < count; column++)
            {
                Span<double> target = panel.Row(column)[(step + 1)..];
                VectorMath.AddScaled(target, -panel[column, step], multipliers);
            }
        }

        panel.View.Transposed.CopyTo(columns);
    }

    private void SwapRows(int a, int b, Span<double> spare)
    {
        if (a != b)
        {
            (rowOrder[a], rowOrder[b]) = (rowOrder[b], rowOrder[a]);
            factors.Row(a).CopyTo(spare);
            factors.Row(b).CopyTo(factors.Row(a));
            spare.CopyTo(factors.Row(b));
        }
    }
}
