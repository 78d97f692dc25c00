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
        // A face is given by the first of its corners, which are the last four of an outermost element.
        int OuterFace(int stack) => (8 * topology.ElementOf(stack, topology.Layers - 1)) + 4;
        Vec3 Node(int corner) => mesh.Nodes[mesh.Corners[corner]];
        double TwiceArea(int face)
        {
            Vec3 diagonal = Node(face + 3) - Node(face);
            Vec3 otherDiagonal = Node(face + 2) - Node(face + 1);
            return diagonal.Cross(otherDiagonal).Norm;
        }

        int[] faces = [.. Enumerable.Range(0, topology.Stacks).Select(OuterFace)];
        double[] areas = Array.ConvertAll(faces, TwiceArea);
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
        GaussPoint middle = Hexahedron.Middle;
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
                x += factor * dx;
                y += factor * dy;
                z += factor * dz;
            }

            Vector<float> crossX = (y * normal.Z) - (z * normal.Y);
            Vector<float> crossY = (z * normal.X) - (x * normal.Z);
            Vector<float> crossZ = (x * normal.Y) - (y * normal.X);
            for (int corner = 0; corner < 8; corner++)
            {
                Vec3 current = volume * conductivities[element].Times(gradients[corner]);
                Vector<float> field =
                    ((float)current.X * crossX) + ((float)current.Y * crossY) + ((float)current.Z * crossZ);
                loads[mesh.NodeOf(element, corner)] -= field;
            }
        }
    }

    private static Vector<float> Lanewise(int count, Func<int, double> value, float spare = 0)
    {
        var lanes = new float[Vector<float>.Count];
        for (int lane = 0; lane < lanes.Length; lane++)
        {
            lanes[lane] = lane < count ? (float)value(lane) : spare;
        }

        return new(lanes);
    }
}
