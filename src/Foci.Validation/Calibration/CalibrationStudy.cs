using Foci.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Foci.Validation.Calibration;

/// <summary>How often the scan's orders and regions are right when the head that made the data is not the one that inverts them.</summary>
internal sealed class CalibrationStudy : Study
{
    private const double FoundWithinMm = 25;
    private const int LeastChannelsForPairs = 30;

    private static readonly Scenario[] Scenarios =
    [
        new("No source", 0),
        new("Dipole, SNR 10", 1, Snr: 10),
        new("Dipole, SNR 100", 1, Snr: 100),
        new("Patch, SNR 10", 1, IsPatch: true, Snr: 10),
        new("Patch, SNR 100", 1, IsPatch: true, Snr: 100),
        new("Synchronous pair, SNR 30", 2, Snr: 30),
    ];

    public override string Name => "calibration";

    public override string Title => "Do the scan's thresholds and confidence regions hold?";

    public override bool IsPaper => false;

    public override IReadOnlyList<StudySection> Run(StudyOptions options, RunLog log)
    {
        var trial = new CalibrationTrial(options, log);
        var checkpoint = new Checkpoint<Outcome>(options);
        int runs = options.Runs ?? (options.Quick ? 8 : 200);
        int done = 0;
        Outcome[] outcomes = Workers.Map(Scenarios.Length * runs, index =>
        {
            (int row, int run) = Math.DivRem(index, runs);
            log.Progress(
                "Running the calibration study",
                (double)Interlocked.Increment(ref done) / (Scenarios.Length * runs)
            );
            return checkpoint.Recall($"{row} {run}", () =>
                trial.Run(Scenarios[row], new SeededRandom(options.Seed).Fork(row).Fork(run))
            );
        });
        string method =
            Invariant(
                $"{runs} runs a row. Each averages {CalibrationTrial.Events} random sections of {(options.BackgroundPath is null ? "simulated" : "the given")} background on {trial.Channels} channels, "
            )
            + Invariant(
                $"and scans {trial.Points} points of the template. Sources lie anywhere on its cortex, carried into {(options.HeadPath is null ? "a randomly deformed template" : "the given head by the electrodes' affine fit")}, "
            )
            + "with a skull of another conductivity and each electrode 5 mm out of place. Brackets hold 95% binomial intervals.";
        return
        [
            new(
                "Orders and regions",
                method,
                [
                    .. Scenarios
                        .Zip(outcomes.Chunk(runs), (scenario, row) => Rows(scenario, row, trial.Channels))
                        .SelectMany(rows => rows),
                ]
            ),
        ];
    }

    private static IEnumerable<StudyRow> Rows(Scenario scenario, Outcome[] outcomes, int channels)
    {
        StudyRow Rate(
            string what,
            IEnumerable<bool> events,
            string target = "",
            Func<double, (double Low, double High), bool>? holds = null
        )
        {
            bool[] all = [.. events];
            int count = all.Count(happened => happened);

            // Clopper and Pearson 1934.
            (double Low, double High) interval = (
                count == 0 ? 0 : Beta.InvCDF(count, all.Length - count + 1, 0.025),
                count == all.Length ? 1 : Beta.InvCDF(count + 1, all.Length - count, 0.975)
            );
            double share = (double)count / Math.Max(1, all.Length);
            return new(
                $"{scenario.Name}: {what}",
                target,
                Invariant($"{100 * share:0.#}% [{100 * interval.Low:0}, {100 * interval.High:0}]"),
                holds?.Invoke(share, interval)
            );
        }

        if (scenario.Sources == 0)
        {
            yield return Rate(
                "one is claimed",
                outcomes.Select(outcome => outcome.Order > 0),
                "≤ 5%, within sampling error",
                (_, interval) => interval.Low <= 0.05
            );
            yield return Rate("one is claimed by the paper's test", outcomes.Select(outcome => outcome.PaperOrder > 0));
            yield break;
        }

        if (scenario.Sources == 1)
        {
            yield return Rate("none is claimed", outcomes.Select(outcome => outcome.Order == 0), "≤ 5%", (share, _) =>
                share <= 0.05
            );
            yield return Rate(
                "two or more are claimed",
                outcomes.Select(outcome => outcome.Order > 1),
                "≤ 10%",
                (share, _) => share <= 0.1
            );
            yield return Rate(
                "two are claimed by the paper's test",
                outcomes.Select(outcome => outcome.PaperOrder > 1)
            );
        }
        else
        {
            bool applies = channels >= LeastChannelsForPairs;
            yield return Rate("two or more are claimed", outcomes.Select(outcome => outcome.Order > 1));
            yield return Rate(
                $"both are found within {FoundWithinMm} mm",
                outcomes.Select(outcome => outcome.Errors.Count(error => error <= FoundWithinMm) == 2),
                applies ? "≥ 80%" : "",
                applies ? (share, _) => share >= 0.8 : null
            );
        }

        yield return Rate(
            "the 95% region holds the centre",
            outcomes.SelectMany(outcome => outcome.Covered),
            "90 to 99%",
            (share, _) => share is >= 0.9 and <= 0.99
        );
        yield return new(
            $"{scenario.Name}: median region and error",
            "",
            Invariant(
                $"{outcomes.SelectMany(outcome => outcome.Volumes).Median():F0} cm³, {outcomes.SelectMany(outcome => outcome.Errors).Median():F1} mm"
            )
        );
    }
}
