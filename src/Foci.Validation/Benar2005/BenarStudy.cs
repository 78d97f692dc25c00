using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse.Linear;
using Foci.Inverse.Scan;
using Foci.Inverse.Scanning;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Simulation;
using Foci.Workflows;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Foci.Validation.Benar2005;

/// <summary>The two simulations of Bénar 2005, with the paper's own thresholds, beside MUSIC and LORETA.</summary>
internal sealed class BenarStudy : Study
{
    public override string Name => "benar2005";

    public override string Title => "Bénar 2005: statistical maps for EEG dipolar source localization";

    public override IReadOnlyList<StudySection> Run(StudyOptions options, RunLog log)
    {
        var headOptions = new HeadOptions
        {
            Head = options.HeadPath,
            Grid = Length.FromMillimeters(options.Quick ? 15 : 10),
            Conductivities = new() { Skull = 0.0083 },
        };
        LeadField ideal = HeadSetup.LeadField(HeadSetup.Place(SensorArrays.Eeg(43), headOptions), headOptions, log);
        (PlacedHead head, MemoryRecording background) = EegBackground.Load(
            options,
            headOptions,
            SensorArrays.Eeg(43),
            BenarCase.RateHz,
            log
        );
        LeadField real = options.BackgroundPath is null ? ideal : HeadSetup.LeadField(head, headOptions, log);
        var random = new SeededRandom(options.Seed);
        return
        [
            Idealized(BenarCase.Idealized(ideal, random.Fork(0)), options.Seed),
            .. ((int[])[100, 50]).Select(snr =>
                Realistic(BenarCase.Realistic(real, background, snr, random.Fork(1)), snr, options)
            ),
        ];
    }

    private static DipoleMaps Scan(BenarCase data, int seed, bool preselect = false) =>
        new DipoleScan(
            new()
            {
                Thresholds = Thresholds.Paper,
                Preselect = preselect,
                Seed = seed,
            }
        ).Solve(data.Problem);

    private static StudySection Idealized(BenarCase data, int seed)
    {
        DipoleMaps maps = Scan(data, seed);
        OrderMap preselected = Scan(data, seed, preselect: true).Orders[2];
        int points = data.Problem.Sources.Points.Count;
        double[] peaks = Misses(data, PeaksOf(data, maps.Orders[1]).Take(2));
        double[] music = Misses(
            data,
            new Music(new() { SignalRank = 1 })
                .Solve(data.PartlyWhitened)
                .Sources.Take(1)
                .Select(source => source.Position)
        );
        double[] loreta = Misses(data, LoretaPeaks(data));
        double[] correlations =
        [
            .. maps.Sources.Select(source =>
                Math.Abs(Correlation.Pearson(source.TimeCourse(), data.Courses.Row(0).ToArray()))
            ),
        ];
        return new(
            "Idealized simulation",
            Invariant(
                $"Two synchronous radial dipoles, left and right central, on a grid of {points} points; 43 channels, SNR 10, data and scan in the same boundary-element head. As in the paper, MUSIC and LORETA whiten by each channel's variance alone."
            ),
            [
                new(
                    "Two-source map: its two highest peaks from the dipoles",
                    "at both",
                    InMillimeters(peaks),
                    peaks.Max() < 1
                ),
                new(
                    "Two-source map: highest F, and threshold",
                    "153",
                    BestF(maps.Orders[1]),
                    maps.Orders[1].BestF > maps.Orders[1].Threshold
                ),
                new(
                    "Three-source map",
                    "blank",
                    Invariant(
                        $"{maps.Orders[2].Scores.Count(score => score > 0)} points score; F {BestF(maps.Orders[2])}"
                    ),
                    maps.Orders[2].Peaks.Count == 0
                ),
                new(
                    "Time courses: correlation with the half sine",
                    "very close",
                    string.Join(", ", correlations.Select(value => Invariant($"{value:F2}"))),
                    correlations.Length > 0 && correlations.Min() > 0.9
                ),
                new("Points kept by preselection", "251 of 836", $"{preselected.ScannedPoints} of {points}"),
                new(
                    "MUSIC: its peak from the dipoles",
                    "one peak, between them",
                    InMillimeters(music),
                    music.Min() > 15
                ),
                new(
                    "Nearest of LORETA's five highest peaks",
                    "10 mm too low",
                    InMillimeters(loreta),
                    loreta.Max() < 25
                ),
            ]
        )
        {
            Plots = [.. maps.Orders.Select(NullPlot), CoursePlot(data, maps)],
        };
    }

