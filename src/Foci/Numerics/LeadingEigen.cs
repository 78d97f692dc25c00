using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Foci.Numerics;

/// <summary>
/// The eigenvalues above a threshold, largest first, with their vectors as rows. Householder's reduction, bisection and
/// inverse iteration (Golub and Van Loan 2013, chapter 8) take seconds for a few thousand rows, where
/// <see cref="SymmetricEigen"/> takes minutes.
/// </summary>
internal sealed record LeadingEigen(double[] Values, Matrix Rows)
{
    private const int VectorsPerTask = 16;

    /// <param name="symmetric">Its upper triangle is read, and overwritten.</param>
    public static LeadingEigen Above(Matrix symmetric, double threshold)
    {
        int size = symmetric.Rows;
        (double[] diagonal, double[] beside) = Tridiagonalize(symmetric);
        double norm = diagonal.Max(Math.Abs) + (2 * beside.Max(Math.Abs));
        int count = (int)CountAbove(diagonal, beside, new(threshold))[0];
        int width = Vector<double>.Count;
        var values = new double[count + width];
        Workers.For((count + width - 1) / width, group =>
            Bisect(diagonal, beside, group * width, threshold, norm).CopyTo(values, group * width)
        );

        var rows = new Matrix(count, size);
        Workers.For(count, index =>
            InverseIteration(diagonal, beside, values[index] + (1e-11 * norm), new SeededRandom(index), rows.Row(index))
        );

        // Equal eigenvalues have given random vectors of their common space.
        rows = count == 0 ? rows : CholeskyFactor.Factor(rows.TimesTranspose(rows)).Whiten(rows);
        Workers.For((count + VectorsPerTask - 1) / VectorsPerTask, task =>
            Reflect(symmetric, rows, task * VectorsPerTask)
        );
        return new(values[..count], rows);
    }

    // Row k is left holding its reflector v, of length √2, to the right of the diagonal. Each step's update of the rest
    // is made while the next step's product is formed, so that the matrix passes through the cache once a step.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] Diagonal, double[] Beside) Tridiagonalize(Matrix a)
    {
        int size = a.Rows;
        double[] diagonal = new double[size];
        double[] beside = new double[size];
        double[] v = new double[size];
        double[] w = new double[size];
        for (int k = 0; k < size; k++)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            Span<double> next = a.Row(k);
            Span<double> reflector = next[(k + 1)..];
            Update(next[k..], v.AsSpan(k), w.AsSpan(k));
            diagonal[k] = next[k];
            if (reflector.Length > 0 && TensorPrimitives.Norm<double>(reflector) is > 0 and var length)
            {
                beside[k] = -Math.CopySign(length, reflector[0]);
                reflector[0] -= beside[k];
                TensorPrimitives.Multiply(
                    reflector,
                    Math.Sqrt(2) / TensorPrimitives.Norm<double>(reflector),
                    reflector
                );
            }

            var product = new double[size];
            for (int row = k + 1; row < size; row++)
            {
                Span<double> entries = a.Row(row)[row..];
                Update(entries, v.AsSpan(row), w.AsSpan(row));
                product[row] += TensorPrimitives.Dot<double>(entries, next[row..]);
                TensorPrimitives.MultiplyAdd(entries[1..], next[row], product.AsSpan(row + 1), product.AsSpan(row + 1));
            }

            reflector.CopyTo(v.AsSpan(k + 1));
            TensorPrimitives.MultiplyAdd(
                reflector,
                -TensorPrimitives.Dot<double>(reflector, product.AsSpan(k + 1)) / 2,
                product.AsSpan(k + 1),
                w.AsSpan(k + 1)
            );
        }

        return (diagonal, beside);
    }

    private static void Update(Span<double> entries, ReadOnlySpan<double> v, ReadOnlySpan<double> w)
    {
        TensorPrimitives.MultiplyAdd(w, -v[0], entries, entries);
        TensorPrimitives.MultiplyAdd(v, -w[0], entries, entries);
    }

    // By Sylvester's law, the count of positive pivots of T − x. A zero pivot gives an infinite one, which does no harm.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<long> CountAbove(double[] diagonal, double[] beside, Vector<double> x)
    {
        Vector<long> count = default;
        Vector<double> carried = default;
        for (int row = 0; row < diagonal.Length; row++)
        {
            Vector<double> pivot = new Vector<double>(diagonal[row]) - x - carried;
            count -= Vector.GreaterThanOrEqual(pivot, Vector<double>.Zero);
            carried = beside[row] * beside[row] is > 0 and var squared ? new Vector<double>(squared) / pivot : default;
        }

        return count;
    }

    private static Vector<double> Bisect(double[] diagonal, double[] beside, int first, double lowest, double highest)
    {
        Vector<double> low = new(lowest);
        Vector<double> high = new(highest);
        for (int step = 0; step < 50; step++)
        {
            Vector<double> middle = 0.5 * (low + high);
            Vector<long> isAbove = Vector.GreaterThan(
                CountAbove(diagonal, beside, middle),
                Vector.CreateSequence<long>(first, 1)
            );
            low = Vector.ConditionalSelect(isAbove, middle, low);
            high = Vector.ConditionalSelect(isAbove, high, middle);
        }

        return low;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void InverseIteration(
        double[] diagonal,
        double[] beside,
        double shift,
        SeededRandom random,
        Span<double> vector
    )
    {
        var pivots = new double[vector.Length];
        for (int row = 0; row < vector.Length; row++)
        {
            double pivot = diagonal[row] - shift - (row > 0 ? beside[row - 1] * beside[row - 1] / pivots[row - 1] : 0);
            pivots[row] = pivot != 0 ? pivot : 1e-16 * shift;
            vector[row] = random.Uniform(-1, 1);
        }

        for (int pass = 0; pass < 3; pass++)
        {
            for (int row = 1; row < vector.Length; row++)
            {
                vector[row] -= beside[row - 1] / pivots[row - 1] * vector[row - 1];
            }

            for (int row = vector.Length - 1; row >= 0; row--)
            {
                vector[row] =
                    (vector[row] - (row + 1 < vector.Length ? beside[row] * vector[row + 1] : 0)) / pivots[row];
            }

            TensorPrimitives.Multiply(vector, 1 / TensorPrimitives.Norm<double>(vector), vector);
        }
    }

    private static void Reflect(Matrix reflectors, Matrix rows, int first)
    {
        for (int k = reflectors.Rows - 2; k >= 0; k--)
        {
            ReadOnlySpan<double> reflector = reflectors.Row(k)[(k + 1)..];
            for (int row = first; row < Math.Min(rows.Rows, first + VectorsPerTask); row++)
            {
                Span<double> tail = rows.Row(row)[(k + 1)..];
                TensorPrimitives.MultiplyAdd(reflector, -TensorPrimitives.Dot<double>(reflector, tail), tail, tail);
            }
        }
    }
}
