using System.Runtime.CompilerServices;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Numerics.Sparse;

namespace Foci.Forward.Fem;

/// <summary>The matrix of ∫ ∇φᵢ · σ ∇φⱼ over a mesh, in siemens.</summary>
internal static class Stiffness
{
    // The entries of an element's 8 × 8 matrix that lie below its diagonal.
    private const int Couplings = 28;

    // The earthed node's conductance, in those of an element of the best conductor.
    private const double Earthing = 20;

    public static SparseMatrix Assemble(HeadMesh mesh, Tensor[] conductivities)
    {
        int elements = conductivities.Length;
        var local = new float[Couplings * elements];
        Workers.For(elements, element =>
            Integrate(mesh, element, conductivities[element], local.AsSpan(Couplings * element, Couplings))
        );

        // Transposed, the table of corners lists for each node the elements that it is in, and as which corner.
        var corners = new SparseMatrix(
            mesh.Nodes.Length,
            [.. Enumerable.Range(0, elements + 1).Select(element => 8 * element)],
            mesh.Corners,
            new float[8 * elements]
        );
        for (int at = 0; at < corners.Values.Length; at++)
        {
            corners.Values[at] = at % 8;
        }

        SparseMatrix uses = corners.Transposed();
        int ground = mesh.Toward(mesh.Center - Vec3.UnitZ, mesh.Topology.Layers)[0].Node;
        double grounding = conductivities.Max(tensor => tensor.Mean) * mesh.Size * Earthing;
        return SparseMatrix.FromRows(
            mesh.Nodes.Length,
            mesh.Nodes.Length,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (node, row, _) =>
            {
                for (int use = uses.Starts[node]; use < uses.Starts[node + 1]; use++)
                {
                    int element = uses.Indices[use];
                    int own = (int)uses.Values[use];
                    for (int other = 0; other < 8; other++)
                    {
                        // The diagonal is taken from the rest, so that a constant drives no current in spite of rounding.
                        int entry = Packed(Math.Max(own, other), Math.Min(own, other));
                        float coupling = other == own ? 0 : local[(Couplings * element) + entry];
                        row.Add(mesh.NodeOf(element, other), coupling);
                        row.Add(node, -coupling);
                    }
                }

                // One earthed node fixes the free constant. No current takes that way, since every load sums to zero.
                row.Add(node, node == ground ? grounding : 0);
            }
        );
    }

    // The entries below the diagonal, row by row.
    private static int Packed(int row, int column) => (row * (row - 1) / 2) + column;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Integrate(HeadMesh mesh, int element, Tensor conductivity, Span<float> entries)
    {
        Span<Vec3> corners = stackalloc Vec3[8];
        Span<Vec3> gradients = stackalloc Vec3[8];
        mesh.CornersOf(element, corners);
        foreach (GaussPoint point in Hexahedron.Rule(2))
        {
            double volume = Hexahedron.Gradients(corners, point, gradients);
            if (!(volume > 0))
            {
                throw new InputException(
                    $"The head cannot be meshed {mesh.Place(corners[0])}: its surfaces are too jagged there. Smooth them, or use --model bem."
                );
            }

            for (int row = 1; row < 8; row++)
            {
                Vec3 current = volume * conductivity.Times(gradients[row]);
                for (int column = 0; column < row; column++)
                {
                    entries[Packed(row, column)] += (float)current.Dot(gradients[column]);
                }
            }
        }
    }
}
