using System.Numerics.Tensors;
using Foci.Anatomy;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Linear;
using Foci.Numerics;

namespace Foci.Statistics;

/// <summary>The noise-normalized minimum norm (Darvas 2004, eq. 14) as one matrix, with any smoothing of its currents built in.</summary>
internal static class SmoothedKernel
{
    private const double Depth = 0.8;
    private const double Lambda = 1.0 / 9;
    private const int MostSteps = 2000;

    /// <summary>It takes nothing from the data, not even its regularization, so it is the same under every relabelling of them.</summary>
    public static SourceGain Build(InverseProblem problem, Length width)
    {
        var gain = SourceGain.ForProblem(problem);
        double[] weights = gain.DepthWeights(Depth);
        Matrix kernel = Smooth(
            new LinearInverse(gain.ScaleEach(weights, gain.Rows), rows => gain.ScaleEach(weights, rows)).Kernel(Lambda),
            problem.Sources,
            width
        );
        return gain with
        {
            Rows = gain.ScaleEach(
                [.. gain.Powers(kernel).Select(variance => variance > 0 ? 1 / Math.Sqrt(variance) : 0)],
                kernel
            ),
        };
    }

    /// <summary>Diffusion between neighbours, along the surface where there is one, for as long as makes a Gaussian of this width.</summary>
    internal static Matrix Smooth(Matrix rows, SourceSpace sources, Length width)
    {
        int[][] neighbors = width.Meters > 0 ? sources.Neighbors() : [];
        double[] squares =
        [
            .. neighbors.SelectMany(
                (others, point) =>
                    others.Select(other => Math.Pow((sources.Points[other] - sources.Points[point]).Norm, 2))
            ),
        ];
        if (squares.Length == 0)
        {
            return rows;
        }

        // A step that moves the share s of each value adds s times the mean squared edge to the variance over all dimensions.
        double shares =
            (sources.Triangles is null ? 3 : 2) * width.Meters * width.Meters / (8 * Math.Log(2)) / squares.Average();
        int steps = (int)Math.Clamp(Math.Ceiling(2 * shares), 1, MostSteps);
        double share = Math.Min(0.5, shares / steps);
        Matrix current = new(neighbors.Length, rows.Data.Length / neighbors.Length, [.. rows.Data]);
        Matrix next = current.Copy();
        for (int step = 0; step < steps; step++)
        {
            for (int point = 0; point < neighbors.Length; point++)
            {
                TensorPrimitives.Multiply(
                    current.Row(point),
                    neighbors[point].Length == 0 ? 1 : 1 - share,
                    next.Row(point)
                );
                foreach (int other in neighbors[point])
                {
                    TensorPrimitives.MultiplyAdd(
                        current.Row(other),
                        share / neighbors[point].Length,
                        next.Row(point),
                        next.Row(point)
                    );
                }
            }

            (current, next) = (next, current);
        }

        return new(rows.Rows, rows.Columns, current.Data);
    }
}
