using Foci.Numerics;
using Foci.Spikes;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using static System.FormattableString;
using Matrix = Foci.Numerics.Matrix;

namespace Foci.Validation.Ossadtchi2004;

internal sealed class OssadtchiStudy : Study
{
    /// <summary>Spike peaks as multiples of the background's RMS: the stated case, and one faint enough for the stages to differ.</summary>
    private const double Stated = 5;
    private const double Faint = 1;

    private const double LowestThreshold = 3;
    private const double LeastSensitivity = 0.98;
    private const double MostFalsePerSpike = 0.3;
    private const int StageComponents = 5;

    private static readonly DetectionOptions Published = new() { AsPublished = true };

    public override string Name => "ossadtchi2004";

    public override string Title => "Automatic spike detection in MEG (Ossadtchi 2004)";

    public override IReadOnlyList<StudySection> Run(StudyOptions options, RunLog log)
    {
        log.Progress(Name, 0);
        var stated = new MegCase(Stated, options);
        Detection ours = stated.Detect(new());
        Detection published = stated.Detect(Published);
        List<StudySection> sections = [Detected(stated, ours, published, options), Spectra(stated, published)];
        log.Progress(Name, 0.15);
        sections.Add(Stages(new(Faint, options), options));
        log.Progress(Name, 0.55);
        sections.Add(Sweep(options));
        log.Progress(Name, 0.9);
        sections.Add(ClusterNull.Section(options));
        log.Progress(Name, 1);
        return sections;
    }

    private static string Text(OperatingPoint point) =>
        Invariant($"{100 * point.Sensitivity:F0}% at {point.FalsePerSpike:F2} false per spike");

    private static bool MeetsThePaper(OperatingPoint point) =>
        point is { Sensitivity: >= LeastSensitivity, FalsePerSpike: <= MostFalsePerSpike };

    private static StudySection Detected(MegCase meg, Detection ours, Detection published, StudyOptions options) =>
        new(
            "The simulated recording",
            Invariant(
                $"68 axial gradiometers, 250 Hz, {(options.Quick ? "100 s with 25" : "10 minutes with 100")} right temporal spikes that peak at {Stated} times the background's RMS on their best channel. The background is 48 random dipoles with order-4 autoregressive time courses, plus sensor noise; the paper fitted its own to a subject, and gives no amplitude. As there, one sphere both simulates and fits."
            ),
            [
                .. new[] { ("Default chain", ours), ("Published chain", published) }.SelectMany(run =>
                    (StudyRow[])
                        [
                            new(
                                $"{run.Item1}: sensitivity",
                                "over 98% at 0.3 false per spike",
                                Text(meg.Score(run.Item2)),
                                MeetsThePaper(meg.Score(run.Item2))
                            ),
                            new(
                                $"{run.Item1}: clusters",
                                "",
                                run.Item2.Clusters.Count == 0
                                    ? "none"
                                    : Invariant(
                                        $"{run.Item2.Clusters.Count}, the first {meg.ErrorMm(run.Item2.Clusters[0]):F1} mm from the source"
                                    )
                            ),
                        ]
                ),
            ]
        );

    private static StudySection Spectra(MegCase meg, Detection published)
    {
        Matrix channels = meg.Filtered.Read(0, (int)meg.Filtered.Info.SampleCount);
        Matrix products = channels.TimesTranspose(channels);
        var axes = DenseMatrix
            .Create(products.Rows, products.Rows, (row, column) => products[row, column] / products[0, 0])
            .Evd(Symmetricity.Symmetric)
            .EigenVectors;
        double[] raw = Spikyness(channels);
        double[] principal = Spikyness(
            Matrix.From(axes.RowCount, axes.RowCount, (row, column) => axes[column, row]) * channels
        );
        (string Name, IReadOnlyList<double> Values)[] spectra =
        [
            ("ICA", published.Spikyness),
            ("Channels", raw),
            ("SVD", principal),
        ];
        static double Fall(IReadOnlyList<double> spectrum) => spectrum[4] / spectrum[0];
        return new(
            "Spikyness spectra",
            "The largest size of each time course over its mean size (eq. 5), in falling order. The faster a spectrum falls, the fewer courses hold the spikes.",
            [
                new(
                    "Fifth value over the first, ICA",
                    "falls fastest",
                    Invariant($"{Fall(published.Spikyness):F2}"),
                    Fall(published.Spikyness) < Math.Min(Fall(raw), Fall(principal))
                ),
                new("Fifth value over the first, channels", "", Invariant($"{Fall(raw):F2}")),
                new(
                    "Fifth value over the first, SVD",
                    "slower than channels, in a patient",
                    Invariant($"{Fall(principal):F2}"),
                    Fall(principal) > Fall(raw)
                ),
            ]
        )
        {
            Plots =
            [
                new(
                    "Spikyness spectra",
                    "Rank",
                    "Spikyness over the largest",
                    [
                        .. spectra.Select(spectrum => new StudySeries(
                            spectrum.Name,
                            [.. spectrum.Values.Select((value, rank) => (rank + 1.0, value / spectrum.Values[0]))]
                        )),
                    ]
                ),
            ],
        };
    }

