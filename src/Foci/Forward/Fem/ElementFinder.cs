using System.Runtime.CompilerServices;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward.Fem;

/// <summary>Finds the elements whose centres are near a point. Thread-safe.</summary>
internal sealed class ElementFinder
{
    private readonly Lattice<Head> bins;
    private readonly double step;
    private readonly int[] starts;
    private readonly int[] elements;

    public ElementFinder(HeadMesh mesh)
    {
        Centers = Workers.Map(mesh.Topology.Elements, element =>
        {
            Span<Vec3> corners = stackalloc Vec3[8];
            mesh.CornersOf(element, corners);
            return Hexahedron.Position(corners, Hexahedron.Middle);
        });
        step = 2 * mesh.Size;
        double reach = Centers.Max(center => (center - mesh.Center).Norm);
        int size = (int)(2 * reach / step) + 1;
        Vec3 origin = mesh.Center - new Vec3(reach, reach, reach);
        var place = new Transform<Voxel, Head>(step * Vec3.UnitX, step * Vec3.UnitY, step * Vec3.UnitZ, origin);
        bins = new(size, size, size, place);

        // A counting sort of the elements by bin.
        int[] binOf = Array.ConvertAll(Centers, BinIndexOf);
        starts = new int[bins.Count + 1];
        foreach (int bin in binOf)
        {
            starts[bin]++;
        }
        for (int bin = 1; bin <= bins.Count; bin++)
        {
            starts[bin] += starts[bin - 1];
        }

        elements = new int[Centers.Length];
        for (int element = 0; element < elements.Length; element++)
        {
            int bin = binOf[element];
            starts[bin]--;
            elements[starts[bin]] = element;
        }
    }

    public Vec3[] Centers { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<int> Near(Vec3 point, double reach)
    {
        List<int> found = [];
        Vec3 diagonal = new(reach, reach, reach);
        var low = BinOf(point - diagonal);
        var high = BinOf(point + diagonal);
        for (int z = low.Z; z <= high.Z; z++)
        {
            for (int y = low.Y; y <= high.Y; y++)
            {
                int first = starts[bins.IndexOf(low.X, y, z)];
                int end = starts[bins.IndexOf(high.X, y, z) + 1];
                for (int at = first; at < end; at++)
                {
                    Vec3 apart = Centers[elements[at]] - point;
                    if (apart.Dot(apart) <= reach * reach)
                    {
                        found.Add(elements[at]);
                    }
                }
            }
        }

        return found;
    }

    private int BinIndexOf(Vec3 point)
    {
        (int x, int y, int z) = BinOf(point);
        return bins.IndexOf(x, y, z);
    }

    private (int X, int Y, int Z) BinOf(Vec3 point)
    {
        Vec3 at = (point - bins.VoxelToWorld.Origin) / step;
        return (
            Math.Clamp((int)at.X, 0, bins.SizeX - 1),
            Math.Clamp((int)at.Y, 0, bins.SizeY - 1),
            Math.Clamp((int)at.Z, 0, bins.SizeZ - 1)
        );
    }
}
