using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;
using DenseMatrix = MathNet.Numerics.LinearAlgebra.Double.DenseMatrix;

namespace Foci.Validation.Calibration;

/// <summary>A head that differs from the analysed one in shape, skull conductivity and electrode positions.</summary>
internal sealed class OtherHead
{
    public const int Caps = 10;
    private const double ElectrodeError = 0.005;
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
            var warp = new RandomWarp(random);
            head = warp.Deform(analysed);
            fromAnalysed = warp.Move;
        }
        else
        {
            head = real;
            fromAnalysed = Matching(analysed, real);
        }

        Point<Head> Misplaced(Point<Head> place)
        {
            Vec3 alongScalp = (place - head.Sphere.Center).Cross(Gaussian(random)).Unit;
            return place + (ElectrodeError * alongScalp);
        }

        // Every cap's electrodes are channels of one model, so that the head is solved once.
        List<Channel> allCaps = [];
        for (int cap = 0; cap < Caps; cap++)
        {
            allCaps.AddRange(MoveElectrodes(head.Sensors, Misplaced));
        }

        SensorArray sensors = head.Sensors with { Channels = allCaps };
        var options = new ForwardOptions { Conductivities = new() { Skull = skullConductivity } };
        model = ForwardModel.Create(head with { Sensors = sensors }, options);
    }

    public static Vec3 Gaussian(SeededRandom random) => new(random.Gaussian(), random.Gaussian(), random.Gaussian());

    /// <summary>An electrode that several channels share is moved once.</summary>
    public static Channel[] MoveElectrodes(SensorArray sensors, Func<Point<Head>, Point<Head>> move)
    {
        Dictionary<Electrode, Electrode> moved = [];
        Electrode? Moved(Electrode? electrode)
        {
            if (electrode?.Position is not { } place)
            {
                return electrode;
            }

            if (!moved.TryGetValue(electrode, out Electrode? known))
            {
                known = electrode with { Position = move(place) };
                moved[electrode] = known;
            }

            return known;
        }

        List<Channel> channels = [];
        foreach (Channel channel in sensors.Channels)
        {
            Electrode? active = Moved(channel.Electrode);
            Electrode? reference = Moved(channel.Reference);
            channels.Add(channel with { Electrode = active, Reference = reference });
        }

        return [.. channels];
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
        Matrix gain = model.Gain([.. here.Select(dipole => dipole.Position)]);
        Matrix moments = Matrix.From(gain.Columns, 1, (row, _) => here[row / 3].Moment[row % 3]);
        int channels = analysed.Sensors.Channels.Count;
        return (gain * moments).Block(cap * channels, 0, channels, 1).Column(0);
    }

    /// <summary>The affine map that best takes one head's electrodes to the other's.</summary>
    private static Func<Point<Head>, Point<Head>> Matching(PlacedHead from, PlacedHead to)
    {
        List<double[]> design = [];
        List<double[]> targets = [];
        foreach ((Channel here, Channel there) in from.Sensors.Channels.Zip(to.Sensors.Channels))
        {
            if (here.Electrode?.Position?.Offset is { } start && there.Electrode?.Position?.Offset is { } end)
            {
                design.Add([start.X, start.Y, start.Z, 1]);
                targets.Add([end.X, end.Y, end.Z]);
            }
        }

        var map = DenseMatrix.OfRowArrays(design).QR().Solve(DenseMatrix.OfRowArrays(targets));
        double Along(int axis, Point<Head> point)
        {
            var weights = new Vec3(map[0, axis], map[1, axis], map[2, axis]);
            return point.Offset.Dot(weights) + map[3, axis];
        }

        return point => new(Along(0, point), Along(1, point), Along(2, point));
    }
}
