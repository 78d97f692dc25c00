namespace Foci.Geometry;

/// <summary>An affine map between frames, given by where it takes the three axes and the origin.</summary>
public sealed record Transform<TFrom, TTo>(Vec3 XAxis, Vec3 YAxis, Vec3 ZAxis, Vec3 Origin)
    where TFrom : IFrame
    where TTo : IFrame
{
    public double Determinant => XAxis.Dot(YAxis.Cross(ZAxis));

    public Point<TTo> Apply(Point<TFrom> point) => new(Apply(point.Offset) + Origin);

    /// <summary>Maps a displacement or direction, which the translation does not touch.</summary>
    public Vec3 Apply(Vec3 vector) => (vector.X * XAxis) + (vector.Y * YAxis) + (vector.Z * ZAxis);

    public Transform<TFrom, TNext> Then<TNext>(Transform<TTo, TNext> next)
        where TNext : IFrame =>
        new(next.Apply(XAxis), next.Apply(YAxis), next.Apply(ZAxis), next.Apply(Origin) + next.Origin);

    public Transform<TTo, TFrom> Inverse()
    {
        Vec3 x = YAxis.Cross(ZAxis) / Determinant;
        Vec3 y = ZAxis.Cross(XAxis) / Determinant;
        Vec3 z = XAxis.Cross(YAxis) / Determinant;
        Vec3 xAxis = new(x.X, y.X, z.X);
        Vec3 yAxis = new(x.Y, y.Y, z.Y);
        Vec3 zAxis = new(x.Z, y.Z, z.Z);
        Vec3 shift = new(x.Dot(Origin), y.Dot(Origin), z.Dot(Origin));
        return new(xAxis, yAxis, zAxis, -shift);
    }
}

public static class Transform
{
    /// <summary>States that two frames coincide.</summary>
    public static Transform<TFrom, TTo> Identity<TFrom, TTo>()
        where TFrom : IFrame
        where TTo : IFrame => new(Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ, default);
}
