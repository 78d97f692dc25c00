using System.Runtime.CompilerServices;
using Foci.Anatomy;
using Foci.Anatomy.Checks;
using Foci.Geometry;
using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Forward.Fem;

/// <summary>A node's share in a value that is interpolated between nodes.</summary>
internal readonly record struct NodeWeight(int Node, double Weight);

/// <summary>
/// Hexahedra that follow a head's surfaces. Columns of nodes run along rays from the centre, and every compartment has
/// at least two whole layers of its own, so that no current can pass a skull, however thin, without going through it.
/// </summary>
internal sealed class HeadMesh
{
    // The core reaches this fraction of the way to the skull at the middles of its faces, and farther at its corners.
    private const double CoreReach = 0.66;
    private const double CoreSquareness = 0.4;
    private const double ThinnestShell = 0.00005;
    private const int LeastCells = 4;
    private const int LeastLayers = 2;

    // In element sizes. Where a shell is thick, as under the brain, its first layer stays thin for the sake of the sources next to it.
    private const double ThickestFirstLayer = 1.25;

    // The plain cube at the centre is no more than this many times the size that the nearest foot implies.
    private const double LargestCube = 1.4;

    private readonly PlacedHead head;

    public HeadMesh(PlacedHead head, HeadShells shells, Length elementSize)
    {
        this.head = head;
        Center = shells.Center.Offset;
        Size = elementSize.Meters;
        Mesh<Head> unit = Icosphere.Of(new Sphere<Head>(default, new(1)), subdivisions: 2);
        Shell brain = shells.Shells[0];
        double brainRadius = unit.Vertices.Average(vertex => brain.Radius(vertex.Offset));
        double quarterCircle = Math.PI / 2 * brainRadius;
        int cells = Math.Max(LeastCells, (int)Math.Round(quarterCircle / Size));
        var surface = new CubedSphere(cells, layers: 0);
        Vec3[] directions = [.. surface.Columns.Select(foot => OnCube(surface, foot).Unit)];
        double[][] radii = Workers.Map(directions.Length, column =>
            shells.Shells.Select(shell => shell.Radius(directions[column])).ToArray()
        );
        Interfaces = new int[shells.Shells.Count];
        Interfaces[0] = LayersFor((1 - CoreReach) * brainRadius);
        for (int shell = 1; shell < Interfaces.Length; shell++)
        {
            double[] thickness = [.. radii.Select(column => column[shell] - column[shell - 1])];
            (int thinnest, double least) = thickness.Index().MinBy(entry => entry.Item);
            if (least < ThinnestShell)
            {
                string fault = shells.Shells[shell].IsSkull ? "The skull would leak: it" : "A layer of the head";
                Vec3 at = Center + (radii[thinnest][shell] * directions[thinnest]);
                throw new InputException(
                    Invariant(
                        $"{fault} is {1000 * least:F2} mm thick {Place(at)}. Mend the surfaces; mark a real opening with --skull-defect."
                    )
                );
            }

            double median = thickness.Order().ElementAt(thickness.Length / 2);
            Interfaces[shell] = Interfaces[shell - 1] + LayersFor(median);
        }

        Topology = new(surface.Cells, Interfaces[^1]);
        Nodes = new Vec3[Topology.Nodes];
        Corners = Topology.Corners();
        Workers.For(directions.Length, column => PlaceColumn(Topology.Columns[column], radii[column]));
        PlaceCore();
    }

    public CubedSphere Topology { get; }

    /// <summary>The level of each compartment's outer surface.</summary>
    public int[] Interfaces { get; }

    public Vec3 Center { get; }

    /// <summary>The usual edge of an element at the surface of the brain, in metres.</summary>
    public double Size { get; }

    public Vec3[] Nodes { get; }

    /// <summary>Eight nodes an element.</summary>
    public int[] Corners { get; }

    public int ShellOf(int element)
    {
        int at = Array.BinarySearch(Interfaces, Topology.LayerOf(element));
        return at >= 0 ? at + 1 : ~at;
    }

    public int NodeOf(int element, int corner) => Corners[(8 * element) + corner];

    [MethodImpl(Lanes.Inline)]
    public void CornersOf(int element, Span<Vec3> corners)
    {
        for (int corner = 0; corner < 8; corner++)
        {
            corners[corner] = Nodes[NodeOf(element, corner)];
        }
    }

    /// <summary>The four nodes around the place where the ray toward a point meets a level, with their weights.</summary>
    public NodeWeight[] Toward(Vec3 point, int level)
    {
        static double Eighths(double tangent) => Math.Atan(tangent) * 4 / Math.PI;
        Vec3 onCube = ToCube(point == Center ? Vec3.UnitZ : point - Center);
        Vec3 logical = new(Eighths(onCube.X), Eighths(onCube.Y), Eighths(onCube.Z));
        return AroundOnCube(logical, level);
    }

    /// <summary>How far the brain reaches from the centre, along the ray toward a point.</summary>
    public double BrainRadiusToward(Vec3 point)
    {
        Vec3 surface = Mix(Toward(point, Interfaces[0]));
        return (surface - Center).Norm;
    }

