using System.IO.Compression;
using System.Runtime.InteropServices;
using Foci.Anatomy.Imaging;
using Foci.Geometry;

namespace Foci.Anatomy.Template;

/// <summary>The template's store: a zip of Brotli-packed arrays, each unpacked only when it is asked for.</summary>
internal sealed class TemplateArchive(Stream stream, ZipArchiveMode mode) : IDisposable
{
    private const double VertexStep = 0.02 * Images.Mm;
    private readonly ZipArchive zip = new(stream, mode);

    /// <param name="levels">How many steps of brightness to keep, at most 256.</param>
    public void Add<T>(string name, Volume<T> volume, int levels, double lowest, double highest)
        where T : IFrame
    {
        (int sizeX, int sizeY, int sizeZ, Transform<Voxel, T> place) = volume.Lattice;
        double step = (highest - lowest) / (levels - 1);
        Add<double>(
            $"{name}.lattice",
            [sizeX, sizeY, sizeZ, place.XAxis.X, place.Origin.X, place.Origin.Y, place.Origin.Z, lowest, step]
        );
        Add(
            name,
            Array.ConvertAll(volume.Values, value =>
                (byte)Math.Clamp(Math.Round((value - lowest) / step), 0, levels - 1)
            )
        );
    }

    /// <param name="forms">Meshes with the same triangles.</param>
    public void Add(string name, params Mesh<Mri>[] forms)
    {
        Add<ushort>(
            $"{name}.triangles",
            [
                .. forms[0]
                    .Triangles.SelectMany(triangle => (int[])[triangle.A, triangle.B, triangle.C])
                    .Select(index => checked((ushort)index)),
            ]
        );
        Add<short>(
            name,
            [
                .. forms
                    .SelectMany(form => form.Vertices)
                    .SelectMany(vertex =>
                        Enumerable.Range(0, 3).Select(axis => (short)Math.Round(vertex.Offset[axis] / VertexStep))
                    ),
            ]
        );
    }

    public Volume<T> Volume<T>(string name)
        where T : IFrame
    {
        double[] head = Read<double>($"{name}.lattice");
        var place = new Transform<Voxel, T>(
            head[3] * Vec3.UnitX,
            head[3] * Vec3.UnitY,
            head[3] * Vec3.UnitZ,
            new(head[4], head[5], head[6])
        );
        return new(new Lattice<T>((int)head[0], (int)head[1], (int)head[2], place), () =>
        {
            float[] levels = [.. Enumerable.Range(0, 256).Select(level => (float)(head[7] + (level * head[8])))];
            byte[] stored = Read<byte>(name);
            var values = new float[stored.Length];
            for (int index = 0; index < values.Length; index++)
            {
                values[index] = levels[stored[index]];
            }

            return values;
        });
    }

    public Mesh<Mri>[] Meshes(string name, int forms)
    {
        ushort[] corners = Read<ushort>($"{name}.triangles");
        short[] places = Read<short>(name);
        Triangle[] triangles =
        [
            .. Enumerable
                .Range(0, corners.Length / 3)
                .Select(index => new Triangle(corners[3 * index], corners[(3 * index) + 1], corners[(3 * index) + 2])),
        ];
        Point<Mri>[] vertices =
        [
            .. Enumerable
                .Range(0, places.Length / 3)
                .Select(index => new Point<Mri>(
                    VertexStep * new Vec3(places[3 * index], places[(3 * index) + 1], places[(3 * index) + 2])
                )),
        ];
        int each = vertices.Length / forms;
        return
        [
            .. Enumerable
                .Range(0, forms)
                .Select(form => new Mesh<Mri>(vertices[(form * each)..((form + 1) * each)], triangles)),
        ];
    }

    public void Dispose() => zip.Dispose();

    private void Add<T>(string name, T[] values)
        where T : struct
    {
        // A fixed date, so that the same input gives the same file.
        ZipArchiveEntry entry = zip.CreateEntry(name, CompressionLevel.NoCompression);
        entry.LastWriteTime = new DateTimeOffset(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
        using var packer = new BrotliStream(entry.Open(), new BrotliCompressionOptions { Quality = 9 });
        packer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    private T[] Read<T>(string name)
        where T : struct
    {
        using var plain = new MemoryStream();
        lock (zip)
        {
            using var packed = new BrotliStream(zip.GetEntry(name)!.Open(), CompressionMode.Decompress);
            packed.CopyTo(plain);
        }

        return MemoryMarshal.Cast<byte, T>(plain.GetBuffer().AsSpan(0, (int)plain.Length)).ToArray();
    }
}
