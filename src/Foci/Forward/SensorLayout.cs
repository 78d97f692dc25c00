using System.Runtime.CompilerServices;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Forward;

internal readonly record struct PlacedSample(Point<Head> Position, double Weight);

/// <summary>A MEG sensor in the head frame. It reads the sum over its samples of weight · B(position) · normal.</summary>
internal sealed record PlacedCoil(Point<Head> Center, Vec3 Normal, PlacedSample[] Samples, bool IsReference);

/// <summary>
/// The distinct electrodes and coils of a recording, and each channel as a weighted sum of them: a bipolar channel is
/// a difference of two, a compensated one a coil less its references. A kind of sensor with no good channel is left out.
/// </summary>
internal sealed class SensorLayout
{
    private readonly SensorArray sensors;
    private readonly List<Point<Head>> electrodes = [];
    private readonly List<PlacedCoil> coils = [];
    private readonly Dictionary<int, int> coilOfChannel = [];
    private readonly List<Term> electrodeTerms = [];
    private readonly List<Term> coilTerms = [];

    public SensorLayout(SensorArray sensors)
    {
        this.sensors = sensors;
        bool eeg = HasEeg(sensors);
        bool meg = HasMeg(sensors);
        foreach (int row in sensors.IndicesWhere(channel => channel.IsPlaced && (channel.IsMeg ? meg : eeg)))
        {
            Channel channel = sensors.Channels[row];
            if (channel is { IsBad: true, IsMeg: true } && CoilShapes.ForType(channel.Coil!.Type) is null)
            {
                continue;
            }

            if (channel.IsMeg)
            {
                coilTerms.Add(new(row, CoilOf(row), 1));
                SubtractReferences(row);
                continue;
            }

            electrodeTerms.Add(new(row, ElectrodeAt(channel.Electrode!.Position!.Value), 1));
            if (channel.Reference?.Position is { } reference)
            {
                electrodeTerms.Add(new(row, ElectrodeAt(reference), -1));
            }
        }
    }

    public IReadOnlyList<Point<Head>> Electrodes => electrodes;

    public IReadOnlyList<PlacedCoil> Coils => coils;

    public static bool HasEeg(SensorArray sensors) =>
        sensors.Channels.Any(channel => channel is { IsPlaced: true, IsBad: false, IsMeg: false });

    public static bool HasMeg(SensorArray sensors) =>
        sensors.Channels.Any(channel => channel is { IsPlaced: true, IsBad: false, IsMeg: true });

    /// <summary>Adds the channels' gains to <paramref name="channels"/>, given a row for each electrode and each coil.</summary>
    public void ToChannels(MatrixView potentials, MatrixView fields, MatrixView channels)
    {
        Add(electrodeTerms, potentials, channels);
        Add(coilTerms, fields, channels);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(List<Term> terms, MatrixView from, MatrixView to)
    {
        foreach ((int channel, int sensor, double weight) in terms)
        {
            Span<double> target = to.Row(channel);
            if (from.ColumnStride == 1)
            {
                VectorMath.AddScaled(target, weight, from.Row(sensor)[..target.Length]);
                continue;
            }

            for (int column = 0; column < target.Length; column++)
            {
                target[column] += weight * from[sensor, column];
            }
        }
    }

    private int ElectrodeAt(Point<Head> position)
    {
        if (!electrodes.Contains(position))
        {
            electrodes.Add(position);
        }

        return electrodes.IndexOf(position);
    }

    private int CoilOf(int row)
    {
        if (coilOfChannel.TryAdd(row, coils.Count))
        {
            coils.Add(Place(sensors.Channels[row]));
        }

        return coilOfChannel[row];
    }

    private PlacedCoil Place(Channel channel)
    {
        Coil coil = channel.Coil!;
        Transform<Device, Head> toHead = sensors.DeviceToHead
            ?? throw new InputException(
                "The recording does not say where the head was in the MEG helmet. Export it with its head position, or pass --sensors eeg."
            );
        CoilSample[] samples = CoilShapes.ForType(coil.Type)
            ?? throw new InputException(
                FormattableString.Invariant(
                    $"Channel {channel.Label} has coil type {coil.Type}, whose shape Foci does not know. Correct the type in the file, or pass --sensors eeg."
                )
            );
        if (!(Math.Abs(coil.ZAxis.Norm - 1) < 0.1) || !(coil.Center.Offset + coil.XAxis + coil.YAxis).IsFinite)
        {
            throw new InputException(
                $"Channel {channel.Label} has the normal {coil.ZAxis} at {coil.Center}, which is no coil's. Export the recording with its sensor positions."
            );
        }

        Point<Head> At(Vec3 offset) =>
            toHead.Apply(coil.Center + ((offset.X * coil.XAxis) + (offset.Y * coil.YAxis) + (offset.Z * coil.ZAxis)));
        return new(
            At(default),
            toHead.Apply(coil.ZAxis),
            Array.ConvertAll(samples, sample => new PlacedSample(At(sample.Offset), sample.Weight)),
            !channel.IsMeg
        );
    }

    private void SubtractReferences(int row)
    {
        if (sensors.Compensation is not { } compensation)
        {
            return;
        }

        int line = compensation.ChannelLabels.ToList().IndexOf(sensors.Channels[row].Label);
        foreach ((int column, string label) in compensation.ReferenceLabels.Index())
        {
            if (line < 0 || compensation.Weights[line, column] == 0)
            {
                continue;
            }

            int[] references = sensors.IndicesWhere(channel => channel.Label == label && channel.Coil is not null);
            if (references.Length == 0)
            {
                throw new InputException(
                    FormattableString.Invariant(
                        $"The MEG data have gradient grade {compensation.Grade}, but reference channel {label} is missing. Export the recording with its reference channels."
                    )
                );
            }

            coilTerms.Add(new(row, CoilOf(references[0]), -compensation.Weights[line, column]));
        }
    }

    private readonly record struct Term(int Channel, int Sensor, double Weight);
}
