using System.Numerics;
using System.Runtime.CompilerServices;
using Foci.Geometry;
using static Foci.Numerics.Lanes;

namespace Foci.Forward.Bem;

/// <summary>
/// A flat triangle, and the one integral that the whole method needs: F = ∫ φ(y) (y − x)/|y − x|³ dS for the hat function φ
/// of each corner. q·F is a dipole's source term, n·F the double layer, and n×F the field of the volume currents.
/// </summary>
internal sealed class Panel
{
    // Distances from the centroid, in longest edges, between which the closed form fades into the three-point rule.
    private const double ExactWithin = 1.8;
    private const double RuleBeyond = 2.2;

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
        Edge Along(Vec3 side) => new(side.Unit, side.Unit.Cross(Normal), side.Norm);
        ab = Along(b - a);
        bc = Along(c - b);
        ca = Along(a - c);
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
    public void Add(in WideVec3 x, WideVec3[] sums)
    {
        Rule(x, out WideVec3 ofA, out WideVec3 ofB, out WideVec3 ofC);
        sums[Corners.A] += ofA;
        sums[Corners.B] += ofB;
        sums[Corners.C] += ofC;
    }

    /// <summary>Adds the part of each corner's F along <paramref name="direction"/>, which takes a third of the registers.</summary>
    [MethodImpl(Inline)]
    public void Add(in WideVec3 x, in WideVec3 direction, Vector<double>[] sums)
    {
        Vector<double> ofA = Along(nearA, x, direction, out Vector<double> cubeA);
        Vector<double> ofB = Along(nearB, x, direction, out Vector<double> cubeB);
        Vector<double> ofC = Along(nearC, x, direction, out Vector<double> cubeC);
        Vector<double> scale = new Vector<double>(sixth) / (cubeA * cubeB * cubeC);
        ofA *= scale * cubeB * cubeC;
        ofB *= scale * cubeA * cubeC;
        ofC *= scale * cubeA * cubeB;
        Vector<double> shared = (ofA + ofB + ofC) * (1.0 / 3);
        sums[Corners.A] += shared + ofA;
        sums[Corners.B] += shared + ofB;
        sums[Corners.C] += shared + ofC;
    }

    /// <summary>Whether some lane is so near that the rule needs <see cref="Correction"/>.</summary>
    [MethodImpl(Inline)]
    public bool IsNear(in WideVec3 x) => Vector.GreaterThanAny(Closeness(x), Vector<double>.Zero);

    /// <summary>What the closed form adds to the rule. It fades out with distance, so that a gain has no steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public (WideVec3 A, WideVec3 B, WideVec3 C) Correction(in WideVec3 x)
    {
        Exact(x, out WideVec3 exactA, out WideVec3 exactB, out WideVec3 exactC);
        Rule(x, out WideVec3 ofA, out WideVec3 ofB, out WideVec3 ofC);
        Vector<double> share = Vector.ClampNative(Closeness(x) * overFade, Vector<double>.Zero, Vector<double>.One);
        return (share * (exactA - ofA), share * (exactB - ofB), share * (exactC - ofC));
    }

    /// <summary>The closed form (de Munck 1992, Graglia 1993): Gauss's theorem in the plane leaves the edges and the solid angle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Exact(in WideVec3 x, out WideVec3 ofA, out WideVec3 ofB, out WideVec3 ofC)
    {
        WideVec3 toA = WideVec3.All(a) - x;
        WideVec3 toB = WideVec3.All(b) - x;
        WideVec3 toC = WideVec3.All(c) - x;
        WideVec3 normal = WideVec3.All(Normal);
        Vector<double> rA = Vector.SquareRoot(toA.Dot(toA));
        Vector<double> rB = Vector.SquareRoot(toB.Dot(toB));
        Vector<double> rC = Vector.SquareRoot(toC.Dot(toC));
        Vector<double> height = normal.Dot(toA);

        // Van Oosterom and Strackee 1983. In the panel's own plane the principal value is zero.
        Vector<double> angle =
            2
            * Angle(
                height * (2 * Area),
                (rA * rB * rC) + (rA * toB.Dot(toC)) + (rB * toC.Dot(toA)) + (rC * toA.Dot(toB))
            );
        angle = Vector.ConditionalSelect(
            Vector.GreaterThan(Vector.Abs(height), new Vector<double>(1e-10)),
            angle,
            Vector<double>.Zero
        );

        // Sums over the edges of ∫ 1/R dl times the outward normal, and of the parts of ∫ φ/R dl that each end's φ takes.
        WideVec3 outflow = default;
        WideVec3 edgesA = default;
        WideVec3 edgesB = default;
        WideVec3 edgesC = default;
        Vector<double> singleLayer = -height * angle;
        ab.Add(toA, rA, rB, ref outflow, ref singleLayer, ref edgesA, ref edgesB);
        bc.Add(toB, rB, rC, ref outflow, ref singleLayer, ref edgesB, ref edgesC);
        ca.Add(toC, rC, rA, ref outflow, ref singleLayer, ref edgesC, ref edgesA);

        ofA = OfHat(WideVec3.All(slopeA), toB, edgesA, normal, outflow, height, angle, singleLayer);
        ofB = OfHat(WideVec3.All(slopeB), toC, edgesB, normal, outflow, height, angle, singleLayer);
        ofC = (angle * normal) - outflow - ofA - ofB;
    }

