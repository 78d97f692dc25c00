using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Inverse;

/// <summary>A whitened lead field with a row for each unknown: three a point, or one where orientations are fixed.</summary>
/// <param name="Width">Rows a point. Any matrix with a row for each unknown, such as moments × samples, is grouped alike.</param>
internal sealed record SourceGain(Matrix Rows, int Width)
{
    // Problems that differ only in their data share one gain, and resampling solves thousands of them.
    private static readonly ConditionalWeakTable<Matrix, SourceGain> Known = [];

    public int Count => Rows.Rows / Width;

    public int Rank => Rows.Columns;

    public static SourceGain ForProblem(InverseProblem problem) => Known.GetValue(problem.Gain, gain =>
        {
            var free = new SourceGain(gain.Transposed(), 3);
            if (free.Rows.SumOfSquares() is not (> 0 and < double.PositiveInfinity))
            {
                throw new InputException(
                    "The sensors see none of the source points. Check --points, and that they are in head millimetres."
                );
            }

            return problem.Sources.Orientations is not { } normals
                ? free
                : new(
                    RowSpace.Stack(
                        free.Rank,
                        normals.Select(
                            (normal, point) => new Matrix(1, 3, [normal.X, normal.Y, normal.Z]).Mix(free.At(point))
                        )
                    ),
                    1
                );
        });

    public Matrix At(int point) => Rows.RowRange(Width * point, Width);

    public Matrix At(IEnumerable<int> points) => RowSpace.Stack(Rank, points.Select(At));

    /// <summary>GᵀG of one point.</summary>
    public Matrix Gram(int point) => Overlap(point, Rows);

    /// <summary>The products of a point's rows with the same rows of <paramref name="other"/>.</summary>
    public Matrix Overlap(int point, Matrix other) =>
        Matrix.From(Width, Width, (a, b) =>
            TensorPrimitives.Dot<double>(Rows.Row((Width * point) + a), other.Row((Width * point) + b))
        );

    /// <summary>Each point's rows times a small matrix of its own.</summary>
    public Matrix MixEach(IReadOnlyList<Matrix> blocks, Matrix rows)
    {
        var mixed = new Matrix(rows.Rows, rows.Columns);
        Workers.For(blocks.Count, point => blocks[point].Mix(rows, Width * point, mixed));
        return mixed;
    }

    /// <summary>The sum of squares of each point's rows.</summary>
    public double[] Powers(Matrix rows) =>
        [
            .. Enumerable
                .Range(0, rows.Rows / Width)
                .Select(point =>
                    TensorPrimitives.SumOfSquares<double>(
                        rows.Data.AsSpan(point * Width * rows.Columns, Width * rows.Columns)
                    )
                ),
        ];

    /// <summary>Vector lengths, points × samples.</summary>
    public Matrix Lengths(Matrix moments)
    {
        var lengths = new Matrix(moments.Rows / Width, moments.Columns);
        for (int row = 0; row < moments.Rows; row++)
        {
            TensorPrimitives.MultiplyAdd(
                moments.Row(row),
                moments.Row(row),
                lengths.Row(row / Width),
                lengths.Row(row / Width)
            );
        }

        TensorPrimitives.Sqrt(lengths.Data, lengths.Data);
        return lengths;
    }

    /// <summary>
    /// The prior standard deviation of each point: its lead field's norm to the power −depth, so that deep sources gain.
    /// Points with under 1% of the median power gain no further, since MEG sees nothing at the centre of the head.
    /// </summary>
    public double[] DepthWeights(double depth)
    {
        double[] powers = Powers(Rows);
        double[] seen = [.. powers.Where(power => power > 0).Order()];
        return [.. powers.Select(power => Math.Pow(Math.Max(power, 0.01 * seen[seen.Length / 2]), -depth / 2))];
    }

    /// <summary>Each point's rows times a factor of its own.</summary>
    public Matrix ScaleEach(IReadOnlyList<double> factors, Matrix rows)
    {
        var scaled = new Matrix(rows.Rows, rows.Columns);
        for (int row = 0; row < rows.Rows; row++)
        {
            TensorPrimitives.Multiply(rows.Row(row), factors[row / Width], scaled.Row(row));
        }

        return scaled;
    }
}
