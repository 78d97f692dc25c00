using Foci.Inverse;
using Foci.Inverse.Scan;
using Foci.Inverse.Scanning;
using static System.FormattableString;
using static Foci.Validation.Benar2005.BenarRows;

namespace Foci.Validation.Benar2005;

/// <summary>Sections IV-C and V-C.</summary>
internal static class RealisticSection
{
    public static StudySection Run(BenarCase data, int snr, StudyOptions options)
    {
        DipoleMaps maps = Scan(data, options.Seed);
        OrderMap two = maps.Orders[1];
        OrderMap three = maps.Orders[2];
        OrderMap highest = maps.Orders.Last(map => map.Order == 1 || map.Peaks.Count > 0);
        SourceEstimate music = new Music(new() { SignalRank = 2 }).Solve(data.PartlyWhitened);
        StudyRow[] rows =
        [
            Significant(two),
            HighestF(two, "48.3"),
            Significant(three),
            HighestF(three, "5.8"),
            SecondAddsMore(two, three),
            .. Misses(data, $"{highest.Order}-source map", [0, 10], PeaksOf(data, highest, Peaks)),
            .. Misses(data, "MUSIC", [10, 0], [.. music.Sources.Select(source => source.Position)]),
            .. Misses(data, "LORETA", [10, 20], LoretaPeaks(data)),
            Broader(maps.Orders[0]),
        ];
        string origin = options.BackgroundPath is null ? "simulated" : "the given";
        string method =
            $"A temporal and a weaker, later frontal patch of 13 mm, in {origin} background. The paper's text has SNR 100 and its figure 50. Its errors are in height alone; ours are whole distances, to the nearest of a map's {Peaks} highest peaks.";
        return new($"Realistic simulation at SNR {snr}", method, rows) { Plots = BenarPlots.Draw(data, maps) };
    }

    private static StudyRow SecondAddsMore(OrderMap two, OrderMap three) =>
        Compare.Claim(
            "The second source's F over the third's",
            "much higher",
            Invariant($"{two.BestF / three.BestF:F1} times"),
            "twice or more",
            two.BestF >= 2 * three.BestF
        );

    private static StudyRow Broader(OrderMap map)
    {
        double widening = Widening(map);
        return Compare.Claim(
            "Bootstrap F: its spread over the theoretical one",
            "broader",
            Compare.Text(widening, "F2"),
            $"beyond {Tolerance.Size.Text}",
            widening > 1 + Tolerance.Size.Relative
        );
    }
}
