namespace Foci.Geometry;

/// <summary>Indices of three vertices, counter-clockwise seen from outside.</summary>
public readonly record struct Triangle(int A, int B, int C);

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
        where TTo : IFrame =>
        new(
            vertices.Select(transform.Apply).ToArray(),
            transform.Determinant > 0
                ? triangles
                : triangles.Select(triangle => new Triangle(triangle.A, triangle.C, triangle.B)).ToArray()
        );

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
    internal Vec3 AreaVector(Triangle triangle) =>
        0.5 * (vertices[triangle.B] - vertices[triangle.A]).Cross(vertices[triangle.C] - vertices[triangle.A]);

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
            if (middles.TryAdd((Math.Min(a, b), Math.Max(a, b)), points.Count))
            {
                points.Add(new(0.5 * (points[a].Offset + points[b].Offset)));
            }

            return middles[(Math.Min(a, b), Math.Max(a, b))];
        }

        List<Triangle> finer = [];
        foreach ((int a, int b, int c) in triangles)
        {
            int ab = Middle(a, b);
            int bc = Middle(b, c);
            int ca = Middle(c, a);
            finer.AddRange([new(a, ab, ca), new(ab, b, bc), new(ca, bc, c), new(ab, bc, ca)]);
        }

        return new(points.ToArray(), finer.ToArray());
    }
}
