using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse.Calibration;

/// <summary>Turns draws of a position's error into a region: the ellipsoid of their shape that holds enough of them, within the skull.</summary>
internal sealed class ErrorRegion(PlacedHead head)
{
    public const double Level = 0.95;
    private const double FinestVoxel = 0.002;
    private const double MostVoxelsFromCenter = 20;
    private const double Farthest = 0.16;
    private readonly SurfaceIndex<Mri>? skull = head.Anatomy is { } anatomy ? new(anatomy.InnerSkull) : null;

    public ConfidenceRegion Around(Point<Head> estimate, IReadOnlyList<Vec3> errors)
    {
        Transform<Head, Mri> toMri = head.HeadToMri ?? Transform.Identity<Head, Mri>();
        Vec3[] inMri = [.. errors.Select(error => toMri.Apply(error))];
        Matrix moment = Matrix.From(3, 3, (a, b) => inMri.Average(error => error[a] * error[b]));
        Matrix inverse = CholeskyFactor.Factor(moment).Inverse();
        Vec3[] rows =
        [
            .. Enumerable.Range(0, 3).Select(row => new Vec3(inverse[row, 0], inverse[row, 1], inverse[row, 2])),
        ];
        double Distance(Vec3 error) => error.Dot(new(rows[0].Dot(error), rows[1].Dot(error), rows[2].Dot(error)));
        double limit = inMri
            .Select(Distance)
            .Order()
            .ElementAt(Math.Min(errors.Count, (int)Math.Ceiling(Level * (errors.Count + 1))) - 1);

        double[] reach =
        [
            .. Enumerable.Range(0, 3).Select(axis => Math.Min(Farthest, Math.Sqrt(limit * moment[axis, axis]))),
        ];
        double voxel = Math.Max(FinestVoxel, Math.Ceiling(1000 * reach.Max() / MostVoxelsFromCenter) / 1000);
        int[] half = [.. reach.Select(length => (int)Math.Ceiling(length / voxel) + 1)];
        Point<Mri> center = toMri.Apply(estimate);
        var lattice = new Lattice<Mri>(
            (2 * half[0]) + 1,
            (2 * half[1]) + 1,
            (2 * half[2]) + 1,
            new(
                voxel * Vec3.UnitX,
                voxel * Vec3.UnitY,
                voxel * Vec3.UnitZ,
                center.Offset - (voxel * new Vec3(half[0], half[1], half[2]))
            )
        );
        bool InHead(Point<Mri> place) =>
            (place - center).Norm < voxel
            || (
                skull?.Contains(place)
                ?? (place.Offset - head.Sphere.Center.Offset).Norm
                    < PlacedHead.OuterSkullFraction * head.Sphere.Radius.Meters
            );
        float[] mask =
        [
            .. Enumerable
                .Range(0, lattice.Count)
                .Select(lattice.CenterOf)
                .Select(place => Distance(place - center) <= limit && InHead(place) ? 1f : 0),
        ];
        return new(Level, new(lattice.To(toMri.Inverse()), mask));
    }
}
