using System.Numerics;
using System.Runtime.CompilerServices;
using Foci.Anatomy.Imaging;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse.Informed;

/// <summary>White matter diffused into the grey (Phillips 2002, eq. 2). Its gradient is perpendicular to the cortical sheet.</summary>
internal sealed class WhiteMatterField
{
    private const double VoxelSize = 0.001;
    private const float Rate = 0.12f;
    private readonly Volume<Mri> diffused;

    /// <param name="width">The σ of the Gaussian that the diffusion would be if all were grey matter.</param>
    /// <param name="around">The field is right near these points.</param>
    public WhiteMatterField(Volume<Mri> white, Volume<Mri> grey, Length width, IReadOnlyList<Point<Mri>> around)
    {
        Lattice<Mri> lattice = Box(around, white.Lattice, 3 * width.Meters);
        float[] density = lattice.Fill(grey.Sample).Values;
        float[] from = lattice.Fill(white.Sample).Values;
        float[] to = [.. from];
        int slice = lattice.SizeX * lattice.SizeY;
        for (int step = 0; step < Math.Round(Math.Pow(width.Meters / VoxelSize, 2) / (2 * Rate)); step++)
        {
            Workers.For(lattice.SizeZ - 2, z => Diffuse(from, to, density, (z + 1) * slice, lattice.SizeX, slice));
            (from, to) = (to, from);
        }

        diffused = new(lattice, from);
    }

    /// <summary>Toward less white matter, and so outward.</summary>
    public Vec3 Descent(Point<Mri> at)
    {
        double Along(Vec3 axis) =>
            (diffused.Sample(at + (-VoxelSize * axis)) - diffused.Sample(at + (VoxelSize * axis))) / (2 * VoxelSize);
        return new(Along(Vec3.UnitX), Along(Vec3.UnitY), Along(Vec3.UnitZ));
    }

    /// <summary>What the descent would be at <paramref name="other"/> if the sheet went on as it curves here (eq. 3).</summary>
    public Vec3 Extrapolated(Point<Mri> at, Point<Mri> other)
    {
        Vec3 step = VoxelSize * (other - at).Unit;
        return Descent(at) + ((other - at).Norm / (2 * VoxelSize) * (Descent(at + step) - Descent(at + -step)));
    }

    // On whole millimetres, and no larger than the image however far off a point is. Rows are whole vectors long.
    private static Lattice<Mri> Box(IReadOnlyList<Point<Mri>> points, Lattice<Mri> image, double margin)
    {
        Vec3 middle = image
            .VoxelToWorld.Apply(new Point<Voxel>(image.SizeX / 2.0, image.SizeY / 2.0, image.SizeZ / 2.0))
            .Offset;
        int Bound(int axis, double extreme) =>
            (int)Math.Round(Math.Clamp(extreme, middle[axis] - 0.2, middle[axis] + 0.2) / VoxelSize);
        int[] low =
        [
            .. Enumerable.Range(0, 3).Select(axis => Bound(axis, points.Min(point => point.Offset[axis]) - margin)),
        ];
        int Size(int axis) => Bound(axis, points.Max(point => point.Offset[axis]) + margin) - low[axis] + 3;
        return new(
            (Size(0) + 15) / 16 * 16,
            Size(1),
            Size(2),
            new(
                VoxelSize * Vec3.UnitX,
                VoxelSize * Vec3.UnitY,
                VoxelSize * Vec3.UnitZ,
                VoxelSize * new Vec3(low[0], low[1], low[2])
            )
        );
    }

    // Eq. 19 and 20, for one slice. Its edges wrap around, three widths away from any point.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Diffuse(float[] from, float[] to, float[] density, int first, int row, int slice)
    {
        ReadOnlySpan<int> steps = [-1, 1, -row, row, -slice, slice];
        for (int at = first; at < first + slice; at += Vector<float>.Count)
        {
            Vector<float> here = new(from, at);
            Vector<float> own = new(density, at);
            Vector<float> flow = default;
            foreach (int step in steps)
            {
                flow += (own + new Vector<float>(density, at + step)) * (new Vector<float>(from, at + step) - here);
            }

            // The front's tail would otherwise sink to denormal numbers, which are slow.
            Vector<float> value = here + (Rate / 2 * flow);
            Vector
                .ConditionalSelect(Vector.GreaterThan(value, new Vector<float>(1e-20f)), value, Vector<float>.Zero)
                .CopyTo(to, at);
        }
    }
}
