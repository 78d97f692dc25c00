using System.Runtime.CompilerServices;
using Foci.Geometry;
using Foci.Numerics;
using static Foci.Numerics.Lanes;

namespace Foci.Forward.Bem;

/// <summary>
/// A flat triangle, and the one integral that the whole method needs: F = ∫ φ(y) (y − x)/|y − x|³ dS for the hat function φ
/// of each corner. q·F is a dipole's source term, n·F the double layer, and n×F the field of the volume currents.
/// </summary>
internal sealed unsafe class Panel
{
    // Distances from the centroid, in longest edges, between which the closed form fades into the three-point rule.
    private const double ExactWithin = 1.8;
    private const double RuleBeyond = 2.2;

    /// <summary>A point this near the panel's plane, in metres, lies in it.</summary>
    private const double InPlane = 1e-10;

    private readonly Vec3 a;
    private readonly Vec3 b;
    private readonly Vec3 c;
    private readonly Vec3 nearA;
    private readonly Vec3 nearB;
    private readonly Vec3 nearC;
    private readonly Vec3 centroid;
    private readonly Vec3 slopeA;
    private readonly Vec3 slopeB;
    private readonly Edge ab;
    private readonly Edge bc;
    private readonly Edge ca;
    private readonly double sixth;
    private readonly double reachSquared;
    private readonly double overFade;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Panel(Triangle corners, Vec3 a, Vec3 b, Vec3 c)
    {
        Vec3 doubleArea = (b - a).Cross(c - a);
        Corners = corners;
        Normal = doubleArea.Unit;
        Area = doubleArea.Norm / 2;
        this.a = a;
        this.b = b;
        this.c = c;
        centroid = (a + b + c) / 3;
        sixth = Area / 6;
        nearA = (a + centroid) / 2;
        nearB = (b + centroid) / 2;
        nearC = (c + centroid) / 2;
        slopeA = Normal.Cross(c - b) / (2 * Area);
        slopeB = Normal.Cross(a - c) / (2 * Area);
        ab = new(b - a, Normal);
        bc = new(c - b, Normal);
        ca = new(a - c, Normal);
        double longest = Math.Max(ab.Length, Math.Max(bc.Length, ca.Length));
        reachSquared = Math.Pow(RuleBeyond * longest, 2);
        overFade = 1 / (reachSquared - Math.Pow(ExactWithin * longest, 2));
    }

    public Triangle Corners { get; }

    public Vec3 Normal { get; }

    public double Area { get; }

    public Vec3 At(Vec3 weights) => (weights.X * a) + (weights.Y * b) + (weights.Z * c);

    /// <summary>Adds each corner's F at each lane's x, by the rule. A lane's result does not depend on the other lanes.</summary>
    [MethodImpl(Inline)]
    public void Add<T>(in LaneVec3<T> x, LaneVec3<T>* sums)
        where T : unmanaged, ILanes<T>
    {
        Rule(x, out LaneVec3<T> ofA, out LaneVec3<T> ofB, out LaneVec3<T> ofC);
        sums[Corners.A] += ofA;
        sums[Corners.B] += ofB;
        sums[Corners.C] += ofC;
    }

    /// <summary>Adds the part of each corner's F along <paramref name="direction"/>, which takes a third of the registers.</summary>
    [MethodImpl(Inline)]
    public void Add<T>(in LaneVec3<T> x, in LaneVec3<T> direction, T* sums)
        where T : unmanaged, ILanes<T>
    {
        T ofA = Along(nearA, x, direction, out T cubeA);
        T ofB = Along(nearB, x, direction, out T cubeB);
        T ofC = Along(nearC, x, direction, out T cubeC);
        T scale = T.All(sixth) / (cubeA * cubeB * cubeC);
        ofA *= scale * cubeB * cubeC;
        ofB *= scale * cubeA * cubeC;
        ofC *= scale * cubeA * cubeB;
        T shared = (ofA + ofB + ofC) * T.All(1.0 / 3);
        sums[Corners.A] += shared + ofA;
        sums[Corners.B] += shared + ofB;
        sums[Corners.C] += shared + ofC;
    }

