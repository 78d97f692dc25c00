using System.Runtime.CompilerServices;
using Foci.Geometry;

namespace Foci.Reports.Figures;

/// <summary>A surface as seen from one side, without perspective, lit from the eye.</summary>
internal sealed record SurfaceView(string Name, Vec3 Rightward, Vec3 Upward, string LeftLetter, string RightLetter)
{
    public static SurfaceView Left { get; } = new("from the left", -Vec3.UnitY, Vec3.UnitZ, "A", "P");

    public static SurfaceView Right { get; } = new("from the right", Vec3.UnitY, Vec3.UnitZ, "P", "A");

    public static SurfaceView Top { get; } = new("from above", Vec3.UnitX, Vec3.UnitY, "L", "R");

    public static SurfaceView Bottom { get; } = new("from below", -Vec3.UnitX, Vec3.UnitY, "R", "L");

    public Vec3 TowardEye => Rightward.Cross(Upward);

    public string Caption(string name) => $"{LeftLetter} ← {name} → {RightLetter}";

    /// <summary>Column and row in a square picture of the box.</summary>
    public Spot Project(Point<Mri> point, Box box, double pixels)
    {
        Vec3 offset = pixels / box.LongestSide * (point - box.Center);
        double middle = pixels / 2;
        return new(middle + offset.Dot(Rightward), middle - offset.Dot(Upward));
    }

    /// <param name="normals">Of the vertices, like <paramref name="colors"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public byte[] Render(Mesh<Mri> mesh, Vec3[] normals, Rgb[] colors, Box box, int pixels)
    {
        Vec3[] places = new Vec3[normals.Length];
        Vec3[] shades = new Vec3[normals.Length];
        Vec3 eye = TowardEye;
        Point<Mri> center = box.Center;
        double scale = pixels / box.LongestSide;
        Vec3 light = (eye + (0.3 * Upward)).Unit;
        for (int vertex = 0; vertex < places.Length; vertex++)
        {
            Vec3 offset = scale * (mesh.Vertices[vertex] - center);
            double column = (pixels / 2.0) + offset.Dot(Rightward);
            double row = (pixels / 2.0) - offset.Dot(Upward);
            places[vertex] = new(column, row, offset.Dot(eye));

            double lighting = 0.42 + (0.58 * Math.Abs(normals[vertex].Dot(light)));
            Rgb color = colors[vertex];
            shades[vertex] = lighting * new Vec3(color.R, color.G, color.B);
        }

        var picture = new byte[4 * pixels * pixels];
        var nearness = new float[pixels * pixels];
        Array.Fill(nearness, float.NegativeInfinity);
        foreach ((int a, int b, int c) in mesh.Triangles)
        {
            Vec3 first = places[a];
            Vec3 toB = places[b] - places[a];
            Vec3 toC = places[c] - places[a];
            double perArea = 1 / toB.Cross(toC).Z;
            (int firstX, int lastX) = Covered(first.X, toB.X, toC.X, pixels);
            (int firstY, int lastY) = Covered(first.Y, toB.Y, toC.Y, pixels);
            for (int y = firstY; y <= lastY; y++)
            {
                double down = y - first.Y;
                for (int x = firstX; x <= lastX; x++)
                {
                    // The pixel's barycentric coordinates in the triangle.
                    double across = x - first.X;
                    double shareB = ((across * toC.Y) - (down * toC.X)) * perArea;
                    double shareC = ((down * toB.X) - (across * toB.Y)) * perArea;
                    bool isInside = shareB >= 0 && shareC >= 0 && shareB + shareC <= 1;
                    float near = (float)(first.Z + (shareB * toB.Z) + (shareC * toC.Z));
                    int at = x + (y * pixels);
                    if (isInside && near > nearness[at])
                    {
                        nearness[at] = near;
                        double shareA = 1 - shareB - shareC;
                        Vec3 shade = (shareA * shades[a]) + (shareB * shades[b]) + (shareC * shades[c]);
                        SetPixel(picture.AsSpan(4 * at, 4), shade);
                    }
                }
            }
        }

        return Png.Color(pixels, picture);
    }

    /// <summary>The pixels along one axis that a triangle may touch, from one corner and the steps to the other two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int First, int Last) Covered(double corner, double one, double two, int pixels)
    {
        double low = corner + Math.Min(0, Math.Min(one, two));
        double high = corner + Math.Max(0, Math.Max(one, two));
        int first = Math.Max(0, (int)Math.Ceiling(low));
        int last = Math.Min(pixels - 1, (int)high);
        return (first, last);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SetPixel(Span<byte> pixel, Vec3 shade)
    {
        pixel[0] = (byte)shade.X;
        pixel[1] = (byte)shade.Y;
        pixel[2] = (byte)shade.Z;
        pixel[3] = byte.MaxValue;
    }
}