    private static double[] Spikyness(Matrix courses) =>
        [
            .. Workers
                .Map(courses.Rows, row =>
                    Array.ConvertAll(courses.Row(row).ToArray(), Math.Abs) is var sizes
                        ? sizes.Max() / sizes.Average()
                        : 0
                )
                .OrderDescending(),
        ];

    /// <summary>The paper's Figure 3.</summary>
    private static StudySection Stages(MegCase meg, StudyOptions options)
    {
        DetectionOptions lenient = Published with { Threshold = LowestThreshold, ComponentCount = StageComponents };
        IReadOnlyList<DetectedEvent> candidates = meg.Detect(lenient).Candidates;
        double[] thresholds = [.. Enumerable.Range(0, 120).Select(step => LowestThreshold * Math.Pow(1.025, step))];
        OperatingPoint[] first = Array.ConvertAll(thresholds, threshold =>
            meg.Score(candidates.Where(found => found.Height >= threshold))
        );

        // The paper fixes a threshold that keeps over 98% of the spikes. The lowest leaves the later stages the most to do.
        double[] fits = options.Quick ? [0.95] : [0.9, 0.95, 0.99];
        OperatingPoint Second(double fit) => meg.Score(candidates.Where(found => found.GoodnessOfFit >= fit * fit));
        OperatingPoint[] second = [.. Enumerable.Range(0, 101).Select(step => Second(0.5 + (step / 200.0)))];
        OperatingPoint[] third = Array.ConvertAll(fits, fit =>
            meg.Score(meg.Detect(lenient with { MinimumFit = fit }))
        );
        OperatingPoint one = first[0];
        OperatingPoint two = Second(0.95);
        OperatingPoint three = third[Array.IndexOf(fits, 0.95)];
        static bool Improves(OperatingPoint before, OperatingPoint after) =>
            after.FalsePerSpike < before.FalsePerSpike && after.Sensitivity >= before.Sensitivity - 0.02;
        static StudySeries Curve(string name, OperatingPoint[] points) =>
            new(name, [.. points.Select(point => (point.FalsePerSpike, point.Sensitivity)).Distinct().Order()]);
        return new(
            Invariant($"The three stages, with spikes that peak at {Faint} times the background's RMS"),
            Invariant(
                $"The published chain on the {StageComponents} spikiest components. The first curve varies the threshold; the others hold it at {LowestThreshold} standard deviations and vary the least dipole fit. The rows are for that threshold and a fit of 95%."
            ),
            [
                new("1. ICA and threshold", "", Text(one)),
                new("2. Dipole fit", "fewer false, as sensitive", Text(two), Improves(one, two)),
                new("3. Significant clusters", "fewer false, as sensitive", Text(three), Improves(two, three)),
            ]
        )
        {
            Plots =
            [
                new(
                    "ROC of each stage",
                    "False events per true spike",
                    "Sensitivity",
                    [Curve("1. Threshold", first), Curve("2. Dipole fit", second), Curve("3. Clusters", third)]
                ),
            ],
        };
    }

    private static StudySection Sweep(StudyOptions options)
    {
        double[] amplitudes = options.Quick ? [0] : [0, 0.5, 1, 2];
        (OperatingPoint Ours, OperatingPoint Published)[] points = Array.ConvertAll(amplitudes, amplitude =>
            new MegCase(amplitude, options) is var meg
                ? (meg.Score(meg.Detect(new())), meg.Score(meg.Detect(Published)))
                : default
        );
        return new(
            "Amplitude",
            "The same recording with other spike peaks, as multiples of the background's RMS, and default settings. At 0 there are no spikes.",
            [
                .. amplitudes.Zip(points, (amplitude, point) =>
                    new StudyRow(
                        Invariant($"{amplitude} times"),
                        "",
                        $"default {Text(point.Ours)}; published {Text(point.Published)}"
                    )
                ),
            ]
        )
        {
            Plots =
            [
                new(
                    "Sensitivity by amplitude",
                    "Peak over background RMS",
                    "Sensitivity",
                    [
                        new(
                            "Default chain",
                            [.. amplitudes.Zip(points, (amplitude, point) => (amplitude, point.Ours.Sensitivity))]
                        ),
                        new(
                            "Published chain",
                            [.. amplitudes.Zip(points, (amplitude, point) => (amplitude, point.Published.Sensitivity))]
                        ),
                    ]
                ),
            ],
        };
    }
}
