using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Validation.Calibration;

/// <summary>A head that differs from the analysed one in shape, skull conductivity and electrode positions.</summary>
internal sealed class OtherHead
{
    public const int Caps = 10;
    private const double ElectrodeError = 0.005;
    private const double LargestStretch = 0.06;
    private const double Ripple = 0.002;
    private const double RippleLength = 0.15;
    private readonly PlacedHead analysed;
    private readonly Func<Point<Head>, Point<Head>> fromAnalysed;
    private readonly IForwardModel model;

    /// <param name="real">Null to deform the analysed head at random.</param>
    public OtherHead(PlacedHead analysed, PlacedHead? real, double skullConductivity, SeededRandom random)
    {
        this.analysed = analysed;
        PlacedHead head;
        if (real is null)
        {
            (head, fromAnalysed) = Deformed(analysed, random);
        }
        else
        {
            head = real;
            fromAnalysed = Matching(analysed, real);
        }

        // Every cap's electrodes are channels of one model, so that the head is solved once.
        Electrode? Displaced(Electrode? electrode) =>
            electrode?.Position is not { } place
                ? electrode
                : electrode with
                {
                    Position = place + (ElectrodeError * (place - head.Sphere.Center).Cross(Gaussian(random)).Unit),
                };
        IEnumerable<Channel> Cap()
        {
            Dictionary<Electrode, Electrode?> moved = [];
            Electrode? Once(Electrode? electrode) =>
                electrode is null ? null
                : moved.TryGetValue(electrode, out Electrode? known) ? known
                : moved[electrode] = Displaced(electrode);
            return head.Sensors.Channels.Select(channel =>
                channel with
                {
                    Electrode = Once(channel.Electrode),
                    Reference = Once(channel.Reference),
                }
            );
        }

        model = ForwardModel.Create(
            head with
            {
                Sensors = head.Sensors with { Channels = [.. Enumerable.Range(0, Caps).SelectMany(_ => Cap())] },
            },
            new() { Conductivities = new() { Skull = skullConductivity } }
        );
    }

    /// <summary>The field of dipoles that are given in the analysed head, from the matching places of this one.</summary>
    /// <returns>Null where the first of them has no place in this head's brain.</returns>
    public double[]? Pattern(IReadOnlyList<(Point<Head> Position, Vec3 Moment)> dipoles, int cap)
    {
        (Point<Head> Position, Vec3 Moment)[] here =
        [
            .. dipoles.Select(dipole => (fromAnalysed(dipole.Position), dipole.Moment)),
        ];
        if (!model.Allows(here[0].Position))
        {
            return null;
        }

        here = [.. here.Where(dipole => model.Allows(dipole.Position))];
        Matrix field =
            model.Gain([.. here.Select(dipole => dipole.Position)])
            * Matrix.From(3 * here.Length, 1, (row, _) => here[row / 3].Moment[row % 3]);
        int channels = analysed.Sensors.Channels.Count;
        return field.Block(cap * channels, 0, channels, 1).Column(0);
    }

    private static Vec3 Gaussian(SeededRandom random) => new(random.Gaussian(), random.Gaussian(), random.Gaussian());

    /// <summary>Stretches each axis and adds smooth waves, which also thicken and thin the skull and the scalp.</summary>
    private static (PlacedHead, Func<Point<Head>, Point<Head>>) Deformed(PlacedHead head, SeededRandom random)
    {
        Vec3 stretch = new(
            random.Uniform(-LargestStretch, LargestStretch),
            random.Uniform(-LargestStretch, LargestStretch),
            random.Uniform(-LargestStretch, LargestStretch)
        );
        (Vec3 Wave, double Phase, Vec3 Shift)[] ripples =
        [
            .. Enumerable
                .Range(0, 4)
                .Select(_ =>
                    (
                        2 * Math.PI / RippleLength * Gaussian(random).Unit,
                        random.Uniform(0, 2 * Math.PI),
                        Ripple * Gaussian(random)
                    )
                ),
        ];
        Point<Head> Move(Point<Head> point) =>
            point
            + ripples.Aggregate(
                new Vec3(stretch.X * point.Offset.X, stretch.Y * point.Offset.Y, stretch.Z * point.Offset.Z),
                (sum, ripple) => sum + (Math.Sin(ripple.Wave.Dot(point.Offset) + ripple.Phase) * ripple.Shift)
            );
        Transform<Head, Mri> toMri = head.HeadToMri!;
        Transform<Mri, Head> toHead = toMri.Inverse();
        Mesh<Mri> Surface(Mesh<Mri> mesh) =>
            new([.. mesh.Vertices.Select(vertex => toMri.Apply(Move(toHead.Apply(vertex))))], mesh.Triangles);
        Electrode? Site(Electrode? electrode) =>
            electrode?.Position is { } place ? electrode with { Position = Move(place) } : electrode;
        HeadAnatomy anatomy = head.Anatomy!;
        return (
            head with
            {
                Anatomy = new("deformed", Surface(anatomy.InnerSkull))
                {
                    OuterSkull = Surface(anatomy.OuterSkull!),
                    Scalp = Surface(anatomy.Scalp!),
                },
                Sensors = head.Sensors with
                {
                    Channels =
                    [
                        .. head.Sensors.Channels.Select(channel =>
                            channel with
                            {
                                Electrode = Site(channel.Electrode),
                                Reference = Site(channel.Reference),
                            }
                        ),
                    ],
                },
            },
            Move
        );
    }

    /// <summary>The affine map that best takes one head's electrodes to the other's.</summary>
    private static Func<Point<Head>, Point<Head>> Matching(PlacedHead from, PlacedHead to)
    {
        (Vec3 From, Vec3 To)[] pairs =
        [
            .. from
                .Sensors.Channels.Zip(to.Sensors.Channels)
                .Where(pair =>
                    pair.First.Electrode?.Position is not null && pair.Second.Electrode?.Position is not null
                )
                .Select(pair =>
                    (pair.First.Electrode!.Position!.Value.Offset, pair.Second.Electrode!.Position!.Value.Offset)
                ),
        ];
        var design = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(pairs.Length, 4, (row, column) =>
            column < 3 ? pairs[row].From[column] : 1
        );
        var map = design
            .QR()
            .Solve(
                MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(pairs.Length, 3, (row, column) =>
                    pairs[row].To[column]
                )
            );
        double Along(int axis, Vec3 place) => place.Dot(new(map[0, axis], map[1, axis], map[2, axis])) + map[3, axis];
        return point => new(Along(0, point.Offset), Along(1, point.Offset), Along(2, point.Offset));
    }
}
