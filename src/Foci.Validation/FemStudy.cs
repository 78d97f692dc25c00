using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Dipoles;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Simulation;
using static System.FormattableString;

namespace Foci.Validation;

/// <summary>The finite-element model against exact solutions, and what it costs to ignore the detail that only it can hold.</summary>
internal sealed class FemStudy : Study
{
    private const double FinestMm = 2;

    private static readonly double[] Eccentricities = [0.5, 0.8, 0.9, 0.95];

    public override string Name => "fem";

    public override string Title => "Finite elements: accuracy, and the effect of a skull hole, the CSF and anisotropy";

    public override bool IsPaper => false;

    public override IReadOnlyList<StudySection> Run(StudyOptions options, RunLog log) =>
        [Accuracy(options, log), Displacement(options, log)];

    private static StudySection Accuracy(StudyOptions options, RunLog log)
    {
        Point<Head> center = Point.FromMillimeters<Head>(0, 0, 40);
        SensorArray electrodes = SensorArrays.TenTwenty;
        SensorArray coils = SensorArrays.Helmet(16);
        PlacedHead On(SensorArray sensors) =>
            SensorPlacement.OnSphere(sensors, center) with
            {
                Sphere = new(center, Length.FromMillimeters(100)),
            };
        (string Name, PlacedHead Head, double Anisotropy)[] cases =
        [
            ("EEG", On(electrodes), 1),
            ("EEG, skull 1:10", On(electrodes), 10),
            ("MEG", On(coils), 1),
        ];
        Vec3[] directions = GainDifference.UpwardDirections(options.Quick ? 20 : 100, options.Seed);
        double[] sizes = options.Quick ? [8, 6] : [6, 4, 3, FinestMm];
        List<StudyRow> rows = [];
        foreach ((string name, PlacedHead head, double anisotropy) in cases)
        {
            SphereLayer[] layers = [new(0.87, 0.33), new(0.92, 0.0083, anisotropy * 0.0083), new(1, 0.33)];
            IForwardModel exact = ForwardModel.Create(head, new() { SphereLayers = layers, ExactSeries = true });
            foreach (double size in sizes)
            {
                log.Progress(
                    "Finite elements against exact spheres",
                    rows.Count / (double)(cases.Length * sizes.Length)
                );
                IForwardModel model = Fem(
                    head,
                    new() { ElementSize = Length.FromMillimeters(size), SkullAnisotropy = anisotropy }
                );
                Point<Head>[] At(double fraction) =>
                    [.. directions.Select(direction => center + (0.087 * fraction * direction))];
                GainDifference[] errors =
                [
                    .. Eccentricities.Select(fraction => GainDifference.Between(exact, model, At(fraction))),
                ];
                rows.Add(AccuracyRow(Invariant($"{name}, {size} mm"), errors, hasTarget: size == FinestMm));
            }
        }

        return new(
            "Against exact spheres",
            "Radii 87, 92 and 100 mm. Medians over dipoles along x, y and z at 50, 80, 90 and 95% of the inner radius, against the series (EEG) and Sarvas's formula (MEG).",
            rows
        );
    }

    private static StudyRow AccuracyRow(string name, GainDifference[] errors, bool hasTarget)
    {
        double magnitude = errors.Max(error => Math.Abs(error.Magnitude - 1));
        string medians = string.Join(", ", errors.Select(error => Invariant($"{error.Median:F4}")));
        string ours = Invariant($"RDM {medians}; magnitude within {100 * magnitude:F2}%");
        bool holds = errors[..3].All(error => error.Median <= 0.03) && magnitude <= 0.05;
        return hasTarget ? new(name, "RDM ≤ 0.03 out to 90%; magnitude within 5%", ours, holds) : new(name, "", ours);
    }

