namespace Foci.Geometry;

/// <summary>A place in a frame.</summary>
/// <param name="Offset">From the frame's origin, in metres (in the <see cref="Voxel"/> frame, in voxels).</param>
public readonly record struct Point<TFrame>(Vec3 Offset)
    where TFrame : IFrame
{
    public Point(double x, double y, double z)
        : this(new Vec3(x, y, z)) { }

    public Vec3 Millimeters => 1000 * Offset;

    public static Point<TFrame> operator +(Point<TFrame> point, Vec3 shift) => new(point.Offset + shift);

    public static Vec3 operator -(Point<TFrame> a, Point<TFrame> b) => a.Offset - b.Offset;

    public Length DistanceTo(Point<TFrame> other) => new((this - other).Norm);

    public override string ToString() =>
        FormattableString.Invariant($"({Millimeters.X:F1}, {Millimeters.Y:F1}, {Millimeters.Z:F1}) mm");
}

public static class Point
{
    public static Point<TFrame> FromMillimeters<TFrame>(double x, double y, double z)
        where TFrame : IFrame => new(x / 1000, y / 1000, z / 1000);

    internal static Point<TFrame> Mean<TFrame>(IReadOnlyCollection<Point<TFrame>> points)
        where TFrame : IFrame
    {
        Vec3 sum = default;
        foreach (Point<TFrame> point in points)
        {
            sum += point.Offset;
        }

        return new(sum / points.Count);
    }
}
