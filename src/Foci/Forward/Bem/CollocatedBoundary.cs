using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward.Bem;

/// <summary>Linear collocation (de Munck 1992): each integral against a hat is replaced by the value at its vertex times its area.</summary>
internal sealed class CollocatedBoundary : Boundary
{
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
            (areaVectors[a], areaVectors[b], areaVectors[c]) = (
                areaVectors[a] + third,
                areaVectors[b] + third,
                areaVectors[c] + third
            );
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
        var sums = new Vector<double>[other.Count];
        for (int vertex = 0; vertex < Count; vertex++)
        {
            int lane = vertex % WideVec3.Width;
            if (lane == 0)
            {
                other.Project(WideVec3.Load(vertices.AsSpan(vertex)), other.Normals, sums);
            }

            Span<double> row = block.Row(vertex);
            for (int column = 0; column < row.Length; column++)
            {
                row[column] = VertexAreas[vertex] / (4 * Math.PI) * sums[column][lane];
            }

            // A vertex's own flat triangles subtend nothing. On a curved surface, half of what they lack would be its own.
            double missing = (enclosed * VertexAreas[vertex]) - TensorPrimitives.Sum<double>(row);
            int[] sharers = other == this ? neighbors[vertex] : [];
            row[other == this ? vertex : TensorPrimitives.IndexOfMaxMagnitude<double>(row)] +=
                other == this ? missing / 2 : missing;
            foreach (int neighbor in sharers)
            {
                row[neighbor] += missing / (2 * sharers.Length);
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
                double distance = Math.Max(apart.Norm, 1e-6);
                (terms[vertex, 3 * point], terms[vertex, (3 * point) + 1], terms[vertex, (3 * point) + 2]) =
                    VertexAreas[vertex] / (distance * distance * distance) * apart;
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
                weights[vertex] +=
                    factor
                    * weight
                    * areaVectors[vertex].Cross(apart).Dot(coil.Normal)
                    / (apart.Dot(apart) * apart.Norm);
            }
        }
    }
}