    private static StudySection Displacement(StudyOptions options, RunLog log)
    {
        PlacedHead head = SensorPlacement.OnHead(SensorArrays.Eeg(options.Quick ? 32 : 64), HeadTemplate.Load());
        var cortex = SourceSpace.Cortex(head, 2000, fixedOrientations: true);
        int count = options.Runs ?? (options.Quick ? 6 : 100);
        FemOptions three = new() { ElementSize = Length.FromMillimeters(options.Quick ? 7 : 2.5), Tissues = 3 };
        LeadField Fitting(int tissues) =>
            LeadField.Compute(
                Fem(head, new() { ElementSize = Length.FromMillimeters(options.Quick ? 8 : 3), Tissues = tissues }),
                SourceSpace.Grid(head, Length.FromMillimeters(options.Quick ? 20 : 10))
            );
        LeadField plain = Fitting(3);

        // The holes are centred on the skull under C3.
        Point<Mri> electrode = head.HeadToMri!.Apply(
            head.Sensors.Channels.First(channel => channel.Label == "C3").Electrode!.Position!.Value
        );
        Point<Mri> hole = head.Anatomy!.OuterSkull!.Vertices.MinBy(vertex => vertex.DistanceTo(electrode).Meters);
        int[] all = [.. Enumerable.Range(0, cortex.Points.Count)];
        new SeededRandom(options.Seed).Shuffle(all);
        int[] anywhere = [.. all.Take(count)];
        int[] nearHole =
        [
            .. all.Where(point => head.ToMri(cortex.Points[point])!.Value.DistanceTo(hole).Millimeters < 40)
                .Take(count),
        ];
        FemOptions five = three with { Tissues = 5 };
        FemOptions opening = three with { SkullDefect = Ball(hole, 0.025) };
        (string Name, FemOptions Truth, int[] Points)[] cases =
        [
            ("Nothing (a finer mesh only)", three, anywhere),
            ("The CSF", three with { Tissues = 4 }, anywhere),
            ("The CSF and white matter", five, anywhere),
            ("A skull anisotropy of 1:10", three with { SkullAnisotropy = 10 }, anywhere),
            ("A 15 mm burr hole, sources within 40 mm", three with { SkullDefect = Ball(hole, 0.0075) }, nearHole),
            ("A 50 mm opening, sources within 40 mm", opening, nearHole),
            ("A 50 mm opening, sources anywhere", opening, anywhere),
        ];
        List<StudyRow> rows = [];
        foreach (var sameHead in cases.GroupBy(each => each.Truth))
        {
            log.Progress("Fitting with a plainer head", rows.Count / (cases.Length + 1.0));
            IForwardModel model = Fem(head, sameHead.Key);
            StudyRow Row(string quantity, int[] points, LeadField leadField)
            {
                double[] moved =
                [
                    .. points
                        .Select(point => Fit(model, leadField, cortex.Points[point], cortex.Orientations![point]))
                        .Order(),
                ];
                return new(
                    quantity,
                    "",
                    Invariant(
                        $"median {moved[moved.Length / 2]:F1} mm, 90% within {moved[9 * moved.Length / 10]:F1} mm, largest {moved[^1]:F1} mm ({moved.Length} sources)"
                    )
                );
            }

            rows.AddRange(sameHead.Select(each => Row(each.Name, each.Points, plain)));
            if (sameHead.Key == five && !options.Quick)
            {
                rows.Add(Row("Nothing (five tissues in both, on a finer mesh)", anywhere, Fitting(5)));
            }
        }

        return new(
            "How far a dipole moves when a detail is ignored",
            Invariant(
                $"Noise-free EEG of dipoles normal to the template's cortex at {head.Sensors.Channels.Count} electrodes, simulated with the detail and fitted with three isotropic tissues."
            ),
            rows
        );
    }

    private static IForwardModel Fem(PlacedHead head, FemOptions options) =>
        ForwardModel.Create(
            head,
            new()
            {
                Kind = ForwardKind.Fem,
                Fem = options,
                UseCache = false,
            }
        );

    private static double Fit(IForwardModel truth, LeadField leadField, Point<Head> at, Vec3 moment)
    {
        SensorArray sensors = truth.Head.Sensors;
        var average = new Average(
            sensors,
            truth.Gain([at]) * Matrix.From(3, 1, (axis, _) => 1e-7 * moment[axis]),
            1000
        );
        var white = new NoiseCovariance(
            [.. sensors.Channels.Select(channel => channel.Label)],
            1e-12 * Matrix.Identity(sensors.Channels.Count)
        );
        return new DipoleFit()
            .Solve(InverseProblem.Prepare(average, white, leadField))
            .Sources[0]
            .Position.DistanceTo(at)
            .Millimeters;
    }

    private static Volume<Mri> Ball(Point<Mri> center, double radius)
    {
        const int Size = 61;
        var lattice = new Lattice<Mri>(
            Size,
            Size,
            Size,
            new(0.001 * Vec3.UnitX, 0.001 * Vec3.UnitY, 0.001 * Vec3.UnitZ, center.Offset - new Vec3(0.03, 0.03, 0.03))
        );
        return new(
            lattice,
            [
                .. Enumerable
                    .Range(0, lattice.Count)
                    .Select(voxel => lattice.CenterOf(voxel).DistanceTo(center).Meters <= radius ? 1f : 0),
            ]
        );
    }
}
