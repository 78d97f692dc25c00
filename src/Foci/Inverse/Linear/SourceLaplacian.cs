using System.Numerics.Tensors;
using Foci.Anatomy;
using Foci.Numerics;

namespace Foci.Inverse.Linear;

/// <summary>
/// The negative discrete Laplacian of a source space. On a grid it joins the six face neighbours, with no current
/// outside. A surface or a loose set of points has no outside, so 5% on the diagonal keeps it invertible.
/// </summary>
internal sealed class SourceLaplacian
{
    private const int Strip = 32;
    private const int Faces = 6;
    private const double Leak = 0.05;

    /// <summary>In grid steps: between a neighbour across a face and one across an edge.</summary>
    private const double FaceReach = 1.2;

    private readonly int[][] neighbors;
    private readonly double[] diagonal;

    public SourceLaplacian(SourceSpace sources)
    {
        bool isGrid = sources.Cells is not null;
        int[] AcrossFaces(int[] near, int point) =>
            [
                .. near.Where(other =>
                    (sources.Points[other] - sources.Points[point]).Norm < FaceReach * sources.Spacing.Meters
                ),
            ];
        neighbors = isGrid ? [.. sources.Neighbors().Select(AcrossFaces)] : sources.Neighbors();

        double usual = Math.Max(1, neighbors.Average(near => near.Length));
        double OffGrid(int count) => count == 0 ? usual : count + (Leak * usual);
        diagonal = [.. neighbors.Select(near => isGrid ? Math.Max(Faces, near.Length) : OffGrid(near.Length))];
    }

    public double IsolatedShare => neighbors.Count(near => near.Length == 0) / (double)neighbors.Length;

    /// <summary>Applies the inverse by conjugate gradients, on strips of columns that fit the cache.</summary>
    /// <param name="rows">In equal groups, one group a point.</param>
    public Matrix Solve(Matrix rows)
    {
        int count = neighbors.Length;
        int columns = rows.Data.Length / count;
        Matrix byPoint = new(count, columns, rows.Data);
        Matrix result = new(count, columns);
        Workers.For((columns + Strip - 1) / Strip, strip =>
        {
            Matrix rest = byPoint.ColumnRange(strip * Strip, Math.Min(Strip, columns - (strip * Strip)));
            Matrix solution = new(count, rest.Columns);
            Matrix direction = rest.Copy();
            Matrix image = new(count, rest.Columns);
            double power = rest.SumOfSquares();
            double goal = 1e-10 * power;
            while (power > goal)
            {
                Multiply(direction.Data, image.Data);
                double step = power / TensorPrimitives.Dot<double>(direction.Data, image.Data);
                double previous = power;
                solution.AddScaled(step, direction);
                power = rest.AddScaled(-step, image).SumOfSquares();
                TensorPrimitives.MultiplyAdd(direction.Data, power / previous, rest.Data, direction.Data);
            }

            result.SetBlock(0, strip * Strip, solution);
        });
        return new(rows.Rows, rows.Columns, result.Data);
    }

    private void Multiply(double[] source, double[] target)
    {
        int width = source.Length / neighbors.Length;
        for (int point = 0; point < neighbors.Length; point++)
        {
            Span<double> sum = target.AsSpan(point * width, width);
            TensorPrimitives.Multiply(source.AsSpan(point * width, width), diagonal[point], sum);
            foreach (int other in neighbors[point])
            {
                TensorPrimitives.Subtract(sum, source.AsSpan(other * width, width), sum);
            }
        }
    }
}
