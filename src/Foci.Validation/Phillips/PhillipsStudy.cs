using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Validation.Phillips;

internal sealed class PhillipsStudy : Study
{
    public override string Name => "phillips2002";

    public override string Title =>
        "Informed basis functions beside weighted minimum norm and maximum smoothness (Phillips 2002)";

    public override IReadOnlyList<StudySection> Run(StudyOptions options, RunLog log)
    {
        if (options.BackgroundPath is not null)
        {
            log.Warn("phillips2002 has no noise, like its paper, so --background is not used.");
        }

        var head = new PhillipsHead(options, log);
        var format = new PhillipsRows(judged: !options.Quick);
        var random = new SeededRandom(options.Seed);
        return
        [
            Bases(head, options.Quick),
            SingleSources.Run(head, format, options.Runs ?? (options.Quick ? 60 : 250), random.Fork(0), log),
            .. new SourcePairs(head, format, options.Runs ?? (options.Quick ? 16 : 100), random.Fork(1)).Run(log),
            Standardized(head, options.Quick ? 60 : 250, random.Fork(2)),
        ];
    }

    private static StudySection Standardized(PhillipsHead head, int count, SeededRandom random)
    {
        Trial[] trials = [.. Enumerable.Range(0, count).Select(_ => new Trial([random.Next(head.Count)], []))];
        StudyRow Row(string name, double[]? divisors)
        {
            double[] errors =
            [
                .. head.Run(Solution.Ibf10, trials, 0, divisors).Select(outcome => outcome.ErrorMm).Order(),
            ];
            return new(
                name,
                "",
                Invariant($"median LE {errors[count / 2]:F0} mm, max LE {ErrorBound.Holding(errors)}")
            );
        }

        string method = Invariant(
            $"Not in the paper. IBF10 on {count} single sources without a prior, with each amplitude divided by its standard deviation under the model, as --method ibf does by default."
        );
        return new(
            "The standardized image",
            method,
            [Row("Amplitudes", null), Row("Standardized", head.Deviations(Solution.Ibf10))]
        );
    }

    private static StudySection Bases(PhillipsHead head, bool quick)
    {
        StudyRow Modes(Solution solution, int width, int published) =>
            new(
                Invariant($"Basis functions at σ = {width} mm"),
                Invariant($"{published} ({published / 123.0:F1}%)"),
                Invariant(
                    $"{head.Variances[solution].Count} ({100.0 * head.Variances[solution].Count / head.Count:F1}%)"
                )
            );
        string method =
            Invariant(
                $"61 electrodes, a three-layer BEM, and a {head.Spacing} grid where grey matter is over 40%. As in the paper, the data have no noise and come from the model that inverts them. "
            )
            + "IBF10 and IBF5 are the two bases, WMN is the weighted minimum norm, and MS is maximum smoothness (LORETA) with free orientations."
            + (
                quick
                    ? " The paper's grid is 4 mm, and its figures depend on that, so a quick run gives no verdicts."
                    : ""
            );
        StudySeries[] spectra =
        [
            .. head.Variances.Select(basis => new StudySeries(
                $"{basis.Key}".ToUpperInvariant(),
                [
                    .. basis
                        .Value.Select((value, index) => (index + 1.0, Math.Log10(value)))
                        .Where((_, index) => index % 10 == 0),
                ]
            )),
        ];
        return new(
            "The bases",
            method,
            [
                new("Dipoles", "12300", Invariant($"{head.Count}")),
                Modes(Solution.Ibf10, 10, 621),
                Modes(Solution.Ibf5, 5, 1903),
            ]
        )
        {
            Plots =
            [
                new("Eigenvalues above their mean (Figure 2)", "Mode", "log₁₀ of the normalized eigenvalue", spectra),
            ],
        };
    }
}
