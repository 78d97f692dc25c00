using Foci.Geometry;
using static System.FormattableString;

namespace Foci.Anatomy.Placement;

/// <summary>The template's atlas and fiducials for a head that has no image, carried over by matching the two inner skulls.</summary>
internal sealed class ShapeAtlas(IAtlas template, Transform<Mri, Mri> fromTemplate) : IAtlas
{
    private const double LargestMisfitMm = 5;

    // The first vertices of the template's inner skull are those of an icosphere of three subdivisions.
    private const int CoarseVertices = 642;

    private readonly Transform<Mri, Mri> toTemplate = fromTemplate.Inverse();

    /// <summary>The head with an atlas if its shape is near enough to a human's, and with fiducials if it had none.</summary>
    public static HeadAnatomy Attach(HeadAnatomy head, HeadAnatomy template, RunLog? log)
    {
        Point<Mri>[] points = [.. template.InnerSkull.Vertices.Take(CoarseVertices)];
        double scale = Math.Cbrt(head.InnerSkull.SignedVolume / template.InnerSkull.SignedVolume);
        var skull = new SurfaceIndex<Mri>(head.InnerSkull);
        Vec3 ownMiddle = Point.Mean(head.InnerSkull.Vertices).Offset;
        Vec3 shift = ownMiddle - (scale * Point.Mean(points).Offset);
        var start = new Transform<Mri, Mri>(scale * Vec3.UnitX, scale * Vec3.UnitY, scale * Vec3.UnitZ, shift);
        Transform<Mri, Mri> fit = SurfaceFit.Refine(start, points, skull, [], Scaling.PerAxis);
        double misfitMm = points
            .Select(fit.Apply)
            .Average(point => skull.Closest(point).Position.DistanceTo(point).Millimeters);
        bool isHuman = misfitMm <= LargestMisfitMm;
        log?.Warn(
            isHuman
                ? Invariant(
                    $"This head has no usable T1. MNI coordinates, region names and any missing fiducials come from fitting the template to its inner skull ({misfitMm:F1} mm apart), and may be off by a centimetre."
                )
                : Invariant(
                    $"This head has no usable T1, and its inner skull is unlike the template's ({misfitMm:F1} mm apart). It gets no MNI coordinates or region names, and any missing fiducials are guessed from its axes."
                )
        );

        SurfaceIndex<Mri>? scalp = head.Scalp is null ? null : new(head.Scalp);
        Point<Mri> OnScalp(Point<Mri> point) => scalp?.Closest(point).Position ?? point;
        (Point<Mri> nasion, Point<Mri> left, Point<Mri> right) = template.Fiducials!.To(isHuman ? fit : start);
        return head with
        {
            Fiducials = head.Fiducials ?? new(OnScalp(nasion), OnScalp(left), OnScalp(right)),
            Atlas = isHuman ? new ShapeAtlas(template.Atlas!, fit) : null,
        };
    }

    public Point<Mni> ToMni(Point<Mri> point) => template.ToMni(toTemplate.Apply(point));

    public Point<Mri> FromMni(Point<Mni> point) => fromTemplate.Apply(template.FromMni(point));

    public string? RegionAt(Point<Mri> point) => template.RegionAt(toTemplate.Apply(point));

    public bool IsCorticalAt(Point<Mri> point) => template.IsCorticalAt(toTemplate.Apply(point));
}