    public Vec3 Mix(NodeWeight[] nodes)
    {
        Vec3 sum = default;
        foreach ((int node, double weight) in nodes)
        {
            sum += weight * Nodes[node];
        }

        return sum;
    }

    /// <summary>A place in words and in the coordinates that the user can look up.</summary>
    public string Place(Vec3 point)
    {
        Point<Head> at = new(point);
        Point<Head> center = new(Center);
        return head.HeadToMri is { } toMri
            ? $"{SurfaceChecks.Place(toMri.Apply(at), toMri.Apply(center))} in the MRI"
            : SurfaceChecks.Place(at, center);
    }

    private static Vec3 ToCube(Vec3 vector) => vector / Reach(vector);

    private static double Reach(Vec3 vector) =>
        Math.Max(Math.Abs(vector.X), Math.Max(Math.Abs(vector.Y), Math.Abs(vector.Z)));

    private static int LongestAxis(Vec3 vector)
    {
        double reach = Reach(vector);
        if (Math.Abs(vector.X) == reach)
        {
            return 0;
        }

        return Math.Abs(vector.Y) == reach ? 1 : 2;
    }

    // A core node's place in a cube from −1 to 1.
    private static Vec3 Logical(CubedSphere topology, int node)
    {
        (int i, int j, int k) = topology.CoreIndices(node);
        Vec3 fromCorner = 2.0 / topology.Cells * new Vec3(i, j, k);
        return fromCorner - new Vec3(1, 1, 1);
    }

    // Equal steps in angle, and not along the cube's face, give cells of nearly equal size (Ronchi 1996).
    private static Vec3 OnCube(CubedSphere topology, int foot)
    {
        Vec3 angles = Math.PI / 4 * Logical(topology, foot);
        return new(Math.Tan(angles.X), Math.Tan(angles.Y), Math.Tan(angles.Z));
    }

    private int LayersFor(double thickness) => Math.Max(LeastLayers, (int)Math.Round(thickness / Size));

    private NodeWeight[] AroundOnCube(Vec3 logical, int level)
    {
        int axis = LongestAxis(logical);
        bool high = logical[axis] > 0;
        int cells = Topology.Cells;
        double u = (logical[(axis + 1) % 3] + 1) * cells / 2;
        double v = (logical[(axis + 2) % 3] + 1) * cells / 2;
        int i = Math.Clamp((int)u, 0, cells - 1);
        int j = Math.Clamp((int)v, 0, cells - 1);
        NodeWeight Corner(int x, int y)
        {
            int foot = Topology.Foot(axis, high, i + x, j + y);
            double alongU = x == 1 ? u - i : i + 1 - u;
            double alongV = y == 1 ? v - j : j + 1 - v;
            return new(Topology.NodeAbove(foot, level), alongU * alongV);
        }
        return [Corner(0, 0), Corner(1, 0), Corner(0, 1), Corner(1, 1)];
    }

    private void PlaceColumn(int foot, double[] radii)
    {
        Vec3 onCube = OnCube(Topology, foot);
        double from = CoreReach * radii[0] * Math.Pow(onCube.Norm, CoreSquareness);
        Nodes[foot] = Center + (from * onCube.Unit);
        int level = 0;
        for (int shell = 0; shell < radii.Length; shell++)
        {
            int layers = Interfaces[shell] - level;
            double even = (radii[shell] - from) / layers;
            double firstLayer = shell == 0 ? even : Math.Min(even, ThickestFirstLayer * Size);
            for (int layer = 0; layer < layers; layer++)
            {
                level++;
                double share = layer / (layers - 1.0);
                double radius = double.Lerp(from + firstLayer, radii[shell], share);
                Nodes[Topology.NodeAbove(foot, level)] = Center + (radius * onCube.Unit);
            }

            from = radii[shell];
        }
    }

    // A plain cube at the centre turns, ring by ring, into the rounded shape of the columns' feet.
    private void PlaceCore()
    {
        double ImpliedSize(int foot) => (Nodes[foot] - Center).Norm / Logical(Topology, foot).Norm;
        double[] sizes = Array.ConvertAll(Topology.Columns, ImpliedSize);
        double halfEdge = Math.Min(sizes.Average(), LargestCube * sizes.Min());
        int cells = Topology.Cells;
        Workers.For(cells - 1, slice =>
        {
            for (int j = 1; j < cells; j++)
            {
                for (int i = 1; i < cells; i++)
                {
                    PlaceInCore(Topology.CoreNode(i, j, 1 + slice), halfEdge);
                }
            }
        });
    }

    private void PlaceInCore(int node, double halfEdge)
    {
        Vec3 logical = Logical(Topology, node);
        double ring = Reach(logical);
        Vec3 rounded = default;
        if (ring >= 1e-9)
        {
            NodeWeight[] feet = AroundOnCube(ToCube(logical), level: 0);
            rounded = ring * (Mix(feet) - Center);
        }

        Nodes[node] = Center + ((1 - ring) * halfEdge * logical) + (ring * rounded);
    }
}
