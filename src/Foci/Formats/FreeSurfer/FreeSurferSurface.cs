using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Foci.Formats.Storage;
using Foci.Geometry;

namespace Foci.Formats.FreeSurfer;

/// <summary>A triangle surface as FreeSurfer stores it: lh.white, inner_skull.surf and the like.</summary>
/// <param name="ToScanner">From the image geometry at the file's end, which not every file has.</param>
internal sealed record FreeSurferSurface(Mesh<SurfaceRas> Mesh, Transform<SurfaceRas, Mri>? ToScanner)
{
    private const int ScannerFlagTag = 2;

    public static FreeSurferSurface Read(string path)
    {
        using var file = BinaryFile.Open(path);
        byte[] start = file.Start(4096);
        if (start is not [0xFF, 0xFF, 0xFE, ..] || start.AsSpan().IndexOf("\n\n"u8) is not (>= 3 and var comment))
        {
            throw new InputException($"{path} is not a FreeSurfer triangle surface. Convert it with mris_convert.");
        }

        byte[] counts = file.Read(comment + 2, 8);
        int vertexCount = Integer(counts, 0);
        int triangleCount = Integer(counts, 1);
        byte[] places = file.Read(comment + 10, 12L * vertexCount);
        byte[] corners = file.Read(comment + 10 + places.LongLength, 12L * triangleCount);
        long end = comment + 10 + places.LongLength + corners.LongLength;
        byte[] tail = file.Read(end, Math.Min(4096, file.Length - end));

        double Coordinate(int index) =>
            BitConverter.Int32BitsToSingle(Integer(places, index)) is var value && float.IsFinite(value)
                ? value
                : throw file.Damaged("a vertex is not a number");
        int Corner(int index) =>
            Integer(corners, index) is var vertex && (uint)vertex < vertexCount
                ? vertex
                : throw file.Damaged("a triangle names a vertex that is not there");
        var mesh = new Mesh<SurfaceRas>(
            Enumerable
                .Range(0, vertexCount)
                .Select(vertex =>
                    Point.FromMillimeters<SurfaceRas>(
                        Coordinate(3 * vertex),
                        Coordinate((3 * vertex) + 1),
                        Coordinate((3 * vertex) + 2)
                    )
                )
                .ToArray(),
            Enumerable
                .Range(0, triangleCount)
                .Select(triangle => new Triangle(
                    Corner(3 * triangle),
                    Corner((3 * triangle) + 1),
                    Corner((3 * triangle) + 2)
                ))
                .ToArray()
        );

        Transform<SurfaceRas, Mri>? toScanner = Geometry(Encoding.Latin1.GetString(tail));
        if (tail.Length >= 8 && Integer(tail, 0) == ScannerFlagTag && Integer(tail, 1) != 0)
        {
            // The flag says that the vertices are in the scanner's frame already.
            mesh = mesh.To(
                Transform
                    .Identity<SurfaceRas, Mri>()
                    .Then(
                        toScanner?.Inverse()
                            ?? throw file.Damaged("it is in scanner coordinates but has no image geometry")
                    )
            );
        }

        return new(mesh, toScanner);
    }

    private static int Integer(byte[] bytes, int index) => BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(4 * index));

    // Lines such as "cras = -5.27 9.04 -27.29", after "valid = 1".
    private static Transform<SurfaceRas, Mri>? Geometry(string tail)
    {
        Vec3? Line(string key) =>
            tail.Split('\n')
                .Select(line => line.Split([' ', '='], StringSplitOptions.RemoveEmptyEntries))
                .Where(words => words.Length == 4 && words[0] == key)
                .Select(words =>
                    words[1..]
                        .Select(word =>
                            double.TryParse(word, CultureInfo.InvariantCulture, out double value) ? value : double.NaN
                        )
                        .ToArray()
                )
                .Select(numbers => (Vec3?)new Vec3(numbers[0], numbers[1], numbers[2]))
                .FirstOrDefault(vector => vector!.Value.IsFinite);
        return
            tail.Contains("valid = 1", StringComparison.Ordinal)
            && (Line("xras"), Line("yras"), Line("zras"), Line("cras")) is ({ } x, { } y, { } z, { } center)
            && Math.Abs(Math.Abs(x.Dot(y.Cross(z))) - 1) < 0.01
            ? new(-x, z, -y, center / 1000)
            : null;
    }
}
