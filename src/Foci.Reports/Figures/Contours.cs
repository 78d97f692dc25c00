using System.Runtime.CompilerServices;
using Foci.Geometry;

namespace Foci.Reports.Figures;

/// <summary>Lines of equal value, as loose segments.</summary>
internal static class Contours
{
    /// <summary>Marching squares, in units of columns and rows. A cell with a NaN corner has no line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<Spot[]> Trace(float[] field, int columns, double level)
    {
        List<Spot[]> segments = [];
        List<Spot> crossings = [];
        void Edge(int x0, int y0, int x1, int y1)
        {
            double from = field[x0 + (y0 * columns)] - level;
            double to = field[x1 + (y1 * columns)] - level;
            if (from < 0 != to < 0)
            {
                double share = from / (from - to);
                double x = double.Lerp(x0, x1, share);
                double y = double.Lerp(y0, y1, share);
                crossings.Add(new(x, y));
            }
        }

        int rows = field.Length / columns;
        for (int y = 0; y + 1 < rows; y++)
        {
            for (int x = 0; x + 1 < columns; x++)
            {
                if (!IsCrossed(field, x + (y * columns), columns, level))
                {
                    continue;
                }

                crossings.Clear();
                Edge(x, y, x + 1, y);
                Edge(x + 1, y, x + 1, y + 1);
                Edge(x + 1, y + 1, x, y + 1);
                Edge(x, y + 1, x, y);
                for (int pair = 0; pair < crossings.Count; pair += 2)
                {
                    segments.Add([crossings[pair], crossings[pair + 1]]);
                }
            }
        }

        return segments;
    }

    /// <summary>Where a surface meets the plane on which one coordinate has this value.</summary>
    public static IEnumerable<Vec3[]> Section(Mesh<Mri> mesh, int axis, double level)
    {
        double Height(int vertex) => mesh.Vertices[vertex].Offset[axis] - level;
        bool IsCut(int from, int to) => Height(from) < 0 != Height(to) < 0;
        Vec3[] Crossing(int from, int to)
        {
            if (!IsCut(from, to))
            {
                return [];
            }

            double share = Height(from) / (Height(from) - Height(to));
            Vec3 edge = mesh.Vertices[to] - mesh.Vertices[from];
            return [mesh.Vertices[from].Offset + (share * edge)];
        }

        foreach ((int a, int b, int c) in mesh.Triangles)
        {
            if (IsCut(a, b) || IsCut(a, c))
            {
                yield return [.. Crossing(a, b), .. Crossing(b, c), .. Crossing(c, a)];
            }
        }
    }

    /// <summary>A pixel's value belongs to its centre, so lines of an image are drawn half a pixel in.</summary>
    /// <param name="left">The place of the image's left edge.</param>
    public static IEnumerable<Spot[]> OutlineOfMask(float[] mask, int columns, double left)
    {
        Spot OnImage(Spot end) => new(left + end.X + 0.5, end.Y + 0.5);
        return Trace(mask, columns, 0.5).Select(segment => Array.ConvertAll(segment, OnImage));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsCrossed(float[] field, int corner, int columns, double level)
    {
        float topLeft = field[corner];
        float topRight = field[corner + 1];
        float bottomLeft = field[corner + columns];
        float bottomRight = field[corner + columns + 1];
        float lowest = Math.Min(Math.Min(topLeft, topRight), Math.Min(bottomLeft, bottomRight));
        float highest = Math.Max(Math.Max(topLeft, topRight), Math.Max(bottomLeft, bottomRight));
        return lowest < level && level <= highest;
    }
}
