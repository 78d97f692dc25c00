using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Validation.Phillips;

/// <summary>Tables 2 to 5: two synchronous sources of equal strength, by separation and by their powers at the electrodes.</summary>
internal sealed class SourcePairs
{
    // Four bands of relative power, each with four of separation. The paper could not fill the thirteenth cell.
    private static readonly int[] Cells = [.. Enumerable.Range(0, 16).Where(cell => cell != 12)];

    private static readonly double[][] Table2 =
    [
        [78, 84, 39, 66],
        [62, 56, 53, 69],
        [56, 50, 51, 66],
        [65, 58, 63, 67],
        [74, 76, 36, 68],
        [53, 53, 51, 62],
        [51, 49, 51, 68],
        [28, 25, 37, 42],
        [72, 75, 41, 58],
        [46, 39, 38, 54],
        [40, 41, 40, 55],
        [33, 39, 37, 42],
        [35, 36, 27, 54],
        [30, 24, 22, 44],
        [18, 18, 20, 39],
    ];

    private static readonly double[][] Table4Weak =
    [
        [61, 52, 55],
        [53, 50, 38],
        [54, 51, 33],
        [63, 57, 44],
        [54, 47, 51],
        [43, 43, 34],
        [52, 41, 34],
        [27, 26, 26],
        [52, 53, 49],
        [32, 26, 27],
        [39, 38, 29],
        [41, 34, 37],
        [27, 29, 25],
        [26, 20, 21],
        [18, 21, 25],
    ];

    private static readonly double[][] Table4Strong =
    [
        [52, 62, 55],
        [56, 65, 52],
        [55, 65, 47],
        [64, 72, 58],
        [49, 55, 49],
        [50, 61, 50],
        [53, 58, 53],
        [31, 42, 38],
        [43, 56, 42],
        [34, 42, 32],
        [39, 45, 43],
        [43, 50, 53],
        [33, 32, 38],
        [29, 35, 39],
        [23, 31, 29],
    ];

    private static readonly Case[] Cases =
    [
        new("no prior (Tables 2 and 3)", 0, Table2, [48, 47, 40, 56])
        {
            Bounds =
            [
                [new(12, 96), new(12, 98), new(12, 82), new(28, 82)],
                [new(12, 98), new(12, 99), new(12, 92), new(28, 87)],
                [new(20, 88), new(20, 90), new(20, 83), new(44, 81)],
            ],
            Spurious =
            [
                [2.38, 5.12, 0.53, 1.83],
                [5.50, 10.83, 1.25, 4.39],
            ],
            Rmse =
            [
                [9.93, 9.18, 14.68, 4.31],
                [12.94, 12.01, 18.51, 4.65],
            ],
        },
        new("weak priors (Tables 4 and 5)", 1, Table4Weak, [42, 38, 34])
        {
            Bounds =
            [
                [new(4, 92), new(4, 100), new(12, 86)],
                [new(4, 97), new(4, 100), new(4, 94)],
                [new(12, 94), new(4, 98), new(28, 86)],
            ],
            Spurious =
            [
                [0.57, 0.16, 1.41],
                [2.22, 0.72, 3.34],
            ],
            Rmse =
            [
                [7.27, 5.08, 5.34],
                [9.97, 6.45, 6.16],
            ],
        },
        new("strong priors (Tables 4 and 5)", 4, Table4Strong, [43, 50, 45])
        {
            Bounds =
            [
                [new(4, 98), new(4, 100), new(4, 98)],
                [new(4, 100), new(4, 100), new(4, 99)],
                [new(4, 90), new(4, 100), new(4, 88)],
            ],
            Spurious =
            [
                [0.16, 0.01, 0.76],
                [0.75, 0.05, 1.61],
            ],
            Rmse =
            [
                [5.95, 3.33, 4.40],
                [7.76, 3.45, 4.77],
            ],
        },
    ];

    private readonly PhillipsHead head;
    private readonly PhillipsRows format;
    private readonly List<(int Cell, int[] Centers)> pairs = [];

