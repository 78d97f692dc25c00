using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Dipoles;
using Foci.Inverse.Linear;
using Foci.Inverse.Sparse;
using Foci.Statistics;
using static System.FormattableString;
using static Foci.Validation.Baillet2001.SkullPhantom;

namespace Foci.Validation.Baillet2001;

/// <summary>Each pairing of head model and inverse method that Baillet 2001 tried on a skull phantom.</summary>
internal sealed class BailletStudy : Study
{
    private const int S1 = 0;
    private const int S5 = 4;
    private static readonly string[] Models = ["FEManiso", "FEManiso_TR", "FEMiso", "BEM", "Sphere"];

    /// <summary>Tables 4 to 8 for S1 to S6: the errors in mm, and the means of the other three scores over the table's rows.</summary>
    private static readonly Pairing[] Pairings =
    [
        new("Minimum norm", "FEManiso", [0, 23.3, 23.8, 82.9, 9.4, 20.5], 18, 34.0, 88),
        new("Minimum norm", "Sphere", [0, 19.9, 10.1, 84.2, 13.2, 20.5], 20, 37.9, 87),
        new("FOCUSS", "FEManiso", [0, 9.8, 20.4, 87.4, 0, 0], 81, 14.9, 53),
        new("FOCUSS", "Sphere", [0, 9.8, 10.9, 46.8, 0, 0], 89, 8.9, 53),
        new("ST-MAP", "FEManiso", [0, 0, 0, 14.9, 0, 0], 100, 2.5, 17),
        new("ST-MAP", "FEManiso_TR", [0, 3.6, 0, 44.9, 0, 0], 98, 9.6, 35),
        new("ST-MAP", "FEMiso", [0, 3.6, 0, 53.1, 0, 0], 100, 9.5, 33),
        new("ST-MAP", "BEM", [0, 3.6, 0, 44.9, 0, 0], 97, 9.7, 36),
        new("ST-MAP", "Sphere", [0, 0, 0, 14.9, 0, 0], 100, 2.5, 17),
    ];

    public override string Name => "baillet2001";

    public override string Title => "Baillet 2001: inverse methods and head models on a skull phantom";

    public override IReadOnlyList<StudySection> Run(StudyOptions options, RunLog log)
    {
        log.Progress("Simulating the phantom", 0);
        var phantom = new SkullPhantom(options);
        Dictionary<string, LeadField> fields = [];
        foreach (string model in Models)
        {
            log.Progress("Solving the head models", fields.Count / (double)Models.Length);
            fields[model] = phantom.FieldOf(model);
        }

        log.Progress("Solving the head models", 1);
        IForwardModel sphere = fields["Sphere"].Model;
        var volume = LeadField.Compute(
            sphere,
            SourceSpace.BrainGrid(sphere.Head, Length.FromMillimeters(options.Quick ? 13 : 9.5))
        );
        return
        [
            InTheVolume(phantom, volume),
            .. Pairings.GroupBy(pairing => pairing.Method).Select(same => OnTheCortex(phantom, fields, [.. same])),
            Pair(phantom, fields),
        ];
    }

    private static IInverseMethod MethodOf(string name) =>
        name switch
        {
            "FOCUSS" => new Focuss { Compound = true },
            "FOCUSS, default" => new Focuss(),
            "ST-MAP" => new StMap(),
            _ => new MinimumNorm(MinimumNormKind.Mne, new() { Depth = 0 }),
        };

    private static string List(IEnumerable<double> values) =>
        string.Join(", ", values.Select(value => double.IsNaN(value) ? "none" : Invariant($"{value:F0}")));

    /// <summary>An error bears the paper out if its mean is no larger.</summary>
    private static StudyRow Errors(string what, double[] published, double[] ours, bool judged = true)
    {
        double theirs = published.Where(double.IsFinite).Average();
        return new(
            $"{what} (mm)",
            Invariant($"{List(published)}; mean {theirs:F1}"),
            Invariant($"{List(ours)}; mean {ours.Average():F1}"),
            judged ? ours.Average() <= theirs : null
        );
    }

