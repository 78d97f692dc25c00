using System.Numerics;
using System.Runtime.CompilerServices;
using Foci.Geometry;

namespace Foci.Forward.Fem;

/// <summary>Each sensor's reading as weights on the nodes' potentials, with one sensor in each vector lane.</summary>
internal static class SensorLoads
{
    /// <summary>The potential at each electrode less the mean over the scalp.</summary>
    public static void OfElectrodes(HeadMesh mesh, Point<Head>[] electrodes, Vector<float>[] loads)
    {
        CubedSphere topology = mesh.Topology;
        int[] faces =
        [
            .. Enumerable
                .Range(0, topology.Stacks)
                .Select(stack => (8 * topology.ElementOf(stack, topology.Layers - 1)) + 4),
        ];
        Vec3 Node(int corner) => mesh.Nodes[mesh.Corners[corner]];
        double[] areas =
        [
            .. faces.Select(face => (Node(face + 3) - Node(face)).Cross(Node(face + 2) - Node(face + 1)).Norm),
        ];
        double total = 4 * areas.Sum();
        Vector<float> used = Lanewise(electrodes.Length, _ => 1);
        foreach ((int face, double area) in faces.Zip(areas))
        {
            for (int corner = 0; corner < 4; corner++)
            {
                loads[mesh.Corners[face + corner]] -= (float)(area / total) * used;
            }
        }

        foreach ((int lane, Point<Head> electrode) in electrodes.Index())
        {
            foreach ((int node, double weight) in mesh.Toward(electrode.Offset, topology.Layers))
            {
                loads[node] += Vector<float>.Zero.WithElement(lane, (float)weight);
            }
        }
    }

    /// <summary>The field of the volume currents, −∫ σ∇φ · (r − x) × n / |r − x|³, without the factor μ₀/4π.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void OfCoils(HeadMesh mesh, Tensor[] conductivities, PlacedCoil[] coils, Vector<float>[] loads)
    {
        (Vector<float> X, Vector<float> Y, Vector<float> Z) Wide(Func<PlacedCoil, Vec3> of) =>
            (
                Lanewise(coils.Length, lane => of(coils[lane]).X, 1),
                Lanewise(coils.Length, lane => of(coils[lane]).Y, 1),
                Lanewise(coils.Length, lane => of(coils[lane]).Z, 1)
            );
        var normal = Wide(coil => coil.Normal);
        var samples = Enumerable
            .Range(0, coils.Max(coil => coil.Samples.Length))
            .Select(index =>
                (
                    At: Wide(coil => coil.Samples[index % coil.Samples.Length].Position.Offset),
                    Weight: Lanewise(coils.Length, lane =>
                        index < coils[lane].Samples.Length ? coils[lane].Samples[index].Weight : 0
                    )
                )
            )
            .ToArray();
        Span<Vec3> corners = stackalloc Vec3[8];
        Span<Vec3> gradients = stackalloc Vec3[8];
        GaussPoint middle = Hexahedron.Rule(1)[0];
        for (int element = 0; element < conductivities.Length; element++)
        {
            mesh.CornersOf(element, corners);
            Vec3 center = Hexahedron.Position(corners, middle);
            double volume = Hexahedron.Gradients(corners, middle, gradients);
            Vector<float> x = default;
            Vector<float> y = default;
            Vector<float> z = default;
            foreach (ref readonly var sample in samples.AsSpan())
            {
                Vector<float> dx = sample.At.X - new Vector<float>((float)center.X);
                Vector<float> dy = sample.At.Y - new Vector<float>((float)center.Y);
                Vector<float> dz = sample.At.Z - new Vector<float>((float)center.Z);
                Vector<float> squared = (dx * dx) + (dy * dy) + (dz * dz);
                Vector<float> factor = sample.Weight / (squared * Vector.SquareRoot(squared));
                x = x + (factor * dx);
                y = y + (factor * dy);
                z = z + (factor * dz);
            }

            (x, y, z) = (
                (y * normal.Z) - (z * normal.Y),
                (z * normal.X) - (x * normal.Z),
                (x * normal.Y) - (y * normal.X)
            );
            for (int corner = 0; corner < 8; corner++)
            {
                Vec3 current = volume * conductivities[element].Times(gradients[corner]);
                loads[mesh.Corners[(8 * element) + corner]] -=
                    ((float)current.X * x) + ((float)current.Y * y) + ((float)current.Z * z);
            }
        }
    }

    private static Vector<float> Lanewise(int count, Func<int, double> value, float spare = 0) =>
        new([.. Enumerable.Range(0, Vector<float>.Count).Select(lane => lane < count ? (float)value(lane) : spare)]);
}
