using System.Runtime.CompilerServices;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward.Bem;

/// <summary>A closed surface that carries a potential, linear over each triangle, with the integrals of Galerkin's method.</summary>
internal class Boundary
{
    private const int PanelsAtOnce = 16;

    /// <summary>In m². A smaller triangle has no normal.</summary>
    private const double LeastArea = 1e-14;

    // The hats at three points of equal weight. A rule of twice as many moves the error on a sphere by under 3% of itself.
    private static readonly Vec3[] OuterRule = [new Vec3(4, 1, 1) / 6, new Vec3(1, 4, 1) / 6, new Vec3(1, 1, 4) / 6];

    private readonly Panel[] panels;

    protected Boundary(Vec3[] vertices, IReadOnlyList<Triangle> triangles)
    {
        panels =
        [
            .. triangles
                .Select(t => new Panel(t, vertices[t.A], vertices[t.B], vertices[t.C]))
                .Where(panel => panel.Area > LeastArea),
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
        var points = new Vec3[PanelsAtOnce * OuterRule.Length];
        var terms = new Matrix(points.Length, other.Count);
        for (int first = 0; first < panels.Length; first += PanelsAtOnce)
        {
            int count = Math.Min(PanelsAtOnce, panels.Length - first) * OuterRule.Length;
            for (int point = 0; point < count; point++)
            {
                points[point] = panels[first + (point / OuterRule.Length)].At(OuterRule[point % OuterRule.Length]);
            }

            other.Project(points.AsSpan(0, count), other.Normals, terms.View);
            for (int point = 0; point < count; point++)
            {
                Panel panel = panels[first + (point / OuterRule.Length)];
                Vec3 weights = panel.Area / (OuterRule.Length * 4 * Math.PI) * OuterRule[point % OuterRule.Length];
                VectorMath.AddScaled(block.Row(panel.Corners.A), weights.X, terms.Row(point));
                VectorMath.AddScaled(block.Row(panel.Corners.B), weights.Y, terms.Row(point));
                VectorMath.AddScaled(block.Row(panel.Corners.C), weights.Z, terms.Row(point));
            }
        }

        // A constant potential must solve the equations exactly, or the skull's resistance magnifies the rule's error.
        for (int row = 0; row < Count; row++)
        {
            Span<double> entries = block.Row(row);
            int nearest = other == this ? row : VectorMath.IndexOfLargest(entries);
            entries[nearest] += Missing(row, enclosed, entries);
        }
    }

    /// <summary>Vertices × 3·points: Fᵢ of each dipole, which is 4πσ times its potential in free space, weighted by φᵢ.</summary>
    public virtual void SourceTerms(ReadOnlySpan<Vec3> points, MatrixView terms)
    {
        if (Lanes.Use512)
        {
            PanelSums<Lanes512>.Whole(panels, points, terms);
        }
        else
        {
            PanelSums<LanesNative>.Whole(panels, points, terms);
        }
    }

    /// <summary>Adds factor · what the coil reads of n×Fᵢ, for each vertex (Geselowitz 1970).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual void AddCoilWeights(PlacedCoil coil, double factor, Span<double> weights)
    {
        var across = new Vec3[Normals.Length];
        for (int panel = 0; panel < across.Length; panel++)
        {
            across[panel] = coil.Normal.Cross(Normals[panel]);
        }

        Vec3[] points = Array.ConvertAll(coil.Samples, sample => sample.Position.Offset);
        var terms = Matrix.Uninitialized(points.Length, Count);
        Project(points, across, terms.View);
        for (int sample = 0; sample < points.Length; sample++)
        {
            VectorMath.AddScaled(weights[..Count], factor * coil.Samples[sample].Weight, terms.Row(sample));
        }
    }

    /// <summary>Points × vertices: each vertex's Fᵢ, with each panel's part taken along that panel's direction.</summary>
    public void Project(ReadOnlySpan<Vec3> points, Vec3[] directions, MatrixView terms)
    {
        if (Lanes.Use512)
        {
            PanelSums<Lanes512>.Along(panels, directions, points, terms);
        }
        else
        {
            PanelSums<LanesNative>.Along(panels, directions, points, terms);
        }
    }

    /// <summary>What a vertex's row of the double layer lacks of the solid angle that it should add up to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected double Missing(int vertex, double enclosed, ReadOnlySpan<double> row)
    {
        double sum = 0;
        foreach (double entry in row)
        {
            sum += entry;
        }

        return (enclosed * VertexAreas[vertex]) - sum;
    }
}
