using Foci.Geometry;

namespace Foci.Anatomy.Cortices;

/// <summary>Thins a closed mesh to even triangles by merging the ends of its shortest edges, without changing its topology.</summary>
internal sealed class EdgeCollapse
{
    private readonly Vec3[] places;
    private readonly int[] merged;

    // For each vertex, its neighbours in counter-clockwise order; empty once it is gone.
    private readonly List<int>[] rings;
    private int left;

    private EdgeCollapse(Vec3[] places, IReadOnlyList<Triangle> triangles)
    {
        this.places = places;
        left = places.Length;
        merged = Array.ConvertAll(places, _ => 1);
        List<(int From, int To)>[] opposite = Array.ConvertAll(places, _ => new List<(int, int)>(8));
        foreach ((int a, int b, int c) in triangles)
        {
            opposite[a].Add((b, c));
            opposite[b].Add((c, a));
            opposite[c].Add((a, b));
        }

        rings = Array.ConvertAll(opposite, edges =>
        {
            List<int> ring = new(8) { edges[0].From };
            Predicate<(int From, int To)> continues = edge => edge.From == ring[^1];
            while (ring.Count < edges.Count)
            {
                ring.Add(edges.Find(continues).To);
            }

            return ring;
        });
    }

    public static Mesh<T> To<T>(Mesh<T> mesh, int vertices)
        where T : IFrame
    {
        var work = new EdgeCollapse([.. mesh.Vertices.Select(vertex => vertex.Offset)], mesh.Triangles);
        for (double longest = 0.0004; work.left > vertices && longest < 0.02; longest *= 1.12)
        {
            work.Pass(longest, vertices);
        }

        int[] kept = [.. Enumerable.Range(0, work.places.Length).Where(vertex => work.rings[vertex].Count > 0)];
        int[] renumbered = new int[work.places.Length];
        foreach ((int index, int vertex) in kept.Index())
        {
            renumbered[vertex] = index;
        }

        return new(
            Array.ConvertAll(kept, vertex => new Point<T>(work.places[vertex])),
            kept.SelectMany(a =>
                    work.rings[a]
                        .Select((b, at) => new Triangle(renumbered[a], renumbered[b], renumbered[work.Next(a, at)]))
                )
                .Where(triangle => triangle.A < triangle.B && triangle.A < triangle.C)
                .ToArray()
        );
    }

    private int Next(int vertex, int at) => rings[vertex][(at + 1) % rings[vertex].Count];

    private void Pass(double longest, int target)
    {
        for (int a = 0; a < places.Length && left > target; a++)
        {
            int nearest = -1;
            double least = longest;
            foreach (int b in rings[a])
            {
                (nearest, least) =
                    (places[a] - places[b]).Norm is var length && length < least && KeepsTopology(a, b)
                        ? (b, length)
                        : (nearest, least);
            }

            if (nearest >= 0)
            {
                Merge(a, nearest);
            }
        }
    }

    // The link condition: the ends share only the two vertices across their edge.
    private bool KeepsTopology(int a, int b)
    {
        int shared = 0;
        foreach (int other in rings[a])
        {
            shared += rings[b].Contains(other) ? 1 : 0;
        }

        return shared == 2;
    }

    private void Merge(int a, int b)
    {
        List<int> ring = rings[a];
        List<int> gone = rings[b];
        int at = ring.IndexOf(b);
        int from = gone.IndexOf(a);
        ring.RemoveAt(at);
        rings[Next(b, from)].Remove(b);
        rings[Next(b, from + gone.Count - 2)].Remove(b);
        for (int step = 1; step < gone.Count - 2; step++)
        {
            int other = Next(b, from + step);
            ring.Insert(at++, other);
            rings[other][rings[other].IndexOf(b)] = a;
        }

        gone.Clear();
        places[a] = ((merged[a] * places[a]) + (merged[b] * places[b])) / (merged[a] + merged[b]);
        merged[a] += merged[b];
        left--;
    }
}
