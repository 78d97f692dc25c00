using Foci.Geometry;

namespace Foci.Anatomy.Cortices;

/// <summary>Thins a closed mesh to even triangles by merging the ends of its shortest edges, without changing its topology.</summary>
internal sealed class EdgeCollapse
{
    // Each pass merges the edges under a limit, which starts at the first length in metres and grows up to the second.
    private const double FirstLimit = 0.0004;
    private const double LastLimit = 0.02;
    private const double LimitGrowth = 1.12;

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
        for (double longest = FirstLimit; work.left > vertices && longest < LastLimit; longest *= LimitGrowth)
        {
            work.Pass(longest, vertices);
        }

        return work.Remaining<T>();
    }

    private Mesh<T> Remaining<T>()
        where T : IFrame
    {
        int[] kept = [.. Enumerable.Range(0, places.Length).Where(vertex => rings[vertex].Count > 0)];
        int[] renumbered = new int[places.Length];
        foreach ((int index, int vertex) in kept.Index())
        {
            renumbered[vertex] = index;
        }

        List<Triangle> triangles = [];
        foreach (int a in kept)
        {
            for (int at = 0; at < rings[a].Count; at++)
            {
                int b = rings[a][at];
                int c = Next(a, at);

                // A triangle is in the rings of all three corners, and is taken from the lowest.
                if (a < b && a < c)
                {
                    triangles.Add(new(renumbered[a], renumbered[b], renumbered[c]));
                }
            }
        }

        Point<T>[] vertices = Array.ConvertAll(kept, vertex => new Point<T>(places[vertex]));
        return new(vertices, triangles.ToArray());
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
                double length = (places[a] - places[b]).Norm;
                if (length < least && KeepsTopology(a, b))
                {
                    nearest = b;
                    least = length;
                }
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
            List<int> around = rings[other];
            around[around.IndexOf(b)] = a;
        }

        gone.Clear();
        Vec3 sum = (merged[a] * places[a]) + (merged[b] * places[b]);
        merged[a] += merged[b];
        places[a] = sum / merged[a];
        left--;
    }
}
