using System.IO.Compression;
using System.Runtime.InteropServices;
using Foci.Anatomy;
using Foci.Formats.Nifti;
using Foci.Geometry;
using Foci.Reports.Figures;

namespace Foci.Reports.Html;

/// <summary>What viewer.js reads. Places are in millimetres, and byte arrays are gzipped.</summary>
internal static class ViewerData
{
    private const double HeadVoxel = 0.0014;
    private const double MapVoxel = 0.0025;
    private const double StepsPerMillimeter = 40;
    private const int MostVertices = 60_000;
    private const int MostDots = 400;

    /// <returns>Null if no focus has anything to show.</returns>
    public static object? Collect(PlacedHead head, HeadImage image, IReadOnlyList<FocusSection> sections)
    {
        FocusSection[] shown = [.. sections.Where(section => section.Scenes.ForViewer.Any())];
        if (shown.Length == 0)
        {
            return null;
        }

        Cortex? cortex = head.Anatomy?.Cortex is { } full ? Coarse(full, MostVertices) : null;
        return new
        {
            Head = Image(image.Box.Lattice(HeadVoxel), image.Brightness),
            Heat = Enumerable.Range(0, 256).Select(level => Channels(Palette.Heat(level / 255.0))),
            RegionColor = Channels(Palette.Region),
            DotColor = Channels(Palette.SingleSpike),
            Overlays = Array.ConvertAll(image.Overlays, overlay => Describe(overlay, image.Box, cortex)),
            Cortex = cortex is null
                ? null
                : new
                {
                    StepsPerMillimeter,
                    Folded = Vertices(cortex.Folded),
                    Inflated = Vertices(cortex.Inflated),
                    Triangles = Packed<Triangle>([.. cortex.Folded.Triangles]),
                    Gyri = Packed(Gyri(cortex)),
                },
            Foci = Array.ConvertAll(shown, section => new
            {
                Title = Wording.Title(section.Focus),
                Scenes = section.Scenes.ForViewer.Select(scene => SceneOf(scene, image.Box, cortex)).ToArray(),
            }),
        };
    }

    private static object Describe(OverlayLayer overlay, Box box, Cortex? cortex)
    {
        Volume<Mri>? mask = overlay.Mask;
        IEnumerable<Point<Mri>> vertices = cortex?.Folded.Vertices ?? [];
        return new
        {
            overlay.Label,
            Color = Channels(overlay.Color),
            IsMask = mask is not null,
            Image = mask is null ? Image(box.Lattice(MapVoxel), overlay.Levels) : Outline(mask),
            OnCortex = mask is null ? null : Packed<byte>([.. vertices.Select(vertex => (byte)mask.Nearest(vertex))]),
        };
    }

    private static object SceneOf(Scene scene, Box box, Cortex? cortex) =>
        new
        {
            scene.Name,
            Centers = scene.Centers.Select(Millimeters),
            Map = scene.Map is { } map ? Image(box.Lattice(MapVoxel), map.Levels) : null,
            Scale = scene.Map is null
                ? null
                : (string[])[$"{scene.Map.Quantity}: {Wording.Figure(scene.Map.Low)}", Wording.Figure(scene.Map.High)],
            Regions = scene.Regions.Where(region => region.Values.Contains(1)).Select(Outline).ToArray(),
            Dipoles = scene.Dipoles.Select(dipole =>
                (double[][])[Millimeters(dipole.Position), Millimeters(dipole.Position + (0.016 * dipole.Direction))]
            ),
            Dots = scene.Dots.Where((_, index) => index % (1 + (scene.Dots.Count / MostDots)) == 0).Select(Millimeters),

            // For each vertex: 128 if it is in a region, plus the map's level from 1 to 127.
            OnCortex = cortex is null
                ? null
                : Packed<byte>([
                    .. cortex.Folded.Vertices.Select(vertex =>
                        (byte)(
                            (scene.Inside(vertex) >= 0.5 ? 128 : 0)
                            + Math.Ceiling(127 * Math.Clamp(scene.Map?.Level(vertex) ?? 0, 0, 1))
                        )
                    ),
                ]),
        };

