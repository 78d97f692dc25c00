using Foci.Geometry;
using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Anatomy.Checks;

/// <summary>Makes sure that an imported surface is one closed piece that faces outward and does not pass through itself.</summary>
internal static class MeshClosure
{
    /// <param name="name">Such as "inner skull".</param>
    /// <param name="repair">Whether holes are closed, and not refused.</param>
    public static Mesh<Mri> Check(Mesh<Mri> mesh, string name, bool repair, RunLog? log)
    {
        mesh = Welded(mesh, name);
        List<Triangle> triangles = Consistent(mesh, name, out int turned);
        List<Point<Mri>> vertices = [.. mesh.Vertices];
        foreach (int[] rim in Holes(triangles))
        {
            Point<Mri> middle = Point.Mean([.. rim.Select(vertex => vertices[vertex])]);
            double widthMm = 2 * rim.Max(vertex => vertices[vertex].DistanceTo(middle).Millimeters);
            string hole = Invariant($"a hole {widthMm:F0} mm wide {SurfaceChecks.Place(middle, mesh)}");
            if (!repair)
            {
                throw new InputException($"The {name} has {hole}. Pass --repair-surfaces to close it.");
            }

            log?.Warn($"The {name} had {hole}, which was closed.");
            vertices.Add(middle);
            for (int index = 0; index < rim.Length; index++)
            {
                int next = rim[(index + 1) % rim.Length];
                triangles.Add(new(next, rim[index], vertices.Count - 1));
            }
        }

        var closed = new Mesh<Mri>(vertices, triangles);
        if (closed.SignedVolume < 0)
        {
            closed = new(vertices, [.. triangles.Select(triangle => triangle.Flipped())]);
            turned = mesh.Triangles.Count - turned;
        }

        if (turned > 0)
        {
            log?.Warn(
                turned == mesh.Triangles.Count
                    ? $"The {name} was inside out and has been turned."
                    : Invariant($"{turned} triangles of the {name} faced inward and have been turned.")
            );
        }

        return SelfCrossing(closed) is { } place
            ? throw new InputException(
                $"The {name} passes through itself {SurfaceChecks.Place(place, closed)}. Make the surface again, or pass the T1 as --mri alone."
            )
            : closed;
    }

    private static (int From, int To)[] Edges(Triangle triangle) =>
        [(triangle.A, triangle.B), (triangle.B, triangle.C), (triangle.C, triangle.A)];

    // Some programs store a vertex once for each triangle, or keep vertices that no triangle uses.
    private static Mesh<Mri> Welded(Mesh<Mri> mesh, string name)
    {
        int[] used = [.. mesh.Triangles.SelectMany(triangle => triangle.Corners()).Distinct().Order()];
        if (
            used.Length < 4
            || used[0] < 0
            || used[^1] >= mesh.Vertices.Count
            || used.Any(vertex => !mesh.Vertices[vertex].Offset.IsFinite)
        )
        {
            throw new InputException(
                $"The {name} is damaged: it is empty, or a triangle has a corner that is no point. Make the surface again."
            );
        }

        Point<Mri>[] points = [.. used.Select(vertex => mesh.Vertices[vertex]).Distinct()];
        var indexOf = points.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        int New(int vertex) => indexOf[mesh.Vertices[vertex]];
        var triangles = mesh.Triangles.Select(old => new Triangle(New(old.A), New(old.B), New(old.C)));
        return new(points, [.. triangles.Where(triangle => triangle.HasThreeCorners)]);
    }

    /// <summary>The triangles, wound as the first one is.</summary>
    private static List<Triangle> Consistent(Mesh<Mri> mesh, string name, out int turned)
    {
        static (int, int) Key((int From, int To) edge) => (Math.Min(edge.From, edge.To), Math.Max(edge.From, edge.To));
        List<Triangle> triangles = [.. mesh.Triangles];
        var sharing = triangles
            .Index()
            .SelectMany(t => Edges(t.Item).Select(edge => (Edge: Key(edge), t.Index)))
            .ToLookup(use => use.Edge, use => use.Index);
        if (sharing.FirstOrDefault(edge => edge.Count() > 2) is { } branching)
        {
            throw new InputException(
                $"The {name} branches {SurfaceChecks.Place(mesh.Vertices[branching.Key.Item1], mesh)}: more than two triangles share an edge. Make the surface again."
            );
        }

        turned = 0;
        var seen = new bool[triangles.Count];
        Stack<int> open = new(triangles.Count > 0 ? [0] : []);
        while (open.TryPop(out int current))
        {
            seen[current] = true;
            foreach ((int From, int To) edge in Edges(triangles[current]))
            {
                foreach (int other in sharing[Key(edge)].Where(other => !seen[other]))
                {
                    if (Edges(triangles[other]).Contains(edge))
                    {
                        triangles[other] = triangles[other].Flipped();
                        turned++;
                    }

                    seen[other] = true;
                    open.Push(other);
                }
            }
        }

        int apart = Array.IndexOf(seen, false);
        if (apart >= 0)
        {
            string where = SurfaceChecks.Place(mesh.Vertices[triangles[apart].A], mesh);
            throw new InputException($"The {name} is in pieces: one lies {where}. Make the surface again.");
        }

        return triangles;
    }

    private static List<int[]> Holes(List<Triangle> triangles)
    {
        var edges = triangles.SelectMany(Edges).ToHashSet();
        List<(int From, int To)> rimEdges =
        [
            .. triangles.SelectMany(Edges).Where(edge => !edges.Contains((edge.To, edge.From))),
        ];
        List<int[]> holes = [];
        while (rimEdges.Count > 0)
        {
            List<int> rim = [];
            for (int at = 0; at >= 0; )
            {
                (int from, int to) = rimEdges[at];
                rimEdges.RemoveAt(at);
                rim.Add(from);
                at = to == rim[0] ? -1 : rimEdges.FindIndex(edge => edge.From == to);
            }

            holes.Add([.. rim]);
        }

        return holes;
    }

    private static Point<Mri>? SelfCrossing(Mesh<Mri> mesh)
    {
        var index = new SurfaceIndex<Mri>(mesh);
        Point<Mri>?[] crossings = Workers.Map(mesh.Triangles.Count, number =>
        {
            Triangle triangle = mesh.Triangles[number];
            Triangle fromNextCorner = new(triangle.B, triangle.C, triangle.A);

            // The medians are lifted a little off their triangle, so that they meet only others.
            Vec3 lift = 1e-7 * mesh.AreaVector(triangle).Unit;
            if (lift == default)
            {
                return null;
            }

            return MedianCrossing(index, triangle, lift) ?? MedianCrossing(index, fromNextCorner, lift);
        });
        return crossings.FirstOrDefault(place => place is not null);
    }

    // Where the median from corner A meets the surface, its very ends apart.
    private static Point<Mri>? MedianCrossing(SurfaceIndex<Mri> index, Triangle triangle, Vec3 lift)
    {
        IReadOnlyList<Point<Mri>> vertices = index.Mesh.Vertices;
        Point<Mri> corner = vertices[triangle.A];
        Vec3 median = Point.Mean([vertices[triangle.B], vertices[triangle.C]]) - corner;
        List<double> crossings = index.Crossings(corner + lift, median);
        double hit = crossings.Find(along => along is > 0.02 and < 0.98);
        return hit > 0 ? corner + (hit * median) : null;
    }
}
