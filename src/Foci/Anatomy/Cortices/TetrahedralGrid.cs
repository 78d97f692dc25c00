using System.Numerics;
using Foci.Geometry;

namespace Foci.Anatomy.Cortices;

/// <summary>
/// A lattice whose cubes are each cut into six tetrahedra along one diagonal, so that a voxel has fourteen neighbours.
/// On it a set and its complement are connected in the same sense, and the boundary of any set is a manifold.
/// </summary>
internal static class TetrahedralGrid
{
    private const int Levels = 256;

    // A vertex keeps off the ends of its edge. Where a handle was cut, the field gives it no place.
    private const double LeastAlongEdge = 0.05;
    private const double MostAlongEdge = 0.95;
    private const double AlongCutEdge = 0.2;

    // A step is the bits of the axes that it moves along. Neighbours 0 to 6 are steps 1 to 7 forward, and 7 to 13 the same backward.
    private static readonly bool[] IsSimple = SimpleNeighborhoods();

    /// <summary>
    /// The part of the field above a half, with each handle cut where the field is weakest: a ball, grown from the
    /// highest voxel by adding only voxels that keep it one. The lattice's outermost voxels are left out.
    /// </summary>
    /// <param name="field">From 0 to 1.</param>
    public static bool[] GrowBall<T>(Volume<T> field)
        where T : IFrame
    {
        Lattice<T> lattice = field.Lattice;
        float[] values = field.Values;
        int[] forward = Steps(lattice)[1..];
        int[] steps = [.. forward, .. forward.Select(step => -step)];
        Queue<int>[] waiting = [.. Enumerable.Range(0, Levels + 1).Select(_ => new Queue<int>())];
        bool[] inside = new bool[values.Length];
        bool[] queued = new bool[values.Length];
        int top = 0;

        bool IsInterior(int index)
        {
            (int x, int y, int z) = lattice.CellOf(index);
            return x > 0 && y > 0 && z > 0 && lattice.Holds(x + 1, y + 1, z + 1);
        }

        bool Allowed(int index) => values[index] > 0.5 && IsInterior(index);
        void Add(int index)
        {
            inside[index] = true;
            foreach (int step in steps)
            {
                int next = index + step;
                if (!inside[next] && !queued[next] && Allowed(next))
                {
                    int level = (int)(Math.Min(1, values[next]) * Levels);
                    waiting[level].Enqueue(next);
                    queued[next] = true;
                    top = Math.Max(top, level);
                }
            }
        }

        var allowed = Enumerable.Range(0, values.Length).Where(Allowed);
        var highest = allowed.OrderByDescending(index => values[index]).Take(1);
        foreach (int seed in highest)
        {
            Add(seed);
        }

        while (top > 0)
        {
            if (!waiting[top].TryDequeue(out int index))
            {
                top--;
                continue;
            }

            int neighborhood = 0;
            for (int neighbor = 0; neighbor < steps.Length; neighbor++)
            {
                neighborhood |= inside[index + steps[neighbor]] ? 1 << neighbor : 0;
            }

            queued[index] = false;
            if (IsSimple[neighborhood])
            {
                Add(index);
            }
        }

        return inside;
    }

