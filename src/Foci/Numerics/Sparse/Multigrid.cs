using System.Numerics;
using System.Runtime.CompilerServices;

namespace Foci.Numerics.Sparse;

/// <summary>
/// A symmetric V-cycle for a positive definite matrix: a Gauss-Seidel sweep forward, a correction from the Galerkin
/// matrix PᵀAP, and a sweep back. The coarsest level is solved outright.
/// </summary>
internal sealed class Multigrid
{
    private readonly int[] diagonal;
    private readonly (SparseMatrix Prolongation, SparseMatrix Restriction, Multigrid Level)? coarser;
    private readonly Matrix? inverse;

    /// <param name="prolongations">From each coarser level to the one above it, finest first.</param>
    public Multigrid(SparseMatrix matrix, ReadOnlySpan<SparseMatrix> prolongations)
    {
        Matrix = matrix;
        diagonal = [.. Enumerable.Range(0, matrix.Rows).Select(row => matrix.Find(row, row))];
        if (prolongations.IsEmpty)
        {
            inverse = CholeskyFactor.Factor(matrix.ToDense()).Inverse();
            return;
        }

        SparseMatrix prolongation = prolongations[0];
        SparseMatrix restriction = prolongation.Transposed();
        void Galerkin(int row, SparseRow coarse, SparseRow fine)
        {
            for (int at = restriction.Starts[row]; at < restriction.Starts[row + 1]; at++)
            {
                matrix.AddRowTo(fine, restriction.Indices[at], restriction.Values[at]);
            }

            foreach (int column in fine.Used)
            {
                prolongation.AddRowTo(coarse, column, fine[column]);
            }
        }

        coarser = (
            prolongation,
            restriction,
            new(SparseMatrix.FromRows(restriction.Rows, restriction.Rows, Galerkin, matrix.Rows), prolongations[1..])
        );
    }

    public SparseMatrix Matrix { get; }

    /// <summary>One thread's vectors for the levels below this one.</summary>
    public Workspace? NewWorkspace() =>
        coarser is var (_, _, level)
            ? new(
                new Vector<float>[level.Matrix.Rows],
                new Vector<float>[level.Matrix.Rows],
                new Vector<float>[level.Matrix.Rows],
                level.NewWorkspace()
            )
            : null;

    /// <summary>Sets x to an approximation of A⁻¹b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Cycle(Vector<float>[] b, Vector<float>[] x, Vector<float>[] scratch, Workspace? below)
    {
        if (coarser is not var (prolongation, restriction, level))
        {
            SolveOutright(b, x);
            return;
        }

        SparseMatrix a = Matrix;
        for (int row = 0; row < diagonal.Length; row++)
        {
            x[row] = (b[row] - a.Sum(a.Starts[row], diagonal[row], x)) * (1 / a.Values[diagonal[row]]);
        }

        // After a sweep from zero, the residual is what the upper triangle adds.
        for (int row = 0; row < diagonal.Length; row++)
        {
            scratch[row] = -a.Sum(diagonal[row] + 1, a.Starts[row + 1], x);
        }

        restriction.Multiply(scratch, below!.B);
        level.Cycle(below.B, below.X, below.Scratch, below.Below);
        prolongation.Multiply(below.X, x, add: true);
        for (int row = diagonal.Length - 1; row >= 0; row--)
        {
            Vector<float> others =
                a.Sum(a.Starts[row], diagonal[row], x) + a.Sum(diagonal[row] + 1, a.Starts[row + 1], x);
            x[row] = (b[row] - others) * (1 / a.Values[diagonal[row]]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveOutright(Vector<float>[] b, Vector<float>[] x)
    {
        for (int row = 0; row < inverse!.Rows; row++)
        {
            Vector<double> low = default;
            Vector<double> high = default;
            Span<double> weights = inverse.Row(row);
            for (int column = 0; column < weights.Length; column++)
            {
                low += weights[column] * Vector.WidenLower(b[column]);
                high += weights[column] * Vector.WidenUpper(b[column]);
            }

            x[row] = Vector.Narrow(low, high);
        }
    }

    internal sealed record Workspace(Vector<float>[] B, Vector<float>[] X, Vector<float>[] Scratch, Workspace? Below);
}
