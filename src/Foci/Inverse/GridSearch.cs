using System.Numerics.Tensors;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse;

/// <summary>Scores every point of a source space as the next source, beside those already chosen.</summary>
internal sealed class GridSearch(SourceGain gain, IReadOnlyList<Point<Head>> points)
{
    private const int Chunk = 256;
    private const int CoarsePoints = 1500;

    /// <summary>A direction with less than this share of its point's strongest power adds nothing.</summary>
    private const double SilentShare = 1e-7;
    private readonly Matrix[] grams = Workers.Map(gain.Count, gain.Gram);

    public SourceGain Gain => gain;

    public IReadOnlyList<Point<Head>> Points => points;

    private Matrix NoRows => new(0, gain.Rank);

    /// <summary>Over all points, with the source space's orientations if it has any.</summary>
    public static GridSearch ForProblem(InverseProblem problem) =>
        new(SourceGain.ForProblem(problem), problem.Sources.Points);

    /// <summary>Over a random choice of the points, with free orientations: enough to start a fit that leaves the grid.</summary>
    public static GridSearch Coarse(InverseProblem problem)
    {
        int count = problem.Sources.Points.Count;
        var random = new SeededRandom(0);
        List<int> chosen = [];
        for (int point = 0; point < count; point++)
        {
            if (random.NextDouble() * count < CoarsePoints)
            {
                chosen.Add(point);
            }
        }

        int[] columns = [.. chosen.SelectMany(point => Enumerable.Range(3 * point, 3))];
        Matrix gain = chosen.Count == count ? problem.Gain : problem.Gain.SelectColumns(columns);
        Point<Head>[] places = [.. chosen.Select(point => problem.Sources.Points[point])];
        return new(new SourceGain(gain.Transposed(), Width: 3), places);
    }

    /// <summary>The power of the rows of <paramref name="target"/> that each point explains together with the rows <paramref name="beside"/>.</summary>
    public double[] Explained(Matrix target, Matrix? beside = null)
    {
        Matrix basis = RowSpace.Orthonormal(beside ?? NoRows);
        double already = basis.Dots(target).SumOfSquares();
        return Score(target, basis, coefficients => already + coefficients.SumOfSquares());
    }

    /// <summary>For each point, what it explains of each row of <paramref name="samples"/> alone: points × rows.</summary>
    public Matrix ExplainedEach(Matrix samples) => RowSpace.Stack(samples.Rows, Score(samples, NoRows, ColumnPowers));

    /// <summary>
    /// The cosine of the smallest angle between an orthonormal <paramref name="subspace"/> and the span of each point
    /// together with the rows <paramref name="beside"/> (Darvas 2004, eq. 10).
    /// </summary>
    public double[] Correlations(Matrix subspace, Matrix? beside = null)
    {
        Matrix basis = RowSpace.Orthonormal(beside ?? NoRows);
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

            double squaredCosine = JacobiEigen.Largest(sum, size, []);
            return Math.Sqrt(Math.Clamp(squaredCosine, 0, 1));
        });
    }

    /// <summary>Hands <paramref name="score"/> the target's coordinates in an orthonormal basis of what a point adds to <paramref name="basis"/>.</summary>
    private T[] Score<T>(Matrix target, Matrix basis, Func<Matrix, T> score)
    {
        int width = gain.Width;
        int count = target.Rows;
        Matrix targetAndBasis = RowSpace.Stack(gain.Rank, target.Outside(basis), basis);
        Matrix products = gain.Rows.TimesTranspose(targetAndBasis);
        var scores = new T[gain.Count];
        Scratch NewScratch() => new(Coefficients: new(width, count), Lower: new(width, width));
        void ScoreChunk(int chunk, Scratch scratch)
        {
            int end = Math.Min(gain.Count, (chunk + 1) * Chunk);
            for (int point = chunk * Chunk; point < end; point++)
            {
                Orthonormalize(grams[point], products, width * point, scratch.Lower, scratch.Coefficients);
                scores[point] = score(scratch.Coefficients);
            }
        }

        int chunks = (gain.Count + Chunk - 1) / Chunk;
        Workers.For(chunks, NewScratch, ScoreChunk);
        return scores;
    }

    /// <summary>One row, with each column's sum of squares.</summary>
    private static Matrix ColumnPowers(Matrix values)
    {
        var powers = new Matrix(1, values.Columns);
        for (int row = 0; row < values.Rows; row++)
        {
            for (int column = 0; column < values.Columns; column++)
            {
                double value = values[row, column];
                powers[0, column] += value * value;
            }
        }

        return powers;
    }

    /// <summary>Cholesky of the point's Schur complement, which skips a direction that is silent or already spanned.</summary>
    private static void Orthonormalize(Matrix gram, Matrix products, int first, Matrix lower, Matrix coefficients)
    {
        int count = coefficients.Columns;
        double floor = SilentShare * TensorPrimitives.Max<double>(gram.Data);
        double Entry(int row, int column)
        {
            Span<double> rowOnBasis = products.Row(first + row)[count..];
            Span<double> columnOnBasis = products.Row(first + column)[count..];
            double withinBasis = TensorPrimitives.Dot<double>(rowOnBasis, columnOnBasis);
            double withinEarlier = TensorPrimitives.Dot<double>(lower.Row(row)[..column], lower.Row(column)[..column]);
            return gram[row, column] - withinBasis - withinEarlier;
        }

        for (int row = 0; row < gram.Rows; row++)
        {
            Span<double> result = coefficients.Row(row);
            products.Row(first + row)[..count].CopyTo(result);
            for (int column = 0; column < row; column++)
            {
                double overlap = Entry(row, column) * lower[column, column];
                lower[row, column] = overlap;
                TensorPrimitives.MultiplyAdd(coefficients.Row(column), -overlap, result, result);
            }

            // The diagonal holds reciprocals.
            double pivot = Entry(row, row);
            lower[row, row] = pivot > floor ? 1 / Math.Sqrt(pivot) : 0;
            TensorPrimitives.Multiply(result, lower[row, row], result);
        }
    }

    private sealed record Scratch(Matrix Coefficients, Matrix Lower);
}
