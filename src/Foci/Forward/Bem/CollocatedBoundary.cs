using System.Runtime.CompilerServices;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward.Bem;

/// <summary>Linear collocation (de Munck 1992): each integral against a hat is replaced by the value at its vertex times its area.</summary>
internal sealed class CollocatedBoundary : Boundary
{
    private const double NearestMeters = 1e-6;

    private readonly Vec3[] vertices;
    private readonly Vec3[] areaVectors;
    private readonly int[][] neighbors;

    public CollocatedBoundary(Vec3[] vertices, IReadOnlyList<Triangle> triangles, int[][] neighbors)
        : base(vertices, triangles)
    {
        this.vertices = vertices;
        this.neighbors = neighbors;
        areaVectors = new Vec3[vertices.Length];
        foreach ((int a, int b, int c) in triangles)
        {
            Vec3 third = (vertices[b] - vertices[a]).Cross(vertices[c] - vertices[a]) / 6;
            areaVectors[a] += third;
            areaVectors[b] += third;
            areaVectors[c] += third;
        }
    }

    public override void AddMass(double factor, MatrixView block)
    {
        for (int vertex = 0; vertex < Count; vertex++)
        {
            block[vertex, vertex] += factor * VertexAreas[vertex];
        }
    }

    public override void DoubleLayer(Boundary other, double enclosed, MatrixView block)
    {
        other.Project(vertices, other.Normals, block);
        for (int vertex = 0; vertex < Count; vertex++)
        {
            Span<double> row = block.Row(vertex);
            VectorMath.Scale(row, VertexAreas[vertex] / (4 * Math.PI));
            double missing = Missing(vertex, enclosed, row);
            if (other != this)
            {
                row[VectorMath.IndexOfLargest(row)] += missing;
                continue;
            }

            // A vertex's own flat triangles subtend nothing. On a curved surface, half of what they lack would be its own.
            row[vertex] += missing / 2;
            foreach (int neighbor in neighbors[vertex])
            {
                row[neighbor] += missing / (2 * neighbors[vertex].Length);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SourceTerms(ReadOnlySpan<Vec3> points, MatrixView terms)
    {
        for (int vertex = 0; vertex < Count; vertex++)
        {
            for (int point = 0; point < points.Length; point++)
            {
                Vec3 apart = vertices[vertex] - points[point];
                double distance = Math.Max(apart.Norm, NearestMeters);
                Vec3 term = VertexAreas[vertex] / (distance * distance * distance) * apart;
                terms[vertex, 3 * point] = term.X;
                terms[vertex, (3 * point) + 1] = term.Y;
                terms[vertex, (3 * point) + 2] = term.Z;
            }
        }
    }

    public override void AddCoilWeights(PlacedCoil coil, double factor, Span<double> weights)
    {
        foreach ((Point<Head> position, double weight) in coil.Samples)
        {
            for (int vertex = 0; vertex < Count; vertex++)
            {
                Vec3 apart = vertices[vertex] - position.Offset;
                double alongCoil = areaVectors[vertex].Cross(apart).Dot(coil.Normal);
                weights[vertex] += factor * weight * alongCoil / (apart.Dot(apart) * apart.Norm);
            }
        }
    }
}
