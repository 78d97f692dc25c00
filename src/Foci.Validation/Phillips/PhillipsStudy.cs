using Foci.Inverse.Informed;
using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Validation.Phillips;

internal sealed class PhillipsStudy : Study
{
    private const int PublishedDipoles = 12_300;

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
        var random = new SeededRandom(options.Seed);
        var singles = new SingleSources(head, options, random.Fork(0), log);
        return
        [
            Bases(head, options.Quick),
            singles.Table(),
            .. new SourcePairs(head, options, random.Fork(1)).Run(log),
            singles.Readings(),
            singles.Causes(),
        ];
    }

    private static StudySection Bases(PhillipsHead head, bool isQuick)
    {
        StudyRow Modes(Solution solution, int published) =>
            new PhillipsRows(solution.Name(), isQuick).Figures(
                "basis functions",
                published,
                head.Bases[solution].Variances.Count,
                Tolerance.Size,
                "F0"
            );

        string method =
            Invariant(
                $"61 electrodes, a three-layer BEM, and a {head.Spacing} grid where grey matter is over 40%. As in the paper, the data have no noise and come from the model that inverts them. "
            )
            + "IBF10 and IBF5 are the bases of 10 and 5 mm, WMN is the weighted minimum norm, and MS is maximum smoothness (LORETA) with free orientations.";
        StudyRow[] rows =
        [
            new("Dipoles", Invariant($"{PublishedDipoles}"), Invariant($"{head.Count}")),
            Modes(Solution.Ibf10, 621),
            Modes(Solution.Ibf5, 1903),
        ];
        StudySeries[] spectra = [.. head.Bases.Select(basis => Spectrum(basis.Key, basis.Value))];
        return new("The bases", method, rows)
        {
            Plots =
            [
                new("Eigenvalues above their mean (Figure 2)", "Mode", "log₁₀ of the normalized eigenvalue", spectra),
            ],
        };
    }

    private static StudySeries Spectrum(Solution solution, InformedBasis basis)
    {
        IEnumerable<(double, double)> points = basis.Variances.Select(
            (value, index) => (index + 1.0, Math.Log10(value))
        );
        return new(solution.Name(), [.. points.Where((_, index) => index % 10 == 0)]);
    }
}
