using System.Runtime.CompilerServices;
using Foci.Anatomy;
using Foci.Anatomy.Checks;
using Foci.Geometry;
using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Forward.Fem;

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

    private readonly PlacedHead head;

    public HeadMesh(PlacedHead head, HeadShells shells, Length elementSize)
    {
        this.head = head;
        Center = shells.Center.Offset;
        Size = elementSize.Meters;
        double brainRadius = Icosphere
            .Of(new Sphere<Head>(default, new(1)), 2)
            .Vertices.Average(vertex => shells.Shells[0].Radius(vertex.Offset));
        var surface = new CubedSphere(Math.Max(4, (int)Math.Round(Math.PI / 2 * brainRadius / Size)), 0);
        Vec3[] directions = [.. surface.Columns.Select(foot => OnCube(surface, foot).Unit)];
        double[][] radii = Workers.Map(directions.Length, column =>
            shells.Shells.Select(shell => shell.Radius(directions[column])).ToArray()
        );
        Interfaces = new int[shells.Shells.Count];
        Interfaces[0] = Math.Max(2, (int)Math.Round((1 - CoreReach) * brainRadius / Size));
        for (int shell = 1; shell < Interfaces.Length; shell++)
        {
            double[] thickness = [.. radii.Select(column => column[shell] - column[shell - 1])];
            if (thickness.Index().MinBy(entry => entry.Item) is { Item: < ThinnestShell } thinnest)
            {
                string fault = shells.Shells[shell].IsSkull ? "The skull would leak: it" : "A layer of the head";
                throw new InputException(
                    Invariant(
                        $"{fault} is {1000 * thinnest.Item:F2} mm thick {Place(Center + (radii[thinnest.Index][shell] * directions[thinnest.Index]))}. Mend the surfaces; mark a real opening with --skull-defect."
                    )
                );
            }

            Interfaces[shell] =
                Interfaces[shell - 1]
                + Math.Max(2, (int)Math.Round(thickness.Order().ElementAt(thickness.Length / 2) / Size));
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

    public int ShellOf(int element) =>
        Array.BinarySearch(Interfaces, Topology.LayerOf(element)) is var at && at >= 0 ? at + 1 : ~at;

    [MethodImpl(Lanes.Inline)]
    public void CornersOf(int element, Span<Vec3> corners)
    {
        for (int corner = 0; corner < 8; corner++)
        {
            corners[corner] = Nodes[Corners[(8 * element) + corner]];
        }
    }

    /// <summary>The four nodes around the place where the ray toward a point meets a level, with their weights.</summary>
    public (int Node, double Weight)[] Toward(Vec3 point, int level)
    {
        Vec3 onCube = ToCube(point == Center ? Vec3.UnitZ : point - Center);
        return AroundOnCube(
            new(
                Math.Atan(onCube.X) * 4 / Math.PI,
                Math.Atan(onCube.Y) * 4 / Math.PI,
                Math.Atan(onCube.Z) * 4 / Math.PI
            ),
            level
        );
    }

    public Vec3 Mix((int Node, double Weight)[] nodes) =>
        nodes.Aggregate(default(Vec3), (sum, part) => sum + (part.Weight * Nodes[part.Node]));

    /// <summary>A place in words and in the coordinates that the user can look up.</summary>
    public string Place(Vec3 point) =>
        head.HeadToMri is { } toMri
            ? $"{SurfaceChecks.Place(toMri.Apply(new Point<Head>(point)), toMri.Apply(new Point<Head>(Center)))} in the MRI"
            : SurfaceChecks.Place(new Point<Head>(point), new Point<Head>(Center));

    private static Vec3 ToCube(Vec3 vector) => vector / Reach(vector);

    private static double Reach(Vec3 vector) =>
        Math.Max(Math.Abs(vector.X), Math.Max(Math.Abs(vector.Y), Math.Abs(vector.Z)));

    private static Vec3 Logical(CubedSphere topology, int node) =>
        topology.CoreIndices(node) is var (i, j, k)
            ? (2.0 / topology.Cells * new Vec3(i, j, k)) - new Vec3(1, 1, 1)
            : default;

    // Equal steps in angle, and not along the cube's face, give cells of nearly equal size (Ronchi 1996).
    private static Vec3 OnCube(CubedSphere topology, int foot)
    {
        Vec3 angles = Math.PI / 4 * Logical(topology, foot);
        return new(Math.Tan(angles.X), Math.Tan(angles.Y), Math.Tan(angles.Z));
    }

    private (int Node, double Weight)[] AroundOnCube(Vec3 logical, int level)
    {
        int axis =
            Math.Abs(logical.X) == Reach(logical) ? 0
            : Math.Abs(logical.Y) == Reach(logical) ? 1
            : 2;
        int cells = Topology.Cells;
        double u = (logical[(axis + 1) % 3] + 1) * cells / 2;
        double v = (logical[(axis + 2) % 3] + 1) * cells / 2;
        int i = Math.Clamp((int)u, 0, cells - 1);
        int j = Math.Clamp((int)v, 0, cells - 1);
        (int, double) Corner(int x, int y) =>
            (
                Topology.NodeAbove(Topology.Foot(axis, logical[axis] > 0, i + x, j + y), level),
                (x == 1 ? u - i : i + 1 - u) * (y == 1 ? v - j : j + 1 - v)
            );
        return [Corner(0, 0), Corner(1, 0), Corner(0, 1), Corner(1, 1)];
    }

    private void PlaceColumn(int foot, double[] radii)
    {
        Vec3 onCube = OnCube(Topology, foot);
        double from = CoreReach * radii[0] * Math.Pow(onCube.Norm, CoreSquareness);
        Nodes[foot] = Center + (from * onCube.Unit);
        for (int shell = 0, level = 0; shell < radii.Length; from = radii[shell++])
        {
            // Where a shell is thick, as under the brain, its first layer stays thin for the sake of the sources next to it.
            int layers = Interfaces[shell] - level;
            double even = (radii[shell] - from) / layers;
            double first = from + (shell == 0 ? even : Math.Min(even, 1.25 * Size));
            for (int layer = 0; layer < layers; layer++)
            {
                Nodes[Topology.NodeAbove(foot, ++level)] =
                    Center + (double.Lerp(first, radii[shell], layer / (layers - 1.0)) * onCube.Unit);
            }
        }
    }

    // A plain cube at the centre turns, ring by ring, into the rounded shape of the columns' feet.
    private void PlaceCore()
    {
        double[] sizes =
        [
            .. Topology.Columns.Select(foot => (Nodes[foot] - Center).Norm / Logical(Topology, foot).Norm),
        ];
        double halfEdge = Math.Min(sizes.Average(), 1.4 * sizes.Min());
        Workers.For(Topology.Cells - 1, slice =>
        {
            for (int index = 0; index < (Topology.Cells - 1) * (Topology.Cells - 1); index++)
            {
                int node = Topology.CoreNode(
                    1 + (index % (Topology.Cells - 1)),
                    1 + (index / (Topology.Cells - 1)),
                    1 + slice
                );
                Vec3 logical = Logical(Topology, node);
                double ring = Reach(logical);
                Vec3 rounded = ring < 1e-9 ? default : ring * (Mix(AroundOnCube(ToCube(logical), 0)) - Center);
                Nodes[node] = Center + ((1 - ring) * halfEdge * logical) + (ring * rounded);
            }
        });
    }
}
