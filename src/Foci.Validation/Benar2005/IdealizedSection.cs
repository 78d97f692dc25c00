using Foci.Geometry;
using Foci.Inverse.Scan;
using Foci.Inverse.Scanning;
using MathNet.Numerics.Statistics;
using static System.FormattableString;
using static Foci.Validation.Benar2005.BenarRows;

namespace Foci.Validation.Benar2005;

/// <summary>Sections IV-B and V-B.</summary>
internal static class IdealizedSection
{
    private const double CloseCorrelation = 0.9;

    /// <summary>A peak more than a grid step and a half from both dipoles has found neither.</summary>
    private const double AwayMm = 15;

    public static StudySection Run(BenarCase data, int seed)
    {
        DipoleMaps maps = Scan(data, seed);
        int points = data.Problem.Sources.Points.Count;
        double preselected = 100.0 * Scan(data, seed, preselect: true).Orders[2].ScannedPoints / points;
        OrderMap two = maps.Orders[1];
        double widening = Widening(maps.Orders[0]);
        StudyRow[] rows =
        [
            .. Misses(data, "2-source map", [0, 0], PeaksOf(data, two, 2)),
            Significant(two),
            HighestF(two, "153"),
            Blank(maps.Orders[2]),
            Courses(data, maps),
            Compare.Figures("Bootstrap F: its spread over the theoretical one", 1, widening, Tolerance.Size, "F2"),
            Compare.Figures("Points kept by preselection (%)", 30, preselected, Tolerance.Losses, "F0"),
            MusicFails(data),
            .. Misses(data, "LORETA", [10, 10], LoretaPeaks(data)),
        ];
        string method = Invariant(
            $"Two synchronous radial dipoles, left and right central, on a grid of {points} points; 43 channels, SNR 10, data and scan in the same boundary-element head. As in the paper, MUSIC and LORETA whiten by each channel's variance alone. LORETA's λ follows the measured SNR, and its error is to the nearest of its {Peaks} highest peaks."
        );
        return new("Idealized simulation", method, rows) { Plots = BenarPlots.Draw(data, maps) };
    }

    private static StudyRow Blank(OrderMap map) =>
        Compare.Claim(
            "3-source map",
            "blank",
            Invariant($"F {map.BestF:F1} against {map.Threshold:F1}"),
            "no point scores",
            map.Peaks.Count == 0
        );

    private static StudyRow Courses(BenarCase data, DipoleMaps maps)
    {
        double[] truth = data.Courses.Row(0).ToArray();
        double[] correlations =
        [
            .. maps.Sources.Select(source => Math.Abs(Correlation.Pearson(source.TimeCourse(), truth))),
        ];
        return Compare.Claim(
            "Time courses: correlation with the half sine",
            "very close",
            string.Join(", ", correlations.Select(value => Compare.Text(value, "F2"))),
            Invariant($"over {CloseCorrelation}"),
            correlations.Length > 0 && correlations.Min() > CloseCorrelation
        );
    }

    private static StudyRow MusicFails(BenarCase data)
    {
        Point<Head> peak = new Music(new() { SignalRank = 1 }).Solve(data.PartlyWhitened).Sources[0].Position;
        double[] misses = [.. data.Centers.Select(center => Miss(center, [peak]))];
        return Compare.Claim(
            "MUSIC: its peak from the dipoles",
            "between them",
            Invariant($"{misses[0]:F0} and {misses[1]:F0} mm"),
            Invariant($"over {AwayMm} mm from both"),
            misses.Min() > AwayMm
        );
    }
}
