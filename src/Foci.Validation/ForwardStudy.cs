using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Recordings;
using Foci.Simulation;
using Foci.Workflows;
using static System.FormattableString;

namespace Foci.Validation;

/// <summary>The accuracy of the boundary models: against the exact series on spheres, and against each other on a real head.</summary>
internal sealed class ForwardStudy : Study
{
    private const string Measure =
        "RDM is the distance between two lead-field columns scaled to unit length, after average reference for EEG; the figures are over all points and axes.";

    public override string Name => "forward";

    public override string Title => "Forward models against the exact series and against each other";

    public override bool IsPaper => false;

    public override IReadOnlyList<StudySection> Run(StudyOptions options, RunLog log) =>
        [OnSpheres(options, log), OnAHead(options, log)];

    private static StudySection OnSpheres(StudyOptions options, RunLog log)
    {
        PlacedHead bare = SensorPlacement.OnSphere(SensorArrays.Eeg(64));
        bare = bare with { Sphere = bare.Sphere with { Radius = Length.FromMillimeters(100) } };
        var identity = Transform.Identity<Head, Mri>();
        Mesh<Mri> Surface(double millimeters) =>
            Icosphere.Of(bare.Sphere with { Radius = Length.FromMillimeters(millimeters) }, 3).To(identity);
        Channel OnScalp(Channel channel) =>
            channel with
            {
                Electrode = channel.Electrode! with
                {
                    Position =
                        bare.Sphere.Center + (0.1 * (channel.Electrode.Position!.Value - bare.Sphere.Center).Unit),
                },
            };
        var head = new PlacedHead(new([.. bare.Sensors.Channels.Select(OnScalp)]), bare.Sphere)
        {
            Anatomy = new("spheres", Surface(87)) { OuterSkull = Surface(92), Scalp = Surface(100) },
            HeadToMri = identity,
        };
        IForwardModel exact = ForwardModel.Create(head, new() { Kind = ForwardKind.Sphere, ExactSeries = true });
        IForwardModel bem = ForwardModel.Create(head, null, log);
        Vec3[] directions = GainDifference.UpwardDirections(options.Runs ?? (options.Quick ? 50 : 300), options.Seed);
        StudyRow Row(int percent, double limit)
        {
            Point<Head>[] points =
            [
                .. directions.Select(direction => head.Sphere.Center + (0.00087 * percent * direction)),
            ];
            var error = GainDifference.Between(exact, bem, points);
            return new(
                Invariant($"Sources at {percent}% of the inner radius"),
                Invariant($"RDM ≤ {limit}, magnitude within 3%"),
                $"{error}",
                error.Median <= limit && Math.Abs(error.Magnitude - 1) <= 0.03
            );
        }

        return new(
            "Boundary elements against the series",
            Invariant(
                $"Spheres of 87, 92 and 100 mm with 642 vertices each, 64 electrodes, {directions.Length} sources in the upper half. The limits are half the error of MNE's collocation. {Measure}"
            ),
            [Row(50, 0.009), Row(80, 0.018), Row(90, 0.024), Row(95, 0.055)]
        );
    }

    private static StudySection OnAHead(StudyOptions options, RunLog log)
    {
        var headOptions = new HeadOptions { Head = options.HeadPath ?? "template" };
        PlacedHead eeg = HeadSetup.Place(SensorArrays.Eeg(64), headOptions);
        PlacedHead meg = HeadSetup.Place(SensorArrays.Helmet(151, eeg.Anatomy), headOptions);
        List<StudyRow> rows = [];
        foreach (PlacedHead head in (PlacedHead[])[eeg, meg])
        {
            IForwardModel bem = ForwardModel.Create(head, null, log);
            IReadOnlyList<Point<Head>> points = SourceSpace
                .Grid(head, Length.FromMillimeters(options.Quick ? 20 : 10))
                .Points;
            void AddRow(string name, IForwardModel model) =>
                rows.Add(
                    new(
                        $"{(head == eeg ? "EEG" : "MEG")}: {name}",
                        "",
                        $"{GainDifference.Between(bem, model, [.. points.Where(model.Allows)])}"
                    )
                );
            if (!options.Quick)
            {
                AddRow("interpolated", ForwardModel.Interpolated(bem));
                AddRow("500 vertices a surface", ForwardModel.Create(head, new() { BemVertices = 500 }, log));
            }

            if (head == meg)
            {
                PlacedHead brainOnly = head with { Anatomy = head.Anatomy! with { OuterSkull = null, Scalp = null } };
                AddRow("one layer", ForwardModel.Create(brainOnly, null, log));
                AddRow("shell", ForwardModel.Create(head, new() { Kind = ForwardKind.Shell }));
                AddRow("overlapping spheres", ForwardModel.Create(head, new() { Kind = ForwardKind.Spheres }));
            }

            AddRow("sphere", ForwardModel.Create(head, new() { Kind = ForwardKind.Sphere }));
        }

        return new(
            "Other models against three-layer boundary elements",
            $"64 electrodes or 151 axial gradiometers, and the points of the cortical grid that each model allows. {Measure}",
            rows
        );
    }
}
