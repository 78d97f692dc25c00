using System.Text.Json;
using Foci.Numerics;
using Foci.Spikes.Groups;

namespace Foci.Training;

/// <summary>Fits the detector's three classifiers, and writes their weights.</summary>
internal sealed class DetectorTraining
{
    private static readonly CaseCounts ShortCases = new(Without: 1800, With: 2200);

    /// <summary>Few cases without discharges have a form at all, so bouts need more of those.</summary>
    private static readonly CaseCounts LongCases = new(Without: 4500, With: 1600);

    /// <summary>Bouts are far fewer than transients or trains, and a network that is fitted as long learns them by heart.</summary>
    private static readonly Regimen ForBouts = new(Units: 16, Steps: 4000, Blur: 0.4, Decay: 0.08);
    private static readonly Regimen ForTrains = new(Units: 32, Steps: 16_000, Blur: 0.25, Decay: 0.08);
    private static readonly Regimen ForTransients = new(Units: 64, Steps: 30_000, Blur: 0.2, Decay: 0.02);

    private readonly Setups setups = new();
    private readonly People people;
    private readonly string resources;
    private readonly string? tables;

    /// <param name="tables">A folder for every example with its features, to look for faults in.</param>
    public DetectorTraining(string peopleFolder, string resources, string? tables)
    {
        people = new(peopleFolder, setups.Clinical);
        this.resources = resources;
        this.tables = tables;
    }

    public void Run()
    {
        var shortMaker = new CaseMaker(people, setups, lengths: [20]);
        CaseExamples[] cases = LabelAll(shortMaker, ShortCases, new SeededRandom(1), Labeller.Label);
        Committee transients = FitTransients([.. cases.SelectMany(found => found.Transients)]);
        Fit("trains", ForTrains, [.. cases.SelectMany(found => found.Trains)]);

        // Bouts are made of verdicts on transients, so their cases are others than those verdicts were fitted to.
        var longMaker = new CaseMaker(people, setups, lengths: [10, 20, 40, 60, Bout.Seconds]);
        var labeller = new BoutLabeller(transients);
        List<Example>[] bouts = LabelAll(longMaker, LongCases, new SeededRandom(2), labeller.Label);
        Fit("bouts", ForBouts, [.. bouts.SelectMany(found => found)]);
    }

    private T[] LabelAll<T>(CaseMaker maker, CaseCounts counts, SeededRandom random, Func<Case, T> label) =>
        [
            .. Workers.Map(people.Controls.Count, index => label(maker.Untouched(people.Controls[index]))),
            .. Workers.Map(counts.Without, index => label(maker.DrawWithoutDischarges(random.Fork(index)))),
            .. Workers.Map(counts.With, index => label(maker.DrawWithDischarges(random.Fork(-1 - index)))),
        ];

    /// <summary>The thresholds of grouping count from even odds, so those must be as rare in the controls as it assumes.</summary>
    private Committee FitTransients(Example[] examples)
    {
        var committee = new Committee(examples, ForTransients);
        IEnumerable<Example> controls = examples.Where(example => example.Origin.Kind == CaseMaker.UntouchedKind);
        committee.Calibrate(controls, allowed: (int)(Evidence.TransientsPerMinute * people.ControlMinutes));
        Save("transients", committee, examples);
        return committee;
    }

    private void Fit(string name, Regimen regimen, Example[] examples) =>
        Save(name, new Committee(examples, regimen), examples);

    private void Save(string name, Committee committee, Example[] examples)
    {
        File.WriteAllText(Path.Combine(resources, $"{name}.json"), JsonSerializer.Serialize(committee.Merge()) + "\n");

        double[] heldOut = [.. examples.Select(committee.HeldOutLogOdds)];
        FitReport.Print(name, examples, heldOut, people.ControlMinutes);
        if (tables is not null)
        {
            FitReport.WriteTable(Path.Combine(tables, $"{name}.tsv"), examples, heldOut);
        }
    }

    private sealed record CaseCounts(int Without, int With);
}