    private static StudySection InTheVolume(SkullPhantom phantom, LeadField volume)
    {
        InverseProblem[] singles =
        [
            .. Enumerable.Range(0, Dipoles).Select(dipole => phantom.Problem(volume, (dipole, 1))),
        ];
        EstimatedSource[] fits =
        [
            .. singles.Select(problem =>
                new DipoleFit(new() { DipoleModel = DipoleModel.Fixed })
                    .Solve(problem.Slice(0, 2 * PeakSample))
                    .Sources[0]
            ),
        ];
        double Miss(EstimatedSource source, int dipole) =>
            source.Position.DistanceTo(phantom.Sources.Points[dipole]).Millimeters;
        SourceEstimate pair = new Loreta().Solve(phantom.Problem(volume, (S1, 1 / 3.0), (S5, 1)).Slice(PeakSample, 1));
        return new(
            "Dipole fit and LORETA in the sphere (tables 2 and 3)",
            "The phantom is simulated: the head's skull without a scalp, 60 electrodes, and data from a finer finite-element model whose skull is uneven and anisotropic as in table 1, with 1% noise. "
                + "The paper gives no dipole positions, so ours follow its description. The fit minimizes the residual alone, where the paper's expert also weighted other criteria. Lists run from S1 to S6.",
            [
                Errors("Dipole error", [11.9, 12.8, 13.4, 19.4, 6.7, 10.6], [.. fits.Select(Miss)]),
                new(
                    "Dipole residual variance, eq. 1 (%)",
                    "29, 33, 72, 30, 11, 14",
                    List(fits.Select(fit => 100 * Math.Sqrt(1 - fit.GoodnessOfFit)))
                ),
                Errors(
                    "LORETA error",
                    [40, double.NaN, 34, 19, 21, 20],
                    [
                        .. singles.Select(
                            (problem, dipole) =>
                                Miss(new Loreta().Solve(problem.Slice(PeakSample, 1)).Sources[0], dipole)
                        ),
                    ]
                ),
                Errors(
                    "LORETA, S1 and S5 together, nearest peak",
                    [40, 21],
                    [pair.Sources.Min(peak => Miss(peak, S1)), pair.Sources.Min(peak => Miss(peak, S5))]
                ),
            ]
        );
    }

    private static StudySection OnTheCortex(
        SkullPhantom phantom,
        Dictionary<string, LeadField> fields,
        Pairing[] pairings
    )
    {
        string method = pairings[0].Method;
        List<StudyRow> rows = [];
        List<StudySeries> series = [];
        foreach (Pairing pairing in pairings)
        {
            IReadOnlyList<double>[] Images(string name) =>
                [
                    .. Enumerable
                        .Range(0, Dipoles)
                        .Select(dipole =>
                            MethodOf(name)
                                .Solve(phantom.Problem(fields[pairing.Model], (dipole, 1)).Slice(PeakSample, 1))
                                .Map!
                        ),
                ];
            double[] Misses(IReadOnlyList<double>[] maps) =>
                [
                    .. maps.Select(
                        (map, dipole) =>
                            Scores.LocalizationError(phantom.Sources, map, phantom.Sources.Points[dipole]).Millimeters
                    ),
                ];
            IReadOnlyList<double>[] images = Images(method);
            double gravity = images
                .Select(
                    (image, dipole) =>
                        Scores.CenterOfGravityError(phantom.Sources, image, phantom.Sources.Points[dipole]).Millimeters
                )
                .Average();
            double spurious = 100 * images.Select((image, dipole) => Scores.SpuriousEnergy(image, [dipole])).Average();

            // The paper's finding about the minimum norm is that most of its energy is misplaced.
            bool blurs = method == "Minimum norm";
            rows.Add(Errors($"{pairing.Model}: error of the maximum", pairing.Errors, Misses(images), judged: !blurs));
            rows.Add(
                new(
                    $"{pairing.Model}: energy in the maximum (%), centre-of-gravity error (mm), spurious energy (%)",
                    List([pairing.PeakEnergy, pairing.Gravity, pairing.Spurious]),
                    List([100 * images.Average(Scores.PeakEnergy), gravity, spurious]),
                    blurs ? spurious > 50 : spurious <= pairing.Spurious
                )
            );
            if (method == "FOCUSS")
            {
                rows.Add(
                    Errors(
                        $"{pairing.Model}: error with Foci's default weights",
                        pairing.Errors,
                        Misses(Images("FOCUSS, default"))
                    )
                );
            }

            series.Add(
                new(
                    $"{pairing.Model}, published",
                    [.. pairing.Errors.Select((error, dipole) => (dipole + 1.0, error))],
                    Joined: false
                )
            );
            series.Add(new(pairing.Model, [.. Misses(images).Select((error, dipole) => (dipole + 1.0, error))]));
        }

        return new(
            $"{method} on the cortex",
            "One dipole at a time, at its peak, among 506 sources of fixed orientation. The paper gives no λ; ours is the default, for an SNR of 3. Published means are taken anew from the tables' rows.",
            rows
        )
        {
            Plots =
            [
                new(
                    $"{method}: error of the maximum",
                    "Source",
                    "Error (mm)",
                    [.. series.Take(2), .. series.TakeLast(2)]
                ),
            ],
        };
    }

