using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Foci.Geometry;

namespace Foci.Forward.Fem;

/// <summary>
/// A dipole as loads on the nodes, by localized subtraction (Wolters 2007; Höltershinken 2023). The potential is χu + v,
/// where u is the dipole's in an endless medium σ₀ like that at the source, and χ falls smoothly from 1 to 0 within a few
/// elements. The load that gives the smooth rest v is then
/// ∫ (φ∇u − u∇φ) · σ₀∇χ − ∫ ∇φ · (σ − σ₀)∇(χu). Every Vec3 of loads or potentials holds the dipoles along x, y and z.
/// </summary>
internal sealed class SubtractedDipole
{
    // In element sizes: the reach of χ, and how far an element's corner may be from its centre.
    private const double Reach = 2.5;
    private const double ElementReach = 1.1;

    // In element sizes: a contrast this near to the source takes five Gauss points along each axis, and three.
    private const double AdjacentContrast = 1.1;
    private const double NearContrast = 1.8;

    // χ ends at this share of the way to the scalp's nearest node.
    private const double ShareOfWayToScalp = 0.95;

    // In metres: how far inside the mesh's brain a source is kept.
    private const double LeastDepth = 0.0005;

    private readonly HeadMesh mesh;
    private readonly Dictionary<int, (Vec3 Uniform, Vec3 Contrast)> loads = new(512);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SubtractedDipole(HeadMesh mesh, Tensor[] conductivities, ElementFinder finder, Point<Head> source)
    {
        this.mesh = mesh;
        Position = InBrain(mesh, source.Offset);
        List<int> near = finder.Near(Position, (Reach + ElementReach) * mesh.Size);
        (int home, double radius, double toSkull) = Surroundings(near, finder.Centers);
        Tensor medium = conductivities[home];
        var integrals = new SubtractionIntegrals(medium, radius, mesh.Size);
        Span<Vec3> corners = stackalloc Vec3[8];
        Span<Vec3> uniform = stackalloc Vec3[8];
        Span<Vec3> differing = stackalloc Vec3[8];
        foreach (int element in near)
        {
            for (int corner = 0; corner < 8; corner++)
            {
                corners[corner] = mesh.Nodes[mesh.NodeOf(element, corner)] - Position;
            }

            Tensor contrast = conductivities[element] - medium;
            double distance =
                contrast == default ? double.PositiveInfinity : (finder.Centers[element] - Position).Norm / mesh.Size;
            int order = GaussOrder(distance, reachesSkull: toSkull < radius);
            if (integrals.Integrate(corners, contrast, order, uniform, differing))
            {
                for (int corner = 0; corner < 8; corner++)
                {
                    int node = mesh.NodeOf(element, corner);
                    ref var load = ref CollectionsMarshal.GetValueRefOrAddDefault(loads, node, out _);
                    load.Uniform += uniform[corner];
                    load.Contrast += differing[corner];
                }
            }
        }

        Currents = integrals.Currents();
    }

    public Vec3 Position { get; }

    /// <summary>
    /// The current −(σ − σ₀)∇(χu), which no node carries, as moments at the source and one element size from it along each
    /// axis: entry 3·place + component. The current −σ₀∇(χu) makes no magnetic field.
    /// </summary>
    public Vec3[] Currents { get; }

    /// <summary>The first integral is exactly q·∇φ for a linear φ. Scaling it to be so removes most of the error of its quadrature.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Node, Vec3 Load)[] Loads()
    {
        Vec3 total = default;
        Vec3 x = default;
        Vec3 y = default;
        Vec3 z = default;
        double size = 0;
        foreach ((Vec3 uniform, _) in loads.Values)
        {
            total += uniform;
            size += uniform.Norm;
        }

        Vec3 Balanced(Vec3 uniform) => uniform - (uniform.Norm / size * total);
        foreach ((int node, (Vec3 uniform, _)) in loads)
        {
            Vec3 arm = mesh.Nodes[node] - Position;
            Vec3 load = Balanced(uniform);
            x += arm.X * load;
            y += arm.Y * load;
            z += arm.Z * load;
        }

        var correction = new Transform<Head, Head>(x, y, z, default).Inverse();
        Vec3 Corrected(Vec3 uniform) => correction.Apply(Balanced(uniform));
        return [.. loads.Select(entry => (entry.Key, Corrected(entry.Value.Uniform) + entry.Value.Contrast))];
    }

    // The integrand is steep at a contrast close by, and so is the potential across the skull.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int GaussOrder(double toContrast, bool reachesSkull)
    {
        if (toContrast < AdjacentContrast)
        {
            return 5;
        }

        return toContrast < NearContrast || reachesSkull ? 3 : 2;
    }

    // The model holds only inside the skull; a point beyond it gets the gain of the last place that does.
    private static Vec3 InBrain(HeadMesh mesh, Vec3 point)
    {
        double limit = mesh.BrainRadiusToward(point) - LeastDepth;
        Vec3 ray = point - mesh.Center;
        return ray.Norm <= limit ? point : mesh.Center + (limit * ray.Unit);
    }

    /// <summary>The brain's element at the source, a radius for χ that stops short of the electrodes, and the distance to the skull.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Home, double Radius, double ToSkull) Surroundings(List<int> near, Vec3[] centers)
    {
        int home = -1;
        double toHome = double.MaxValue;
        double radius = Reach * mesh.Size;
        double toSkull = double.MaxValue;
        foreach (int element in near)
        {
            int layer = mesh.Topology.LayerOf(element);
            double distance = (centers[element] - Position).Norm;
            if (layer >= mesh.Interfaces[0])
            {
                toSkull = Math.Min(toSkull, distance);
            }
            else if (distance < toHome)
            {
                home = element;
                toHome = distance;
            }

            bool isOutermost = layer == mesh.Topology.Layers - 1;
            for (int corner = 4; isOutermost && corner < 8; corner++)
            {
                Vec3 onScalp = mesh.Nodes[mesh.NodeOf(element, corner)];
                radius = Math.Min(radius, ShareOfWayToScalp * (onScalp - Position).Norm);
            }
        }

        return home >= 0
            ? (home, radius, toSkull)
            : throw new InputException(
                $"The elements are too long for a source {mesh.Place(Position)}. Smooth the inner skull there, or use --model bem."
            );
    }
}
