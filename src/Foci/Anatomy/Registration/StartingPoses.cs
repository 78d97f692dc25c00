using Foci.Anatomy.Imaging;
using Foci.Geometry;
using static Foci.Anatomy.Imaging.Images;

namespace Foci.Anatomy.Registration;

/// <summary>Places, tilts and sizes from which to look for a head.</summary>
internal static class StartingPoses
{
    private const double Adult = 0.92;
    private const double Child = 0.75;

    public static Point<Mni> BrainCenter { get; } = Point.FromMillimeters<Mni>(0, -20, 8);

    /// <param name="image">With tissue at about 1.</param>
    public static List<Transform<Mni, Mri>> For(Volume<Mri> image)
    {
        Volume<Mri> coarse = image.Resampled(image.Lattice.WithSpacing(6 * Mm));
        Point<Mri>[] tissue =
        [
            .. Enumerable
                .Range(0, coarse.Lattice.Count)
                .Where(index => coarse.Values[index] > 0.6)
                .Select(coarse.Lattice.CenterOf)
                .DefaultIfEmpty(),
        ];

        // Neck and shoulders pull the centre of all tissue down; the top of the head does not depend on them.
        Point<Mri> CenterOfTop(Vec3 up)
        {
            double top = tissue.Select(point => point.Offset.Dot(up)).Quantile(0.995);
            return Point.Mean([.. tissue.Where(point => point.Offset.Dot(up) > top - (125 * Mm))]);
        }

        List<Transform<Mni, Mri>> poses = [];
        void Add(Vec3 x, Vec3 y, double scale, Point<Mri> center)
        {
            var turned = new Transform<Mni, Mri>(scale * x, scale * y, scale * x.Cross(y), default);
            poses.Add(turned with { Origin = center - turned.Apply(BrainCenter) });
        }

        foreach (
            Vec3 tilt in (Vec3[])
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
                ]
        )
        {
            Vec3 Turn(Vec3 axis) =>
                axis
                + (Math.Sin(tilt.Norm) * tilt.Unit.Cross(axis))
                + ((1 - Math.Cos(tilt.Norm)) * tilt.Unit.Cross(tilt.Unit.Cross(axis)));
            foreach (Point<Mri> center in (Point<Mri>[])[CenterOfTop(Turn(Vec3.UnitZ)), Point.Mean(tissue)])
            {
                Add(Turn(Vec3.UnitX), Turn(Vec3.UnitY), Adult, center);
                Add(Turn(Vec3.UnitX), Turn(Vec3.UnitY), Child, center);
            }
        }

        // A header with wrong axes must be found out, not fitted as well as may be.
        Vec3[] axes = [Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ, -Vec3.UnitX, -Vec3.UnitY, -Vec3.UnitZ];
        foreach (Vec3 up in axes)
        {
            Point<Mri> center = CenterOfTop(up);
            Array.ForEach([.. axes.Where(front => front.Dot(up) == 0)], front =>
                Add(front.Cross(up), front, Adult, center)
            );
        }

        return poses;
    }
}
