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

    public static Cortex Build(Volume<Mri> white, Mesh<Mri> innerSkull, Warp warp, RegionMap regions)
    {
        // Drawn in the template's frame, where the hemispheres, the cerebellum and the deep nuclei are known.
        Lattice<Mni> lattice = regions.Labels.Lattice.WithSpacing(Math.Max(1.25 * Mm, white.Lattice.Spacing()));
        Volume<Mni> parts = regions.Parts();
        Cortex[] halves = Workers.Map(2, side =>
        {
            int sign = (2 * side) - 1;
            Lattice<Mni> box = lattice.Around(
                [Point.FromMillimeters<Mni>(-8 * sign, -112, -54), Point.FromMillimeters<Mni>(78 * sign, 80, 90)],
                0
            );
            Volume<Mni> field = box.Fill(point =>
                (sign * parts.Nearest(point)) switch
                {
                    RegionMap.Deep => 1,
                    RegionMap.Outer => white.Sample(warp.FromMni(point)),
                    _ => 0,
                }
            );

            // A share of a wider blur ranks the voxels by thickness, so that thin bridges are the ones cut.
            float[] sharp = field.Smoothed(0.5 * Mm).Values;
            float[] wide = field.Smoothed(2.5 * Mm).Values;
            field = box.Map(index =>
                sharp[index] > 0.35
                    ? 0.5 + ((sharp[index] - 0.35) / 1.3 * (0.4 + (0.6 * wide[index])))
                    : 0.5 + ((sharp[index] - 0.35) / 1.3)
            );
            Mesh<Mni> boundary = EdgeCollapse.To(
                TetrahedralGrid.Boundary(field, TetrahedralGrid.GrowBall(field)),
                VerticesPerHemisphere
            );
            return Forms(
                new(boundary.Vertices.Select(warp.FromMni).ToArray(), boundary.Triangles),
                sign * warp.Affine.XAxis.Unit,
                warp.FromMni(default)
            );
        });
        Triangle[] triangles =
        [
            .. halves[0].Folded.Triangles,
            .. halves[1].Folded.Triangles.Select(triangle => Shifted(triangle, halves[0].Folded.Vertices.Count)),
        ];
        Mesh<Mri> Both(Func<Cortex, Mesh<Mri>> form) =>
            new(halves.SelectMany(half => form(half).Vertices).ToArray(), triangles);
        return new(
            Within(Both(half => half.Folded), innerSkull, warp.FromMni(StartingPoses.BrainCenter)),
            Both(half => half.Smoothed),
            Both(half => half.Inflated)
        );
    }

    // In a noisy scan, bright dura can pass for white matter and draw a gyrus into the skull, where no source can lie.
    private static Mesh<Mri> Within(Mesh<Mri> cortex, Mesh<Mri> innerSkull, Point<Mri> center)
    {
        var skull = new SurfaceIndex<Mri>(innerSkull);
        return new(Workers.Map(cortex.Vertices.Count, index =>
            {
                Vec3 ray = cortex.Vertices[index] - center;
                return skull.Crossings(center, ray.Unit) is [var reach, ..] && ray.Norm > reach - (0.5 * Mm)
                    ? center + ((reach - (0.5 * Mm)) * ray.Unit)
                    : cortex.Vertices[index];
            }), cortex.Triangles);
    }

    private static Triangle Shifted(Triangle triangle, int by) =>
        new(triangle.A + by, triangle.B + by, triangle.C + by);

    private static Cortex Forms(Mesh<Mri> white, Vec3 outward, Point<Mri> midline)
    {
        int[][] neighbors = white.Neighbors();
        Mesh<Mri> Grown(Mesh<Mri> mesh, double by) =>
            new(
                mesh.Vertices.Zip(mesh.VertexNormals(), (vertex, normal) => vertex + (by * normal)).ToArray(),
                white.Triangles
            );
        Mesh<Mri> Relaxed(Mesh<Mri> mesh, int times, params double[] rates) =>
            new(Relax([.. mesh.Vertices], neighbors, times, rates), white.Triangles);

        // Taubin 1995: a step back after each step forward smooths without shrinking.
        Mesh<Mri> folded = Relaxed(Grown(Relaxed(white, 2, 0.5, -0.53), HalfThickness), 2, 0.5, -0.53);
        Mesh<Mri> smoothed = Grown(Relaxed(folded, 12, 0.7), 2 * Mm);
        Mesh<Mri> inflated = Enumerable
            .Range(0, 20)
            .Aggregate(smoothed, (mesh, _) => Grown(Relaxed(mesh, 10, 0.9), 0.7 * Mm));
        double overlap = (2 * Mm) - inflated.Vertices.Min(vertex => (vertex - midline).Dot(outward));
        return new(
            folded,
            smoothed,
            new(inflated.Vertices.Select(vertex => vertex + (overlap * outward)).ToArray(), white.Triangles)
        );
    }

    private static Point<Mri>[] Relax(Point<Mri>[] now, int[][] neighbors, int times, double[] rates)
    {
        var next = new Point<Mri>[now.Length];
        for (int step = 0; step < times * rates.Length; step++, (now, next) = (next, now))
        {
            for (int vertex = 0; vertex < now.Length; vertex++)
            {
                Vec3 pull = default;
                foreach (int other in neighbors[vertex])
                {
                    pull += now[other] - now[vertex];
                }

                next[vertex] = now[vertex] + (rates[step % rates.Length] / neighbors[vertex].Length * pull);
            }
        }

        return now;
    }
}
