using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Validation.Calibration;

/// <summary>How often the scan's orders and regions are right when the head that made the data is not the one that inverts them.</summary>
internal sealed class CalibrationStudy : Study
{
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
        int total = Scenarios.Length * runs;
        int done = 0;
        Outcome[] outcomes = Workers.Map(total, index =>
        {
            (int row, int run) = Math.DivRem(index, runs);
            log.Progress("Running the calibration study", (double)Interlocked.Increment(ref done) / total);
            SeededRandom random = new SeededRandom(options.Seed).Fork(row).Fork(run);
            return checkpoint.Recall($"{row} {run}", () => trial.Run(Scenarios[row], random));
        });

        List<StudyRow> rows = [];
        foreach ((Scenario scenario, Outcome[] own) in Scenarios.Zip(outcomes.Chunk(runs)))
        {
            rows.AddRange(new ScenarioRows(scenario, own).All(trial.Channels));
        }

        return [new("Orders and regions", Method(options, trial, runs), rows)];
    }

    private static string Method(StudyOptions options, CalibrationTrial trial, int runs)
    {
        string background = options.BackgroundPath is null ? "simulated" : "the given";
        string head = options.HeadPath is null
            ? "a randomly deformed template"
            : "the given head by the electrodes' affine fit";
        return Invariant($"{runs} runs a row. Each averages {CalibrationTrial.Events} random sections ")
            + Invariant($"of {background} background on {trial.Channels} channels, ")
            + Invariant($"and scans {trial.Points} points of the template. ")
            + $"Sources lie anywhere on its cortex, carried into {head}, "
            + "with a skull of another conductivity and each electrode 5 mm out of place. "
            + "Brackets hold 95% binomial intervals.";
    }
}
