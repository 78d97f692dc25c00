using Foci.Geometry;
using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Anatomy;

public sealed partial record SourceSpace
{
    // Forward models lose accuracy at the skull, and no cortex is closer to it than this.
    private const double SkullMargin = 0.003;

    // The mean probability of grey matter at and around a grid point that keeps it.
    private const double LeastGreyMatter = 0.35;

    // The spacing of a list of points is measured on about this many. A single place is given the second, in metres.
    private const int SpacingSamples = 200;
    private const double SpacingOfOnePoint = 0.01;

    /// <summary>
    /// A grid over the cerebral cortex and the hippocampi. A head without an atlas gets a grid in its grey matter, or else
    /// in its whole brain, and a bare sphere gets a thick shell without the parts where the eyes and cerebellum would be.
    /// </summary>
    public static SourceSpace Grid(PlacedHead head, Length spacing) =>
        head.Anatomy switch
        {
            null => GridWhere(head, spacing, point =>
                IsCortexLike((point - head.Sphere.Center) / (PlacedHead.InnerSkullFraction * head.Sphere.Radius.Meters))
            ),
            { Atlas: { } atlas } => GridWhere(head, spacing, point =>
                atlas.IsCorticalAt(head.HeadToMri!.Apply(point))
            ) with
            {
                IsCortex = true,
            },
            { GreyMatter: not null } => GreyMatterGrid(head, spacing),
            _ => BrainGrid(head, spacing),
        };

    /// <summary>A grid over all that lies within the inner skull.</summary>
    public static SourceSpace BrainGrid(PlacedHead head, Length spacing) => GridWhere(head, spacing, _ => true);

    /// <summary>The grid points with grey matter at or near them, the cerebellum's and the deep nuclei's included.</summary>
    public static SourceSpace GreyMatterGrid(PlacedHead head, Length spacing)
    {
        Volume<Mri> grey = head.Anatomy?.GreyMatter
            ?? throw new InputException(
                "This head has no grey-matter image. Use the template, --mri, or a folder from 'foci head'."
            );

        // The cortex is thinner than a coarse grid's cell, so that the centre alone would leave holes.
        double quarter = spacing.Meters / 4;
        Vec3[] axes = [Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ];
        Vec3[] BothWays(Vec3 axis) => [quarter * axis, -quarter * axis];
        Vec3[] offsets = [default, .. axes.SelectMany(BothWays)];
        return GridWhere(head, spacing, point =>
        {
            Point<Mri> inMri = head.HeadToMri!.Apply(point);
            return offsets.Average(offset => grey.Sample(inMri + offset)) >= LeastGreyMatter;
        });
    }

    /// <summary>Points about <paramref name="spacing"/> apart along the cortical surface.</summary>
    /// <param name="fixedOrientations">Whether each source points along the surface's outward normal.</param>
    public static SourceSpace Cortex(PlacedHead head, Length spacing, bool fixedOrientations = false) =>
        CortexSampler.Sample(
            head,
            Require.InRange(spacing.Millimeters, 0.5, 40, "The source spacing in mm") / 1000,
            int.MaxValue,
            fixedOrientations
        );

    /// <summary>This many points, or all that there are if fewer, spread evenly along the cortical surface.</summary>
    public static SourceSpace Cortex(PlacedHead head, int count, bool fixedOrientations = false) =>
        CortexSampler.Sample(
            head,
            0,
            Require.InRange(count, 4, int.MaxValue, "The number of cortical sources"),
            fixedOrientations
        );

    /// <summary>Exactly these points, in this order.</summary>
    public static SourceSpace FromPoints(IReadOnlyList<Point<Head>> points)
    {
        if (points.Count == 0 || points.Any(point => !point.Offset.IsFinite))
        {
            throw new InputException(
                "The source points are missing, or one is not a number. Give at least one finite point."
            );
        }

        double ToNearest(Point<Head> point)
        {
            var distances = points.Select(other => (other - point).Norm);
            return distances.Where(distance => distance > 0).DefaultIfEmpty(SpacingOfOnePoint).Min();
        }

        int stride = 1 + (points.Count / SpacingSamples);
        var some = points.Where((_, index) => index % stride == 0);
        double[] nearest = [.. some.Select(ToNearest).Order()];
        return new(points, new(nearest[nearest.Length / 2]));
    }

