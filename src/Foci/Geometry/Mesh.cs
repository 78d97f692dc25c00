namespace Foci.Geometry;

/// <summary>Indices of three vertices, counter-clockwise seen from outside.</summary>
public readonly record struct Triangle(int A, int B, int C)
{
    internal bool HasThreeCorners => A != B && B != C && C != A;

    internal int LowestCorner => Math.Min(A, Math.Min(B, C));

    internal int HighestCorner => Math.Max(A, Math.Max(B, C));

    /// <summary>The same triangle, facing the other way.</summary>
    internal Triangle Flipped() => new(A, C, B);

    internal int[] Corners() => [A, B, C];
}

public sealed class Mesh<TFrame>(IReadOnlyList<Point<TFrame>> vertices, IReadOnlyList<Triangle> triangles)
    where TFrame : IFrame
{
    public IReadOnlyList<Point<TFrame>> Vertices => vertices;

    public IReadOnlyList<Triangle> Triangles => triangles;

    /// <summary>The enclosed volume in m³, negative if the mesh is inside out.</summary>
    internal double SignedVolume =>
        triangles.Sum(triangle => vertices[triangle.A].Offset.Dot(AreaVector(triangle))) / 3;

    /// <summary>The same surface in another frame. A mirroring transform keeps the outside outside.</summary>
    public Mesh<TTo> To<TTo>(Transform<TFrame, TTo> transform)
        where TTo : IFrame
    {
        Point<TTo>[] moved = [.. vertices.Select(transform.Apply)];
        if (transform.Determinant > 0)
        {
            return new(moved, triangles);
        }

        Triangle[] flipped = [.. triangles.Select(triangle => triangle.Flipped())];
        return new(moved, flipped);
    }

    /// <summary>Outward unit normals, each the area-weighted mean over the triangles at its vertex.</summary>
    public Vec3[] VertexNormals()
    {
        var sums = new Vec3[vertices.Count];
        foreach (Triangle triangle in triangles)
        {
            Vec3 area = AreaVector(triangle);
            sums[triangle.A] += area;
            sums[triangle.B] += area;
            sums[triangle.C] += area;
        }

        return Array.ConvertAll(sums, sum => sum.Unit);
    }

    /// <summary>The outward normal times the triangle's area.</summary>
    internal Vec3 AreaVector(Triangle triangle)
    {
        Point<TFrame> a = vertices[triangle.A];
        Vec3 toB = vertices[triangle.B] - a;
        Vec3 toC = vertices[triangle.C] - a;
        return 0.5 * toB.Cross(toC);
    }

    /// <summary>For each vertex, those that share an edge with it.</summary>
    internal int[][] Neighbors()
    {
        SortedSet<int>[] sets = [.. vertices.Select(_ => new SortedSet<int>())];
        foreach ((int a, int b, int c) in triangles)
        {
            sets[a].UnionWith([b, c]);
            sets[b].UnionWith([a, c]);
            sets[c].UnionWith([a, b]);
        }

        return Array.ConvertAll(sets, set => set.ToArray());
    }

    /// <summary>Splits each triangle in four at the middles of its edges. The old vertices keep their indices.</summary>
    internal Mesh<TFrame> Subdivided()
    {
        List<Point<TFrame>> points = [.. vertices];
        Dictionary<(int, int), int> middles = [];

        int Middle(int a, int b)
        {
            var edge = (Math.Min(a, b), Math.Max(a, b));
            if (middles.TryAdd(edge, points.Count))
            {
                points.Add(new(0.5 * (points[a].Offset + points[b].Offset)));
            }

            return middles[edge];
        }

        List<Triangle> finer = [];
        foreach ((int a, int b, int c) in triangles)
        {
            int ab = Middle(a, b);
            int bc = Middle(b, c);
            int ca = Middle(c, a);
            finer.Add(new(a, ab, ca));
            finer.Add(new(ab, b, bc));
            finer.Add(new(ca, bc, c));
            finer.Add(new(ab, bc, ca));
        }

        return new(points.ToArray(), finer.ToArray());
    }
}