    private static StudySection Realistic(BenarCase data, int snr, StudyOptions options)
    {
        DipoleMaps maps = Scan(data, options.Seed);
        OrderMap highest = maps.Orders.Last(map => map.Order == 1 || map.Peaks.Count > 0);
        double[] peaks = Misses(data, PeaksOf(data, highest).Take(5));
        double[] music = Misses(
            data,
            new Music(new() { SignalRank = 2 }).Solve(data.PartlyWhitened).Sources.Select(source => source.Position)
        );
        double[] loreta = Misses(data, LoretaPeaks(data));
        double widening =
            maps.Orders[0].Null!.Draws.StandardDeviation() / Math.Sqrt(2 / maps.Orders[0].Null!.Theoretical.Numerator);
        return new(
            $"Realistic simulation at SNR {snr}",
            $"A temporal and a weaker, later frontal patch of 13 mm, in {(options.BackgroundPath is null ? "simulated" : "the given")} background. The paper's text has SNR 100 and its figure 50. Distances are to the temporal patch, then to the frontal one.",
            [
                new(
                    "Two-source map: highest F, and threshold",
                    "48.3",
                    BestF(maps.Orders[1]),
                    maps.Orders[1].BestF > maps.Orders[1].Threshold
                ),
                new(
                    "Three-source map: highest F, and threshold",
                    "5.8, significant",
                    BestF(maps.Orders[2]),
                    maps.Orders[2].BestF > maps.Orders[2].Threshold
                ),
                new(
                    "The second source adds more than the third",
                    "yes",
                    maps.Orders[1].BestF > maps.Orders[2].BestF ? "yes" : "no",
                    maps.Orders[1].BestF > maps.Orders[2].BestF
                ),
                new(
                    $"Nearest of the {highest.Order}-source map's five highest peaks",
                    "on it; 10 mm low",
                    InMillimeters(peaks),
                    peaks.Max() < 20
                ),
                new("Nearest MUSIC peak", "10 mm low; on it", InMillimeters(music), music.Max() < 20),
                new(
                    "Nearest of LORETA's five highest peaks",
                    "10 mm low; 20 mm low",
                    InMillimeters(loreta),
                    loreta.Max() < 30
                ),
                new(
                    "Bootstrap F against the theoretical one",
                    "broader",
                    Invariant($"{widening:F1} times as wide"),
                    widening > 1
                ),
            ]
        )
        {
            Plots = [.. maps.Orders.Select(NullPlot), CoursePlot(data, maps)],
        };
    }

    private static IEnumerable<Point<Head>> PeaksOf(BenarCase data, OrderMap map) =>
        map.Peaks.Select(point => data.Problem.Sources.Points[point]);

    /// <summary>From the map, since a weak source is below the half of the maximum at which an image's reported peaks end.</summary>
    private static IEnumerable<Point<Head>> LoretaPeaks(BenarCase data) =>
        data
            .Problem.Sources.LocalMaxima(new Loreta().Solve(data.PartlyWhitened).Map!)
            .Take(5)
            .Select(point => data.Problem.Sources.Points[point]);

    private static double[] Misses(BenarCase data, IEnumerable<Point<Head>> found) =>
        [
            .. data.Centers.Select(center =>
                found
                    .Select(point => point.DistanceTo(center).Millimeters)
                    .DefaultIfEmpty(double.PositiveInfinity)
                    .Min()
            ),
        ];

    private static string InMillimeters(double[] distances) =>
        string.Join(
            " and ",
            distances.Select(distance => double.IsFinite(distance) ? Invariant($"{distance:F0} mm") : "none")
        );

    private static string BestF(OrderMap map) => Invariant($"{map.BestF:F1} against {map.Threshold:F1}");

    private static StudyPlot CoursePlot(BenarCase data, DipoleMaps maps)
    {
        StudySeries Series(string name, double[] course) =>
            new(
                name,
                [
                    .. course.Select(
                        (value, sample) => (1000 * data.Problem.TimeOf(sample), value / course.Max(Math.Abs))
                    ),
                ]
            );
        return new(
            "Time courses (figs. 5 and 7)",
            "ms",
            "Share of the peak",
            [
                .. Enumerable
                    .Range(0, 2)
                    .Select(source => Series($"True source {source + 1}", data.Courses.Row(source).ToArray())),
                .. maps.Sources.Select((source, index) => Series($"Fitted source {index + 1}", source.TimeCourse())),
            ]
        );
    }

    private static StudyPlot NullPlot(OrderMap map)
    {
        const int Bins = 40;
        BootstrapNull distribution = map.Null!;
        double width = distribution.Draws[^5] / Bins;
        StudySeries Density(string name, Func<double, double> tail) =>
            new(
                name,
                [
                    .. Enumerable
                        .Range(0, Bins)
                        .Select(bin => ((bin + 0.5) * width, (tail(bin * width) - tail((bin + 1) * width)) / width)),
                ]
            );
        return new(
            $"F of order {map.Order} under the null hypothesis (fig. 3)",
            "F",
            "Density",
            [
                Density("Bootstrap", f =>
                    (double)distribution.Draws.Count(draw => draw >= f) / distribution.Draws.Count
                ) with
                {
                    Joined = false,
                },
                Density("Fitted", distribution.Fitted.Tail),
                Density("White noise", distribution.Theoretical.Tail),
            ]
        );
    }
}
