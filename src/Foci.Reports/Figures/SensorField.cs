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
            return FromGradiometers(head, channels);
        }

        if (channels.Any(index => At(index).Reference is not null))
        {
            return FromDifferences(head, channels);
        }

        Vec3[] directions = Array.ConvertAll(channels, index => head.DirectionOf(At(index)));
        return new(kind, directions, data => Pick(data, channels));
    }

    private static double[] Pick(double[] data, int[] channels) => Array.ConvertAll(channels, index => data[index]);

    /// <summary>The sign of one gradiometer depends on how it is turned; the length of a pair's gradient does not.</summary>
    private static SensorField FromGradiometers(PlacedHead head, int[] channels)
    {
        Channel At(int index) => head.Sensors.Channels[index];
        bool AreTogether(int one, int other) => (At(other).Coil!.Center - At(one).Coil!.Center).Norm < SamePlace;
        int FirstOfPair(int index) => channels.First(other => AreTogether(index, other));
        int[][] pairs = [.. channels.GroupBy(FirstOfPair).Select(pair => pair.ToArray())];
        Vec3[] directions = Array.ConvertAll(pairs, pair => head.DirectionOf(At(pair[0])));

        static double Length(double[] gradient) => Math.Sqrt(gradient.Sum(part => part * part));
        double[] Lengths(double[] data) => Array.ConvertAll(pairs, pair => Length(Pick(data, pair)));
        return new(ChannelKind.PlanarGradiometer, directions, Lengths);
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
            int asActive = rows[row].Electrode!.Name == name ? 1 : 0;
            int asReference = rows[row].Reference?.Name == name ? 1 : 0;
            return asActive - asReference;
        });
        Matrix solve = ThinSvd.Decompose(differences).PseudoInverse(1e-6);
        double[] Potentials(double[] data) => solve.Times(Pick(data, channels))[..^1];
        Vec3 Direction(Electrode electrode) => (electrode.Position!.Value - head.Sphere.Center).Unit;
        return new(ChannelKind.Eeg, Array.ConvertAll(electrodes, Direction), Potentials);
    }
}
