using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Validation.Phillips;

/// <summary>Tables 2 to 5: two synchronous sources of equal strength, by separation and by their powers at the electrodes.</summary>
internal sealed class SourcePairs
{
    /// <summary>Of 1 dB in relative power, each with as many of separation.</summary>
    private const int Bands = 4;
    private const int BandMm = 30;

    /// <summary>The paper found no close pairs of very unequal power.</summary>
    private const int EmptyCell = 12;
    private const long MostDrawsForOne = 100_000;

    private static readonly int[] Cells = [.. Enumerable.Range(0, Bands * Bands).Where(cell => cell != EmptyCell)];

    private readonly PhillipsHead head;
    private readonly bool isQuick;
    private readonly List<Pair> pairs = [];

    public SourcePairs(PhillipsHead head, StudyOptions options, SeededRandom random)
    {
        this.head = head;
        isQuick = options.Quick;
        int perCell = options.Runs ?? (isQuick ? 16 : 100);
        double[] powers = Workers.Map(head.Count, head.Power);
        var wanted = Cells.ToDictionary(cell => cell, _ => perCell);
        for (long draw = 0; draw < MostDrawsForOne * perCell && pairs.Count < Cells.Length * perCell; draw++)
        {
            int a = random.Next(head.Count);
            int b = random.Next(head.Count);
            int power = (int)(10 * Math.Abs(Math.Log10(powers[a] / powers[b])));
            int apart = (int)(head.MillimetersBetween(a, b) / BandMm);
            int cell = (Bands * power) + apart;
            if (a != b && apart < Bands && wanted.GetValueOrDefault(cell) > 0)
            {
                wanted[cell]--;
                pairs.Add(new(cell, [a, b]));
            }
        }
    }

    public List<StudySection> Run(RunLog log)
    {
        List<StudySection> sections = [];
        foreach (PairTable table in PairTable.All)
        {
            log.Progress("Two sources", sections.Count / (double)PairTable.All.Count);
            sections.Add(Section(table));
        }

        return sections;
    }

    private static double Both(Outcome outcome) => outcome.Recovery!.Recovered == 2 ? 100 : 0;

    private static IEnumerable<StudyRow> Rows(PhillipsRows rows, PairTable table, int column, Outcome[] outcomes)
    {
        static double[] Errors(Outcome[] these, Func<IEnumerable<double>, double> pick) =>
            [.. these.Select(outcome => pick(outcome.Recovery!.Errors.Select(error => error.Millimeters)))];
        StudyRow Spurious(string which, double published, Outcome[] these) =>
            rows.Mean(
                $"{which}spurious clusters",
                published,
                these.Select(outcome => (double)outcome.Recovery!.Spurious),
                Tolerance.FalseCount,
                "F2"
            );

        Outcome[] one = [.. outcomes.Where(outcome => outcome.Recovery!.Recovered == 1)];
        Outcome[] two = [.. outcomes.Where(outcome => outcome.Recovery!.Recovered == 2)];
        yield return rows.Mean(
            "both recovered (%)",
            table.Overall[column],
            outcomes.Select(Both),
            Tolerance.Successes,
            "F0"
        );
        yield return rows.Within("one, ", table.Bounds[0][column], Errors(one, Enumerable.Min));
        yield return Spurious("one, ", table.Spurious[0][column], one);
        yield return rows.Rmse("one, ", table.Rmse[0][column], one);
        yield return rows.Within("both, the better ", table.Bounds[1][column], Errors(two, Enumerable.Min));
        yield return rows.Within("both, the worse ", table.Bounds[2][column], Errors(two, Enumerable.Max));
        yield return Spurious("both, ", table.Spurious[1][column], two);
        yield return rows.Rmse("both, ", table.Rmse[1][column], two);
    }

    private StudySection Section(PairTable table)
    {
        Solution[] solutions = Solutions.For(table.Weight);
        Trial[] trials = [.. pairs.Select(pair => new Trial(pair.Centers, table.Weight == 0 ? [] : pair.Centers))];
        Outcome[][] outcomes = [.. solutions.Select(solution => head.Run(solution, trials, table.Weight))];
        IEnumerable<StudyRow> judged = solutions.SelectMany(
            (solution, column) => Rows(new(solution.Name(), isQuick), table, column, outcomes[column])
        );
        IEnumerable<StudyRow> byCell = Cells.Zip(table.ByCell, (cell, published) => CellRow(cell, published, outcomes));
        string names = string.Join(" / ", solutions.Select(Solutions.Name));
        string method = Invariant(
            $"{pairs.Count} random pairs, the same in each case. Clusters above half of the maximum are given to the nearer source, so that one or both are recovered. The last rows split the share of both by power and distance, for {names}."
        );
        return new($"Two sources, {table.Name}", method, [.. judged, .. byCell]);
    }

    private StudyRow CellRow(int cell, double[] published, Outcome[][] outcomes)
    {
        static string Listed(IEnumerable<double> percents) =>
            string.Join(" / ", percents.Select(percent => Compare.Text(percent, "F0")));
        static double Ratio(int decibels) => Math.Pow(10, decibels / 10.0);
        double InCell(Outcome[] own) =>
            own.Where((_, pair) => pairs[pair].Cell == cell).Select(Both).DefaultIfEmpty(double.NaN).Average();

        (int power, int apart) = Math.DivRem(cell, Bands);
        string name = Invariant(
            $"Powers 1:{Ratio(power):F2}–{Ratio(power + 1):F2}, {(BandMm * apart) + 1}–{BandMm * (apart + 1)} mm (%)"
        );
        return new(name, Listed(published), Listed(outcomes.Select(InCell)));
    }

    private sealed record Pair(int Cell, int[] Centers);
}
