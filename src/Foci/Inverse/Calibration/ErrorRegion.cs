using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse.Calibration;

/// <summary>Turns draws of a position's error into a region: the ellipsoid of their shape that holds enough of them, within the skull.</summary>
internal sealed class ErrorRegion(PlacedHead head)
{
    public const double Level = 0.95;

    // These bound the size of a region's image. Lengths are in metres.
    private const double FinestVoxel = 0.002;
    private const double MostVoxelsFromCenter = 20;
    private const double Farthest = 0.16;

    private readonly SurfaceIndex<Mri>? skull = head.Anatomy is { } anatomy ? new(anatomy.InnerSkull) : null;

    public ConfidenceRegion Around(Point<Head> estimate, IReadOnlyList<Vec3> errors)
    {
        // The image is drawn along the MRI's axes.
        Transform<Head, Mri> toMri = head.HeadToMri ?? Transform.Identity<Head, Mri>();
        Point<Mri> center = toMri.Apply(estimate);
        Vec3[] errorsInMri = [.. errors.Select(toMri.Apply)];
        var ellipsoid = new Ellipsoid(errorsInMri);
        double voxel = VoxelSize(ellipsoid);
        Lattice<Mri> lattice = LatticeAround(center, ellipsoid, voxel);

        var mask = new float[lattice.Count];
        for (int index = 0; index < mask.Length; index++)
        {
            Point<Mri> place = lattice.CenterOf(index);
            Vec3 offset = place - center;
            bool isAtEstimate = offset.Norm < voxel;
            if (ellipsoid.Contains(offset) && (isAtEstimate || IsWithinSkull(place)))
            {
                mask[index] = 1;
            }
        }

        Lattice<Head> inHead = lattice.To(toMri.Inverse());
        return new(Level, new(inHead, mask));
    }

    /// <summary>A whole number of millimetres.</summary>
    private static double VoxelSize(Ellipsoid ellipsoid)
    {
        double millimeters = Math.Ceiling(1000 * ellipsoid.Reach.Max() / MostVoxelsFromCenter);
        return Math.Max(FinestVoxel, millimeters / 1000);
    }

    private static Lattice<Mri> LatticeAround(Point<Mri> center, Ellipsoid ellipsoid, double voxel)
    {
        int VoxelsEachWay(double reach) => (int)Math.Ceiling(reach / voxel) + 1;
        int[] half = [.. ellipsoid.Reach.Select(VoxelsEachWay)];
        int[] size = [.. half.Select(count => (2 * count) + 1)];
        Vec3 toCorner = voxel * new Vec3(half[0], half[1], half[2]);
        Vec3 corner = center.Offset - toCorner;
        Transform<Voxel, Mri> toWorld = new(voxel * Vec3.UnitX, voxel * Vec3.UnitY, voxel * Vec3.UnitZ, corner);
        return new(size[0], size[1], size[2], toWorld);
    }

    private bool IsWithinSkull(Point<Mri> place)
    {
        if (skull is not null)
        {
            return skull.Contains(place);
        }

        // A sphere only roughly follows the head, so its skull is no place where a source cannot be.
        Vec3 fromCenter = place.Offset - head.Sphere.Center.Offset;
        return fromCenter.Norm < PlacedHead.OuterSkullFraction * head.Sphere.Radius.Meters;
    }

    /// <summary>Centred on no error, shaped by the errors' second moments, and just large enough for <see cref="Level"/>.</summary>
    private sealed class Ellipsoid
    {
        private readonly Vec3[] inverseRows = new Vec3[3];
        private readonly double limit;

        public Ellipsoid(Vec3[] errors)
        {
            double MeanProduct(int a, int b) => errors.Average(error => error[a] * error[b]);
            Matrix moments = Matrix.From(3, 3, MeanProduct);
            Matrix inverse = CholeskyFactor.Factor(moments).Inverse();
            for (int axis = 0; axis < 3; axis++)
            {
                inverseRows[axis] = new(inverse[axis, 0], inverse[axis, 1], inverse[axis, 2]);
            }

            // One more error, the true one, falls within the nearest k of n draws with a chance of k / (n + 1).
            int needed = (int)Math.Ceiling(Level * (errors.Length + 1));
            int held = Math.Min(errors.Length, needed);
            limit = errors.Select(SquaredDistance).Order().ElementAt(held - 1);
            for (int axis = 0; axis < 3; axis++)
            {
                double halfWidth = Math.Sqrt(limit * moments[axis, axis]);
                Reach[axis] = Math.Min(Farthest, halfWidth);
            }
        }

        /// <summary>From the centre along each axis, in metres.</summary>
        public double[] Reach { get; } = new double[3];

        public bool Contains(Vec3 offset) => SquaredDistance(offset) <= limit;

        /// <summary>Mahalanobis's.</summary>
        private double SquaredDistance(Vec3 offset)
        {
            double x = inverseRows[0].Dot(offset);
            double y = inverseRows[1].Dot(offset);
            double z = inverseRows[2].Dot(offset);
            return offset.Dot(new(x, y, z));
        }
    }
}