    /// <summary>The region's edge alone, so that the anatomy and the map show through it.</summary>
    private static byte[] Outline(Volume<Mri> region)
    {
        Box box = Box.Around([
            .. Enumerable
                .Range(0, region.Values.Length)
                .Where(voxel => region.Values[voxel] != 0)
                .Select(region.Lattice.CenterOf),
        ]);
        return Image(box.Grown(region.Lattice.VoxelToWorld.XAxis.Norm + HeadVoxel).Lattice(HeadVoxel), lattice =>
        {
            float[] inside = region.Onto(lattice);
            float[] edge = new float[lattice.Count];
            int[] steps = [1, lattice.SizeX, lattice.SizeX * lattice.SizeY];
            for (int at = steps[2]; at < edge.Length - steps[2]; at++)
            {
                for (int axis = 0; axis < 3 && inside[at] >= 0.5; axis++)
                {
                    edge[at] = inside[at - steps[axis]] < 0.5 || inside[at + steps[axis]] < 0.5 ? 1 : edge[at];
                }
            }

            return edge;
        });
    }

    private static byte[] Image(Lattice<Mri> lattice, Func<Lattice<Mri>, float[]> levels) =>
        NiftiFile.ToBytes(new(lattice, levels(lattice)), new NiftiOptions { ByteRange = 1 });

    /// <summary>1 where the folded surface stands out from the smoothed one, so that the inflated one can show its gyri.</summary>
    private static byte[] Gyri(Cortex cortex) =>
        [
            .. cortex
                .Smoothed.VertexNormals()
                .Select(
                    (normal, vertex) =>
                        (byte)(
                            normal.Dot(cortex.Folded.Vertices[vertex] - cortex.Smoothed.Vertices[vertex]) >= 0 ? 1 : 0
                        )
                ),
        ];

    /// <summary>Merges each vertex into a neighbour until the cortex is small enough for one page.</summary>
    internal static Cortex Coarse(Cortex cortex, int mostVertices)
    {
        while (cortex.Folded.Vertices.Count > mostVertices)
        {
            int[][] neighbors = cortex.Folded.Neighbors();
            int?[] mergedInto = new int?[neighbors.Length];
            List<int> kept = [];
            foreach (
                int vertex in Enumerable
                    .Range(0, neighbors.Length)
                    .Where(vertex => mergedInto[vertex] is null && neighbors[vertex].Length > 0)
            )
            {
                Array.ForEach([vertex, .. neighbors[vertex]], member => mergedInto[member] ??= kept.Count);
                kept.Add(vertex);
            }

            Triangle[] triangles =
            [
                .. cortex
                    .Folded.Triangles.Select(triangle => new Triangle(
                        mergedInto[triangle.A]!.Value,
                        mergedInto[triangle.B]!.Value,
                        mergedInto[triangle.C]!.Value
                    ))
                    .Where(triangle =>
                        triangle.A != triangle.B && triangle.B != triangle.C && triangle.C != triangle.A
                    ),
            ];
            Mesh<Mri> Merged(Mesh<Mri> mesh) => new([.. kept.Select(vertex => mesh.Vertices[vertex])], triangles);
            cortex = new(Merged(cortex.Folded), Merged(cortex.Smoothed), Merged(cortex.Inflated));
        }

        return cortex;
    }

    private static byte[] Vertices(Mesh<Mri> mesh)
    {
        var steps = new short[3 * mesh.Vertices.Count];
        for (int at = 0; at < steps.Length; at++)
        {
            steps[at] = (short)Math.Round(1000 * StepsPerMillimeter * mesh.Vertices[at / 3].Offset[at % 3]);
        }

        return Packed(steps);
    }

    private static double[] Millimeters(Point<Mri> point) =>
        [Math.Round(point.Millimeters.X, 2), Math.Round(point.Millimeters.Y, 2), Math.Round(point.Millimeters.Z, 2)];

    private static int[] Channels(Rgb color) => [color.R, color.G, color.B];

    private static byte[] Packed<T>(T[] values)
        where T : struct
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, new ZLibCompressionOptions { CompressionLevel = 2 }))
        {
            gzip.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        }

        return packed.ToArray();
    }
}
