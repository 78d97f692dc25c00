using Foci.Geometry;
using Foci.Inverse.Linear;
using Foci.Inverse.Scan;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Foci.Validation.Benar2005;

/// <summary>What both simulations measure.</summary>
internal static class BenarRows
{
    /// <summary>A source counts as found by the nearest of this many of a map's highest peaks.</summary>
    public const int Peaks = 5;

    public static DipoleMaps Scan(BenarCase data, int seed, bool preselect = false) =>
        new DipoleScan(
            new()
            {
                Thresholds = Thresholds.Paper,
                Preselect = preselect,
                Seed = seed,
            }
        ).Solve(data.Problem);

    public static Point<Head>[] PeaksOf(BenarCase data, OrderMap map, int count) =>
        [.. map.Peaks.Take(count).Select(point => data.Problem.Sources.Points[point])];

    /// <summary>From the map, since a weak source is below the half of the maximum at which an image's reported peaks end.</summary>
    public static Point<Head>[] LoretaPeaks(BenarCase data)
    {
        var loreta = new Loreta(new() { Regularization = Regularization.Measured });
        IReadOnlyList<int> maxima = data.Problem.Sources.LocalMaxima(loreta.Solve(data.PartlyWhitened).Map!);
        return [.. maxima.Take(Peaks).Select(point => data.Problem.Sources.Points[point])];
    }

    /// <summary>In mm; NaN where nothing was found.</summary>
    public static double Miss(Point<Head> center, IEnumerable<Point<Head>> found) =>
        found.Select(point => point.DistanceTo(center).Millimeters).DefaultIfEmpty(double.NaN).Min();

    /// <summary>A row for each of the two sources.</summary>
    public static IEnumerable<StudyRow> Misses(
        BenarCase data,
        string method,
        double[] published,
        Point<Head>[] found
    ) =>
        data.Centers.Select(
            (center, source) =>
                Compare.Figures(
                    $"{method}: error at the {data.Names[source]} source (mm)",
                    published[source],
                    Miss(center, found),
                    Tolerance.PeakDistance,
                    "F0"
                )
        );

    public static StudyRow Significant(OrderMap map) =>
        Compare.Claim(
            $"{map.Order}-source map",
            "significant",
            Invariant($"F {map.BestF:F1} against {map.Threshold:F1}"),
            "over its threshold",
            map.BestF > map.Threshold
        );

    public static StudyRow HighestF(OrderMap map, string published) =>
        Compare.NotComparable(
            $"{map.Order}-source map: highest F",
            published,
            Compare.Text(map.BestF, "F1"),
            "F depends on the noise and the head"
        );

    /// <summary>The spread of the bootstrap's F over that for white noise.</summary>
    public static double Widening(OrderMap map)
    {
        FDistribution white = map.Null!.Theoretical;
        return map.Null.Draws.StandardDeviation() / new FisherSnedecor(white.Numerator, white.Denominator).StdDev;
    }
}
