using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Spikes.Pages;

/// <summary>
/// One description of a field, whatever the sensors, their unit and their reference: its amounts of the smoothest
/// patterns that a brain makes at them, here called modes. The head is always a sphere, so that no verdict depends on
/// the head model that was chosen for localizing.
/// </summary>
internal sealed class Montage
{
    private const int MostEegModes = 32;
    private const int MostMegModes = 48;

    /// <summary>The grid of dipoles, in units of the head's radius from its centre.</summary>
    private const double GridStep = 0.16;
    private const double GridReach = 0.81;
    private const double GridFloor = -0.5;

    /// <param name="levels">The usual variance of each kind of sensor.</param>
    public Montage(PlacedHead head, IReadOnlyDictionary<ChannelKind, double> levels)
    {
        Head = new(head.Sensors, head.Sphere);
        Model = ForwardModel.Create(Head);
        var wiring = Wiring.FromSensors(head.Sensors);
        Matrix evened = Whitener
            .FromCovariance(head.Sensors, wiring.Covariance(kind => levels[kind]), capRank: false)
            .Operator;
        Matrix sensorFields = evened * wiring.Weights;
        Matrix gain = evened * Model.Gain([.. Grid.Select(Place)]);

        HasMeg = wiring.Kinds.Any(kind => kind != ChannelKind.Eeg);
        int count = Math.Min(evened.Rows, HasMeg ? MostMegModes : MostEegModes);
        Matrix modes = SymmetricEigen.Decompose(gain.TimesTranspose(gain)).Vectors.ColumnRange(0, count);
        FromChannels = modes.TransposeTimes(evened);
        GridFields = gain.TransposeTimes(modes);
        ToSensors = sensorFields.TransposeTimes(modes);
        for (int sensor = 0; sensor < ToSensors.Rows; sensor++)
        {
            VectorMath.Scale(ToSensors.Row(sensor), Math.Sqrt(levels[wiring.Kinds[sensor]]));
        }

        Sensors = [.. Enumerable.Range(0, ToSensors.Rows).Select(input => SensorAt(wiring, input))];
    }

    /// <summary>Offsets from the centre of the head, in units of its radius. The grid is its own mirror image.</summary>
    public static IReadOnlyList<Vec3> Grid { get; } = [.. GridPoints()];

    public PlacedHead Head { get; }

    public IForwardModel Model { get; }

    public bool HasMeg { get; }

    public int Count => FromChannels.Rows;

    /// <summary>Modes × all channels.</summary>
    public Matrix FromChannels { get; }

    /// <summary>Sensors × modes: what each electrode reads against the average, or each coil.</summary>
    public Matrix ToSensors { get; }

    /// <summary>The electrodes and coils. A bipolar channel has two.</summary>
    public IReadOnlyList<Sensor> Sensors { get; }

    /// <summary>Three rows for each point of <see cref="Grid"/>.</summary>
    public Matrix GridFields { get; }

    public Point<Head> Place(Vec3 offset) => Head.Sphere.Center + (Head.Sphere.Radius.Meters * offset);

    private static IEnumerable<Vec3> GridPoints()
    {
        int reach = (int)(GridReach / GridStep);
        int[] steps = [.. Enumerable.Range(-reach, (2 * reach) + 1)];
        return from x in steps
            from y in steps
            from z in steps
            let point = GridStep * new Vec3(x, y, z)
            where point.Norm is > 0 and <= GridReach && point.Z >= GridFloor
            select point;
    }

    private Sensor SensorAt(Wiring wiring, int input)
    {
        double[] weights = wiring.Weights.Column(input);
        int index = Array.FindIndex(weights, weight => weight != 0);
        Channel channel = Head.Sensors.Channels[Math.Max(index, 0)];
        Electrode? electrode = index >= 0 && weights[index] < 0 ? channel.Reference : channel.Electrode;
        return channel.IsMeg || electrode is null
            ? new(channel.Label, null)
            : new(electrode.Name, (electrode.Position!.Value - Head.Sphere.Center).Unit);
    }
}

/// <param name="Direction">Of an electrode from the centre of the head; null for a coil.</param>
internal sealed record Sensor(string Name, Vec3? Direction);