    private static StudySection Pair(SkullPhantom phantom, Dictionary<string, LeadField> fields)
    {
        List<StudyRow> rows = [];
        List<StudyPlot> plots = [];
        foreach (string method in (string[])["FOCUSS", "FOCUSS, default", "ST-MAP"])
        {
            foreach (string model in (string[])["FEManiso", "Sphere"])
            {
                SourceEstimate estimate = MethodOf(method)
                    .Solve(phantom.Problem(fields[model], (S1, 1 / 3.0), (S5, 1)));
                IReadOnlyList<double> map = estimate.Map!;
                bool found =
                    Enumerable
                        .Range(0, map.Count)
                        .OrderByDescending(point => map[point])
                        .Take(2)
                        .Order()
                        .SequenceEqual([S1, S5])
                    && map[S1] > 0;
                double ratio = map[S1] / map.Max();
                rows.Add(
                    new(
                        $"{method}, {model}",
                        model == "Sphere" ? "both found, ratio lost" : "both found, ratio 0.33",
                        Invariant(
                            $"{(found ? "both found" : "not both found")}, ratio {ratio:F2}, spurious energy {100 * Scores.SpuriousEnergy(map, [S1, S5]):F0}%"
                        ),
                        found && (model == "Sphere" || Math.Abs(ratio - (1 / 3.0)) < 0.07)
                    )
                );
                StudySeries Course(string name, Func<int, double> nanoampereMeters) =>
                    new(
                        name,
                        [
                            .. Enumerable
                                .Range(0, Samples)
                                .Select(sample => (1000 * sample / RateHz, nanoampereMeters(sample))),
                        ]
                    );
                if (method == "ST-MAP")
                {
                    plots.Add(
                        new(
                            $"ST-MAP, {model}",
                            "Time (ms)",
                            "Size of the moment (nA·m)",
                            [
                                Course("S5", sample => 1e9 * estimate.Values![S5, sample]),
                                Course("S5, true", sample => 14 * Math.Abs(Wave(sample))),
                                Course("S1", sample => 1e9 * estimate.Values![S1, sample]),
                                Course("S1, true", sample => 14 * Math.Abs(Wave(sample)) / 3),
                            ]
                        )
                    );
                }
            }
        }

        return new(
            "S1 and S5 together (figures 14 to 19)",
            "Both fire in step over 41 samples, S1 at a third of the amplitude. Found means that they are the two strongest points.",
            rows
        )
        {
            Plots = plots,
        };
    }

    private sealed record Pairing(
        string Method,
        string Model,
        double[] Errors,
        double PeakEnergy,
        double Gravity,
        double Spurious
    );
}
