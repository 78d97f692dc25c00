using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse;

/// <summary>A whitened lead field with a row for each unknown: three a point, or one where orientations are fixed.</summary>
/// <param name="Width">Rows a point. Any matrix with a row for each unknown, such as moments × samples, is grouped alike.</param>
internal sealed record SourceGain(Matrix Rows, int Width)
{
    /// <summary>A direction with less than this share of its point's strongest power is silent, as a radial one is to MEG.</summary>
    public const double SilentShare = 1e-10;

    private const int PointsPerTask = 1024;

    // Problems that differ only in their data share one gain, and resampling solves thousands of them.
    private static readonly ConditionalWeakTable<Matrix, SourceGain> Known = [];

    public int Count => Rows.Rows / Width;

    public int Rank => Rows.Columns;

    public static SourceGain ForProblem(InverseProblem problem) =>
        Known.GetValue(problem.Gain, gain => FromColumns(gain, problem.Sources.Orientations));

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
    public double[] Powers(Matrix rows)
    {
        var powers = new double[rows.Rows / Width];
        int length = Width * rows.Columns;
        Workers.ForRanges(powers.Length, PointsPerTask, (first, count) =>
        {
            for (int point = first; point < first + count; point++)
            {
                ReadOnlySpan<double> own = rows.Data.AsSpan(point * length, length);
                powers[point] = VectorMath.Dot(own, own);
            }
        });
        return powers;
    }

    /// <summary>Vector lengths, points × samples.</summary>
    public Matrix Lengths(Matrix moments)
    {
        var lengths = new Matrix(moments.Rows / Width, moments.Columns);
        for (int row = 0; row < moments.Rows; row++)
        {
            Span<double> squares = lengths.Row(row / Width);
            TensorPrimitives.MultiplyAdd(moments.Row(row), moments.Row(row), squares, squares);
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
        double least = 0.01 * seen[seen.Length / 2];
        return Array.ConvertAll(powers, power => Math.Pow(Math.Max(power, least), -depth / 2));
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

    private static SourceGain FromColumns(Matrix gain, IReadOnlyList<Vec3>? orientations)
    {
        var free = new SourceGain(gain.Transposed(), 3);
        if (free.Powers(free.Rows).Sum() is not (> 0 and < double.PositiveInfinity))
        {
            throw new InputException(
                "The sensors see none of the source points. Check --points, and that they are in head millimetres."
            );
        }

        if (orientations is null)
        {
            return free;
        }

        Matrix Along(Vec3 normal, int point) => new Matrix(1, 3, [normal.X, normal.Y, normal.Z]).Mix(free.At(point));
        return new(RowSpace.Stack(free.Rank, orientations.Select(Along)), 1);
    }
}
