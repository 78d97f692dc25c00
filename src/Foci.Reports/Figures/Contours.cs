using System.Runtime.CompilerServices;
using Foci.Geometry;

namespace Foci.Reports.Figures;

/// <summary>Lines of equal value, as loose segments.</summary>
internal static class Contours
{
    /// <summary>Marching squares, in units of columns and rows. A cell with a NaN corner has no line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<(double X, double Y)[]> Trace(float[] field, int columns, double level)
    {
        List<(double X, double Y)[]> segments = [];
        List<(double X, double Y)> crossings = [];
        void Edge(int x0, int y0, int x1, int y1)
        {
            double from = field[x0 + (y0 * columns)] - level;
            double to = field[x1 + (y1 * columns)] - level;
            if (from < 0 != to < 0)
            {
                crossings.Add((double.Lerp(x0, x1, from / (from - to)), double.Lerp(y0, y1, from / (from - to))));
            }
        }

        for (int y = 0; y + 1 < field.Length / columns; y++)
        {
            for (int x = 0; x + 1 < columns; x++)
            {
                int at = x + (y * columns);
                float lowest = Math.Min(
                    Math.Min(field[at], field[at + 1]),
                    Math.Min(field[at + columns], field[at + columns + 1])
                );
                float highest = Math.Max(
                    Math.Max(field[at], field[at + 1]),
                    Math.Max(field[at + columns], field[at + columns + 1])
                );
                if (lowest < level && level <= highest)
                {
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
        }

        return segments;
    }

    /// <summary>Where a surface meets the plane on which one coordinate has this value.</summary>
    public static IEnumerable<Vec3[]> Section(Mesh<Mri> mesh, int axis, double level)
    {
        double Above(int vertex) => mesh.Vertices[vertex].Offset[axis] - level;
        Vec3[] Crossing(int from, int to) =>
            Above(from) < 0 == Above(to) < 0
                ? []
                :
                [
                    mesh.Vertices[from].Offset
                        + (Above(from) / (Above(from) - Above(to)) * (mesh.Vertices[to] - mesh.Vertices[from])),
                ];
        return mesh
            .Triangles.Where(triangle =>
                Above(triangle.A) < 0 != Above(triangle.B) < 0 || Above(triangle.A) < 0 != Above(triangle.C) < 0
            )
            .Select(triangle =>
                (Vec3[])
                    [
                        .. Crossing(triangle.A, triangle.B),
                        .. Crossing(triangle.B, triangle.C),
                        .. Crossing(triangle.C, triangle.A),
                    ]
            );
    }
}