    /// <summary>The boundary of the set by marching tetrahedra, drawn where the field is a half.</summary>
    public static Mesh<T> Boundary<T>(Volume<T> field, bool[] inside)
        where T : IFrame
    {
        Lattice<T> lattice = field.Lattice;
        int[] steps = Steps(lattice);
        List<Point<T>> vertices = [];
        List<Triangle> triangles = [];
        Dictionary<long, int> onEdge = [];

        int Vertex(int from, int to)
        {
            if (!inside[from])
            {
                (from, to) = (to, from);
            }

            long edge = ((long)from * inside.Length) + to;
            if (onEdge.TryAdd(edge, vertices.Count))
            {
                double along = HalfwayLevel(field.Values[from], field.Values[to]);
                Point<T> start = lattice.CenterOf(from);
                Point<T> end = lattice.CenterOf(to);
                vertices.Add(start + (along * (end - start)));
            }

            return onEdge[edge];
        }

        // Corners in right-handed order. Every even permutation of them is right-handed too, and one of those fits each case.
        int[][] tetrahedra =
        [
            [0, 1, 3, 7],
            [0, 2, 6, 7],
            [0, 4, 5, 7],
            [0, 5, 1, 7],
            [0, 3, 2, 7],
            [0, 6, 4, 7],
        ];
        int[][] orders =
        [
            [0, 1, 2, 3],
            [0, 2, 3, 1],
            [0, 3, 1, 2],
            [1, 0, 3, 2],
            [1, 2, 0, 3],
            [1, 3, 2, 0],
            [2, 3, 0, 1],
            [3, 2, 1, 0],
        ];
        void Cut(int cube, int[] corners)
        {
            foreach (int[] order in orders)
            {
                int a = cube + steps[corners[order[0]]];
                int b = cube + steps[corners[order[1]]];
                int c = cube + steps[corners[order[2]]];
                int d = cube + steps[corners[order[3]]];
                switch (inside[a], inside[b], inside[c], inside[d])
                {
                    case (true, false, false, false):
                        triangles.Add(new(Vertex(a, b), Vertex(a, c), Vertex(a, d)));
                        return;
                    case (false, true, true, true):
                        triangles.Add(new(Vertex(a, b), Vertex(a, d), Vertex(a, c)));
                        return;
                    case (true, true, false, false):
                        triangles.Add(new(Vertex(a, c), Vertex(a, d), Vertex(b, d)));
                        triangles.Add(new(Vertex(a, c), Vertex(b, d), Vertex(b, c)));
                        return;
                }
            }
        }

        for (int cube = 0; cube + steps[7] < inside.Length; cube++)
        {
            bool mixed = false;
            foreach (int step in steps)
            {
                mixed |= inside[cube + step] != inside[cube];
            }

            for (int index = 0; mixed && index < tetrahedra.Length; index++)
            {
                Cut(cube, tetrahedra[index]);
            }
        }

        return new(vertices, triangles);
    }

    // How far along an edge from inside to outside the field falls to a half.
    private static double HalfwayLevel(double inside, double outside)
    {
        if (outside > 0.5)
        {
            return AlongCutEdge;
        }

        double along = (inside - 0.5) / (inside - outside);
        return Math.Clamp(along, LeastAlongEdge, MostAlongEdge);
    }

    private static int[] Steps<T>(Lattice<T> lattice)
        where T : IFrame =>
        [.. Enumerable.Range(0, 8).Select(bits => lattice.IndexOf(bits & 1, bits >> 1 & 1, bits >> 2))];

    // A voxel can join a set without changing its topology if the neighbours inside are one patch and those outside are one too.
    private static bool[] SimpleNeighborhoods()
    {
        Vec3[] forward = [.. Enumerable.Range(1, 7).Select(bits => new Vec3(bits & 1, bits >> 1 & 1, bits >> 2))];
        Vec3[] offsets = [.. forward, .. forward.Select(offset => -offset)];
        int Touching(Vec3 from)
        {
            var adjacent = offsets.Index().Where(to => offsets.Contains(to.Item - from));
            return adjacent.Sum(to => 1 << to.Index);
        }

        int[] touching = Array.ConvertAll(offsets, Touching);
        bool IsOnePatch(int set)
        {
            int reached = set & -set;
            for (int done = 0; done != reached; )
            {
                int next = BitOperations.TrailingZeroCount(reached & ~done);
                done |= 1 << next;
                reached |= touching[next] & set;
            }

            return set != 0 && reached == set;
        }

        const int All = (1 << 14) - 1;
        bool KeepsTopology(int set) => IsOnePatch(set) && IsOnePatch(All & ~set);
        return [.. Enumerable.Range(0, All + 1).Select(KeepsTopology)];
    }
}
