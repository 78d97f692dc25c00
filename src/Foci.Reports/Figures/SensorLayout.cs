using Foci.Anatomy;
using Foci.Geometry;
using Foci.Recordings;

namespace Foci.Reports.Figures;

/// <param name="PerSi">How many of the unit make one SI unit.</param>
internal readonly record struct KindDisplay(string Name, string Unit, double PerSi);

/// <summary>How channels are named, scaled and placed in figures.</summary>
internal static class SensorLayout
{
    private const double MidlineWidth = 0.1;

    /// <summary>Seen from the front, a sensor further than this from the vertex belongs to a temporal chain.</summary>
    private const double TemporalDegrees = 64;

    // Each right chain follows the left one.
    private const int LeftTemporalChain = 0;
    private const int LeftParasagittalChain = 2;
    private const int MidlineChain = 4;

    public static KindDisplay Display(this ChannelKind kind) =>
        kind switch
        {
            ChannelKind.Magnetometer => new("MEG", "fT", 1e15),
            ChannelKind.PlanarGradiometer => new("MEG gradiometers", "fT/cm", 1e13),
            _ => new("EEG", "µV", 1e6),
        };

    /// <summary>The electrode or the coil's centre, of a channel that is placed.</summary>
    public static Point<Head> PlaceOf(this PlacedHead head, Channel channel) =>
        channel.Coil is { } coil && channel.IsMeg
            ? (head.Sensors.DeviceToHead ?? Transform.Identity<Device, Head>()).Apply(coil.Center)
            : channel.Electrode!.Position!.Value;

    public static Vec3 DirectionOf(this PlacedHead head, Channel channel) =>
        (head.PlaceOf(channel) - head.Sphere.Center).Unit;

    /// <summary>Blue on the left, orange on the right, black on the midline.</summary>
    public static Rgb SideColor(Vec3 direction)
    {
        if (IsOnMidline(direction))
        {
            return Palette.Ink;
        }

        return direction.X < 0 ? Palette.Left : Palette.Right;
    }

    /// <summary>In the order of a clinical page: left and right temporal, left and right parasagittal, midline.</summary>
    public static int Chain(Vec3 direction)
    {
        if (IsOnMidline(direction))
        {
            return MidlineChain;
        }

        double fromVertex = Math.Atan2(Math.Abs(direction.X), direction.Z);
        bool isTemporal = fromVertex > double.DegreesToRadians(TemporalDegrees);
        int left = isTemporal ? LeftTemporalChain : LeftParasagittalChain;
        return direction.X < 0 ? left : left + 1;
    }

    private static bool IsOnMidline(Vec3 direction) => Math.Abs(direction.X) < MidlineWidth;
}
