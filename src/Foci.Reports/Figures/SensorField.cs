using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Reports.Figures;

/// <summary>The places on a scalp map, and how their values follow from the channels' values.</summary>
/// <param name="Directions">From the head's centre.</param>
internal sealed record SensorField(ChannelKind Kind, Vec3[] Directions, Func<double[], double[]> ValuesOf)
{
    private const double SamePlace = 0.002;

    public static SensorField ForChannels(PlacedHead head, ChannelKind kind, int[] channels)
    {
        Channel At(int index) => head.Sensors.Channels[index];
        if (kind == ChannelKind.PlanarGradiometer)
        {
            // The sign of one gradiometer depends on how it is turned; the length of a pair's gradient does not.
            int[][] pairs =
            [
                .. channels
                    .GroupBy(index =>
                        channels.First(other => (At(other).Coil!.Center - At(index).Coil!.Center).Norm < SamePlace)
                    )
                    .Select(pair => pair.ToArray()),
            ];
            return new(kind, [.. pairs.Select(pair => head.DirectionOf(At(pair[0])))], data =>
                [.. pairs.Select(pair => Math.Sqrt(pair.Sum(index => data[index] * data[index])))]
            );
        }

        return channels.Any(index => At(index).Reference is not null)
            ? FromDifferences(head, channels)
            : new(kind, [.. channels.Select(index => head.DirectionOf(At(index)))], data =>
                [.. channels.Select(index => data[index])]
            );
    }

    /// <summary>The smallest electrode potentials that give the recorded differences. The last unknown is the common reference.</summary>
    private static SensorField FromDifferences(PlacedHead head, int[] channels)
    {
        Channel[] rows = [.. channels.Select(index => head.Sensors.Channels[index])];
        Electrode[] electrodes =
        [
            .. rows.SelectMany(row => (Electrode?[])[row.Electrode, row.Reference])
                .OfType<Electrode>()
                .DistinctBy(electrode => electrode.Name),
        ];
        Matrix differences = Matrix.From(rows.Length, electrodes.Length + 1, (row, column) =>
        {
            string? name = column < electrodes.Length ? electrodes[column].Name : null;
            return (rows[row].Electrode!.Name == name ? 1 : 0) - (rows[row].Reference?.Name == name ? 1 : 0);
        });
        Matrix solve = ThinSvd.Decompose(differences).PseudoInverse(1e-6);
        return new(
            ChannelKind.Eeg,
            [.. electrodes.Select(electrode => (electrode.Position!.Value - head.Sphere.Center).Unit)],
            data => solve.Times([.. channels.Select(index => data[index])])[..^1]
        );
    }
}
