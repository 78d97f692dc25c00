using System.Numerics.Tensors;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Anatomy.Imaging;

/// <summary>Filling, resampling and smoothing of images. Lengths are in metres.</summary>
internal static class Images
{
    public const double Mm = 0.001;

    // In voxels. A narrower Gaussian gives its neighbours no weight to speak of.
    private const double LeastSigma = 0.25;

    /// <summary>The side of a voxel, on a lattice of cubes.</summary>
    public static double Spacing<T>(this Lattice<T> lattice)
        where T : IFrame => lattice.VoxelToWorld.XAxis.Norm;

    /// <summary>The lattice with the same box and axes, and cubes of the given side.</summary>
    public static Lattice<T> WithSpacing<T>(this Lattice<T> lattice, double spacing)
        where T : IFrame
    {
        (Vec3 x, Vec3 y, Vec3 z, Vec3 origin) = lattice.VoxelToWorld;
        int Size(int count, Vec3 axis) => 1 + (int)(((count - 1) * axis.Norm / spacing) + 0.001);
        return new(
            Size(lattice.SizeX, x),
            Size(lattice.SizeY, y),
            Size(lattice.SizeZ, z),
            new(spacing * x.Unit, spacing * y.Unit, spacing * z.Unit, origin)
        );
    }

    /// <summary>The part of the lattice that holds the points, with a margin.</summary>
    public static Lattice<T> Around<T>(this Lattice<T> lattice, IEnumerable<Point<T>> points, double margin)
        where T : IFrame
    {
        Vec3[] cells = [.. points.Select(lattice.VoxelToWorld.Inverse().Apply).Select(cell => cell.Offset)];
        (int First, int Count) Range(int axis, int size)
        {
            int first = (int)Math.Clamp(cells.Min(cell => cell[axis]) - (margin / lattice.Spacing()), 0, size - 1);
            return (
                first,
                1
                    + (int)Math.Clamp(cells.Max(cell => cell[axis]) + (margin / lattice.Spacing()), first, size - 1)
                    - first
            );
        }

        var x = Range(0, lattice.SizeX);
        var y = Range(1, lattice.SizeY);
        var z = Range(2, lattice.SizeZ);
        return new(
            x.Count,
            y.Count,
            z.Count,
            lattice.VoxelToWorld with
            {
                Origin = lattice.VoxelToWorld.Apply(new Point<Voxel>(x.First, y.First, z.First)).Offset,
            }
        );
    }

    /// <summary>The part of the image that holds the points, with a margin.</summary>
    public static Volume<T> Cropped<T>(this Volume<T> image, IEnumerable<Point<T>> points, double margin)
        where T : IFrame
    {
        Lattice<T> part = image.Lattice.Around(points, margin);
        Vec3 corner = image.Lattice.VoxelToWorld.Inverse().Apply(part.CenterOf(0)).Offset;
        var values = new float[part.Count];
        for (int row = 0; row < part.SizeY * part.SizeZ; row++)
        {
            int first = image.Lattice.IndexOf(
                (int)Math.Round(corner.X),
                (int)Math.Round(corner.Y) + (row % part.SizeY),
                (int)Math.Round(corner.Z) + (row / part.SizeY)
            );
            Array.Copy(image.Values, first, values, row * part.SizeX, part.SizeX);
        }

        return new(part, values);
    }

    /// <summary>The image whose value at the centre of each voxel is given.</summary>
    public static Volume<T> Fill<T>(this Lattice<T> lattice, Func<Point<T>, double> value)
        where T : IFrame
    {
        var values = new float[lattice.Count];
        Workers.For(lattice.SizeZ, z =>
        {
            for (int y = 0; y < lattice.SizeY; y++)
            {
                int first = lattice.IndexOf(0, y, z);
                Point<T> start = lattice.CenterOf(first);
                for (int x = 0; x < lattice.SizeX; x++)
                {
                    values[first + x] = (float)value(start + (x * lattice.VoxelToWorld.XAxis));
                }
            }
        });
        return new(lattice, values);
    }

    /// <summary>The image whose value at each index is given.</summary>
    public static Volume<T> Map<T>(this Lattice<T> lattice, Func<int, double> value)
        where T : IFrame
    {
        var values = new float[lattice.Count];
        int slice = lattice.SizeX * lattice.SizeY;
        Workers.For(lattice.SizeZ, z =>
        {
            for (int index = z * slice; index < (z + 1) * slice; index++)
            {
                values[index] = (float)value(index);
            }
        });
        return new(lattice, values);
    }

