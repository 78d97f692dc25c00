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
        int comment = start.AsSpan().IndexOf("\n\n"u8);
        if (start is not [0xFF, 0xFF, 0xFE, ..] || comment < 0)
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

        var mesh = new Mesh<SurfaceRas>(Vertices(places, file), Triangles(corners, vertexCount, file));
        Transform<SurfaceRas, Mri>? toScanner = Geometry(Encoding.Latin1.GetString(tail));
        if (tail.Length >= 8 && Integer(tail, 0) == ScannerFlagTag && Integer(tail, 1) != 0)
        {
            // The flag says that the vertices are in the scanner's frame already.
            Transform<Mri, SurfaceRas> fromScanner = toScanner?.Inverse()
                ?? throw file.Damaged("it is in scanner coordinates but has no image geometry");
            mesh = mesh.To(Transform.Identity<SurfaceRas, Mri>().Then(fromScanner));
        }

        return new(mesh, toScanner);
    }

    private static Point<SurfaceRas>[] Vertices(byte[] bytes, BinaryFile file)
    {
        double Coordinate(int index)
        {
            float value = BitConverter.Int32BitsToSingle(Integer(bytes, index));
            return float.IsFinite(value) ? value : throw file.Damaged("a vertex is not a number");
        }

        var vertices = new Point<SurfaceRas>[bytes.Length / 12];
        for (int vertex = 0; vertex < vertices.Length; vertex++)
        {
            int first = 3 * vertex;
            vertices[vertex] = Point.FromMillimeters<SurfaceRas>(
                Coordinate(first),
                Coordinate(first + 1),
                Coordinate(first + 2)
            );
        }

        return vertices;
    }

    private static Triangle[] Triangles(byte[] bytes, int vertexCount, BinaryFile file)
    {
        int Corner(int index)
        {
            int vertex = Integer(bytes, index);
            return (uint)vertex < vertexCount
                ? vertex
                : throw file.Damaged("a triangle names a vertex that is not there");
        }

        var triangles = new Triangle[bytes.Length / 12];
        for (int triangle = 0; triangle < triangles.Length; triangle++)
        {
            int first = 3 * triangle;
            triangles[triangle] = new(Corner(first), Corner(first + 1), Corner(first + 2));
        }

        return triangles;
    }

    private static int Integer(byte[] bytes, int index) => BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(4 * index));

    // Lines such as "cras = -5.27 9.04 -27.29", after "valid = 1".
    private static Transform<SurfaceRas, Mri>? Geometry(string tail)
    {
        if (!tail.Contains("valid = 1", StringComparison.Ordinal))
        {
            return null;
        }

        Vec3? Line(string key) => VectorNamed(key, tail);
        if (
            Line("xras") is not { } x
            || Line("yras") is not { } y
            || Line("zras") is not { } z
            || Line("cras") is not { } center
        )
        {
            return null;
        }

        double volume = Math.Abs(x.Dot(y.Cross(z)));
        bool keepsSize = Math.Abs(volume - 1) < 0.01;
        return keepsSize ? new(-x, z, -y, center / 1000) : null;
    }

    private static Vec3? VectorNamed(string key, string tail)
    {
        static double Number(string word) =>
            double.TryParse(word, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
        foreach (string line in tail.Split('\n'))
        {
            string[] words = line.Split([' ', '='], StringSplitOptions.RemoveEmptyEntries);
            if (words is not [var name, var x, var y, var z] || name != key)
            {
                continue;
            }

            Vec3 vector = new(Number(x), Number(y), Number(z));
            if (vector.IsFinite)
            {
                return vector;
            }
        }

        return null;
    }
}
