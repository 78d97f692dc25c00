using Foci.Anatomy.Imaging;
using Foci.Anatomy.Registration;
using Foci.Anatomy.Template;
using Foci.Geometry;
using Foci.Numerics;
using static Foci.Anatomy.Imaging.Images;

namespace Foci.Anatomy.Cortices;

/// <summary>Draws each hemisphere's cortex as a sphere-like sheet around its white matter, left first.</summary>
internal static class CortexBuilder
{
    private const int VerticesPerHemisphere = 16000;
    private const double HalfThickness = 1.2 * Mm;

    private const double FinestSpacing = 1.25 * Mm;

    // The share of white matter at which its boundary is drawn.
    private const double WhiteLevel = 0.35;
    private const double SkullMargin = 0.5 * Mm;
    private const int InflationRounds = 20;
    private const double InflatedFromMidline = 2 * Mm;

    // Taubin 1995: a step back after each step forward smooths without shrinking.
    private static readonly double[] TaubinRates = [0.5, -0.53];

    public static Cortex Build(Volume<Mri> white, Mesh<Mri> innerSkull, Warp warp, RegionMap regions)
    {
        // Drawn in the template's frame, where the hemispheres, the cerebellum and the deep nuclei are known.
        double spacing = Math.Max(FinestSpacing, white.Lattice.Spacing());
        Lattice<Mni> lattice = regions.Labels.Lattice.WithSpacing(spacing);
        Volume<Mni> parts = regions.Parts();
        Cortex[] halves = Workers.Map(2, side =>
        {
            int sign = side == 0 ? -1 : 1;
            Volume<Mni> matter = HemisphereBox(lattice, sign)
                .Fill(point =>
                    (sign * parts.Nearest(point)) switch
                    {
                        RegionMap.Deep => 1,
                        RegionMap.Outer => white.Sample(warp.FromMni(point)),
                        _ => 0,
                    }
                );
            Vec3 outward = sign * warp.Affine.XAxis.Unit;
            Point<Mri> midline = warp.FromMni(default);
            return Forms(WhiteSurface(matter, warp), outward, midline);
        });

        Mesh<Mri> left = halves[0].Folded;
        Mesh<Mri> right = halves[1].Folded;
        var renumbered = right.Triangles.Select(triangle => Shifted(triangle, left.Vertices.Count));
        Triangle[] triangles = [.. left.Triangles, .. renumbered];
        Mesh<Mri> Both(Func<Cortex, Mesh<Mri>> form)
        {
            var vertices = halves.SelectMany(half => form(half).Vertices);
            return new(vertices.ToArray(), triangles);
        }

        Point<Mri> center = warp.FromMni(StartingPoses.BrainCenter);
        Mesh<Mri> folded = Within(Both(half => half.Folded), innerSkull, center);
        Mesh<Mri> smoothed = Both(half => half.Smoothed);
        Mesh<Mri> inflated = Both(half => half.Inflated);
        return new(folded, smoothed, inflated);
    }

    private static Lattice<Mni> HemisphereBox(Lattice<Mni> lattice, int sign)
    {
        var medialCorner = Point.FromMillimeters<Mni>(-8 * sign, -112, -54);
        var lateralCorner = Point.FromMillimeters<Mni>(78 * sign, 80, 90);
        return lattice.Around([medialCorner, lateralCorner], margin: 0);
    }

    private static Mesh<Mri> WhiteSurface(Volume<Mni> matter, Warp warp)
    {
        Volume<Mni> field = RankedByThickness(matter);
        bool[] ball = TetrahedralGrid.GrowBall(field);
        Mesh<Mni> fine = TetrahedralGrid.Boundary(field, ball);
        Mesh<Mni> thinned = EdgeCollapse.To(fine, VerticesPerHemisphere);
        Point<Mri>[] vertices = [.. thinned.Vertices.Select(warp.FromMni)];
        return new(vertices, thinned.Triangles);
    }

