using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Validation.Phillips;

/// <summary>Table 1 and Figure 4, and what we found in looking for the causes of their differences.</summary>
internal sealed class SingleSources
{
    /// <summary>The case without a prior is cheap, and has this many times the sources.</summary>
    private const int MoreWithoutPrior = 4;

    private static readonly Case[] Cases =
    [
        new("No prior", 0, null, [new(20, 86), new(20, 85), new(20, 91), new(44, 85)], [11.0, 10.3, 16.2, 3.6]),
        new("Weak prior", 1, new(0, 0), [new(4, 90), new(4, 95), new(28, 85)], [8.2, 5.0, 4.7]),
        new("Strong prior", 4, new(0, 0), [new(4, 97), new(4, 100), new(4, 82)], [6.5, 2.7, 3.8]),
        new("Weak prior 1–30 mm off", 1, new(1, 30), [new(20, 86), new(20, 80), new(44, 84)], [11.0, 9.5, 3.6]),
        new("Strong prior 1–30 mm off", 4, new(1, 30), [new(20, 82), new(28, 96), new(44, 86)], [10.8, 8.5, 3.6]),
        new("Weak prior 30–120 mm off", 1, new(30, 120), [new(20, 85), new(20, 83), new(44, 84)], [11.0, 9.7, 3.6]),
        new("Strong prior 30–120 mm off", 4, new(30, 120), [new(20, 84), new(28, 83), new(44, 83)], [10.9, 9.1, 3.6]),
    ];

    private readonly PhillipsHead head;
    private readonly bool isQuick;
    private readonly Result[] results = new Result[Cases.Length];

    public SingleSources(PhillipsHead head, StudyOptions options, SeededRandom random, RunLog log)
    {
        this.head = head;
        isQuick = options.Quick;
        int count = options.Runs ?? (isQuick ? 60 : 250);
        foreach ((int index, Case one) in Cases.Index())
        {
            int sources = one.Offset is null ? MoreWithoutPrior * count : count;
            Trial[] trials = Workers.Map(sources, trial => Draw(one.Offset, random.Fork(trial)));
            var outcomes = Solutions
                .For(one.Weight)
                .ToDictionary(solution => solution, solution => head.Run(solution, trials, one.Weight));
            results[index] = new(one, trials, outcomes);
            log.Progress("One source", (index + 1.0) / Cases.Length);
        }
    }

    private Result WithoutPrior => results[0];

    public StudySection Table()
    {
        string method = Invariant(
            $"{WithoutPrior.Trials.Length} random sources without a prior, and {results[1].Trials.Length} with each prior. A source is the dipoles within 7 mm along the sheet; a prior is a sphere of 12 mm. Errors are measured to the source's centre. Max LE is the first of 4, 12, 20 mm and so on that holds 80% of them."
        );
        return new("One source (Table 1)", method, [.. results.SelectMany(Rows)])
        {
            Plots = [.. results.Where(result => result.Case.Offset is null or { To: 0 }).Select(Plot)],
        };
    }

    public StudySection Readings()
    {
        Solution[] bases = [Solution.Ibf10, Solution.Ibf5];
        return new(
            "The two readings of the prior",
            "Our own comparison, on the same sources. Each cell gives the share within the paper's bound and the mean RMSE. The tables above use the restricted norm, as --method ibf does.",
            [.. results.SelectMany(result => bases.Select(solution => BothReadings(result, solution)))]
        )
        {
            Columns = new("Case", "Published", "Restricted norm (eq. 13)") { Peer = "Projected covariance (eq. 21)" },
        };
    }

    public StudySection Causes()
    {
        IEnumerable<Result> rightPriors = results.Where(result => result.Case.Offset is { To: 0 });
        double[] standardized = Errors(head.RunStandardized(Solution.Ibf10, WithoutPrior.Trials));
        StudyRow[] rows =
        [
            .. ByDepth(),
            .. rightPriors.Select(ToNearestDipole),
            .. results.Select(WithinTwiceTheBound),
            new("No prior, IBF10", "", Summary(Errors(WithoutPrior.Outcomes[Solution.Ibf10]))),
            new("The same, standardized as --method ibf does", "", Summary(standardized)),
        ];
        return new(
            "Where the errors come from",
            "Not in the paper. Depth is the distance to the nearest electrode.",
            rows
        );
    }

    private static double[] Errors(IEnumerable<Outcome> outcomes) => [.. outcomes.Select(outcome => outcome.ErrorMm)];

    private static string Summary(double[] errors) =>
        Invariant($"median {errors.Order().ElementAt(errors.Length / 2):F0} mm, max LE {ErrorBound.Holding(errors)}");

