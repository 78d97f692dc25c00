using System.Numerics.Tensors;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse;

/// <summary>Scores every point of a source space as the next source, beside those already chosen.</summary>
internal sealed class GridSearch(SourceGain gain, IReadOnlyList<Point<Head>> points)
{
    private const int Chunk = 256;
    private readonly Matrix[] grams = Workers.Map(gain.Count, gain.Gram);

    public SourceGain Gain => gain;

    public IReadOnlyList<Point<Head>> Points => points;

    /// <summary>Over all points, with the source space's orientations if it has any.</summary>
    public static GridSearch ForProblem(InverseProblem problem) =>
        new(SourceGain.ForProblem(problem), problem.Sources.Points);

    /// <summary>Over about a thousand of the points with free orientations: enough to start a fit that leaves the grid.</summary>
    public static GridSearch Coarse(InverseProblem problem)
    {
        int count = problem.Sources.Points.Count;
        var random = new SeededRandom(0);
        int[] chosen = [.. Enumerable.Range(0, count).Where(_ => random.NextDouble() * count < 1500)];
        Matrix columns =
            chosen.Length == count
                ? problem.Gain
                : problem.Gain.SelectColumns([.. chosen.SelectMany(point => Enumerable.Range(3 * point, 3))]);
        return new(new(columns.Transposed(), 3), [.. chosen.Select(point => problem.Sources.Points[point])]);
    }

    /// <summary>The power of the rows of <paramref name="target"/> that each point explains together with the rows <paramref name="beside"/>.</summary>
    public double[] Explained(Matrix target, Matrix? beside = null)
    {
        Matrix basis = RowSpace.Orthonormal(beside ?? new Matrix(0, gain.Rank));
        double already = basis.Dots(target).SumOfSquares();
        return Score(target, basis, coefficients => already + coefficients.SumOfSquares());
    }

    /// <summary>For each point, what it explains of each row of <paramref name="samples"/> alone: points × rows.</summary>
    public Matrix ExplainedEach(Matrix samples) =>
        RowSpace.Stack(
            samples.Rows,
            Score(samples, new Matrix(0, gain.Rank), coefficients => Matrix.From(1, samples.Rows, (_, sample) =>
                {
                    double power = 0;
                    for (int row = 0; row < coefficients.Rows; row++)
                    {
                        power += coefficients[row, sample] * coefficients[row, sample];
                    }

                    return power;
                }))
        );

    /// <summary>
    /// The cosine of the smallest angle between an orthonormal <paramref name="subspace"/> and the span of each point
    /// together with the rows <paramref name="beside"/> (Darvas 2004, eq. 10).
    /// </summary>
    public double[] Correlations(Matrix subspace, Matrix? beside = null)
    {
        Matrix basis = RowSpace.Orthonormal(beside ?? new Matrix(0, gain.Rank));
        Matrix shared = subspace.Dots(basis);
        Matrix already = shared.Dots(shared);
        int size = subspace.Rows;
        return Score(subspace, basis, coefficients =>
        {
            Span<double> sum = stackalloc double[size * size];
            already.Data.CopyTo(sum);
            for (int row = 0; row < coefficients.Rows; row++)
            {
                for (int index = 0; index < sum.Length; index++)
                {
                    sum[index] += coefficients[row, index / size] * coefficients[row, index % size];
                }
            }

            return Math.Sqrt(Math.Clamp(JacobiEigen.Largest(sum, size, []), 0, 1));
        });
    }

    /// <summary>Hands <paramref name="score"/> the target's coordinates in an orthonormal basis of what a point adds to <paramref name="basis"/>.</summary>
    private T[] Score<T>(Matrix target, Matrix basis, Func<Matrix, T> score)
    {
        int width = gain.Width;
        int count = target.Rows;
        Matrix products = gain.Rows.TimesTranspose(RowSpace.Stack(gain.Rank, target.Outside(basis), basis));
        var scores = new T[gain.Count];
        Workers.For(
            (gain.Count + Chunk - 1) / Chunk,
            () => (new Matrix(width, count), new Matrix(width, width)),
            (chunk, scratch) =>
            {
                (Matrix coefficients, Matrix lower) = scratch;
                for (int point = chunk * Chunk; point < Math.Min(gain.Count, (chunk + 1) * Chunk); point++)
                {
                    Orthonormalize(grams[point], products, width * point, lower, coefficients);
                    scores[point] = score(coefficients);
                }
            }
        );
        return scores;
    }

    /// <summary>Cholesky of the point's Schur complement, which skips a direction that is silent or already spanned.</summary>
    private static void Orthonormalize(Matrix gram, Matrix products, int first, Matrix lower, Matrix coefficients)
    {
        int count = coefficients.Columns;
        double floor = 1e-7 * TensorPrimitives.Max<double>(gram.Data);
        for (int row = 0; row < gram.Rows; row++)
        {
            Span<double> own = products.Row(first + row);
            Span<double> result = coefficients.Row(row);
            own[..count].CopyTo(result);
            for (int column = 0; column <= row; column++)
            {
                double entry =
                    gram[row, column]
                    - TensorPrimitives.Dot<double>(own[count..], products.Row(first + column)[count..])
                    - TensorPrimitives.Dot<double>(lower.Row(row)[..column], lower.Row(column)[..column]);

                // The diagonal holds reciprocals.
                lower[row, column] =
                    column < row ? entry * lower[column, column]
                    : entry > floor ? 1 / Math.Sqrt(entry)
                    : 0;
                if (column < row)
                {
                    TensorPrimitives.MultiplyAdd(coefficients.Row(column), -lower[row, column], result, result);
                }
            }

            TensorPrimitives.Multiply(result, lower[row, row], result);
        }
    }
}
