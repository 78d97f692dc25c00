using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Dipoles;
using Foci.Inverse.Scanning;
using Foci.Numerics;
using Foci.Simulation;
using Foci.Statistics;
using static System.FormattableString;

namespace Foci.Validation.Darvas2004;

/// <summary>Figure 5: confidence ellipsoids for the responses to four fingers. The paper's recording is not public, so these are simulated.</summary>
internal static class BootstrapExperiment
{
    private const int Trials = 100;
    private const int Samples = 6;
    private const int Digits = 4;
    private const double TrialPower = 0.1;
    private const double DigitSpacing = 0.006;

    public static StudySection Run(Helmet helmet, StudyOptions options, RunLog log)
    {
        int runs = options.Runs ?? (options.Quick ? 8 : 100);
        var grid = LeadField.Compute(helmet.Model, SourceSpace.Grid(helmet.Model.Head, Length.FromMillimeters(15)));
        Point<Head> hand = helmet.Cortex.Sources.Points[helmet.HandArea(-1)] + new Vec3(0.005, 0, -0.005);
        Point<Head> Digit(int digit) => hand + (digit * DigitSpacing * new Vec3(-0.6, 0, -0.8));

        BootstrapCluster Resample(int run, IInverseMethod method, bool byMethod)
        {
            SeededRandom random = new SeededRandom(options.Seed).Fork(2).Fork(run);
            Matrix response =
                helmet.AtPower(
                    helmet.Pattern(SimulatedSource.Dipole(Digit(run % Digits), 1e-8 * Vec3.UnitY)),
                    TrialPower
                ) * Matrix.From(1, Samples, (_, _) => 1);
            InverseProblem problem = helmet.Problem(
                [
                    .. Enumerable
                        .Range(0, Trials)
                        .Select(_ => (random.Uniform(0.5, 1.5) * response) + helmet.Noise(Samples, random)),
                ],
                leadField: grid
            );
            return DipoleBootstrap.Run(
                problem,
                [method.Solve(problem).Sources[0].Position],
                byMethod ? method : null,
                new() { Resamples = options.Quick ? 40 : 100, Seed = run }
            )[0];
        }

        log.Progress("Bootstrap", 0);
        BootstrapCluster[] digits =
        [
            .. Enumerable
                .Range(0, Digits)
                .Select(digit => Resample(digit, new RapMusic(new() { MaxSources = 1 }), byMethod: true)),
        ];
        BootstrapCluster[] repeats = Workers.Map(runs, run => Resample(Digits + run, new DipoleFit(), byMethod: false));
        int covered = repeats.Index().Count(each => each.Item.Region?.Contains(Digit(each.Index % Digits)) == true);
        double withinTwo = repeats.Average(ShareWithinTwoDeviations);
        bool ordered = digits
            .Zip(digits[1..])
            .All(pair => pair.First.Estimate.Offset.Z > pair.Second.Estimate.Offset.Z);
        string text =
            Invariant(
                $"Four dipoles {1000 * DigitSpacing:0} mm apart in the left hand area, each in {Trials} trials that vary by ±50% and have {TrialPower} of the noise's power. "
            )
            + Invariant(
                $"The clusters are those of RAP-MUSIC. Coverage is over {runs} new experiments, with dipole fits and the true head model."
            );
        return new(
            "Bootstrap confidence ellipsoids (figure 5)",
            text,
            [
                new("The four digits lie in their order", "yes", ordered ? "yes" : "no", ordered),
                new(
                    "Longest axes, one standard deviation",
                    "",
                    string.Join(", ", digits.Select(cluster => Invariant($"{1000 * cluster.Axes[0].Norm:F1}"))) + " mm"
                ),
                new(
                    "Resamples within two standard deviations",
                    "87% (that of two dimensions; three give 74%)",
                    Invariant($"{100 * withinTwo:F0}%"),
                    Math.Abs(withinTwo - 0.87) < 0.03
                ),
                new(
                    "The 95% ellipsoid holds the true dipole",
                    "95%",
                    $"{covered} of {runs}",
                    Rates.AtMost(runs - covered, runs, 0.05)
                ),
            ]
        )
        {
            Plots =
            [
                new(
                    "Resampled dipoles, from behind",
                    "x (mm)",
                    "z (mm)",
                    [
                        .. digits.Select(
                            (cluster, digit) =>
                                new StudySeries(
                                    $"digit {digit + 1}",
                                    [.. cluster.Positions.Select(place => (place.Millimeters.X, place.Millimeters.Z))],
                                    Joined: false
                                )
                        ),
                    ]
                ),
            ],
        };
    }

    private static double ShareWithinTwoDeviations(BootstrapCluster cluster)
    {
        Vec3 mean =
            cluster.Positions.Aggregate(default(Vec3), (sum, place) => sum + place.Offset) / cluster.Positions.Count;
        return cluster.Positions.Average(place =>
            cluster.Axes.Sum(axis => Math.Pow((place.Offset - mean).Dot(axis) / axis.Dot(axis), 2)) <= 4 ? 1.0 : 0
        );
    }
}

internal static class Rates
{
    /// <summary>Whether so many of so many runs are what this rate, or a lower one, gives in 39 experiments of 40.</summary>
    public static bool AtMost(int count, int runs, double rate) =>
        count == 0 || MathNet.Numerics.Distributions.Binomial.CDF(rate, runs, count - 1) < 0.975;
}
