using Foci.Spikes;
using static System.FormattableString;

namespace Foci.Validation.Ossadtchi2004;

internal sealed class OssadtchiStudy : Study
{
    /// <summary>A spike that a reader sees: its peak over the background's RMS on the best channel.</summary>
    private const double Clear = 5;

    public override string Name => "ossadtchi2004";

    public override string Title => "Automatic spike detection in MEG (Ossadtchi 2004)";

    public override IReadOnlyList<StudySection> Run(StudyOptions options, RunLog log)
    {
        log.Progress(Name, 0);
        var scene = new SpikeScene(options, log);
        double[] amplitudes = options.Quick ? [Clear] : [0, 3, Clear];
        Outcome[] outcomes = [.. amplitudes.Select(amplitude => new Outcome(scene, amplitude))];
        log.Progress(Name, 0.5);
        StudySection[] stages = StagesSection.Run(scene, options);
        log.Progress(Name, 0.9);
        StudySection significance = ClusterNull.Section(options);
        log.Progress(Name, 1);
        return
        [
            Sweep(scene, outcomes),
            SpikynessSection.Run(outcomes[^1].Case.Filtered, outcomes[^1].Published),
            .. stages,
            significance,
        ];
    }

    private static StudySection Sweep(SpikeScene scene, Outcome[] outcomes)
    {
        static StudyRow[] Rows(Outcome outcome) =>
            [
                new(Invariant($"Peak {outcome.Amplitude}: default chain"), "", outcome.Describe(outcome.Default)),
                new(Invariant($"Peak {outcome.Amplitude}: published chain"), "", outcome.Describe(outcome.Published)),
            ];
        StudySeries Curve(string name, Func<Outcome, Detection> chain) =>
            new(name, [.. outcomes.Select(outcome => (outcome.Amplitude, outcome.Case.Score(chain(outcome)).Percent))]);

        StudySeries[] curves =
        [
            Curve("Default chain", outcome => outcome.Default),
            Curve("Published chain", outcome => outcome.Published),
        ];
        string method =
            $"{scene.Describe()} The paper gives no amplitude, so these rows have no verdict. Peaks are multiples of the background's RMS on the best channel, and both chains have their default settings.";
        return new("The simulated recording", method, [.. outcomes.SelectMany(Rows)])
        {
            Plots = [new("Sensitivity by amplitude", "Peak over background RMS", "Spikes found, %", curves)],
        };
    }

    /// <summary>What both chains find at one amplitude.</summary>
    private sealed class Outcome
    {
        public Outcome(SpikeScene scene, double amplitude)
        {
            Amplitude = amplitude;
            Case = scene.Record(amplitude);
            Default = Case.Detect(new());
            Published = Case.Detect(SpikeCase.Published);
        }

        public double Amplitude { get; }

        public SpikeCase Case { get; }

        public Detection Default { get; }

        public Detection Published { get; }

        public string Describe(Detection detection) =>
            detection.Clusters is [var first, ..]
                ? Invariant(
                    $"{Case.Score(detection)}; the first of {detection.Clusters.Count} clusters is {Case.ErrorMm(first):F1} mm off"
                )
                : "no cluster";
    }
}
