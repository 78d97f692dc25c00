using Foci.Geometry;
using Foci.Recordings;

namespace Foci.Anatomy.Placement;

/// <summary>Measures the 10-05 system along a scalp as a tape would (Oostenveld 2001). Not thread-safe.</summary>
internal sealed class TenFiveSystem
{
    // A smooth mesh does not show the inion. Seen from between the ears, it lies about this far above the fiducials' plane.
    private const double InionDegrees = 16;

    private readonly Func<Point<Head>, Vec3, Point<Head>> exit;
    private readonly Func<Point<Head>, Point<Head>> closest;
    private readonly Arc sagittal;
    private readonly Arc coronal;
    private readonly Dictionary<(double Column, int Side), Arc> rings = [];
    private readonly Dictionary<double, Arc> rows = [];

    /// <param name="exit">Where a ray from inside leaves the head.</param>
    private TenFiveSystem(
        Func<Point<Head>, Vec3, Point<Head>> exit,
        Func<Point<Head>, Point<Head>> closest,
        Fiducials<Head> fiducials,
        Point<Head> inion
    )
    {
        this.exit = exit;
        this.closest = closest;

        // Cz halves both the way from nasion to inion and the way from ear to ear.
        Point<Head> vertex = exit(Point.Mean([fiducials.Left, fiducials.Right]), Vec3.UnitZ);
        for (int round = 0; round < 3; round++)
        {
            vertex = Measure(fiducials.Nasion, vertex, inion).Halfway;
            vertex = Measure(fiducials.Left, vertex, fiducials.Right).Halfway;
        }

        sagittal = Measure(fiducials.Nasion, vertex, inion);
        coronal = Measure(fiducials.Left, vertex, fiducials.Right);
    }

    /// <summary>The angle from the vertex to the fiducials on a sphere, which puts the ring through Fpz, T7 and Oz on the equator.</summary>
    public static double SphereFiducialAngle => 0.625 * Math.PI;

    public static TenFiveSystem On(Sphere<Head> sphere)
    {
        double radius = sphere.Radius.Meters;
        double outward = Math.Sin(SphereFiducialAngle);
        Vec3 downward = Math.Cos(SphereFiducialAngle) * Vec3.UnitZ;
        Point<Head> Low(Vec3 toward) => sphere.Center + (radius * ((outward * toward) + downward));
        Point<Head> Exit(Point<Head> origin, Vec3 direction)
        {
            Vec3 offset = origin - sphere.Center;
            double along = offset.Dot(direction);
            double halfChord = Math.Sqrt((along * along) + (radius * radius) - offset.Dot(offset));
            return origin + ((halfChord - along) * direction);
        }

        return new(
            Exit,
            point => sphere.Center + (radius * (point - sphere.Center).Unit),
            new(Low(Vec3.UnitY), Low(-Vec3.UnitX), Low(Vec3.UnitX)),
            Low(-Vec3.UnitY)
        );
    }

    /// <param name="fiducials">They define the head frame in which the positions are given.</param>
    public static TenFiveSystem On(SurfaceIndex<Mri> scalp, Fiducials<Mri> fiducials)
    {
        Transform<Head, Mri> toMri = fiducials.FromHead();
        Transform<Mri, Head> toHead = toMri.Inverse();
        Point<Head> Closest(Point<Head> point) => toHead.Apply(scalp.Closest(toMri.Apply(point)).Position);

        // The first crossing, because the tape passes behind the pinna.
        Point<Head> Exit(Point<Head> origin, Vec3 direction) =>
            scalp.Crossings(toMri.Apply(origin), toMri.Apply(direction)) is [var first, ..]
                ? origin + (first * direction)
                : Closest(origin);

        Fiducials<Head> own = fiducials.To(toHead);
        Point<Head> inion = Exit(
            new(0, 0, 0.002),
            new Vec3(0, -1, Math.Tan(double.DegreesToRadians(InionDegrees))).Unit
        );
        return new(Exit, Closest, new(Closest(own.Nasion), Closest(own.Left), Closest(own.Right)), inion);
    }

    public Point<Head>? PositionOf(string name) => ElectrodeNames.SiteOf(name) is { } site ? PositionOf(site) : null;

    public Point<Head> PositionOf(ElectrodeSite site)
    {
        double column = Math.Abs(site.Column);
        double around = (site.Row / 50) - 1;
        int side = site.Column < 0 ? -1 : 1;
        if (column > 5)
        {
            // Below the fiducials the system has no landmarks: go on from the last two rings.
            Point<Head> last = Ring(5, side).At(around);
            Vec3 ringStep = last - Ring(4, side).At(around);
            return closest(last + ((column - 5) * ringStep));
        }

        if (column >= 4)
        {
            return Ring(column, side).At(around);
        }

        if (!rows.TryGetValue(site.Row, out Arc? row))
        {
            Point<Head> leftEnd = Ring(4, -1).At(around);
            Point<Head> rightEnd = Ring(4, 1).At(around);
            row = Measure(leftEnd, sagittal.At(around), rightEnd);
            rows[site.Row] = row;
        }

        return row.At(site.Column / 4);
    }

    private Arc Ring(double column, int side)
    {
        if (!rings.TryGetValue((column, side), out Arc? ring))
        {
            Point<Head> front = sagittal.At(-column / 5);
            Point<Head> overEar = coronal.At(side * column / 5);
            Point<Head> back = sagittal.At(column / 5);
            ring = Measure(front, overEar, back);
            rings[(column, side)] = ring;
        }

        return ring;
    }

    private Arc Measure(Point<Head> start, Point<Head> middle, Point<Head> end)
    {
        const int Steps = 32;
        Point<Head> pivot = Point.Mean([start, end]);
        Point<Head>[] Half(Point<Head> last)
        {
            Vec3 from = (middle - pivot).Unit;
            Vec3 to = (last - pivot).Unit;
            var line = new Point<Head>[Steps + 1];
            line[0] = middle;
            line[Steps] = last;
            for (int step = 1; step < Steps; step++)
            {
                Vec3 direction = ((Steps - step) * from) + (step * to);
                line[step] = exit(pivot, direction.Unit);
            }

            return line;
        }

        return new(Half(start), Half(end), closest);
    }

    /// <summary>Where the plane through three scalp points cuts the scalp, as two lines that lead away from the middle one.</summary>
    private sealed record Arc(Point<Head>[] ToStart, Point<Head>[] ToEnd, Func<Point<Head>, Point<Head>> Closest)
    {
        public Point<Head> Halfway
        {
            get
            {
                double excess = (LengthOf(ToEnd) - LengthOf(ToStart)) / 2;
                Point<Head>[] longer = excess >= 0 ? ToEnd : ToStart;
                return At(excess / LengthOf(longer));
            }
        }

        /// <param name="fraction">−1 at the start, 0 at the middle point and 1 at the end.</param>
        public Point<Head> At(double fraction)
        {
            Point<Head>[] line = fraction < 0 ? ToStart : ToEnd;
            double left = Math.Abs(fraction) * LengthOf(line);
            foreach ((Point<Head> from, Point<Head> to) in line.Zip(line.Skip(1)))
            {
                if (left <= (to - from).Norm)
                {
                    return Closest(from + (left * (to - from).Unit));
                }

                left -= (to - from).Norm;
            }

            return line[^1];
        }

        private static double LengthOf(Point<Head>[] line) =>
            line.Zip(line.Skip(1), (from, to) => (to - from).Norm).Sum();
    }
}
