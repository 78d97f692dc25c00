using Foci.Geometry;
using static System.FormattableString;
using static Foci.Anatomy.Imaging.Images;

namespace Foci.Anatomy.Imaging;

/// <summary>Brings any scan to one form, so that nothing later depends on how its voxels were stored.</summary>
internal static class WorkingImage
{
    private const double SmallestExtentMm = 70;
    private const double LargestExtentMm = 600;
    private const double CoarsestUsableVoxelMm = 7.01;
    private const double CoarsestGoodVoxelMm = 2.01;

    // Black and white are these quantiles of every 29th voxel. An image with less contrast between them is blank.
    private const int SampleStride = 29;
    private const double DarkQuantile = 0.02;
    private const double BrightQuantile = 0.995;
    private const double LeastContrast = 1e-5;

    /// <summary>Cubic voxels on the scan's own axes, ordered nearest to right, anterior, superior, with values from 0 to about 1.</summary>
    public static Volume<Mri> FromScan(Volume<Mri> scan, RunLog? log)
    {
        Lattice<Mri> stored = scan.Lattice;
        (Vec3 Step, int Size)[] axes =
        [
            (stored.VoxelToWorld.XAxis, stored.SizeX),
            (stored.VoxelToWorld.YAxis, stored.SizeY),
            (stored.VoxelToWorld.ZAxis, stored.SizeZ),
        ];
        CheckSize(axes, log);

        // A scan of about 1 mm keeps its own voxels, and so is not blurred.
        double finest = axes.Min(axis => axis.Step.Norm);
        bool keepsVoxels = finest is > 0.89 * Mm and < 1.51 * Mm;
        double spacing = keepsVoxels ? finest : Math.Clamp(finest, Mm, 1.5 * Mm);
        Vec3[] directions = [.. axes.Select(axis => axis.Step.Unit)];
        Lattice<Mri> upright = Upright(stored, directions, spacing);
        return Normalized(scan.Resampled(upright));
    }

    private static Volume<Mri> Normalized(Volume<Mri> image)
    {
        float[] values = image.Values;
        var samples = Enumerable.Range(0, values.Length / SampleStride);
        double[] some = [.. samples.Select(index => (double)values[SampleStride * index])];
        double dark = some.Quantile(DarkQuantile);
        double bright = some.Quantile(BrightQuantile);
        double range = bright - dark;
        bool hasContrast = range > LeastContrast * Math.Abs(bright);
        if (!hasContrast)
        {
            throw new InputException(
                Invariant(
                    $"The image is not a head: nearly all its voxels have the value {bright:G4}. Give a T1-weighted MRI of the whole head."
                )
            );
        }

        return image.Lattice.Map(index => Math.Max(0, values[index] - dark) / range);
    }

    private static void CheckSize((Vec3 Step, int Size)[] axes, RunLog? log)
    {
        double[] voxel = [.. axes.Select(axis => axis.Step.Norm / Mm)];
        double[] extent = [.. axes.Select(axis => axis.Size * axis.Step.Norm / Mm)];
        static string Text(double[] sides) =>
            string.Join(" x ", sides.Select(side => Invariant($"{side:0.##}"))) + " mm";
        bool couldHoldHead = extent.Min() >= SmallestExtentMm && extent.Max() <= LargestExtentMm;
        if (!couldHoldHead)
        {
            throw new InputException(
                $"The image is not a whole head: it spans {Text(extent)}. Give a T1-weighted MRI of the whole head, and check the voxel size in its header."
            );
        }

        if (voxel.Max() > CoarsestUsableVoxelMm)
        {
            throw new InputException(
                $"The image's voxels are {Text(voxel)}, too coarse to show the skull. Give a T1-weighted MRI with voxels of about 1 mm."
            );
        }

        if (voxel.Max() > CoarsestGoodVoxelMm)
        {
            log?.Warn(
                $"The image's voxels are {Text(voxel)}, so the skull's thickness, the tissues and the cortex are rough. Voxels of about 1 mm are best."
            );
        }
    }

    private static Lattice<Mri> Upright(Lattice<Mri> stored, Vec3[] directions, double spacing)
    {
        Vec3 x = directions.MaxBy(direction => Math.Abs(direction.X));
        var others = directions.Where(direction => direction != x);
        Vec3 y = others.MaxBy(direction => Math.Abs(direction.Y));
        x = x.X < 0 ? -x : x;
        Vec3 squareToX = (y - (y.Dot(x) * x)).Unit;
        y = y.Y < 0 ? -squareToX : squareToX;
        Vec3 z = x.Cross(y);

        Vec3[] corners = [.. Enumerable.Range(0, 8).Select(corner => Corner(stored, corner))];
        Vec3 Start(Vec3 axis) => corners.Min(axis.Dot) * axis;
        int Size(Vec3 axis)
        {
            double extent = corners.Max(axis.Dot) - corners.Min(axis.Dot);
            return 1 + (int)((extent / spacing) + 0.01);
        }

        Vec3 origin = Start(x) + Start(y) + Start(z);
        var place = new Transform<Voxel, Mri>(spacing * x, spacing * y, spacing * z, origin);
        return new(Size(x), Size(y), Size(z), place);
    }

    /// <param name="bits">One for each axis, set for its far end.</param>
    private static Vec3 Corner(Lattice<Mri> lattice, int bits)
    {
        int x = (bits & 1) * (lattice.SizeX - 1);
        int y = (bits >> 1 & 1) * (lattice.SizeY - 1);
        int z = (bits >> 2) * (lattice.SizeZ - 1);
        return lattice.VoxelToWorld.Apply(new Point<Voxel>(x, y, z)).Offset;
    }
}
