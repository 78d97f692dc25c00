using System.Runtime.CompilerServices;
using Foci.Geometry;
using Foci.Numerics;
using static Foci.Numerics.Lanes;

namespace Foci.Forward.Bem;

/// <summary><see cref="WideVec3"/> for lanes of any width.</summary>
[method: MethodImpl(Inline)]
internal readonly struct LaneVec3<T>(T x, T y, T z)
    where T : unmanaged, ILanes<T>
{
    public readonly T X = x;
    public readonly T Y = y;
    public readonly T Z = z;

    [MethodImpl(Inline)]
    public LaneVec3(in Vec3 vector)
        : this(T.All(vector.X), T.All(vector.Y), T.All(vector.Z)) { }

    /// <summary>The first vectors of the span, the last repeated if they are too few.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneVec3<T> Load(ReadOnlySpan<Vec3> vectors)
    {
        Span<double> lanes = stackalloc double[3 * T.Count];
        for (int lane = 0; lane < T.Count; lane++)
        {
            Vec3 vector = vectors[Math.Min(lane, vectors.Length - 1)];
            lanes[lane] = vector.X;
            lanes[T.Count + lane] = vector.Y;
            lanes[(2 * T.Count) + lane] = vector.Z;
        }

        return new(T.Load(in lanes[0]), T.Load(in lanes[T.Count]), T.Load(in lanes[2 * T.Count]));
    }

    [MethodImpl(Inline)]
    public static LaneVec3<T> operator +(LaneVec3<T> a, LaneVec3<T> b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(Inline)]
    public static LaneVec3<T> operator -(LaneVec3<T> a, LaneVec3<T> b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(Inline)]
    public static LaneVec3<T> operator *(T factor, LaneVec3<T> a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    /// <summary>This + factor · other.</summary>
    [MethodImpl(Inline)]
    public LaneVec3<T> Plus(T factor, LaneVec3<T> other) =>
        new(T.MultiplyAdd(factor, other.X, X), T.MultiplyAdd(factor, other.Y, Y), T.MultiplyAdd(factor, other.Z, Z));

    [MethodImpl(Inline)]
    public T Dot(LaneVec3<T> other) => T.MultiplyAdd(X, other.X, T.MultiplyAdd(Y, other.Y, Z * other.Z));
}