    [MethodImpl(Inline)]
    private static WideVec3 OfHat(
        WideVec3 slope,
        WideVec3 toZero,
        WideVec3 edges,
        WideVec3 normal,
        WideVec3 outflow,
        Vector<double> height,
        Vector<double> angle,
        Vector<double> singleLayer
    ) => ((singleLayer * slope) - edges).Plus(-((slope.Dot(toZero) * angle) + (height * slope.Dot(outflow))), normal);

    [MethodImpl(Inline)]
    private Vector<double> Closeness(in WideVec3 x)
    {
        WideVec3 apart = WideVec3.All(centroid) - x;
        return new Vector<double>(reachSquared) - apart.Dot(apart);
    }

    // Three points, each with hats of 2/3, 1/6 and 1/6. One division serves all three.
    [MethodImpl(Inline)]
    private void Rule(in WideVec3 x, out WideVec3 ofA, out WideVec3 ofB, out WideVec3 ofC)
    {
        WideVec3 toA = WideVec3.All(nearA) - x;
        WideVec3 toB = WideVec3.All(nearB) - x;
        WideVec3 toC = WideVec3.All(nearC) - x;
        Vector<double> cubeA = Cubed(toA);
        Vector<double> cubeB = Cubed(toB);
        Vector<double> cubeC = Cubed(toC);
        Vector<double> scale = new Vector<double>(sixth) / (cubeA * cubeB * cubeC);
        toA = (scale * cubeB * cubeC) * toA;
        toB = (scale * cubeA * cubeC) * toB;
        toC = (scale * cubeA * cubeB) * toC;
        WideVec3 shared = new Vector<double>(1.0 / 3) * (toA + toB + toC);
        ofA = shared + toA;
        ofB = shared + toB;
        ofC = shared + toC;
    }

    [MethodImpl(Inline)]
    private Vector<double> Along(in Vec3 node, in WideVec3 x, in WideVec3 direction, out Vector<double> cube)
    {
        WideVec3 apart = WideVec3.All(node) - x;
        cube = Cubed(apart);
        return apart.Dot(direction);
    }

    // The floor keeps the rule finite on the panel, where the correction takes all of it away again.
    [MethodImpl(Inline)]
    private Vector<double> Cubed(in WideVec3 vector)
    {
        Vector<double> squared = Vector.MaxNative(vector.Dot(vector), new(sixth));
        return squared * Vector.SquareRoot(squared);
    }

    // atan2, which the runtime has no vector form of: the angle is halved four times, and then its series is short.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> Angle(Vector<double> y, Vector<double> x)
    {
        for (int halving = 0; halving < 4; halving++)
        {
            x += Vector.SquareRoot((x * x) + (y * y));
        }

        Vector<double> tangent = y / x;
        Vector<double> squared = tangent * tangent;
        Vector<double> series = new(1.0 / 13);
        for (int power = 11; power > 0; power -= 2)
        {
            series = new Vector<double>(1.0 / power) - (squared * series);
        }

        return 16 * tangent * series;
    }

    private readonly record struct Edge(Vec3 Direction, Vec3 Outward, double Length)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(
            in WideVec3 toStart,
            Vector<double> start,
            Vector<double> end,
            ref WideVec3 outflow,
            ref Vector<double> singleLayer,
            ref WideVec3 ofStart,
            ref WideVec3 ofEnd
        )
        {
            Vector<double> length = new(Length);
            Vector<double> line = Vector.Log(
                (start + end + length) / Vector.MaxNative(start + end - length, 1e-14 * length)
            );
            WideVec3 outward = WideVec3.All(Outward);
            Vector<double> towardEnd = (end - start - (toStart.Dot(WideVec3.All(Direction)) * line)) / length;
            outflow = outflow.Plus(line, outward);
            singleLayer += toStart.Dot(outward) * line;
            ofStart = ofStart.Plus(line - towardEnd, outward);
            ofEnd = ofEnd.Plus(towardEnd, outward);
        }
    }
}