    /// <summary>Whether some lane is so near that the rule needs <see cref="Correction"/>.</summary>
    [MethodImpl(Inline)]
    public bool IsNear<T>(in LaneVec3<T> x)
        where T : unmanaged, ILanes<T> => T.AnyAbove(Closeness(x), default);

    /// <summary>What the closed form adds to the rule. It fades out with distance, so that a gain has no steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Correction<T>(in LaneVec3<T> x, out LaneVec3<T> ofA, out LaneVec3<T> ofB, out LaneVec3<T> ofC)
        where T : unmanaged, ILanes<T>
    {
        Exact(x, out LaneVec3<T> exactA, out LaneVec3<T> exactB, out LaneVec3<T> exactC);
        Rule(x, out LaneVec3<T> roughA, out LaneVec3<T> roughB, out LaneVec3<T> roughC);
        T share = T.Min(T.Max(Closeness(x) * T.All(overFade), default), T.All(1));
        ofA = share * (exactA - roughA);
        ofB = share * (exactB - roughB);
        ofC = share * (exactC - roughC);
    }

    /// <summary>The closed form (de Munck 1992, Graglia 1993): Gauss's theorem in the plane leaves the edges and the solid angle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Exact<T>(in LaneVec3<T> x, out LaneVec3<T> ofA, out LaneVec3<T> ofB, out LaneVec3<T> ofC)
        where T : unmanaged, ILanes<T>
    {
        LaneVec3<T> toA = new LaneVec3<T>(a) - x;
        LaneVec3<T> toB = new LaneVec3<T>(b) - x;
        LaneVec3<T> toC = new LaneVec3<T>(c) - x;
        LaneVec3<T> normal = new(Normal);
        T rA = T.Sqrt(toA.Dot(toA));
        T rB = T.Sqrt(toB.Dot(toB));
        T rC = T.Sqrt(toC.Dot(toC));
        T height = normal.Dot(toA);

        // Van Oosterom and Strackee 1983. In the panel's own plane the principal value is zero.
        T tripleProduct = height * T.All(2 * Area);
        T denominator = (rA * rB * rC) + (rA * toB.Dot(toC)) + (rB * toC.Dot(toA)) + (rC * toA.Dot(toB));
        T angle = (T.All(2) * Angle(tripleProduct, denominator)) & T.Above(T.Abs(height), T.All(InPlane));

        // Sums over the edges of ∫ 1/R dl times the outward normal, and of the parts of ∫ φ/R dl that each end's φ takes.
        LaneVec3<T> outflow = default;
        LaneVec3<T> edgesA = default;
        LaneVec3<T> edgesB = default;
        LaneVec3<T> edgesC = default;
        T singleLayer = -height * angle;
        ab.Add(toA, rA, rB, ref outflow, ref singleLayer, ref edgesA, ref edgesB);
        bc.Add(toB, rB, rC, ref outflow, ref singleLayer, ref edgesB, ref edgesC);
        ca.Add(toC, rC, rA, ref outflow, ref singleLayer, ref edgesC, ref edgesA);

        // The three hats add up to one, which gives the last.
        LaneVec3<T> hatA = new(slopeA);
        LaneVec3<T> hatB = new(slopeB);
        T inwardA = (hatA.Dot(toB) * angle) + (height * hatA.Dot(outflow));
        T inwardB = (hatB.Dot(toC) * angle) + (height * hatB.Dot(outflow));
        ofA = ((singleLayer * hatA) - edgesA).Plus(-inwardA, normal);
        ofB = ((singleLayer * hatB) - edgesB).Plus(-inwardB, normal);
        ofC = (angle * normal) - outflow - ofA - ofB;
    }

