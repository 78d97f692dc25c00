using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward.Bem;

/// <summary>A closed surface that carries a potential, linear over each triangle, with the integrals of Galerkin's method.</summary>
internal class Boundary
{
    // The hats at three points of equal weight. A rule of twice as many moves the error on a sphere by under 3% of itself.
    private static readonly Vec3[] OuterRule = [new Vec3(4, 1, 1) / 6, new Vec3(1, 4, 1) / 6, new Vec3(1, 1, 4) / 6];

    private readonly Panel[] panels;

    protected Boundary(Vec3[] vertices, IReadOnlyList<Triangle> triangles)
    {
        panels =
        [
            .. triangles
                .Select(t => new Panel(t, vertices[t.A], vertices[t.B], vertices[t.C]))
                .Where(panel => panel.Area > 1e-14),
        ];
        Normals = Array.ConvertAll(panels, panel => panel.Normal);
        VertexAreas = new double[vertices.Length];
        foreach (Panel panel in panels)
        {
            VertexAreas[panel.Corners.A] += panel.Area / 3;
            VertexAreas[panel.Corners.B] += panel.Area / 3;
            VertexAreas[panel.Corners.C] += panel.Area / 3;
        }
    }

    public double[] VertexAreas { get; }

    public int Count => VertexAreas.Length;

    /// <summary>Of the panels.</summary>
    public Vec3[] Normals { get; }

    /// <param name="collocated">Whether the equations hold at the vertices, and not on average over each hat.</param>
    public static Boundary FromMesh<TFrame>(Mesh<TFrame> mesh, bool collocated = false)
        where TFrame : IFrame
    {
        Vec3[] vertices = [.. mesh.Vertices.Select(vertex => vertex.Offset)];
        return collocated
            ? new CollocatedBoundary(vertices, mesh.Triangles, mesh.Neighbors())
            : new Boundary(vertices, mesh.Triangles);
    }

    /// <summary>Adds factor · ∫ φᵢ φⱼ dS.</summary>
    public virtual void AddMass(double factor, MatrixView block)
    {
        foreach (Panel panel in panels)
        {
            ReadOnlySpan<int> corners = [panel.Corners.A, panel.Corners.B, panel.Corners.C];
            for (int pair = 0; pair < 9; pair++)
            {
                block[corners[pair / 3], corners[pair % 3]] += factor * panel.Area / (pair / 3 == pair % 3 ? 6 : 12);
            }
        }
    }

    /// <summary>Fills a block of zeros with ∫ φᵢ(x) n·Fⱼ(x) dS / 4π, for i on this surface and j on <paramref name="other"/>.</summary>
    /// <param name="enclosed">The other's solid angle from here, over 4π: 1 inside it, ½ on it, 0 outside.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual void DoubleLayer(Boundary other, double enclosed, MatrixView block)
    {
        Vec3[] points = [.. panels.SelectMany(panel => OuterRule.Select(panel.At))];
        var sums = new Vector<double>[other.Count];
        var ofPoint = new double[other.Count];
        for (int first = 0; first < points.Length; first += WideVec3.Width)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            other.Project(WideVec3.Load(points.AsSpan(first)), other.Normals, sums);
            for (int point = first; point < Math.Min(points.Length, first + WideVec3.Width); point++)
            {
                ReadOnlySpan<double> lanes = MemoryMarshal.Cast<Vector<double>, double>(sums)[(point - first)..];
                for (int vertex = 0; vertex < ofPoint.Length; vertex++)
                {
                    ofPoint[vertex] = lanes[vertex * WideVec3.Width];
                }

                Panel panel = panels[point / OuterRule.Length];
                Vec3 weights = panel.Area / (OuterRule.Length * 4 * Math.PI) * OuterRule[point % OuterRule.Length];
                TensorPrimitives.MultiplyAdd(
                    ofPoint,
                    weights.X,
                    block.Row(panel.Corners.A),
                    block.Row(panel.Corners.A)
                );
                TensorPrimitives.MultiplyAdd(
                    ofPoint,
                    weights.Y,
                    block.Row(panel.Corners.B),
                    block.Row(panel.Corners.B)
                );
                TensorPrimitives.MultiplyAdd(
                    ofPoint,
                    weights.Z,
                    block.Row(panel.Corners.C),
                    block.Row(panel.Corners.C)
                );
            }
        }