    // A field from 0 to 1 that is a half on the boundary.
    // A share of a wider blur ranks the voxels by thickness, so that thin bridges are the ones cut.
    private static Volume<Mni> RankedByThickness(Volume<Mni> matter)
    {
        const double Range = 2 * (1 - WhiteLevel);
        float[] sharp = matter.Smoothed(0.5 * Mm).Values;
        float[] wide = matter.Smoothed(2.5 * Mm).Values;
        return matter.Lattice.Map(index =>
        {
            double excess = (sharp[index] - WhiteLevel) / Range;
            double thickness = 0.4 + (0.6 * wide[index]);
            return 0.5 + (excess > 0 ? excess * thickness : excess);
        });
    }

    // In a noisy scan, bright dura can pass for white matter and draw a gyrus into the skull, where no source can lie.
    private static Mesh<Mri> Within(Mesh<Mri> cortex, Mesh<Mri> innerSkull, Point<Mri> center)
    {
        var skull = new SurfaceIndex<Mri>(innerSkull);
        Point<Mri>[] vertices = Workers.Map(cortex.Vertices.Count, index =>
        {
            Point<Mri> vertex = cortex.Vertices[index];
            Vec3 ray = vertex - center;
            List<double> crossings = skull.Crossings(center, ray.Unit);
            double farthest = crossings.Count > 0 ? crossings[0] - SkullMargin : double.PositiveInfinity;
            return ray.Norm > farthest ? center + (farthest * ray.Unit) : vertex;
        });
        return new(vertices, cortex.Triangles);
    }

    private static Triangle Shifted(Triangle triangle, int by) =>
        new(triangle.A + by, triangle.B + by, triangle.C + by);

    private static Cortex Forms(Mesh<Mri> white, Vec3 outward, Point<Mri> midline)
    {
        int[][] neighbors = white.Neighbors();
        Mesh<Mri> Relaxed(Mesh<Mri> mesh, int times, params double[] rates)
        {
            Point<Mri>[] vertices = Relax([.. mesh.Vertices], neighbors, times, rates);
            return new(vertices, mesh.Triangles);
        }

        Mesh<Mri> midGrey = Grown(Relaxed(white, times: 2, TaubinRates), HalfThickness);
        Mesh<Mri> folded = Relaxed(midGrey, times: 2, TaubinRates);
        Mesh<Mri> smoothed = Grown(Relaxed(folded, times: 12, 0.7), 2 * Mm);
        Mesh<Mri> inflated = smoothed;
        for (int round = 0; round < InflationRounds; round++)
        {
            inflated = Grown(Relaxed(inflated, times: 10, 0.9), 0.7 * Mm);
        }

        return new(folded, smoothed, ClearOfMidline(inflated, outward, midline));
    }

    private static Mesh<Mri> Grown(Mesh<Mri> mesh, double by)
    {
        Vec3[] normals = mesh.VertexNormals();
        var vertices = mesh.Vertices.Zip(normals, (vertex, normal) => vertex + (by * normal));
        return new(vertices.ToArray(), mesh.Triangles);
    }

    private static Mesh<Mri> ClearOfMidline(Mesh<Mri> mesh, Vec3 outward, Point<Mri> midline)
    {
        double innermost = mesh.Vertices.Min(vertex => (vertex - midline).Dot(outward));
        Vec3 shift = (InflatedFromMidline - innermost) * outward;
        var vertices = mesh.Vertices.Select(vertex => vertex + shift);
        return new(vertices.ToArray(), mesh.Triangles);
    }

    private static Point<Mri>[] Relax(Point<Mri>[] now, int[][] neighbors, int times, double[] rates)
    {
        var next = new Point<Mri>[now.Length];
        for (int step = 0; step < times * rates.Length; step++)
        {
            double rate = rates[step % rates.Length];
            for (int vertex = 0; vertex < now.Length; vertex++)
            {
                Vec3 pull = default;
                foreach (int other in neighbors[vertex])
                {
                    pull += now[other] - now[vertex];
                }

                next[vertex] = now[vertex] + (rate / neighbors[vertex].Length * pull);
            }

            (now, next) = (next, now);
        }

        return now;
    }
}