    // atan2, which the runtime has no vector form of: the angle is halved four times, and then its series is short.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T Angle<T>(T y, T x)
        where T : unmanaged, ILanes<T>
    {
        for (int halving = 0; halving < 4; halving++)
        {
            x += T.Sqrt((x * x) + (y * y));
        }

        T tangent = y / x;
        T squared = tangent * tangent;
        T series = T.All(1.0 / 13);
        for (int power = 11; power > 0; power -= 2)
        {
            series = T.All(1.0 / power) - (squared * series);
        }

        return T.All(16) * tangent * series;
    }

    [MethodImpl(Inline)]
    private T Closeness<T>(in LaneVec3<T> x)
        where T : unmanaged, ILanes<T>
    {
        LaneVec3<T> apart = new LaneVec3<T>(centroid) - x;
        return T.All(reachSquared) - apart.Dot(apart);
    }

    // Three points, each with hats of 2/3, 1/6 and 1/6. One division serves all three.
    [MethodImpl(Inline)]
    private void Rule<T>(in LaneVec3<T> x, out LaneVec3<T> ofA, out LaneVec3<T> ofB, out LaneVec3<T> ofC)
        where T : unmanaged, ILanes<T>
    {
        LaneVec3<T> toA = new LaneVec3<T>(nearA) - x;
        LaneVec3<T> toB = new LaneVec3<T>(nearB) - x;
        LaneVec3<T> toC = new LaneVec3<T>(nearC) - x;
        T cubeA = Cubed(toA);
        T cubeB = Cubed(toB);
        T cubeC = Cubed(toC);
        T scale = T.All(sixth) / (cubeA * cubeB * cubeC);
        toA = (scale * cubeB * cubeC) * toA;
        toB = (scale * cubeA * cubeC) * toB;
        toC = (scale * cubeA * cubeB) * toC;
        LaneVec3<T> shared = T.All(1.0 / 3) * (toA + toB + toC);
        ofA = shared + toA;
        ofB = shared + toB;
        ofC = shared + toC;
    }

    [MethodImpl(Inline)]
    private T Along<T>(in Vec3 node, in LaneVec3<T> x, in LaneVec3<T> direction, out T cube)
        where T : unmanaged, ILanes<T>
    {
        LaneVec3<T> apart = new LaneVec3<T>(node) - x;
        cube = Cubed(apart);
        return apart.Dot(direction);
    }

    // The floor keeps the rule finite on the panel, where the correction takes all of it away again.
    [MethodImpl(Inline)]
    private T Cubed<T>(in LaneVec3<T> vector)
        where T : unmanaged, ILanes<T>
    {
        T squared = T.Max(vector.Dot(vector), T.All(sixth));
        return squared * T.Sqrt(squared);
    }

    private readonly struct Edge(Vec3 side, Vec3 normal)
    {
        /// <summary>Of the edge's length. It keeps the logarithm finite for a point on the edge.</summary>
        private const double LeastDetour = 1e-14;

        private readonly Vec3 direction = side.Unit;
        private readonly Vec3 outwardNormal = side.Unit.Cross(normal);

        public double Length { get; } = side.Norm;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add<T>(
            in LaneVec3<T> toStart,
            T start,
            T end,
            ref LaneVec3<T> outflow,
            ref T singleLayer,
            ref LaneVec3<T> ofStart,
            ref LaneVec3<T> ofEnd
        )
            where T : unmanaged, ILanes<T>
        {
            T length = T.All(Length);
            T detour = T.Max(start + end - length, T.All(LeastDetour * Length));
            T line = T.Log((start + end + length) / detour);
            LaneVec3<T> outward = new(outwardNormal);
            T towardEnd = (end - start - (toStart.Dot(new(direction)) * line)) / length;
            outflow = outflow.Plus(line, outward);
            singleLayer += toStart.Dot(outward) * line;
            ofStart = ofStart.Plus(line - towardEnd, outward);
            ofEnd = ofEnd.Plus(towardEnd, outward);
        }
    }
}
