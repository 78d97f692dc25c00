using System.Numerics;
using System.Runtime.CompilerServices;
using static Foci.Numerics.Lanes;

namespace Foci.Geometry;

/// <summary>As many vectors as a register has lanes, with one register a coordinate.</summary>
internal readonly struct WideVec3(Vector<double> x, Vector<double> y, Vector<double> z)
{
    public readonly Vector<double> X = x;
    public readonly Vector<double> Y = y;
    public readonly Vector<double> Z = z;

    public static int Width => Vector<double>.Count;

    [MethodImpl(Inline)]
    public static WideVec3 All(Vec3 vector) => new(new(vector.X), new(vector.Y), new(vector.Z));

    /// <summary>Packs <paramref name="count"/> vectors. The last fills the spare lanes, so that they hold no NaN.</summary>
    public static WideVec3[] Pack(int count, Func<int, Vec3> vector)
    {
        Vec3[] values = [.. Enumerable.Range(0, count).Select(vector)];
        var groups = new WideVec3[(count + Width - 1) / Width];
        for (int group = 0; group < groups.Length; group++)
        {
            groups[group] = Load(values.AsSpan(group * Width));
        }

        return groups;
    }

    /// <summary>The first vectors of the span, the last repeated if they are too few.</summary>
    public static WideVec3 Load(ReadOnlySpan<Vec3> vectors)
    {
        Span<double> lanes = stackalloc double[3 * Width];
        Span<double> xs = lanes[..Width];
        Span<double> ys = lanes.Slice(Width, Width);
        Span<double> zs = lanes[(2 * Width)..];
        for (int lane = 0; lane < Width; lane++)
        {
            Vec3 vector = vectors[Math.Min(lane, vectors.Length - 1)];
            xs[lane] = vector.X;
            ys[lane] = vector.Y;
            zs[lane] = vector.Z;
        }

        return new(new(xs), new(ys), new(zs));
    }

    [MethodImpl(Inline)]
    public static WideVec3 operator +(WideVec3 a, WideVec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(Inline)]
    public static WideVec3 operator -(WideVec3 a, WideVec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(Inline)]
    public static WideVec3 operator *(Vector<double> factor, WideVec3 a) =>
        new(factor * a.X, factor * a.Y, factor * a.Z);

    /// <summary>This + factor · other.</summary>
    [MethodImpl(Inline)]
    public WideVec3 Plus(Vector<double> factor, WideVec3 other) =>
        new(
            Vector.MultiplyAddEstimate(factor, other.X, X),
            Vector.MultiplyAddEstimate(factor, other.Y, Y),
            Vector.MultiplyAddEstimate(factor, other.Z, Z)
        );

    [MethodImpl(Inline)]
    public Vector<double> Dot(WideVec3 other) =>
        Vector.MultiplyAddEstimate(X, other.X, Vector.MultiplyAddEstimate(Y, other.Y, Z * other.Z));

    [MethodImpl(Inline)]
    public WideVec3 Cross(WideVec3 other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    /// <summary>Writes x from <paramref name="first"/> on, and y and z one and two strides later.</summary>
    [MethodImpl(Inline)]
    public void Store(double[] target, int first, int stride)
    {
        X.CopyTo(target, first);
        Y.CopyTo(target, first + stride);
        Z.CopyTo(target, first + (2 * stride));
    }
}