        // A constant potential must solve the equations exactly, or the skull's resistance magnifies the rule's error.
        for (int row = 0; row < Count; row++)
        {
            Span<double> entries = block.Row(row);
            entries[other == this ? row : TensorPrimitives.IndexOfMaxMagnitude<double>(entries)] +=
                (enclosed * VertexAreas[row]) - TensorPrimitives.Sum<double>(entries);
        }
    }

    /// <summary>Vertices × 3·points: Fᵢ of each dipole, which is 4πσ times its potential in free space, weighted by φᵢ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual void SourceTerms(ReadOnlySpan<Vec3> points, MatrixView terms)
    {
        WideVec3[] sums = ArrayPool<WideVec3>.Shared.Rent(Count);
        for (int first = 0; first < points.Length; first += WideVec3.Width)
        {
            Accumulate(WideVec3.Load(points[first..]), sums);
            int lanes = Math.Min(WideVec3.Width, points.Length - first);
            for (int vertex = 0; vertex < Count; vertex++)
            {
                ReadOnlySpan<double> sum = MemoryMarshal.Cast<WideVec3, double>(sums.AsSpan(vertex, 1));
                for (int lane = 0; lane < lanes; lane++)
                {
                    terms[vertex, 3 * (first + lane)] = sum[lane];
                    terms[vertex, (3 * (first + lane)) + 1] = sum[WideVec3.Width + lane];
                    terms[vertex, (3 * (first + lane)) + 2] = sum[(2 * WideVec3.Width) + lane];
                }
            }
        }

        ArrayPool<WideVec3>.Shared.Return(sums);
    }

    /// <summary>Adds factor · what the coil reads of n×Fᵢ, for each vertex (Geselowitz 1970).</summary>
    public virtual void AddCoilWeights(PlacedCoil coil, double factor, Span<double> weights)
    {
        Vec3[] points = [.. coil.Samples.Select(sample => sample.Position.Offset)];
        Vec3[] across = Array.ConvertAll(Normals, coil.Normal.Cross);
        var sums = new Vector<double>[Count];
        var shares = new double[points.Length + WideVec3.Width];
        coil.Samples.Select(sample => factor * sample.Weight).ToArray().CopyTo(shares, 0);
        for (int first = 0; first < points.Length; first += WideVec3.Width)
        {
            Project(WideVec3.Load(points.AsSpan(first)), across, sums);
            var share = new Vector<double>(shares, first);
            for (int vertex = 0; vertex < Count; vertex++)
            {
                weights[vertex] += Vector.Dot(share, sums[vertex]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accumulate(WideVec3 x, WideVec3[] sums)
    {
        Array.Clear(sums);
        foreach (Panel panel in panels)
        {
            panel.Add(x, sums);
        }

        foreach (Panel panel in panels)
        {
            if (panel.IsNear(x))
            {
                (WideVec3 a, WideVec3 b, WideVec3 c) = panel.Correction(x);
                sums[panel.Corners.A] += a;
                sums[panel.Corners.B] += b;
                sums[panel.Corners.C] += c;
            }
        }
    }

    /// <summary>Each vertex's Fᵢ, with each panel's part taken along that panel's direction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Project(WideVec3 x, Vec3[] directions, Vector<double>[] sums)
    {
        Array.Clear(sums);
        for (int index = 0; index < panels.Length; index++)
        {
            panels[index].Add(x, WideVec3.All(directions[index]), sums);
        }

        for (int index = 0; index < panels.Length; index++)
        {
            Panel panel = panels[index];
            if (panel.IsNear(x))
            {
                (WideVec3 a, WideVec3 b, WideVec3 c) = panel.Correction(x);
                WideVec3 direction = WideVec3.All(directions[index]);
                sums[panel.Corners.A] += a.Dot(direction);
                sums[panel.Corners.B] += b.Dot(direction);
                sums[panel.Corners.C] += c.Dot(direction);
            }
        }
    }
}
