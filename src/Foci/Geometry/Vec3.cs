namespace Foci.Geometry;

/// <summary>Three coordinates: a displacement, a direction or a dipole moment.</summary>
public readonly record struct Vec3(double X, double Y, double Z)
{
    public static Vec3 UnitX => new(1, 0, 0);

    public static Vec3 UnitY => new(0, 1, 0);

    public static Vec3 UnitZ => new(0, 0, 1);

    public double Norm => Math.Sqrt(Dot(this));

    /// <summary>The same direction with length one; zero stays zero.</summary>
    public Vec3 Unit
    {
        get
        {
            double norm = Norm;
            return norm > 0 ? this / norm : default;
        }
    }

    internal bool IsFinite => double.IsFinite(X + Y + Z);

    public double this[int axis] =>
        axis switch
        {
            0 => X,
            1 => Y,
            2 => Z,
            _ => throw new ArgumentOutOfRangeException(nameof(axis)),
        };

    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vec3 operator -(Vec3 a) => new(-a.X, -a.Y, -a.Z);

    public static Vec3 operator *(double factor, Vec3 a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public static Vec3 operator /(Vec3 a, double divisor) => (1 / divisor) * a;

    public double Dot(Vec3 other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    public Vec3 Cross(Vec3 other)
    {
        double x = (Y * other.Z) - (Z * other.Y);
        double y = (Z * other.X) - (X * other.Z);
        double z = (X * other.Y) - (Y * other.X);
        return new(x, y, z);
    }

    public override string ToString() => FormattableString.Invariant($"({X:G6}, {Y:G6}, {Z:G6})");

    /// <summary>The lowest corner of the box that two points span.</summary>
    internal static Vec3 Min(Vec3 a, Vec3 b) => new(Math.Min(a.X, b.X), Math.Min(a.Y, b.Y), Math.Min(a.Z, b.Z));

    /// <summary>The highest corner of the box that two points span.</summary>
    internal static Vec3 Max(Vec3 a, Vec3 b) => new(Math.Max(a.X, b.X), Math.Max(a.Y, b.Y), Math.Max(a.Z, b.Z));
}
