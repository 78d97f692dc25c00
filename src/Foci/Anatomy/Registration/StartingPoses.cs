using Foci.Anatomy.Imaging;
using Foci.Geometry;
using static Foci.Anatomy.Imaging.Images;

namespace Foci.Anatomy.Registration;

/// <summary>Places, tilts and sizes from which to look for a head.</summary>
internal static class StartingPoses
{
    private const double Adult = 0.92;
    private const double Child = 0.75;

    private const double LeastTissue = 0.6;

    // The top of the head is this quantile of the tissue's height, and the head reaches this far down from it.
    private const double TopQuantile = 0.995;
    private const double HeadHeight = 125 * Mm;

    // Each is an axis times an angle in radians.
    private static readonly Vec3[] Tilts =
    [
        default,
        new(0.4, 0, 0),
        new(-0.4, 0, 0),
        new(0.8, 0, 0),
        new(-0.8, 0, 0),
        new(0, 0.5, 0),
        new(0, -0.5, 0),
        new(0, 0, 0.5),
        new(0, 0, -0.5),
    ];

    public static Point<Mni> BrainCenter { get; } = Point.FromMillimeters<Mni>(0, -20, 8);

    /// <param name="image">With tissue at about 1.</param>
    public static List<Transform<Mni, Mri>> For(Volume<Mri> image)
    {
        Volume<Mri> coarse = image.Resampled(image.Lattice.WithSpacing(6 * Mm));
        Point<Mri>[] tissue =
        [
            .. Enumerable
                .Range(0, coarse.Lattice.Count)
                .Where(index => coarse.Values[index] > LeastTissue)
                .Select(coarse.Lattice.CenterOf)
                .DefaultIfEmpty(),
        ];

        // Neck and shoulders pull the centre of all tissue down; the top of the head does not depend on them.
        Point<Mri> CenterOfTop(Vec3 up)
        {
            double Height(Point<Mri> point) => point.Offset.Dot(up);
            double top = tissue.Select(Height).Quantile(TopQuantile);
            Point<Mri>[] head = Array.FindAll(tissue, point => Height(point) > top - HeadHeight);
            return Point.Mean(head);
        }

        List<Transform<Mni, Mri>> poses = [];
        void Add(Vec3 x, Vec3 y, double scale, Point<Mri> center)
        {
            var turned = new Transform<Mni, Mri>(scale * x, scale * y, scale * x.Cross(y), default);
            poses.Add(turned with { Origin = center - turned.Apply(BrainCenter) });
        }

        foreach (Vec3 tilt in Tilts)
        {
            Vec3 right = Turned(Vec3.UnitX, tilt);
            Vec3 front = Turned(Vec3.UnitY, tilt);
            Vec3 up = Turned(Vec3.UnitZ, tilt);
            Point<Mri>[] centers = [CenterOfTop(up), Point.Mean(tissue)];
            foreach (Point<Mri> center in centers)
            {
                Add(right, front, Adult, center);
                Add(right, front, Child, center);
            }
        }

        // A header with wrong axes must be found out, not fitted as well as may be.
        Vec3[] axes = [Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ, -Vec3.UnitX, -Vec3.UnitY, -Vec3.UnitZ];
        foreach (Vec3 up in axes)
        {
            Point<Mri> center = CenterOfTop(up);
            foreach (Vec3 front in axes.Where(front => front.Dot(up) == 0))
            {
                Add(front.Cross(up), front, Adult, center);
            }
        }

        return poses;
    }

    // Rodrigues' formula.
    private static Vec3 Turned(Vec3 vector, Vec3 tilt)
    {
        double angle = tilt.Norm;
        Vec3 sideways = tilt.Unit.Cross(vector);
        Vec3 inward = tilt.Unit.Cross(sideways);
        return vector + (Math.Sin(angle) * sideways) + ((1 - Math.Cos(angle)) * inward);
    }
}
