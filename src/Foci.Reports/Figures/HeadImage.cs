using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Reports.Figures;

/// <summary>What slices are drawn on: the T1, or for want of one the model's compartments in shades of grey.</summary>
internal sealed class HeadImage
{
    private const double ShadeVoxel = 0.0015;
    private static readonly double[] Shades = [0.36, 0.1, 0.24];
    private readonly Volume<Mri> image;
    private readonly double white;

    private HeadImage(Mesh<Mri>?[] surfaces, Volume<Mri>? t1, IReadOnlyList<Overlay> overlays)
    {
        Surfaces = [.. surfaces.OfType<Mesh<Mri>>()];
        Box brain = Box.Around(Surfaces[0].Vertices);
        Box = brain.Grown(0.017);
        Overlays = [.. overlays.Select((overlay, index) => new OverlayLayer(overlay, index, brain))];
        HasMri = t1 is not null;
        image = t1 ?? Shade(Box.Lattice(ShadeVoxel), Surfaces);
        white = t1 is null ? 1 : White(t1, brain);
    }

    public Box Box { get; }

    public bool HasMri { get; }

    public OverlayLayer[] Overlays { get; }

    /// <summary>From the inner skull outward.</summary>
    public Mesh<Mri>[] Surfaces { get; }

    public static HeadImage FromHead(HeadAnatomy anatomy, params IReadOnlyList<Overlay> overlays) =>
        new([anatomy.InnerSkull, anatomy.OuterSkull, anatomy.Scalp], anatomy.T1, overlays);

    public static HeadImage FromHead(PlacedHead head)
    {
        if (head.Anatomy is { } anatomy)
        {
            return FromHead(anatomy, head.Overlays);
        }

        var center = new Point<Mri>(head.Sphere.Center.Offset);
        Mesh<Mri> Shell(double fraction)
        {
            var radius = new Length(fraction * head.Sphere.Radius.Meters);
            return Icosphere.Of(new Sphere<Mri>(center, radius), 4);
        }

        Mesh<Mri>[] shells = [Shell(PlacedHead.InnerSkullFraction), Shell(PlacedHead.OuterSkullFraction), Shell(1)];
        return new(shells, t1: null, overlays: []);
    }

    /// <summary>From 0 for black to 1 for white, and beyond for fat.</summary>
    public float[] Brightness(Lattice<Mri> lattice) => image.Onto(lattice).Stretched(0, white);

    /// <summary>Fat is far brighter than brain, so the scale is set by the middle of the head alone.</summary>
    public static double White(Volume<Mri> t1, Box brain)
    {
        Box middle = brain.Grown(-0.025);
        float[] sampled = t1.Onto(middle.Lattice(0.007));
        float[] values = Array.FindAll(sampled, value => value > 0);
        Array.Sort(values);
        if (values.Length == 0)
        {
            return 1;
        }

        float brightTissue = values[(int)(0.95 * values.Length)];
        return 1.25 * brightTissue;
    }

    private static Volume<Mri> Shade(Lattice<Mri> lattice, Mesh<Mri>[] surfaces)
    {
        var shaded = new Volume<Mri>(lattice, new float[lattice.Count]);
        Workers.For(lattice.SizeZ, z =>
        {
            // From the outside inward, so that each compartment paints over the one around it.
            for (int surface = surfaces.Length - 1; surface >= 0; surface--)
            {
                FillSlice(shaded, z, surfaces[surface], (float)Shades[surface]);
            }
        });
        return shaded;
    }

    /// <summary>Along each row, the surface's inside lies between its first and second crossing, its third and fourth, and so on.</summary>
    private static void FillSlice(Volume<Mri> image, int z, Mesh<Mri> surface, float shade)
    {
        Lattice<Mri> lattice = image.Lattice;
        Vec3 corner = lattice.VoxelToWorld.Origin;
        double height = corner.Z + (z * ShadeVoxel);
        Vec3[][] section = [.. Contours.Section(surface, axis: 2, height)];
        int ColumnAt(double x)
        {
            int column = (int)Math.Ceiling((x - corner.X) / ShadeVoxel);
            return Math.Clamp(column, 0, lattice.SizeX);
        }

        for (int y = 0; y < lattice.SizeY; y++)
        {
            double level = corner.Y + (y * ShadeVoxel);
            int[] columns = [.. Crossings(section, level).Select(ColumnAt).Order()];
            for (int entry = 0; entry + 1 < columns.Length; entry += 2)
            {
                int first = lattice.IndexOf(columns[entry], y, z);
                int count = columns[entry + 1] - columns[entry];
                image.Values.AsSpan(first, count).Fill(shade);
            }
        }
    }

    /// <summary>The x at which each edge passes this y.</summary>
    private static IEnumerable<double> Crossings(Vec3[][] edges, double y)
    {
        foreach (Vec3[] edge in edges)
        {
            Vec3 from = edge[0];
            Vec3 to = edge[1];
            if (from.Y < y != to.Y < y)
            {
                double share = (y - from.Y) / (to.Y - from.Y);
                yield return double.Lerp(from.X, to.X, share);
            }
        }
    }
}
