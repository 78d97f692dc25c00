using Foci.Geometry;

namespace Foci.Forward.Bem;

/// <summary>Gives a closed surface fewer and even triangles, by merging the ends of the shortest edge again and again.</summary>
internal sealed class MeshCoarsener<TFrame>
    where TFrame : IFrame
{
    private readonly SurfaceIndex<TFrame> original;
    private readonly Vec3[] positions;

    // For each vertex, its triangles as the pairs of other corners, counter-clockwise. Empty once it is merged away.
    private readonly List<(int Next, int Last)>[] fans;
    private readonly PriorityQueue<(int A, int B), double> edges = new();

    private MeshCoarsener(Mesh<TFrame> mesh)
    {
        original = new(mesh);
        positions = [.. mesh.Vertices.Select(vertex => vertex.Offset)];
        fans = [.. positions.Select(_ => new List<(int, int)>())];
        foreach ((int a, int b, int c) in mesh.Triangles)
        {
            Add(a, b, c);
        }

        edges.EnqueueRange(
            fans.SelectMany(
                (fan, a) => fan.Where(pair => a < pair.Next).Select(pair => ((a, pair.Next), LengthOf(a, pair.Next)))
            )
        );
    }

    /// <summary>The same surface with this many vertices at most, and over a quarter as many.</summary>
    public static Mesh<TFrame> Resized(Mesh<TFrame> mesh, int vertices)
    {
        while (4 * mesh.Vertices.Count <= vertices)
        {
            mesh = mesh.Subdivided();
        }

        return mesh.Vertices.Count > vertices ? Coarsen(mesh, vertices) : mesh;
    }

    private static Mesh<TFrame> Coarsen(Mesh<TFrame> mesh, int vertices)
    {
        var coarsener = new MeshCoarsener<TFrame>(mesh);
        for (
            int left = mesh.Vertices.Count;
            left > vertices && coarsener.edges.TryDequeue(out var edge, out double length);

        )
        {
            left -= length == coarsener.LengthOf(edge.A, edge.B) && coarsener.TryMerge(edge.A, edge.B) ? 1 : 0;
        }

        coarsener.Relax();
        return coarsener.Straddling();
    }

    private double LengthOf(int a, int b) => (positions[a] - positions[b]).Norm;

    private void Add(int a, int b, int c)
    {
        fans[a].Add((b, c));
        fans[b].Add((c, a));
        fans[c].Add((a, b));
    }

    private Vec3 OnOriginal(Vec3 position) => original.Closest(new(position)).Position.Offset;

    private Vec3 AreaVector(Vec3 corner, (int Next, int Last) others) =>
        0.5 * (positions[others.Next] - corner).Cross(positions[others.Last] - corner);

    private bool FoldsOver(int vertex, Vec3 target, int ignoring = -1) =>
        fans[vertex]
            .Exists(pair =>
                pair.Next != ignoring
                && pair.Last != ignoring
                && AreaVector(target, pair).Unit.Dot(AreaVector(positions[vertex], pair).Unit) is < 0.3 and not 0
            );

    private bool TryMerge(int a, int b)
    {
        // Ends that share more neighbours than the edge's two would pinch the surface.
        if (
            !fans[a].Exists(pair => pair.Next == b)
            || fans[a].Count(pair => fans[b].Exists(other => other.Next == pair.Next)) != 2
        )
        {
            return false;
        }

        Vec3 middle = OnOriginal((positions[a] + positions[b]) / 2);
        if (FoldsOver(a, middle, b) || FoldsOver(b, middle, a))
        {
            return false;
        }

        foreach ((int next, int last) in fans[b])
        {
            fans[next].Remove((last, b));
            fans[last].Remove((b, next));
            if (next != a && last != a)
            {
                Add(a, next, last);
            }
        }

        fans[b].Clear();
        positions[a] = middle;
        fans[a].ForEach(pair => edges.Enqueue((a, pair.Next), LengthOf(a, pair.Next)));
        return true;
    }

    private void Relax()
    {
        for (int step = 0; step < 3 * positions.Length; step++)
        {
            int vertex = step % positions.Length;
            Vec3 moment = default;
            double area = 0;
            foreach ((int next, int last) in fans[vertex])
            {
                double weight = AreaVector(positions[vertex], (next, last)).Norm;
                moment = moment + (weight / 3 * (positions[vertex] + positions[next] + positions[last]));
                area = area + weight;
            }

            if (!(area > 0))
            {
                continue;
            }

            Vec3 target = OnOriginal(moment / area);
            if (!FoldsOver(vertex, target))
            {
                positions[vertex] = target;
            }
        }
    }

    // Flat triangles between points of a convex surface lie inside it. Moving each vertex out by their mean gap keeps the
    // volume, and with it the thickness of each layer. For a parabola, the mean gap is that at the middles of the edges.
    private Mesh<TFrame> Straddling()
    {
        int[] kept = [.. Enumerable.Range(0, fans.Length).Where(vertex => fans[vertex].Count > 0)];
        Point<TFrame> Moved(int vertex)
        {
            Vec3 normal = fans[vertex]
                .Aggregate(default(Vec3), (sum, pair) => sum + AreaVector(positions[vertex], pair))
                .Unit;
            double gap = fans[vertex]
                .Select(pair => (positions[vertex] + positions[pair.Next]) / 2)
                .Average(middle => (OnOriginal(middle) - middle).Dot(normal));
            return new(positions[vertex] + (gap * normal));
        }

        return new(
            Array.ConvertAll(kept, Moved),
            [
                .. kept.SelectMany(
                    (vertex, index) =>
                        fans[vertex]
                            .Where(pair => vertex < pair.Next && vertex < pair.Last)
                            .Select(pair => new Triangle(
                                index,
                                Array.BinarySearch(kept, pair.Next),
                                Array.BinarySearch(kept, pair.Last)
                            ))
                ),
            ]
        );
    }
}
