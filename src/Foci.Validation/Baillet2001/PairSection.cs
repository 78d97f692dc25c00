using Foci.Inverse;
using Foci.Inverse.Sparse;
using Foci.Statistics;
using static System.FormattableString;
using static Foci.Validation.Baillet2001.SkullPhantom;

namespace Foci.Validation.Baillet2001;

/// <summary>Figures 14 to 19: two dipoles in step.</summary>
internal static class PairSection
{
    public static StudySection Run(SkullPhantom phantom)
    {
        List<StudyRow> rows = [];
        List<StudyPlot> plots = [];
        foreach (string model in (string[])[BestModel, "Sphere"])
        {
            InverseProblem problem = phantom.Pair(phantom.FieldOf(model));
            SourceEstimate stMap = new StMap().Solve(problem);
            rows.AddRange(
                Rows(
                    "FOCUSS",
                    model,
                    new Focuss { Compound = true }
                        .Solve(problem)
                        .Map!
                )
            );
            rows.Add(
                new($"FOCUSS with Foci's default weights, {model}", "", Describe(new Focuss().Solve(problem).Map!))
            );
            rows.AddRange(Rows("ST-MAP", model, stMap.Map!));
            plots.Add(Courses($"ST-MAP, {model}", stMap));
        }

        string method =
            "Both fire in step over 41 samples, S1 at a third of the amplitude. The paper says that the sphere loses that ratio, and gives no figure.";
        return new("S1 and S5 together (figures 14 to 19)", method, rows) { Plots = plots };
    }

    private static IEnumerable<StudyRow> Rows(string method, string model, IReadOnlyList<double> map)
    {
        yield return Compare.Claim(
            $"{method}, {model}",
            "both found",
            Describe(map),
            "the two strongest",
            BothFound(map)
        );
        if (model == BestModel)
        {
            yield return Compare.Figures($"{method}, {model}: S1 over S5", WeakShare, Ratio(map), Tolerance.Size, "F2");
        }
    }

    private static bool BothFound(IReadOnlyList<double> map)
    {
        double strongestOther = map.Where((_, point) => point is not (S1 or S5)).Max();
        return Math.Min(map[S1], map[S5]) > strongestOther;
    }

    private static double Ratio(IReadOnlyList<double> map) => map[S1] / map[S5];

    private static string Describe(IReadOnlyList<double> map)
    {
        string found = BothFound(map) ? "both" : "not both";
        double spurious = 100 * Scores.SpuriousEnergy(map, [S1, S5]);
        return Invariant($"{found}; ratio {Compare.Text(Ratio(map), "F2")}, spurious energy {spurious:F0}%");
    }

    private static StudyPlot Courses(string title, SourceEstimate estimate)
    {
        static StudySeries Course(string name, Func<int, double> moment) =>
            new(
                name,
                [.. Enumerable.Range(0, Samples).Select(sample => (1000 * sample / RateHz, 1e9 * moment(sample)))]
            );

        StudySeries[] series =
        [
            Course("S5", sample => estimate.Values![S5, sample]),
            Course("S5, true", sample => Moment * Math.Abs(Wave(sample))),
            Course("S1", sample => estimate.Values![S1, sample]),
            Course("S1, true", sample => WeakShare * Moment * Math.Abs(Wave(sample))),
        ];
        return new(title, "Time (ms)", "Size of the moment (nA·m)", series);
    }
}
