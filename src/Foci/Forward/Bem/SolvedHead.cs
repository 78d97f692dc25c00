using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward.Bem;

/// <summary>A head's boundary-element solution. It does not depend on the sensors, so one serves every recording.</summary>
/// <param name="Surfaces">As they were solved, innermost first.</param>
/// <param name="Conductivities">Inside each surface.</param>
/// <param name="Potentials">From the innermost surface's source terms to the potential at every vertex.</param>
internal sealed record SolvedHead(Mesh<Mri>[] Surfaces, double[] Conductivities, Matrix Potentials, bool IsCollocated)
{
    private const int MostVertices = 5000;
    private const int MostCollocated = 2562;

    public static SolvedHead Solve(HeadAnatomy anatomy, Conductivities values, ForwardOptions options, RunLog? log)
    {
        bool collocated = options.Kind == ForwardKind.Collocation;
        Mesh<Mri>[] given = [.. new[] { anatomy.InnerSkull, anatomy.OuterSkull, anatomy.Scalp }.OfType<Mesh<Mri>>()];
        double[] ofAllLayers = [values.Brain, values.Skull, values.Scalp];
        double[] conductivities = ofAllLayers[..given.Length];
        void Progress(double fraction) => log?.Progress("Solving the head model", fraction);

        Matrix[] Compute()
        {
            Progress(0);
            Mesh<Mri>[] meshes = Meshed(anatomy.Name, given, options.BemVertices, collocated ? MostCollocated : 0);
            Boundary[] boundaries = Workers.Map(meshes.Length, index => Boundary.FromMesh(meshes[index], collocated));
            Matrix potentials = BemSolver.Solve(boundaries, conductivities, Progress);
            Progress(1);
            return [potentials, .. meshes.SelectMany(Flatten)];
        }

        Matrix settings = new(1, given.Length + 1, [options.BemVertices, .. conductivities]);
        string kind = collocated ? "collocation1" : "bem2";
        Matrix[] stored = options.Cache.GetOrCompute(kind, [settings, .. given.SelectMany(Flatten)], Compute);
        Mesh<Mri>[] surfaces = [.. stored[1..].Chunk(2).Select(pair => Restore(pair[0], pair[1]))];
        return new(surfaces, conductivities, stored[0], collocated);
    }

    // Coarser meshes can cross where a layer is thin; then finer ones are tried.
    private static Mesh<Mri>[] Meshed(string name, Mesh<Mri>[] given, int vertices, int keptUpTo)
    {
        if (!given.All(IsShapedLikeASphere))
        {
            throw new InputException(
                $"A surface of the head {name} is open, inside out or not shaped like a sphere. Mend it, or make a new head with 'foci head'."
            );
        }

        for (int count = vertices; ; count = Math.Min(MostVertices, count * 3 / 2))
        {
            Mesh<Mri> Resized(Mesh<Mri> mesh) =>
                mesh.Vertices.Count <= keptUpTo ? mesh : MeshCoarsener<Mri>.Resized(mesh, count);

            Mesh<Mri>[] surfaces = Workers.Map(given.Length, index => Resized(given[index]));
            if (Crossing(surfaces) is not { } place)
            {
                return surfaces;
            }

            Point<Mri>? asGiven = Crossing(given);
            if (count == MostVertices || asGiven is not null)
            {
                throw new InputException(
                    $"Two surfaces of the head {name} cross or touch near {asGiven ?? place} in the MRI. Mend them, or make a new head with 'foci head'."
                );
            }
        }
    }

    /// <summary>By Euler's formula, and with its normals outward.</summary>
    private static bool IsShapedLikeASphere(Mesh<Mri> surface) =>
        surface.SignedVolume > 0 && surface.Triangles.Count == (2 * surface.Vertices.Count) - 4;

    /// <summary>A vertex on the wrong side of the next surface inward or outward, if there is one.</summary>
    private static Point<Mri>? Crossing(Mesh<Mri>[] surfaces)
    {
        SurfaceIndex<Mri>[] indices = Workers.Map(surfaces.Length, index => new SurfaceIndex<Mri>(surfaces[index]));
        Point<Mri>? Between(int inner)
        {
            IEnumerable<Point<Mri>> escaping = surfaces[inner]
                .Vertices.Where(vertex => !indices[inner + 1].Contains(vertex));
            IEnumerable<Point<Mri>> intruding = surfaces[inner + 1].Vertices.Where(indices[inner].Contains);
            return escaping.Concat(intruding).Cast<Point<Mri>?>().FirstOrDefault();
        }

        return Workers.Map(surfaces.Length - 1, Between).FirstOrDefault(place => place is not null);
    }

    private static Matrix[] Flatten(Mesh<Mri> mesh)
    {
        Matrix vertices = Matrix.From(mesh.Vertices.Count, 3, (vertex, axis) => mesh.Vertices[vertex].Offset[axis]);
        double[] corners =
        [
            .. mesh.Triangles.SelectMany(triangle => new double[] { triangle.A, triangle.B, triangle.C }),
        ];
        return [vertices, new(mesh.Triangles.Count, 3, corners)];
    }

    private static Mesh<Mri> Restore(Matrix vertices, Matrix triangles)
    {
        Point<Mri> PointAt(double[] at) => new(at[0], at[1], at[2]);
        Triangle TriangleOn(double[] corners) => new((int)corners[0], (int)corners[1], (int)corners[2]);
        return new([.. vertices.Data.Chunk(3).Select(PointAt)], [.. triangles.Data.Chunk(3).Select(TriangleOn)]);
    }
}
