using System.Numerics.Tensors;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse;

/// <summary>Turns moments over a source space into an estimate with its values, map and peaks.</summary>
/// <param name="Moments">In A·m, a row for each row of <see cref="SourceGain"/> × samples.</param>
internal sealed record SourceImage(InverseProblem Problem, Matrix Moments)
{
    /// <summary>A statistic to show in place of the moments' lengths, points × samples.</summary>
    public Matrix? Statistic { get; init; }

    /// <summary>In place of the root mean square of the values over the window.</summary>
    public double[]? Map { get; init; }

    /// <summary>In place of the map, for finding and ordering peaks.</summary>
    public double[]? Ranking { get; init; }

    /// <summary>Peaks below this fraction of the highest are not reported (Phillips 2002 takes a half).</summary>
    public double PeakFloor { get; init; } = 0.5;

    /// <summary>The gain times the moments, where a method has that already.</summary>
    public Matrix? Modelled { get; init; }

    /// <summary>In place of what the whole image explains, for methods whose image is not a model of the data.</summary>
    public Func<int[], double>? FitOfPeaks { get; init; }

    public SourceEstimate ToEstimate(string method, int maxSources, IReadOnlyDictionary<string, double> details)
    {
        var gain = SourceGain.ForProblem(Problem);
        Matrix values = Statistic ?? gain.Lengths(Moments);
        double[] map = Map ?? RootMeanSquares(values);
        double[] ranking = Ranking ?? map;
        double floor = PeakFloor * ranking.Max();
        int[] peaks =
        [
            .. Problem.Sources.LocalMaxima(ranking).TakeWhile(point => ranking[point] >= floor).Take(maxSources),
        ];
        double fit = FitOfPeaks?.Invoke(peaks) ?? FitOfImage(gain);
        EstimatedSource SourceAt(int point)
        {
            Matrix own = Moments.RowRange(gain.Width * point, gain.Width);
            if (Problem.Sources.Orientations?[point] is Vec3 normal)
            {
                own = new Matrix(3, 1, [normal.X, normal.Y, normal.Z]).Mix(own);
            }

            return new(Problem.Sources.Points[point], own, TensorPrimitives.IndexOfMax<double>(values.Row(point)), fit);
        }

        return new(method, [.. peaks.Select(SourceAt)])
        {
            Map = map,
            Values = values,
            Unit = Statistic is null ? "A·m" : "",
            Details = details,
        };
    }

    public static double[] RootMeanSquares(Matrix values)
    {
        var sizes = new double[values.Rows];
        for (int point = 0; point < sizes.Length; point++)
        {
            sizes[point] = Math.Sqrt(VectorMath.Dot(values.Row(point), values.Row(point)) / values.Columns);
        }

        return sizes;
    }

    private double FitOfImage(SourceGain gain)
    {
        Matrix residual = Problem.Data - (Modelled ?? gain.Rows.TransposeTimes(Moments));
        return 1 - (residual.SumOfSquares() / Problem.Data.SumOfSquares());
    }
}