    private static string Shares(Result result, double withinMm, Func<Outcome[], double[]> errors) =>
        string.Join(
            ", ",
            result.Outcomes.Select(own =>
                Invariant($"{own.Key.Name()} {ErrorBound.Share(errors(own.Value), withinMm):F0}")
            )
        );

    private static StudyRow ToNearestDipole(Result result) =>
        new(
            $"{result.Case.Name}: within 4 mm of any of the source's dipoles (%)",
            "",
            Shares(result, 4, outcomes => [.. outcomes.Select(outcome => outcome.GapMm)])
        );

    private static StudyRow WithinTwiceTheBound(Result result)
    {
        Solution[] solutions = Solutions.For(result.Case.Weight);
        string Listed(Func<Solution, ErrorBound, double> percent) =>
            string.Join(
                ", ",
                solutions.Zip(result.Case.Bounds, (solution, bound) =>
                    Invariant($"{solution.Name()} {percent(solution, bound):F0}")
                )
            );
        return new(
            $"{result.Case.Name}: within the paper's bound there, and twice it here (%)",
            Listed((_, bound) => bound.Percent),
            Listed((solution, bound) => ErrorBound.Share(Errors(result.Outcomes[solution]), 2 * bound.Millimeters))
        );
    }

    private static StudyPlot Plot(Result result)
    {
        static StudySeries Curve(Solution solution, double[] errors) =>
            new(
                solution.Name(),
                [.. Enumerable.Range(0, 16).Select(step => (4.0 * step, ErrorBound.Share(errors, 4 * step)))]
            );

        StudySeries[] curves = [.. result.Outcomes.Select(own => Curve(own.Key, Errors(own.Value)))];
        return new(result.Case.Name, "Localization error, mm", "Sources within it, %", curves);
    }

    private IEnumerable<StudyRow> Rows(Result result)
    {
        foreach ((int column, Solution solution) in Solutions.For(result.Case.Weight).Index())
        {
            var rows = new PhillipsRows($"{result.Case.Name}, {solution.Name()}", isQuick);
            yield return rows.Within("", result.Case.Bounds[column], Errors(result.Outcomes[solution]));
            yield return rows.Rmse("", result.Case.Rmse[column], result.Outcomes[solution]);
        }
    }

    private StudyRow BothReadings(Result result, Solution solution)
    {
        int column = Array.IndexOf(Solutions.For(result.Case.Weight), solution);
        ErrorBound bound = result.Case.Bounds[column];
        static string Cell(double percent, double rmse) => Invariant($"{percent:F0}%, {rmse:F1}");
        string Ours(Outcome[] outcomes) =>
            Cell(ErrorBound.Share(Errors(outcomes), bound.Millimeters), outcomes.Average(outcome => outcome.Rmse));

        string name = $"{result.Case.Name}, {solution.Name()}, {bound.Millimeters} mm";
        return new(name, Cell(bound.Percent, result.Case.Rmse[column]), Ours(result.Outcomes[solution]))
        {
            Peer = Ours(head.RunProjected(solution, result.Trials, result.Case.Weight)),
        };
    }

    /// <summary>The sources without a prior, in thirds.</summary>
    private IEnumerable<StudyRow> ByDepth()
    {
        double[] depths = [.. WithoutPrior.Trials.Select(trial => head.DepthMm(trial.Sources[0]))];
        int[] shallowFirst = [.. Enumerable.Range(0, depths.Length).OrderBy(trial => depths[trial])];
        foreach (int[] third in shallowFirst.Chunk((depths.Length + 2) / 3))
        {
            yield return new(
                Invariant($"No prior, {depths[third[0]]:F0} to {depths[third[^1]]:F0} mm deep: within 20 mm (%)"),
                "",
                Shares(WithoutPrior, 20, outcomes => Errors(third.Select(trial => outcomes[trial])))
            );
        }
    }

    private Trial Draw(Offset? offset, SeededRandom random)
    {
        int source = random.Next(head.Count);
        if (offset is null)
        {
            return new([source], []);
        }

        int[] places =
        [
            .. Enumerable
                .Range(0, head.Count)
                .Where(place => offset.Holds(head.MillimetersBetween(source, place)))
                .DefaultIfEmpty(source),
        ];
        return new([source], [places[random.Next(places.Length)]]);
    }

    /// <summary>How far a prior is from the source, in mm.</summary>
    private sealed record Offset(int From, int To)
    {
        public bool Holds(double millimeters) => millimeters >= From && millimeters <= To;
    }

    /// <param name="Offset">Null for no prior.</param>
    private sealed record Case(string Name, double Weight, Offset? Offset, ErrorBound[] Bounds, double[] Rmse);

    private sealed record Result(Case Case, Trial[] Trials, Dictionary<Solution, Outcome[]> Outcomes);
}
