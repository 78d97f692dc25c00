using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Anatomy;

/// <summary>Spreads sources over a cortex by taking, each time, the vertex farthest along the surface from those already taken.</summary>
internal static class CortexSampler
{
    public static SourceSpace Sample(PlacedHead head, double spacing, int count, bool fixedOrientations)
    {
        Mesh<Head> cortex = (
            head.Anatomy?.Cortex
            ?? throw new InputException(
                "This head has no cortical surface. Use the template, --mri, or a folder from 'foci head'."
            )
        ).Folded.To(head.HeadToMri!.Inverse());
        Func<Point<Head>, bool> inside = SourceSpace.InsideSkull(head);

        // The wall that closes each hemisphere toward the midline is no cortex.
        bool[] isCortex =
        [
            .. head.Anatomy.Cortex.Folded.Vertices.Select(vertex => head.Anatomy.Atlas?.IsCorticalAt(vertex) ?? true),
        ];
        bool[] usable = Workers.Map(isCortex.Length, vertex => isCortex[vertex] && inside(cortex.Vertices[vertex]));

        // Points that cover a surface to within r lie about 1.35 r from their neighbours.
        (List<int> chosen, int[] owner) = Spread(cortex, usable, spacing / 1.35, count);
        Point<Head>[] points = [.. chosen.Select(vertex => cortex.Vertices[vertex])];

        // Where three sources' patches meet, those three make a triangle.
        Triangle[] triangles =
        [
            .. cortex
                .Triangles.Select(t => new Triangle(owner[t.A], owner[t.B], owner[t.C]))
                .Where(t => t.A != t.B && t.B != t.C && t.C != t.A && Math.Min(t.A, Math.Min(t.B, t.C)) >= 0)
                .DistinctBy(t =>
                    (Math.Min(t.A, Math.Min(t.B, t.C)), t.A + t.B + t.C, Math.Max(t.A, Math.Max(t.B, t.C)))
                ),
        ];
        if (triangles.Length == 0)
        {
            throw new InputException(
                "Too little of the cortex lies inside the inner skull for this spacing. Give a finer --grid, or check the head."
            );
        }

        Vec3[] normals = cortex.VertexNormals();
        return new(points, new(triangles.Average(t => (points[t.A] - points[t.B]).Norm)))
        {
            IsCortex = head.Anatomy.Atlas is not null,
            Triangles = triangles,
            Orientations = fixedOrientations ? [.. chosen.Select(vertex => normals[vertex])] : null,
        };
    }

    internal static (List<int> Chosen, int[] Owner) Spread<TFrame>(
        Mesh<TFrame> cortex,
        bool[] usable,
        double reach,
        int count
    )
        where TFrame : IFrame
    {
        int[][] neighbors = cortex.Neighbors();
        double[] distance = [.. usable.Select(_ => double.MaxValue)];
        int[] owner = [.. usable.Select(_ => -1)];
        List<int> chosen = [];
        PriorityQueue<int, double> front = new();
        PriorityQueue<int, (double Negated, int Vertex)> farthest = new(
            Enumerable
                .Range(0, usable.Length)
                .Where(vertex => usable[vertex] && neighbors[vertex].Length > 0)
                .Select(vertex => (vertex, (-double.MaxValue, vertex)))
        );
        while (chosen.Count < count && farthest.TryDequeue(out int seed, out var queued) && -queued.Negated > reach)
        {
            if (distance[seed] < -queued.Negated)
            {
                farthest.Enqueue(seed, (-distance[seed], seed));
                continue;
            }

            distance[seed] = 0;
            owner[seed] = chosen.Count;
            front.Enqueue(seed, 0);
            while (front.TryDequeue(out int vertex, out _))
            {
                foreach (int next in neighbors[vertex])
                {
                    double through = distance[vertex] + (cortex.Vertices[next] - cortex.Vertices[vertex]).Norm;
                    if (through < distance[next])
                    {
                        distance[next] = through;
                        owner[next] = chosen.Count;
                        front.Enqueue(next, through);
                    }
                }
            }

            chosen.Add(seed);
        }

        return (chosen, owner);
    }
}
