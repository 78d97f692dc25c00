using System.Runtime.CompilerServices;

namespace Foci.Numerics;

/// <summary>T = QᵀAQ for a symmetric A, by Householder's reflections (Golub and Van Loan 2013, section 8.3.1).</summary>
/// <param name="Beside">Entry k joins rows k and k + 1. The last is zero.</param>
/// <param name="Reflectors">Row k holds its reflector, of length √2, to the right of the diagonal.</param>
internal sealed record Tridiagonal(double[] Diagonal, double[] Beside, Matrix Reflectors)
{
    private const int VectorsPerTask = 16;

    /// <param name="a">Its upper triangle is read, and overwritten.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Tridiagonal Reduce(Matrix a)
    {
        // A step subtracts vwᵀ + wvᵀ from the rest. That is done while the next step's product is formed, so that the
        // matrix passes through the cache once a step.
        int size = a.Rows;
        var diagonal = new double[size];
        var beside = new double[size];
        var v = new double[size];
        var w = new double[size];
        var product = new double[size];
        for (int k = 0; k < size; k++)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            Span<double> next = a.Row(k);
            Span<double> reflector = next[(k + 1)..];
            Update(next[k..], v.AsSpan(k), w.AsSpan(k));
            diagonal[k] = next[k];
            beside[k] = Householder.MakeReflector(reflector, axis: 0);

            Array.Clear(product);
            for (int row = k + 1; row < size; row++)
            {
                Span<double> entries = a.Row(row)[row..];
                Update(entries, v.AsSpan(row), w.AsSpan(row));
                product[row] += VectorMath.Dot(entries, next[row..]);
                VectorMath.AddScaled(product.AsSpan(row + 1), next[row], entries[1..]);
            }

            Span<double> rest = product.AsSpan(k + 1);
            VectorMath.AddScaled(rest, -VectorMath.Dot(reflector, rest) / 2, reflector);
            reflector.CopyTo(v.AsSpan(k + 1));
            rest.CopyTo(w.AsSpan(k + 1));
        }

        return new(diagonal, beside, a);
    }

    /// <summary>Turns rows that are eigenvectors of T into those of A.</summary>
    public void ToOriginalAxes(Matrix rows) =>
        Workers.ForRanges(rows.Rows, VectorsPerTask, (first, count) => Reflect(rows.View.RowRange(first, count)));

    [MethodImpl(Lanes.Inline)]
    private static void Update(Span<double> entries, ReadOnlySpan<double> v, ReadOnlySpan<double> w)
    {
        VectorMath.AddScaled(entries, -v[0], w);
        VectorMath.AddScaled(entries, -w[0], v);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reflect(MatrixView rows)
    {
        for (int k = Reflectors.Rows - 2; k >= 0; k--)
        {
            ReadOnlySpan<double> reflector = Reflectors.Row(k)[(k + 1)..];
            for (int row = 0; row < rows.Rows; row++)
            {
                Householder.Reflect(rows.Row(row)[(k + 1)..], reflector);
            }
        }
    }
}
