using Foci.Anatomy.Imaging;
using Foci.Anatomy.Registration;
using Foci.Anatomy.Segmentation;
using Foci.Anatomy.Template;
using Foci.Geometry;
using static Foci.Anatomy.Imaging.Images;

namespace Foci.Template;

/// <summary>A patient's head starts from the template. The template starts from this: the atlas's outline and the scan's.</summary>
internal static class RoughPrior
{
    /// <summary>AAL leaves the brainstem out. It is added as a chain of balls, model-labelled on the scan.</summary>
    public static RegionMap WithBrainstem(Volume<Mni> aal)
    {
        (double Y, double Z, double Radius)[] balls =
        [
            (-24, -13, 13),
            (-25, -20, 13),
            (-26, -27, 15),
            (-28, -34, 16),
            (-33, -42, 13),
            (-38, -50, 10),
            (-42, -54, 9),
        ];
        bool InBrainstem(Point<Mni> point) =>
            balls.Any(ball => (point.Millimeters - new Vec3(0, ball.Y, ball.Z)).Norm < ball.Radius);
        return new(
            aal.Lattice.Fill(point =>
                aal.Nearest(point) == 0 && InBrainstem(point) ? RegionMap.Brainstem : aal.Nearest(point)
            )
        );
    }

    public static HeadPrior Of(Volume<Mri> scan, RegionMap regions)
    {
        // Closing needs room, and the scan ends just below the cerebellum.
        Lattice<Mni> atlas = regions.Labels.Lattice;
        var roomy = new Lattice<Mni>(
            atlas.SizeX + 20,
            atlas.SizeY + 20,
            atlas.SizeZ + 30,
            atlas.VoxelToWorld with
            {
                Origin = atlas.VoxelToWorld.Origin - (Mm * new Vec3(10, 10, 20)),
            }
        );
        Volume<Mni> depth = new Mask<Mni>(roomy, index => regions.Labels.Nearest(roomy.CenterOf(index)) > 0)
            .Closed(7 * Mm)
            .Filled()
            .Depth();

        // The atlas was drawn generously, about 2 mm beyond the cortex.
        depth = roomy.Map(index => depth.Values[index] - (2 * Mm));
        var rays = new Rays(Warp.Identity);
        double[] inner = Rays.Each(ray =>
            rays.Outermost(ray, 0, 0.15, point => depth.SampleExtended(new(point.Offset)) > -2 * Mm)
        );
        double[] scalp = Rays.Smoothed(
            Rays.Median(Rays.Each(ray => rays.Outermost(ray, 0, 0.18, point => InHead(scan, point))), 3),
            2
        );
        Mesh<Mni> Surface(double[] radii) => rays.Surface(radii).To(Transform.Identity<Mri, Mni>());
        return new(depth, Surface(inner), Surface(rays.Beyond(inner, 6 * Mm)), Surface(scalp));
    }

    // The lowest slice is carried down and rounded off, so that the lowest electrodes have a scalp. The ears are left off.
    private static bool InHead(Volume<Mri> scan, Point<Mri> point)
    {
        double bottom = scan.Lattice.VoxelToWorld.Origin.Z + Mm;
        double below = Math.Max(0, bottom - point.Offset.Z) / (bottom - Shells.NeckLevel);
        Vec3 axis = StartingPoses.BrainCenter.Offset;
        Vec3 above = axis + ((1 + (0.05 * below) + (0.25 * Math.Pow(below, 3))) * (point.Offset - axis));
        return below < 1
            && Math.Abs(above.X) < 87 * Mm
            && scan.Sample(new(above with { Z = Math.Max(bottom, point.Offset.Z) })) > 0.15;
    }
}
