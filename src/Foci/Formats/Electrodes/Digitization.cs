using Foci.Geometry;

namespace Foci.Formats.Electrodes;

internal sealed record NamedPoint(string Name, Vec3 Position);

/// <summary>The fiducials of an electrode file, in its own unit and axes.</summary>
internal readonly record struct DigitizedLandmarks(Vec3 Nasion, Vec3 Left, Vec3 Right);

/// <summary>The points of an electrode file in its own unit and axes, landmarks included.</summary>
internal sealed record Digitization(IReadOnlyList<NamedPoint> Points)
{
    public const string Nasion = "Nasion";
    public const string Left = "LPA";
    public const string Right = "RPA";
    public const string Scalp = "headshape";

    /// <summary>The unit that the file states, if it does.</summary>
    public double? MetersPerUnit { get; init; }

    /// <summary>Whether the format has x toward the nose and y to the left, as EEGLAB and CTF do.</summary>
    public bool NoseOnX { get; init; }

    public IEnumerable<NamedPoint> Electrodes => Points.Where(point => !IsLandmark(point.Name) && !IsScalp(point.Name));

    public IEnumerable<Vec3> HeadShape => Points.Where(point => IsScalp(point.Name)).Select(point => point.Position);

    /// <summary>Null unless the file has all three.</summary>
    public DigitizedLandmarks? Landmarks =>
        (Find([.. NasionNames, "Nz"]), Find(LeftNames), Find(RightNames)) is ({ } nasion, { } left, { } right)
            ? new(nasion, left, right)
            : null;

    private static string[] NasionNames { get; } = [Nasion, "NAS", "FidNz", "NA", "spmnas"];

    private static string[] LeftNames { get; } = [Left, "FidT9", "LeftEar", "Left ear", "Left", "LHJ", "spmlpa"];

    private static string[] RightNames { get; } = [Right, "FidT10", "RightEar", "Right ear", "Right", "RHJ", "spmrpa"];

    /// <summary>BESA's angles in degrees: theta from the vertex, negative on the left, and phi from the line through the ears.</summary>
    public static Vec3 FromAngles(double theta, double phi)
    {
        (double sin, double cos) = double.SinCosPi(theta / 180);
        return new(sin * double.CosPi(phi / 180), sin * double.SinPi(phi / 180), cos);
    }

    /// <summary>EEGLAB's flat map: degrees clockwise from the nose, and a radius of 0.5 at the equator.</summary>
    public static Vec3 FromFlatMap(double theta, double radius) => FromAngles(180 * radius, 90 - theta);

    private static bool IsLandmark(string name) =>
        NasionNames.Concat(LeftNames).Concat(RightNames).Contains(name, StringComparer.OrdinalIgnoreCase);

    private static bool IsScalp(string name) =>
        name.StartsWith(Scalp, StringComparison.OrdinalIgnoreCase)
        || name.StartsWith("sfh", StringComparison.OrdinalIgnoreCase);

    /// <summary>A landmark is often digitized several times, and then its mean is taken.</summary>
    private Vec3? Find(string[] names)
    {
        foreach (string name in names)
        {
            var named = Points.Where(point => point.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            Point<Head>[] repeats = [.. named.Select(point => new Point<Head>(point.Position))];
            if (repeats.Length > 0)
            {
                return Point.Mean(repeats).Offset;
            }
        }

        return null;
    }
}