    /// <summary>Resamples, after smoothing away what the new voxels are too large to hold.</summary>
    public static Volume<T> Resampled<T>(this Volume<T> image, Lattice<T> lattice)
        where T : IFrame
    {
        double Sigma(Vec3 axis) => 0.4 * Math.Sqrt(Math.Max(0, Math.Pow(lattice.Spacing() / axis.Norm, 2) - 1));
        Transform<Voxel, T> place = image.Lattice.VoxelToWorld;
        return lattice.Fill(Smoothed(image, Sigma(place.XAxis), Sigma(place.YAxis), Sigma(place.ZAxis)).SampleExtended);
    }

    /// <summary>A Gaussian blur. The outermost voxels stand in for those beyond them.</summary>
    public static Volume<T> Smoothed<T>(this Volume<T> image, double sigma)
        where T : IFrame
    {
        double voxels = sigma / image.Lattice.Spacing();
        return Smoothed(image, voxels, voxels, voxels);
    }

    /// <summary>The same with a width of its own along each of the lattice's axes.</summary>
    public static Volume<T> Smoothed<T>(this Volume<T> image, Vec3 sigmas)
        where T : IFrame
    {
        Vec3 voxels = sigmas / image.Lattice.Spacing();
        return Smoothed(image, voxels.X, voxels.Y, voxels.Z);
    }

    /// <summary>The weighted mean around each voxel (normalized convolution), or <paramref name="fallback"/> far from any weight.</summary>
    public static Volume<T> LocalMean<T>(
        this Volume<T> weights,
        Func<int, double> value,
        double sigma,
        double fallback = 0
    )
        where T : IFrame
    {
        const double Little = 1e-5;
        float[] total = weights.Smoothed(sigma).Values;
        float[] sum = weights.Lattice.Map(index => weights.Values[index] * value(index)).Smoothed(sigma).Values;
        return weights.Lattice.Map(index => (sum[index] + (Little * fallback)) / (total[index] + Little));
    }

    /// <summary>The value that the given fraction of the values lies below; zero if there are none.</summary>
    public static double Quantile(this IEnumerable<double> values, double fraction)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted.Length == 0 ? 0 : sorted[(int)Math.Round(fraction * (sorted.Length - 1))];
    }

    private static Volume<T> Smoothed<T>(Volume<T> image, double alongX, double alongY, double alongZ)
        where T : IFrame
    {
        (int sizeX, int sizeY, int sizeZ, _) = image.Lattice;
        float[] values = Math.Max(alongX, Math.Max(alongY, alongZ)) < LeastSigma ? image.Values : [.. image.Values];
        Blur(values, 1, sizeX, alongX);
        Blur(values, sizeX, sizeY, alongY);
        Blur(values, sizeX * sizeY, sizeZ, alongZ);
        return new(image.Lattice, values);
    }

    // Along one axis, a block is `size` runs of `stride` values. Padded, each tap is one multiply-add over the whole block.
    private static void Blur(float[] values, int stride, int size, double sigma)
    {
        if (sigma < LeastSigma)
        {
            return;
        }

        int reach = (int)Math.Ceiling(2.8 * sigma);
        int block = stride * size;
        int blocks = values.Length / block;
        int batch = Math.Max(1, 16384 / block);
        float[] taps =
        [
            .. Enumerable
                .Range(-reach, (2 * reach) + 1)
                .Select(step => (float)Math.Exp(-0.5 * step * step / (sigma * sigma))),
        ];
        TensorPrimitives.Divide(taps, TensorPrimitives.Sum(taps), taps);
        Workers.For(
            (blocks + batch - 1) / batch,
            () => new float[block + (2 * reach * stride)],
            (group, padded) =>
            {
                for (
                    int start = group * batch * block;
                    start < Math.Min(blocks, (group + 1) * batch) * block;
                    start += block
                )
                {
                    values.AsSpan(start, block).CopyTo(padded.AsSpan(reach * stride));
                    for (int step = 0; step < reach; step++)
                    {
                        values.AsSpan(start, stride).CopyTo(padded.AsSpan(step * stride));
                        values
                            .AsSpan(start + block - stride, stride)
                            .CopyTo(padded.AsSpan(block + ((reach + step) * stride)));
                    }

                    Span<float> sum = values.AsSpan(start, block);
                    sum.Clear();
                    for (int tap = 0; tap < taps.Length; tap++)
                    {
                        TensorPrimitives.MultiplyAdd(padded.AsSpan(tap * stride, block), taps[tap], sum, sum);
                    }
                }
            }
        );
    }
}
