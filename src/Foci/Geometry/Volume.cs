namespace Foci.Geometry;

/// <summary>A box of voxels placed in a frame. The first index runs fastest in storage, as in NIfTI.</summary>
/// <param name="VoxelToWorld">From voxel indices to metres.</param>
public sealed record Lattice<TFrame>(int SizeX, int SizeY, int SizeZ, Transform<Voxel, TFrame> VoxelToWorld)
    where TFrame : IFrame
{
    public int Count => checked(SizeX * SizeY * SizeZ);

    public int IndexOf(int x, int y, int z) => x + (SizeX * (y + (SizeY * z)));

    public (int X, int Y, int Z) CellOf(int index) => (index % SizeX, index / SizeX % SizeY, index / SizeX / SizeY);

    public bool Holds(int x, int y, int z) => (uint)x < SizeX && (uint)y < SizeY && (uint)z < SizeZ;

    public Point<TFrame> CenterOf(int index)
    {
        (int x, int y, int z) = CellOf(index);
        return VoxelToWorld.Apply(new Point<Voxel>(x, y, z));
    }

    public Lattice<TTo> To<TTo>(Transform<TFrame, TTo> transform)
        where TTo : IFrame => new(SizeX, SizeY, SizeZ, VoxelToWorld.Then(transform));

    /// <summary>The centre of each voxel, in the order of storage.</summary>
    internal IEnumerable<Point<TFrame>> Centers() => Enumerable.Range(0, Count).Select(CenterOf);
}

/// <summary>A three-dimensional image, which is zero outside its lattice.</summary>
public sealed class Volume<TFrame>
    where TFrame : IFrame
{
    // In voxels: a point this little beyond the outermost centres is still covered.
    private const double Slack = 1e-3;

    private readonly Transform<TFrame, Voxel> toVoxel;
    private readonly Lazy<float[]>? deferred;
    private float[]? values;

    public Volume(Lattice<TFrame> lattice, float[] values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, lattice.Count);
        Lattice = lattice;
        this.values = values;
        toVoxel = lattice.VoxelToWorld.Inverse();
    }

    /// <summary>An image whose values are loaded when they are first needed.</summary>
    internal Volume(Lattice<TFrame> lattice, Func<float[]> load)
    {
        Lattice = lattice;
        deferred = new(load);
        toVoxel = lattice.VoxelToWorld.Inverse();
    }

    public Lattice<TFrame> Lattice { get; }

    internal float[] Values => values ??= deferred!.Value;

    public float this[int x, int y, int z] => Lattice.Holds(x, y, z) ? Values[Lattice.IndexOf(x, y, z)] : 0;

    /// <summary>The value of the nearest voxel, for labels.</summary>
    public float Nearest(Point<TFrame> point)
    {
        Vec3 at = toVoxel.Apply(point).Offset;
        int x = (int)Math.Round(at.X);
        int y = (int)Math.Round(at.Y);
        int z = (int)Math.Round(at.Z);
        return this[x, y, z];
    }

    /// <summary>The trilinear interpolation of the eight voxels around the point.</summary>
    public double Sample(Point<TFrame> point) => Interpolate(toVoxel.Apply(point).Offset);

    /// <summary>Whether the point lies between the centres of the outermost voxels.</summary>
    internal bool Covers(Point<TFrame> point)
    {
        const double FromSize = 1 - Slack;
        Vec3 at = toVoxel.Apply(point).Offset;
        return at is { X: >= -Slack, Y: >= -Slack, Z: >= -Slack }
            && at.X <= Lattice.SizeX - FromSize
            && at.Y <= Lattice.SizeY - FromSize
            && at.Z <= Lattice.SizeZ - FromSize;
    }

    /// <summary>As <see cref="Sample"/>, but the outermost voxels go on for ever.</summary>
    internal double SampleExtended(Point<TFrame> point)
    {
        Vec3 at = toVoxel.Apply(point).Offset;
        double x = Math.Clamp(at.X, 0, Lattice.SizeX - 1);
        double y = Math.Clamp(at.Y, 0, Lattice.SizeY - 1);
        double z = Math.Clamp(at.Z, 0, Lattice.SizeZ - 1);
        return Interpolate(new(x, y, z));
    }

    /// <summary>The same values, placed in another frame.</summary>
    internal Volume<TTo> To<TTo>(Transform<TFrame, TTo> transform)
        where TTo : IFrame => new(Lattice.To(transform), () => Values);

    private double Interpolate(Vec3 at)
    {
        int x = (int)Math.Floor(at.X);
        int y = (int)Math.Floor(at.Y);
        int z = (int)Math.Floor(at.Z);
        double u = at.X - x;
        double v = at.Y - y;
        double w = at.Z - z;
        if (!Lattice.Holds(x, y, z) || !Lattice.Holds(x + 1, y + 1, z + 1))
        {
            return InterpolateAtEdge(x, y, z, new(u, v, w));
        }

        float[] all = Values;
        int row = Lattice.SizeX;
        int lower = Lattice.IndexOf(x, y, z);
        int upper = lower + (row * Lattice.SizeY);
        double lowerBack = double.Lerp(all[lower], all[lower + 1], u);
        double lowerFront = double.Lerp(all[lower + row], all[lower + row + 1], u);
        double upperBack = double.Lerp(all[upper], all[upper + 1], u);
        double upperFront = double.Lerp(all[upper + row], all[upper + row + 1], u);
        double below = double.Lerp(lowerBack, lowerFront, v);
        double above = double.Lerp(upperBack, upperFront, v);
        return double.Lerp(below, above, w);
    }

    // The same through the indexer, since some of the eight voxels lie outside.
    private double InterpolateAtEdge(int x, int y, int z, Vec3 within)
    {
        double InRow(int row, int slice) => double.Lerp(this[x, row, slice], this[x + 1, row, slice], within.X);
        double InSlice(int slice) => double.Lerp(InRow(y, slice), InRow(y + 1, slice), within.Y);
        return double.Lerp(InSlice(z), InSlice(z + 1), within.Z);
    }
}
