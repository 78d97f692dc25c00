using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Anatomy;

/// <param name="Chosen">The vertices that were taken, in order.</param>
/// <param name="Owner">For each vertex, the place in that list of the nearest one; −1 if none reaches it.</param>
internal readonly record struct CortexSample(List<int> Chosen, int[] Owner);

/// <summary>Spreads sources over a cortex by taking, each time, the vertex farthest along the surface from those already taken.</summary>
internal static class CortexSampler
{
    // Points that cover a surface to within r lie about 1.35 r from their neighbours.
    private const double SpacingPerReach = 1.35;

    public static SourceSpace Sample(PlacedHead head, double spacing, int count, bool fixedOrientations)
    {
        if (head.Anatomy?.Cortex is null)
        {
            throw new InputException(
                "This head has no cortical surface. Use the template, --mri, or a folder from 'foci head'."
            );
        }

        Mesh<Head> cortex = head.Anatomy.Cortex.Folded.To(head.HeadToMri!.Inverse());
        Func<Point<Head>, bool> inside = SourceSpace.InsideSkull(head);

        // The wall that closes each hemisphere toward the midline is no cortex.
        IAtlas? atlas = head.Anatomy.Atlas;
        IReadOnlyList<Point<Mri>> inMri = head.Anatomy.Cortex.Folded.Vertices;
        bool[] isCortex = [.. inMri.Select(vertex => atlas?.IsCorticalAt(vertex) ?? true)];
        bool IsUsable(int vertex) => isCortex[vertex] && inside(cortex.Vertices[vertex]);
        bool[] usable = Workers.Map(isCortex.Length, IsUsable);

        (List<int> chosen, int[] owner) = Spread(cortex, usable, spacing / SpacingPerReach, count);
        Point<Head>[] points = [.. chosen.Select(vertex => cortex.Vertices[vertex])];

        Triangle[] triangles = Connect(cortex, owner);
        if (triangles.Length == 0)
        {
            throw new InputException(
                "Too little of the cortex lies inside the inner skull for this spacing. Give a finer --grid, or check the head."
            );
        }

        Vec3[] normals = cortex.VertexNormals();
        double meanEdge = triangles.Average(triangle => (points[triangle.A] - points[triangle.B]).Norm);
        return new(points, new(meanEdge))
        {
            IsCortex = atlas is not null,
            Triangles = triangles,
            Orientations = fixedOrientations ? [.. chosen.Select(vertex => normals[vertex])] : null,
        };
    }

    internal static CortexSample Spread<TFrame>(Mesh<TFrame> cortex, bool[] usable, double reach, int count)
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

        return new(chosen, owner);
    }

    // Where three sources' patches meet, those three make a triangle.
    private static Triangle[] Connect(Mesh<Head> cortex, int[] owner)
    {
        Triangle Owners(Triangle fine) => new(owner[fine.A], owner[fine.B], owner[fine.C]);
        static (int, int, int) InAnyOrder(Triangle triangle)
        {
            int sum = triangle.A + triangle.B + triangle.C;
            return (triangle.LowestCorner, sum, triangle.HighestCorner);
        }

        var meetings = cortex
            .Triangles.Select(Owners)
            .Where(owners => owners.HasThreeCorners && owners.LowestCorner >= 0);
        return [.. meetings.DistinctBy(InAnyOrder)];
    }
}
