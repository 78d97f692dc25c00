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
        Mesh<Mri> Shell(double fraction) =>
            Icosphere.Of(new Sphere<Mri>(new(head.Sphere.Center.Offset), new(fraction * head.Sphere.Radius.Meters)), 4);
        return head.Anatomy is { } anatomy
            ? FromHead(anatomy, head.Overlays)
            : new([Shell(PlacedHead.InnerSkullFraction), Shell(PlacedHead.OuterSkullFraction), Shell(1)], null, []);
    }

    /// <summary>From 0 for black to 1 for white, and beyond for fat.</summary>
    public float[] Brightness(Lattice<Mri> lattice) => image.Onto(lattice).Stretched(0, white);

    /// <summary>Fat is far brighter than brain, so the scale is set by the middle of the head alone.</summary>
    public static double White(Volume<Mri> t1, Box brain)
    {
        Box middle = brain.Grown(-0.025);
        float[] values = Array.FindAll(t1.Onto(middle.Lattice(0.007)), value => value > 0);
        Array.Sort(values);
        return values.Length == 0 ? 1 : 1.25 * values[(int)(0.95 * values.Length)];
    }

    private static Volume<Mri> Shade(Lattice<Mri> lattice, Mesh<Mri>[] surfaces)
    {
        var values = new float[lattice.Count];
        Vec3 corner = lattice.VoxelToWorld.Origin;
        Workers.For(lattice.SizeZ, z =>
        {
            for (int surface = surfaces.Length - 1; surface >= 0; surface--)
            {
                Vec3[][] section = [.. Contours.Section(surfaces[surface], 2, corner.Z + (z * ShadeVoxel))];
                for (int y = 0; y < lattice.SizeY; y++)
                {
                    double level = corner.Y + (y * ShadeVoxel);
                    int[] crossings =
                    [
                        .. section
                            .Where(edge => edge[0].Y < level != edge[1].Y < level)
                            .Select(edge =>
                                double.Lerp(edge[0].X, edge[1].X, (level - edge[0].Y) / (edge[1].Y - edge[0].Y))
                            )
                            .Select(x => Math.Clamp((int)Math.Ceiling((x - corner.X) / ShadeVoxel), 0, lattice.SizeX))
                            .Order(),
                    ];
                    for (int entry = 0; entry + 1 < crossings.Length; entry += 2)
                    {
                        values
                            .AsSpan(lattice.IndexOf(crossings[entry], y, z), crossings[entry + 1] - crossings[entry])
                            .Fill((float)Shades[surface]);
                    }
                }
            }
        });
        return new(lattice, values);
    }
}