    public SourcePairs(PhillipsHead head, PhillipsRows format, int perCell, SeededRandom random)
    {
        this.head = head;
        this.format = format;
        double[] powers = Workers.Map(head.Count, head.Power);
        var counts = new int[16];
        for (long draw = 0; draw < 1e5 * perCell && pairs.Count < Cells.Length * perCell; draw++)
        {
            int a = random.Next(head.Count);
            int b = random.Next(head.Count);
            double power = 10 * Math.Abs(Math.Log10(powers[a] / powers[b]));
            double apart = head.MillimetersBetween(a, b) / 30;
            if (
                a != b
                && power < 4
                && apart < 4
                && (4 * (int)power) + (int)apart is var cell
                && Cells.Contains(cell)
                && counts[cell]++ < perCell
            )
            {
                pairs.Add((cell, [a, b]));
            }
        }
    }

    public IEnumerable<StudySection> Run(RunLog log) =>
        Cases.Select(
            (one, index) =>
            {
                log.Progress("Two sources", index / (double)Cases.Length);
                Solution[] solutions =
                [
                    .. Enum.GetValues<Solution>().Where(solution => one.Weight == 0 || solution != Solution.Ms),
                ];
                Trial[] trials =
                [
                    .. pairs.Select(pair => new Trial(pair.Centers, one.Weight == 0 ? [] : pair.Centers)),
                ];
                string method =
                    Invariant(
                        $"{pairs.Count} random pairs, the same in each case, spread evenly over the cells below. Figures are for {string.Join(" / ", solutions).ToUpperInvariant()}. "
                    )
                    + "Clusters above half of the maximum are given to the nearer source. A share holds if it is at most 10 points under the paper's, and a count of spurious clusters if it is at most half as large again, plus 0.25.";
                return new StudySection(
                    $"Two sources, {one.Name}",
                    method,
                    [.. Rows(one, [.. solutions.Select(solution => head.Run(solution, trials, one.Weight))])]
                );
            }
        );

    private static double Both(Outcome outcome) => outcome.Recovery!.Recovered == 2 ? 100 : 0;

    private IEnumerable<StudyRow> Rows(Case one, Outcome[][] outcomes)
    {
        yield return format.Means(
            "Both recovered, all pairs, %",
            one.Overall,
            outcomes.Select(own => own.Select(Both)),
            "F0",
            (ours, theirs) => ours >= theirs - 10
        );
        foreach ((int index, int cell) in Cells.Index())
        {
            (int power, int apart) = Math.DivRem(cell, 4);
            string name = Invariant(
                $"Both, powers 1:{Math.Pow(10, power / 10.0):F2}–{Math.Pow(10, (power + 1) / 10.0):F2}, {(30 * apart) + 1}–{30 * (apart + 1)} mm, %"
            );
            yield return format.Means(
                name,
                one.ByCell[index],
                outcomes.Select(own => own.Where((_, pair) => pairs[pair].Cell == cell).Select(Both)),
                "F0",
                null
            );
        }

        foreach ((int count, string name) in ((int, string)[])[(1, "One recovered"), (2, "Both recovered")])
        {
            Outcome[][] these =
            [
                .. outcomes.Select(own => own.Where(outcome => outcome.Recovery!.Recovered == count).ToArray()),
            ];
            for (int rank = 0; rank < count; rank++)
            {
                string which =
                    count == 1 ? name
                    : rank == 0 ? $"{name}, the better"
                    : $"{name}, the worse";
                yield return format.Bounds(
                    which,
                    one.Bounds[count - 1 + rank],
                    these.Select(own =>
                        own.Select(outcome =>
                            outcome.Recovery!.Errors.Select(error => error.Millimeters).Order().ElementAt(rank)
                        )
                    )
                );
            }

            yield return format.Means(
                $"{name}: spurious clusters",
                one.Spurious[count - 1],
                these.Select(own => own.Select(outcome => (double)outcome.Recovery!.Spurious)),
                "F2",
                (ours, theirs) => ours <= (1.5 * theirs) + 0.25
            );
            yield return format.Rmse(name, one.Rmse[count - 1], these);
        }
    }

    private sealed record Case(string Name, double Weight, double[][] ByCell, double[] Overall)
    {
        /// <summary>With one source recovered; then the better and the worse of two.</summary>
        public required ErrorBound[][] Bounds { get; init; }

        public required double[][] Spurious { get; init; }

        public required double[][] Rmse { get; init; }
    }
}
