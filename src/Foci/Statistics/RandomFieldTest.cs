using System.Numerics.Tensors;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace Foci.Statistics;

/// <summary>
/// A t map over the cortex of the window's mean current against that before the event, with the threshold of random field
/// theory (Darvas 2004, fig. 6d). The source space must be a surface with fixed orientations.
/// </summary>
public sealed class RandomFieldTest(InverseProblem problem, StatisticsOptions? options = null)
{
    internal static readonly Length DefaultSmoothing = Length.FromMillimeters(20);

    private readonly double alpha = (options ?? new()).Alpha;

    private readonly Triangle[] triangles = problem.Sources is { Triangles: { } all, Orientations: not null }
        ?
        [
            .. all.DistinctBy(corners =>
                (
                    corners.A + corners.B + corners.C,
                    Math.Min(corners.A, Math.Min(corners.B, corners.C)),
                    Math.Max(corners.A, Math.Max(corners.B, corners.C))
                )
            ),
        ]
        : throw new InputException(
            "Random-field thresholds need sources on a cortical surface, with fixed orientations. Use a head that has a cortex."
        );

    private readonly SourceGain kernel = SmoothedKernel.Build(problem, options?.Smoothing ?? DefaultSmoothing);

    /// <summary>The map holds |t|, and the test is two-sided.</summary>
    /// <param name="trials">Shaped like the problem's average; null for its own.</param>
    public SignificanceMap Run(IReadOnlyList<Matrix>? trials = null)
    {
        Matrix currents =
            kernel.Rows * SingleTrials.AfterLessBefore(problem, trials ?? problem.Average.Trials).WindowMeans();
        int count = currents.Columns;
        var values = new double[currents.Rows];
        for (int point = 0; point < currents.Rows; point++)
        {
            // Each row becomes its residuals, scaled to length one.
            Span<double> row = currents.Row(point);
            double mean = TensorPrimitives.Sum<double>(row) / count;
            TensorPrimitives.Subtract(row, mean, row);
            double scale = TensorPrimitives.Norm<double>(row) is > 0 and var norm ? 1 / norm : 0;
            TensorPrimitives.Multiply(row, scale, row);
            values[point] = Math.Abs(mean) * scale * Math.Sqrt(count * (count - 1.0));
        }

        var field = StudentField.FromResiduals(currents, triangles, count - 1);
        return new(values, field.Threshold(alpha), field.PValue(values.Max()));
    }
}

/// <summary>A t field on a surface, by its Lipschitz-Killing curvatures: Euler characteristic, half the boundary, and area.</summary>
internal sealed record StudentField(int Points, int Freedom, double Euler, double HalfBoundary, double Area)
{
    /// <summary>
    /// Worsley 1999: with distances measured between the points' normalized residuals, the field is equally smooth everywhere,
    /// however unevenly the inverse blurs it.
    /// </summary>
    public static StudentField FromResiduals(Matrix residuals, IReadOnlyList<Triangle> triangles, int freedom)
    {
        Dictionary<(int, int), double> edges = [];
        double Edge(int a, int b) =>
            edges[(Math.Min(a, b), Math.Max(a, b))] = TensorPrimitives.Distance<double>(
                residuals.Row(a),
                residuals.Row(b)
            );

        double area = 0;
        double halfPerimeters = 0;
        foreach ((int a, int b, int c) in triangles)
        {
            double x = Edge(a, b);
            double y = Edge(b, c);
            double z = Edge(c, a);
            double half = (x + y + z) / 2;
            area += Math.Sqrt(Math.Max(0, half * (half - x) * (half - y) * (half - z)));
            halfPerimeters += half;
        }

        // Handles and overlaps of a coarse mesh count as negative, and are given no credit.
        return new(
            residuals.Rows,
            freedom,
            Math.Max(1, residuals.Rows - edges.Count + triangles.Count),
            Math.Max(0, edges.Values.Sum() - halfPerimeters),
            area
        );
    }

    /// <summary>Of |t| anywhere: the expected Euler characteristic (Worsley 1996, table 2), or Bonferroni's bound where that is lower.</summary>
    public double PValue(double t)
    {
        double tail = StudentT.CDF(0, 1, Freedom, -t);
        double decay = Math.Pow(1 + (t * t / Freedom), -(Freedom - 1) / 2.0);
        double ratio =
            Math.Exp(SpecialFunctions.GammaLn((Freedom + 1) / 2.0) - SpecialFunctions.GammaLn(Freedom / 2.0))
            / Math.Sqrt(Freedom / 2.0);
        double expected =
            (Euler * tail)
            + (HalfBoundary * decay / (2 * Math.PI))
            + (Area * ratio * t * decay / Math.Pow(2 * Math.PI, 1.5));
        return Math.Min(1, 2 * Math.Min(expected, Points * tail));
    }

    public double Threshold(double alpha) => Bisection.FindRoot(t => PValue(t) - alpha, 0.5, 1e4, 1e-8, 200);
}
