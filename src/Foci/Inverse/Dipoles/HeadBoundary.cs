using System.Runtime.CompilerServices;
using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;

namespace Foci.Inverse.Dipoles;

/// <summary>
/// How far out a dipole may lie, found along rays from the head's centre: where the forward model holds and, in a head
/// with a known skull, no nearer to it than a source space goes, since the cortex lies under the meninges.
/// </summary>
internal sealed class HeadBoundary
{
    // In metres: how near the edge a point touches it, and how well the edge is found.
    private const double Contact = 2e-4;
    private const double Precision = 1e-6;

    // The normal comes from the edge under points this far out, and this far to each side.
    private const double ProbeHeight = 0.004;
    private const double ProbeReach = 0.0005;

    private static readonly ConditionalWeakTable<IForwardModel, HeadBoundary> Known = [];
    private readonly Point<Head> center;
    private readonly Func<Point<Head>, bool> allows;

    private HeadBoundary(IForwardModel model)
    {
        Func<Point<Head>, bool>? underSkull = model.Head.Anatomy is null ? null : SourceSpace.InsideSkull(model.Head);
        center = model.Head.Sphere.Center;
        allows = point => model.Allows(point) && underSkull?.Invoke(point) != false;
    }

    public static HeadBoundary ForProblem(InverseProblem problem) =>
        Known.GetValue(problem.LeadField.Model, model => new(model));

    /// <summary>The point itself if it is allowed, else the edge on the way to the centre.</summary>
    public Point<Head> Confine(Point<Head> point)
    {
        if (allows(point))
        {
            return point;
        }

        Vec3 inside = default;
        Vec3 outside = point - center;
        while ((outside - inside).Norm > Precision)
        {
            Vec3 middle = 0.5 * (inside + outside);
            if (allows(center + middle))
            {
                inside = middle;
            }
            else
            {
                outside = middle;
            }
        }

        return center + inside;
    }

    public bool Touches(Point<Head> point)
    {
        Vec3 outward = (point - center).Unit;
        return !allows(point + (Contact * outward));
    }

    /// <summary>The outward normal at a point of the edge, over a millimetre.</summary>
    public Vec3 NormalAt(Point<Head> point)
    {
        Vec3 radial = (point - center).Unit;
        Vec3 notRadial = Math.Abs(radial.X) < 0.7 ? Vec3.UnitX : Vec3.UnitY;
        Vec3 first = radial.Cross(notRadial).Unit;
        Vec3 second = radial.Cross(first);
        Point<Head> above = point + (ProbeHeight * radial);
        Vec3 EdgeAlong(Vec3 tangent)
        {
            Vec3 aside = ProbeReach * tangent;
            return Confine(above + aside) - Confine(above + -aside);
        }

        return EdgeAlong(first).Cross(EdgeAlong(second)).Unit;
    }

    /// <summary>Warns of each source on the edge, and counts them.</summary>
    public int Flag(string method, IEnumerable<Point<Head>> positions, RunLog? log)
    {
        Point<Head>[] touching = [.. positions.Where(Touches)];
        foreach (Point<Head> position in touching)
        {
            log?.Warn(
                $"{method}: the dipole at {position} lies on the boundary of the brain, so its depth is not known. The source is very shallow, or there is an artifact, a bad channel or an error in the sensors' positions."
            );
        }

        return touching.Length;
    }
}
