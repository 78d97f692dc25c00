using Foci.Geometry;

namespace Foci.Reports;

/// <summary>A box along the axes of the frame that images are drawn in, in metres.</summary>
internal readonly record struct Box(Vec3 Low, Vec3 High)
{
    public Vec3 Size => High - Low;

    public Point<Mri> Center => new(0.5 * (Low + High));

    public double LongestSide => Math.Max(Size.X, Math.Max(Size.Y, Size.Z));

    public static Box Around(IReadOnlyList<Point<Mri>> points)
    {
        Vec3 low = points[0].Offset;
        Vec3 high = low;
        foreach (Point<Mri> point in points)
        {
            (double x, double y, double z) = point.Offset;
            low = new(Math.Min(low.X, x), Math.Min(low.Y, y), Math.Min(low.Z, z));
            high = new(Math.Max(high.X, x), Math.Max(high.Y, y), Math.Max(high.Z, z));
        }

        return new(low, high);
    }

    public Box Grown(double margin) =>
        new(Low - new Vec3(margin, margin, margin), High + new Vec3(margin, margin, margin));

    /// <summary>The part that also lies in <paramref name="other"/>.</summary>
    public Box Within(Box other) =>
        new(
            new(Math.Max(Low.X, other.Low.X), Math.Max(Low.Y, other.Low.Y), Math.Max(Low.Z, other.Low.Z)),
            new(Math.Min(High.X, other.High.X), Math.Min(High.Y, other.High.Y), Math.Min(High.Z, other.High.Z))
        );

    public Lattice<Mri> Lattice(double voxel)
    {
        int Count(double side) => (int)Math.Ceiling(side / voxel) + 1;
        return new(
            Count(Size.X),
            Count(Size.Y),
            Count(Size.Z),
            new(voxel * Vec3.UnitX, voxel * Vec3.UnitY, voxel * Vec3.UnitZ, Low)
        );
    }
}
