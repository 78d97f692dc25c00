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
        double[] conductivities = ((double[])[values.Brain, values.Skull, values.Scalp])[..given.Length];
        Matrix[] stored = options.Cache.GetOrCompute(
            collocated ? "collocation1" : "bem2",
            [new(1, given.Length + 1, [options.BemVertices, .. conductivities]), .. given.SelectMany(Flatten)],
            () =>
            {
                void Progress(double fraction) => log?.Progress("Solving the head model", fraction);
                Progress(0);
                Mesh<Mri>[] surfaces = Meshed(
                    anatomy.Name,
                    given,
                    options.BemVertices,
                    collocated ? MostCollocated : 0
                );
                Matrix potentials = BemSolver.Solve(
                    [.. surfaces.Select(surface => Boundary.FromMesh(surface, collocated))],
                    conductivities,
                    Progress
                );
                Progress(1);
                return [potentials, .. surfaces.SelectMany(Flatten)];
            }
        );
        return new(
            [.. stored[1..].Chunk(2).Select(pair => Restore(pair[0], pair[1]))],
            conductivities,
            stored[0],
            collocated
        );
    }

    // Coarser meshes can cross where a layer is thin; then finer ones are tried.
    private static Mesh<Mri>[] Meshed(string name, Mesh<Mri>[] given, int vertices, int keptUpTo)
    {
        if (
            given.Any(surface =>
                !(surface.SignedVolume > 0) || surface.Triangles.Count != (2 * surface.Vertices.Count) - 4
            )
        )
        {
            throw new InputException(
                $"A surface of the head {name} is open, inside out or not shaped like a sphere. Mend it, or make a new head with 'foci head'."
            );
        }

        for (int count = vertices; ; count = Math.Min(MostVertices, count * 3 / 2))
        {
            Mesh<Mri>[] surfaces = Workers.Map(given.Length, index =>
                given[index].Vertices.Count <= keptUpTo ? given[index] : MeshCoarsener<Mri>.Resized(given[index], count)
            );
            if (Crossing(surfaces) is not { } place)
            {
                return surfaces;
            }

            if (count == MostVertices || Crossing(given) is not null)
            {
                throw new InputException(
                    $"Two surfaces of the head {name} cross or touch near {Crossing(given) ?? place} in the MRI. Mend them, or make a new head with 'foci head'."
                );
            }
        }
    }

    private static Point<Mri>? Crossing(Mesh<Mri>[] surfaces)
    {
        SurfaceIndex<Mri>[] indices = [.. surfaces.Select(surface => new SurfaceIndex<Mri>(surface))];
        return indices
            .Zip(indices[1..], (inner, outer) =>
                inner
                    .Mesh.Vertices.Where(vertex => !outer.Contains(vertex))
                    .Concat(outer.Mesh.Vertices.Where(inner.Contains))
            )
            .SelectMany(places => places)
            .Cast<Point<Mri>?>()
            .FirstOrDefault();
    }

    private static Matrix[] Flatten(Mesh<Mri> mesh) =>
        [
            Matrix.From(mesh.Vertices.Count, 3, (vertex, axis) => mesh.Vertices[vertex].Offset[axis]),
            Matrix.From(mesh.Triangles.Count, 3, (triangle, corner) => corner switch
                {
                    0 => mesh.Triangles[triangle].A,
                    1 => mesh.Triangles[triangle].B,
                    _ => mesh.Triangles[triangle].C,
                }),
        ];

    private static Mesh<Mri> Restore(Matrix vertices, Matrix triangles) =>
        new(
            [.. vertices.Data.Chunk(3).Select(at => new Point<Mri>(at[0], at[1], at[2]))],
            [
                .. triangles
                    .Data.Chunk(3)
                    .Select(corners => new Triangle((int)corners[0], (int)corners[1], (int)corners[2])),
            ]
        );
}
