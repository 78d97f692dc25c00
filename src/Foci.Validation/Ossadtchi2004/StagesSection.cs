using Foci.Spikes;
using static System.FormattableString;

namespace Foci.Validation.Ossadtchi2004;

/// <summary>Figure 3: what each stage of the published chain removes, with each threshold as high as keeps over 98% of the spikes.</summary>
internal sealed class StagesSection
{
    private const double LowestThreshold = 2.5;
    private const double LowestFit = 0.5;
    private const double PublishedFit = 0.95;
    private const double KeptPercent = 98;
    private const double PublishedFalse = 0.3;

    /// <summary>Peaks over background RMS. The faintest that the first stage can find leaves the others the most to do.</summary>
    private static readonly double[] Amplitudes = [2, 2.5, 3, 4, 5];

    private static readonly double[] Thresholds =
    [
        .. Enumerable.Range(0, 150).Select(step => LowestThreshold * Math.Pow(1.02, step)),
    ];
    private static readonly double[] Fits = [.. Enumerable.Range(0, 500).Select(step => LowestFit + (step / 1000.0))];

    private readonly SpikeCase recording;
    private readonly int components;
    private readonly IReadOnlyList<DetectedEvent> candidates;
    private readonly double threshold;
    private readonly double fit;
    private readonly DetectionOptions options;

    private StagesSection(SpikeCase recording, int components)
    {
        this.recording = recording;
        this.components = components;
        options = SpikeCase.Published with { Threshold = LowestThreshold, ComponentCount = components };
        candidates = recording.Detect(options).Candidates;
        threshold = Thresholds.LastOrDefault(height => First(height).Percent > KeptPercent, LowestThreshold);
        fit = Fits.LastOrDefault(least => Second(least).Percent > KeptPercent, LowestFit);
    }

    public static StudySection[] Run(SpikeScene scene, StudyOptions options)
    {
        // The paper does not say how many components it keeps, only that RAP-MUSIC takes four dimensions of them.
        int[] counts = options.Quick ? [15] : [5, 15];
        double[] amplitudes = options.Quick ? Amplitudes[2..] : Amplitudes;
        return [.. counts.Select(count => AtTheFaintest(scene, amplitudes, count))];
    }

    private static StudySection AtTheFaintest(SpikeScene scene, double[] amplitudes, int components)
    {
        for (int step = 0; ; step++)
        {
            var stages = new StagesSection(scene.Record(amplitudes[step]), components);
            if (stages.First(LowestThreshold).Percent > KeptPercent || step == amplitudes.Length - 1)
            {
                return stages.Section(amplitudes[step]);
            }
        }
    }

    private static StudySeries Curve(string name, IEnumerable<OperatingPoint> points) =>
        new(name, [.. points.Select(point => (point.FalsePerSpike, point.Percent)).Distinct().Order()]);

    private static StudyRow Improves(string stage, OperatingPoint before, OperatingPoint after)
    {
        bool halves = before.FalsePerSpike > 0 && after.FalsePerSpike <= before.FalsePerSpike / 2;
        bool isAsSensitive = Tolerance.Sensitivity.Judge(before.Percent, after.Percent) != Verdict.Worse;
        string criterion = $"half or fewer; {Tolerance.Sensitivity.Text}";
        return Compare.Claim(stage, "substantially fewer false", $"{after}", criterion, halves && isAsSensitive);
    }

    private OperatingPoint First(double height) => recording.Score(candidates.Where(found => found.Height >= height));

    private OperatingPoint Second(double leastFit) =>
        recording.Score(
            candidates.Where(found => found.Height >= threshold && found.GoodnessOfFit >= leastFit * leastFit)
        );

    private StudySection Section(double amplitude)
    {
        OperatingPoint third = recording.Score(
            recording.Detect(options with { Threshold = threshold, MinimumFit = fit })
        );
        StudyRow[] rows =
        [
            new(Invariant($"1. Threshold of {threshold:F1} deviations"), "", $"{First(threshold)}"),
            Improves(Invariant($"2. Dipole fit of {100 * fit:F1}%"), First(threshold), Second(fit)),
            Improves("3. Significant clusters", Second(fit), third),
            Compare.Figures("Spikes found in the end (%)", KeptPercent, third.Percent, Tolerance.Sensitivity),
            Compare.Figures(
                "False per spike in the end",
                PublishedFalse,
                third.FalsePerSpike,
                Tolerance.FalseCount,
                "F2"
            ),
            new(Invariant($"Stage 2 with the patients' fit of {100 * PublishedFit}%"), "", $"{Second(PublishedFit)}"),
        ];
        StudySeries[] curves =
        [
            Curve("1. Threshold", Thresholds.Select(First)),
            Curve("2. Dipole fit", Fits.Select(Second)),
            Curve("3. Clusters", [third]) with
            {
                Joined = false,
            },
        ];
        string method = Invariant(
            $"The published chain on spikes that peak at {amplitude} times the background's RMS. As in the paper, the threshold keeps over {KeptPercent}% of the spikes and the least dipole fit is varied; the rows take the highest of each that does so."
        );
        return new($"The three stages, on {components} components (figure 3)", method, rows)
        {
            Plots = [new("ROC of each stage", "False events per true spike", "Spikes found, %", curves)],
        };
    }
}
