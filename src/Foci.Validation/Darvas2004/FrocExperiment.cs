using Foci.Anatomy;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Linear;
using Foci.Inverse.Scanning;
using Foci.Numerics;
using Foci.Simulation;
using Foci.Statistics;
using static System.FormattableString;

namespace Foci.Validation.Darvas2004;

/// <summary>Figure 4: LCMV, MUSIC and the minimum norm on pairs of uncorrelated patches.</summary>
internal static class FrocExperiment
{
    private const int Samples = 300;
    private const double MedianPower = 0.1;
    private const double FewFalse = 0.01;
    private const double ToleranceMm = 10;
    private const double PatchRadius = 0.008;

    public static StudySection Run(Helmet helmet, StudyOptions options, RunLog log)
    {
        int count =
            options.Runs is { } runs ? Math.Max(3, runs)
            : options.Quick ? 18
            : 300;
        double[] lambdas = options.Quick ? [0.01, 1] : [0.0001, 0.01, 1, 100];
        SourceSpace space = helmet.Cortex.Sources;
        SeededRandom random = new SeededRandom(options.Seed).Fork(1);
        var sites = new CortexSites(helmet.Model);
        SimulatedSource Patch(Point<Head> center) =>
            new([
                .. sites
                    .Patch(center)
                    .Where(vertex => (vertex.Position - center).Norm <= PatchRadius)
                    .Select(vertex => new CurrentElement(vertex.Position, 1e-9 * vertex.Moment)),
            ]);
        SimulatedSource[][] patches =
        [
            .. Enumerable
                .Range(0, count)
                .Select(set =>
                    Enumerable
                        .Range(0, 3 * set < count ? 0 : 2)
                        .Select(_ => Patch(sites.Vertices[random.Next(sites.Vertices.Count)].Position))
                        .ToArray()
                ),
        ];
        Matrix[][] patterns = Workers.Map(count, set => patches[set].Select(helmet.Pattern).ToArray());

        // One current density for all patches, so that deep and radial ones are faint.
        Matrix median = patterns
            .SelectMany(pair => pair)
            .OrderBy(pattern => pattern.SumOfSquares())
            .ElementAt(patterns.Sum(pair => pair.Length) / 2);
        double scale = Math.Sqrt(helmet.AtPower(median, MedianPower).SumOfSquares() / median.SumOfSquares());
        static Matrix Course(int patch) =>
            Matrix.From(1, Samples, (_, sample) =>
                Math.Sqrt(2) * Math.Sin(2 * Math.PI * (7 + (5 * patch)) * sample / Samples)
            );

        InverseProblem shape = helmet.Problem([helmet.Noise(Samples, random)]);
        Func<InverseProblem, SourceEstimate>[] methods =
        [
            problem => new Lcmv().Solve(problem),
            problem => new Music(new() { SignalRank = 2 }).Solve(problem),
            .. lambdas.Select(lambda =>
                new MinimumNorm(MinimumNormKind.Dspm, new() { Snr = 1 / Math.Sqrt(lambda), Depth = 0 }).Prepare(shape)
            ),
        ];
        FrocCase[][] cases = Workers.Map(count, set =>
        {
            log.Progress("FROC analysis", (double)set / count);
            InverseProblem problem = shape.WithData(
                patterns[set]
                    .Index()
                    .Aggregate(helmet.Noise(Samples, random.Fork(set)), (sum, patch) =>
                        sum + (scale * patch.Item * Course(patch.Index))
                    )
            );
            IReadOnlyList<int>[] blobs =
            [
                .. patches[set]
                    .Select(patch =>
                        Froc.Blob(
                            space,
                            [.. patch.Elements.Select(element => element.Position)],
                            Length.FromMillimeters(ToleranceMm)
                        )
                    ),
            ];
            return methods.Select(method => new FrocCase(method(problem).Map!, blobs)).ToArray();
        });
        FrocCurve[] curves = [.. methods.Select((_, method) => Froc.Curve([.. cases.Select(set => set[method])]))];
        string text =
            Invariant(
                $"{count} data sets of {Samples} samples on 151 gradiometers and {space.Points.Count} cortical sources: a third white noise alone, the rest with two uncorrelated patches of {1000 * PatchRadius:0} mm radius at random. "
            )
            + Invariant(
                $"The paper gives no amplitude, patch size or distance; here the median patch has {MedianPower} of the noise's power, and a hit lies within {ToleranceMm} mm. "
            )
            + "Areas are the mean true fraction up to 1% false positives. The paper draws its curves and gives no figures.";
        return Section(text, curves[0], curves[1], [.. lambdas.Zip(curves[2..])]);
    }

    private static StudySection Section(
        string text,
        FrocCurve lcmv,
        FrocCurve music,
        (double Lambda, FrocCurve Curve)[] norms
    )
    {
        (double lambda, FrocCurve norm) = norms.MaxBy(each => each.Curve.Area(FewFalse));
        static StudySeries Series(string name, FrocCurve curve) =>
            new(
                name,
                [
                    .. curve.Points.Where(point => point.FalseFraction < FewFalse),
                    (FewFalse, curve.TrueFractionAt(FewFalse)),
                ]
            );
        StudyRow Below(string name, FrocCurve curve) =>
            new(
                $"Area of {name}",
                "below LCMV",
                Invariant($"{curve.Area(FewFalse):F3}"),
                curve.Area(FewFalse) < lcmv.Area(FewFalse)
            );
        return new(
            "FROC of three methods (figure 4)",
            text,
            [
                new(
                    "Area of LCMV",
                    "the largest",
                    Invariant($"{lcmv.Area(FewFalse):F3}"),
                    lcmv.Area(FewFalse) > Math.Max(music.Area(FewFalse), norm.Area(FewFalse))
                ),
                Below("MUSIC", music),
                Below("the minimum norm at its best λ", norm),
                new(
                    "That λ, as a fraction of the mean eigenvalue",
                    "1e-9 in the paper's own units",
                    Invariant($"{lambda}")
                ),
            ]
        )
        {
            Plots =
            [
                new(
                    "Minimum norm by λ",
                    "false positive fraction",
                    "true positive fraction",
                    [.. norms.Select(each => Series(Invariant($"λ = {each.Lambda}"), each.Curve))]
                ),
                new(
                    "Three methods",
                    "false positive fraction",
                    "true positive fraction",
                    [Series("LCMV", lcmv), Series("MUSIC", music), Series("minimum norm", norm)]
                ),
            ],
        };
    }
}
