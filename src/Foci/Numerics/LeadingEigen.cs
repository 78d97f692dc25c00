using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Foci.Numerics;

/// <summary>
/// The eigenvalues above a threshold, largest first, with their vectors as rows. Householder's reduction, bisection and
/// inverse iteration (Golub and Van Loan 2013, chapter 8) spare the rotations with which
/// <see cref="SymmetricEigen"/> finds every vector, and so suit thousands of rows.
/// </summary>
internal sealed record LeadingEigen(double[] Values, Matrix Rows)
{
    /// <param name="symmetric">Its upper triangle is read, and overwritten.</param>
    public static LeadingEigen Above(Matrix symmetric, double threshold)
    {
        int size = symmetric.Rows;
        var reduced = Tridiagonal.Reduce(symmetric);
        double[] diagonal = reduced.Diagonal;
        double[] beside = reduced.Beside;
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
        reduced.ToOriginalAxes(rows);
        return new(values[..count], rows);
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
            double squared = beside[row] * beside[row];
            carried = squared > 0 ? new Vector<double>(squared) / pivot : default;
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
}
