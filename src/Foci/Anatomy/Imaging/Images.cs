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

    // A Gaussian is cut off at this many sigmas.
    private const double KernelReach = 2.8;
    private const int ValuesPerBatch = 16384;

    /// <summary>The side of a voxel, on a lattice of cubes.</summary>
    public static double Spacing<T>(this Lattice<T> lattice)
        where T : IFrame => lattice.VoxelToWorld.XAxis.Norm;

    /// <summary>The lattice with the same box and axes, and cubes of the given side.</summary>
    public static Lattice<T> WithSpacing<T>(this Lattice<T> lattice, double spacing)
        where T : IFrame
    {
        (Vec3 x, Vec3 y, Vec3 z, Vec3 origin) = lattice.VoxelToWorld;
        int Size(int count, Vec3 axis) => 1 + (int)(((count - 1) * axis.Norm / spacing) + 0.001);
        int sizeX = Size(lattice.SizeX, x);
        int sizeY = Size(lattice.SizeY, y);
        int sizeZ = Size(lattice.SizeZ, z);
        var place = new Transform<Voxel, T>(spacing * x.Unit, spacing * y.Unit, spacing * z.Unit, origin);
        return new(sizeX, sizeY, sizeZ, place);
    }

    /// <summary>The part of the lattice that holds the points, with a margin.</summary>
    public static Lattice<T> Around<T>(this Lattice<T> lattice, IEnumerable<Point<T>> points, double margin)
        where T : IFrame
    {
        Transform<Voxel, T> place = lattice.VoxelToWorld;
        Transform<T, Voxel> toVoxel = place.Inverse();
        Vec3[] cells = [.. points.Select(point => toVoxel.Apply(point).Offset)];
        double marginInVoxels = margin / lattice.Spacing();
        (int First, int Count) Range(int axis, int size)
        {
            double low = cells.Min(cell => cell[axis]) - marginInVoxels;
            double high = cells.Max(cell => cell[axis]) + marginInVoxels;
            int first = (int)Math.Clamp(low, 0, size - 1);
            int last = (int)Math.Clamp(high, first, size - 1);
            return (first, 1 + last - first);
        }

        var x = Range(0, lattice.SizeX);
        var y = Range(1, lattice.SizeY);
        var z = Range(2, lattice.SizeZ);
        Point<T> corner = place.Apply(new Point<Voxel>(x.First, y.First, z.First));
        return new(x.Count, y.Count, z.Count, place with { Origin = corner.Offset });
    }

    /// <summary>The part of the image that holds the points, with a margin.</summary>
    public static Volume<T> Cropped<T>(this Volume<T> image, IEnumerable<Point<T>> points, double margin)
        where T : IFrame
    {
        Lattice<T> part = image.Lattice.Around(points, margin);
        Transform<T, Voxel> toVoxel = image.Lattice.VoxelToWorld.Inverse();
        Vec3 corner = toVoxel.Apply(part.CenterOf(0)).Offset;
        var values = new float[part.Count];
        for (int row = 0; row < part.SizeY * part.SizeZ; row++)
        {
            int x = (int)Math.Round(corner.X);
            int y = (int)Math.Round(corner.Y) + (row % part.SizeY);
            int z = (int)Math.Round(corner.Z) + (row / part.SizeY);
            int first = image.Lattice.IndexOf(x, y, z);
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
                    Point<T> center = start + (x * lattice.VoxelToWorld.XAxis);
                    values[first + x] = (float)value(center);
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
        double Sigma(Vec3 axis)
        {
            double coarsening = lattice.Spacing() / axis.Norm;
            double lostVariance = Math.Max(0, Math.Pow(coarsening, 2) - 1);
            return 0.4 * Math.Sqrt(lostVariance);
        }

        (Vec3 x, Vec3 y, Vec3 z, _) = image.Lattice.VoxelToWorld;
        Volume<T> smooth = Smoothed(image, Sigma(x), Sigma(y), Sigma(z));
        return lattice.Fill(smooth.SampleExtended);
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
        Volume<T> weighted = weights.Lattice.Map(index => weights.Values[index] * value(index));
        float[] sum = weighted.Smoothed(sigma).Values;
        return weights.Lattice.Map(index => (sum[index] + (Little * fallback)) / (total[index] + Little));
    }

    /// <summary>The central difference along a unit vector, over a step to either side.</summary>
    public static double Slope<T>(this Volume<T> image, Point<T> point, Vec3 axis, double step)
        where T : IFrame
    {
        double ahead = image.SampleExtended(point + (step * axis));
        double behind = image.SampleExtended(point + (-step * axis));
        return (ahead - behind) / (2 * step);
    }

    /// <summary>The slopes along the frame's axes, over one voxel to either side.</summary>
    public static Vec3 Gradient<T>(this Volume<T> image, Point<T> point)
        where T : IFrame
    {
        double step = image.Lattice.Spacing();
        double x = image.Slope(point, Vec3.UnitX, step);
        double y = image.Slope(point, Vec3.UnitY, step);
        double z = image.Slope(point, Vec3.UnitZ, step);
        return new(x, y, z);
    }

    /// <summary>The value that the given fraction of the values lies below; zero if there are none.</summary>
    public static double Quantile(this IEnumerable<double> values, double fraction)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        int rank = (int)Math.Round(fraction * (sorted.Length - 1));
        return sorted.Length == 0 ? 0 : sorted[rank];
    }

    private static Volume<T> Smoothed<T>(Volume<T> image, double alongX, double alongY, double alongZ)
        where T : IFrame
    {
        (int sizeX, int sizeY, int sizeZ, _) = image.Lattice;
        double widest = Math.Max(alongX, Math.Max(alongY, alongZ));
        float[] values = widest < LeastSigma ? image.Values : [.. image.Values];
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

        int reach = (int)Math.Ceiling(KernelReach * sigma);
        float[] taps = GaussianTaps(sigma, reach);
        int block = stride * size;
        int blocks = values.Length / block;
        int batch = Math.Max(1, ValuesPerBatch / block);
        int batches = (blocks + batch - 1) / batch;
        int paddedLength = block + (2 * reach * stride);
        Workers.For(
            batches,
            () => new float[paddedLength],
            (group, padded) =>
            {
                int end = Math.Min(blocks, (group + 1) * batch);
                for (int index = group * batch; index < end; index++)
                {
                    Span<float> sum = values.AsSpan(index * block, block);
                    Pad(sum, padded, stride, reach);
                    sum.Clear();
                    for (int tap = 0; tap < taps.Length; tap++)
                    {
                        ReadOnlySpan<float> shifted = padded.AsSpan(tap * stride, block);
                        TensorPrimitives.MultiplyAdd(shifted, taps[tap], sum, sum);
                    }
                }
            }
        );
    }

    private static float[] GaussianTaps(double sigma, int reach)
    {
        float Height(int step) => (float)Math.Exp(-0.5 * step * step / (sigma * sigma));
        var steps = Enumerable.Range(-reach, (2 * reach) + 1);
        float[] taps = [.. steps.Select(Height)];
        TensorPrimitives.Divide(taps, TensorPrimitives.Sum(taps), taps);
        return taps;
    }

    // The first and the last run are each repeated `reach` times.
    private static void Pad(ReadOnlySpan<float> block, Span<float> padded, int stride, int reach)
    {
        int margin = reach * stride;
        block.CopyTo(padded[margin..]);
        Span<float> after = padded[(margin + block.Length)..];
        for (int at = 0; at < margin; at += stride)
        {
            block[..stride].CopyTo(padded[at..]);
            block[^stride..].CopyTo(after[at..]);
        }
    }
}