    /// <summary>The points that pass the test, with their orientations, cells and triangles.</summary>
    internal SourceSpace Where(Func<Point<Head>, bool> test)
    {
        bool[] passes = Workers.Map(Points.Count, index => test(Points[index]));
        int[] kept = [.. Enumerable.Range(0, Points.Count).Where(index => passes[index])];
        if (kept.Length == Points.Count)
        {
            return this;
        }

        T[] Kept<T>(IReadOnlyList<T> all) => Array.ConvertAll(kept, index => all[index]);
        int Renumbered(int index) => Array.BinarySearch(kept, index);
        return this with
        {
            Points = [.. Kept(Points)],
            Orientations = Orientations is null ? null : [.. Kept(Orientations)],
            Triangles = Triangles
                ?.Where(t => passes[t.A] && passes[t.B] && passes[t.C])
                .Select(t => new Triangle(Renumbered(t.A), Renumbered(t.B), Renumbered(t.C)))
                .ToArray(),
            Cells = Cells is { } cells ? cells with { Indices = Kept(cells.Indices) } : null,
        };
    }

    /// <summary>A test of whether a point keeps its margin from the inner skull.</summary>
    internal static Func<Point<Head>, bool> InsideSkull(PlacedHead head)
    {
        if (head.Anatomy is null)
        {
            double skullRadius = PlacedHead.InnerSkullFraction * head.Sphere.Radius.Meters;
            return point => point.DistanceTo(head.Sphere.Center).Meters <= skullRadius - SkullMargin;
        }

        var skull = new SurfaceIndex<Mri>(head.Anatomy.InnerSkull);
        return point =>
        {
            Point<Mri> inMri = head.HeadToMri!.Apply(point);
            return skull.Contains(inMri) && skull.Closest(inMri).Position.DistanceTo(inMri).Meters >= SkullMargin;
        };
    }

    /// <param name="fraction">From the sphere's centre, in radii of the inner skull.</param>
    private static bool IsCortexLike(Vec3 fraction)
    {
        bool isInShell = fraction.Norm is >= 0.45 and <= 0.93;
        bool isNearMidline = Math.Abs(fraction.X) < 0.2;
        bool isOverEyesOrCerebellum = Math.Abs(fraction.Y) > 0.55;
        double floor = isNearMidline || isOverEyesOrCerebellum ? -0.3 : -0.6;
        return isInShell && fraction.Z >= floor;
    }

    private static SourceSpace GridWhere(PlacedHead head, Length spacing, Func<Point<Head>, bool> test)
    {
        double step = Require.InRange(spacing.Millimeters, 1, 40, "The grid spacing in mm") / 1000;
        Lattice<Head> lattice;
        if (head.Anatomy is { } anatomy)
        {
            lattice = LatticeAround(anatomy.InnerSkull.Vertices, default, step).To(head.HeadToMri!.Inverse());
        }
        else
        {
            // Half a step off the centre, where a sphere has no MEG field and no radial direction.
            Vec3 reach = head.Sphere.Radius.Meters * new Vec3(1, 1, 1);
            lattice = LatticeAround(
                [head.Sphere.Center + -reach, head.Sphere.Center + reach],
                head.Sphere.Center + new Vec3(0, 0, step / 2),
                step
            );
        }

        Func<Point<Head>, bool> inside = InsideSkull(head);
        int[] candidates = [.. Enumerable.Range(0, lattice.Count).Where(index => test(lattice.CenterOf(index)))];
        bool[] kept = Workers.Map(candidates.Length, candidate => inside(lattice.CenterOf(candidates[candidate])));
        int[] indices = [.. candidates.Where((_, candidate) => kept[candidate])];
        return indices.Length > 0
            ? new([.. indices.Select(lattice.CenterOf)], spacing) { Cells = new(lattice, indices) }
            : throw new InputException(
                Invariant(
                    $"No point of a {spacing} grid lies in this head's brain. Give a finer --grid, or check the head."
                )
            );
    }

    private static Lattice<TFrame> LatticeAround<TFrame>(
        IReadOnlyList<Point<TFrame>> points,
        Point<TFrame> through,
        double step
    )
        where TFrame : IFrame
    {
        int First(int axis) => (int)Math.Floor(points.Min(point => (point - through)[axis]) / step);
        int Last(int axis) => (int)Math.Ceiling(points.Max(point => (point - through)[axis]) / step);
        int[] first = [First(0), First(1), First(2)];
        int Size(int axis) => Last(axis) - first[axis] + 1;
        Vec3 origin = through.Offset + (step * new Vec3(first[0], first[1], first[2]));
        var place = new Transform<Voxel, TFrame>(step * Vec3.UnitX, step * Vec3.UnitY, step * Vec3.UnitZ, origin);
        return new(Size(0), Size(1), Size(2), place);
    }
}
