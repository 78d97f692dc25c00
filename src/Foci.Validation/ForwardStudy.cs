using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;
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
        var random = new SeededRandom(options.Seed);
        Vec3[] directions =
        [
            .. Enumerable
                .Range(0, options.Runs ?? (options.Quick ? 50 : 300))
                .Select(_ => new Vec3(random.Gaussian(), random.Gaussian(), Math.Abs(random.Gaussian())).Unit),
        ];
        StudyRow Row(int percent, double limit)
        {
            Point<Head>[] points =
            [
                .. directions.Select(direction => head.Sphere.Center + (0.00087 * percent * direction)),
            ];
            var error = Difference.Between(exact, bem, points);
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
            void Compare(string name, IForwardModel model) =>
                rows.Add(
                    new(
                        $"{(head == eeg ? "EEG" : "MEG")}: {name}",
                        "",
                        $"{Difference.Between(bem, model, [.. points.Where(model.Allows)])}"
                    )
                );
            if (!options.Quick)
            {
                Compare("interpolated", ForwardModel.Interpolated(bem));
                Compare("500 vertices a surface", ForwardModel.Create(head, new() { BemVertices = 500 }, log));
            }

            if (head == meg)
            {
                Compare(
                    "one layer",
                    ForwardModel.Create(
                        head with
                        {
                            Anatomy = head.Anatomy! with { OuterSkull = null, Scalp = null },
                        },
                        null,
                        log
                    )
                );
                Compare("shell", ForwardModel.Create(head, new() { Kind = ForwardKind.Shell }));
                Compare("overlapping spheres", ForwardModel.Create(head, new() { Kind = ForwardKind.Spheres }));
            }

            Compare("sphere", ForwardModel.Create(head, new() { Kind = ForwardKind.Sphere }));
        }

        return new(
            "Other models against three-layer boundary elements",
            $"64 electrodes or 151 axial gradiometers, and the points of the cortical grid that each model allows. {Measure}",
            rows
        );
    }

    private sealed record Difference(double Median, double Percentile95, double Magnitude)
    {
        public static Difference Between(IForwardModel reference, IForwardModel model, Point<Head>[] points)
        {
            Matrix expected = reference.Gain(points);
            Matrix actual = model.Gain(points);
            Matrix Column(Matrix gain, int column)
            {
                double mean = model.Head.Sensors.Channels[0].IsMeg ? 0 : gain.Column(column).Average();
                return Matrix.From(gain.Rows, 1, (row, _) => gain[row, column] - mean);
            }

            (double Rdm, double Ratio)[] columns = Workers.Map(expected.Columns, column =>
            {
                Matrix a = Column(expected, column);
                Matrix b = Column(actual, column);
                double normA = Math.Sqrt(a.SumOfSquares());
                double normB = Math.Sqrt(b.SumOfSquares());
                return (Math.Sqrt(((1 / normA * a) - (1 / normB * b)).SumOfSquares()), normB / normA);
            });
            double[] distances = [.. columns.Select(column => column.Rdm).Order()];
            return new(
                distances[columns.Length / 2],
                distances[columns.Length * 95 / 100],
                columns.Select(column => column.Ratio).Order().ElementAt(columns.Length / 2)
            );
        }

        public override string ToString() =>
            Invariant($"median RDM {Median:F4}, 95th percentile {Percentile95:F3}, magnitude × {Magnitude:F3}");
    }
}
