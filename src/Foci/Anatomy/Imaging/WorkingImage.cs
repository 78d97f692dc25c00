using Foci.Geometry;
using static System.FormattableString;
using static Foci.Anatomy.Imaging.Images;

namespace Foci.Anatomy.Imaging;

/// <summary>Brings any scan to one form, so that nothing later depends on how its voxels were stored.</summary>
internal static class WorkingImage
{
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
        double spacing = finest is > 0.89 * Mm and < 1.51 * Mm ? finest : Math.Clamp(finest, Mm, 1.5 * Mm);
        Volume<Mri> image = scan.Resampled(Upright(stored, [.. axes.Select(axis => axis.Step.Unit)], spacing));
        double[] some =
        [
            .. Enumerable.Range(0, image.Values.Length / 29).Select(index => (double)image.Values[29 * index]),
        ];
        double dark = some.Quantile(0.02);
        double bright = some.Quantile(0.995);
        return bright - dark > 1e-5 * Math.Abs(bright)
            ? image.Lattice.Map(index => Math.Max(0, image.Values[index] - dark) / (bright - dark))
            : throw new InputException(
                Invariant(
                    $"The image is not a head: nearly all its voxels have the value {bright:G4}. Give a T1-weighted MRI of the whole head."
                )
            );
    }

    private static void CheckSize((Vec3 Step, int Size)[] axes, RunLog? log)
    {
        double[] voxel = [.. axes.Select(axis => axis.Step.Norm / Mm)];
        double[] extent = [.. axes.Select(axis => axis.Size * axis.Step.Norm / Mm)];
        static string Text(double[] sides) =>
            string.Join(" x ", sides.Select(side => Invariant($"{side:0.##}"))) + " mm";
        if (!(extent.Min() >= 70 && extent.Max() <= 600))
        {
            throw new InputException(
                $"The image is not a whole head: it spans {Text(extent)}. Give a T1-weighted MRI of the whole head, and check the voxel size in its header."
            );
        }

        if (voxel.Max() > 7.01)
        {
            throw new InputException(
                $"The image's voxels are {Text(voxel)}, too coarse to show the skull. Give a T1-weighted MRI with voxels of about 1 mm."
            );
        }

        if (voxel.Max() > 2.01)
        {
            log?.Warn(
                $"The image's voxels are {Text(voxel)}, so the skull's thickness, the tissues and the cortex are rough. Voxels of about 1 mm are best."
            );
        }
    }

    private static Lattice<Mri> Upright(Lattice<Mri> stored, Vec3[] directions, double spacing)
    {
        Vec3 x = directions.MaxBy(direction => Math.Abs(direction.X));
        Vec3 y = directions.Where(direction => direction != x).MaxBy(direction => Math.Abs(direction.Y));
        x = (x.X < 0 ? -1 : 1) * x;
        y = (y.Y < 0 ? -1 : 1) * (y - (y.Dot(x) * x)).Unit;
        Vec3 z = x.Cross(y);
        Vec3[] corners =
        [
            .. Enumerable
                .Range(0, 8)
                .Select(corner =>
                    stored
                        .VoxelToWorld.Apply(
                            new Point<Voxel>(
                                (corner & 1) * (stored.SizeX - 1),
                                (corner >> 1 & 1) * (stored.SizeY - 1),
                                (corner >> 2) * (stored.SizeZ - 1)
                            )
                        )
                        .Offset
                ),
        ];
        int Size(Vec3 axis) => 1 + (int)(((corners.Max(axis.Dot) - corners.Min(axis.Dot)) / spacing) + 0.01);
        return new(
            Size(x),
            Size(y),
            Size(z),
            new(
                spacing * x,
                spacing * y,
                spacing * z,
                (corners.Min(x.Dot) * x) + (corners.Min(y.Dot) * y) + (corners.Min(z.Dot) * z)
            )
        );
    }
}
