using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward.Spheres;

/// <summary>Concentric spheres. Electrodes are taken to lie where their direction from the centre meets the scalp.</summary>
internal sealed class SphereModel : HeadModel
{
    // The series diverges at the scalp. A point beyond this, which Allows refuses, gets the gain of the nearest within it.
    private const double FarthestSource = 0.97;

    // MEG does not depend on the sphere's radius, which is seldom known well, so its sources may come this near the scalp.
    private const double MegReach = 0.95;

    // Where the equivalent dipoles' relative error is larger, the series is summed.
    private const double LargestApproximationError = 1e-3;

    private readonly Vec3[] electrodes;
    private readonly EquivalentDipoles approximation;
    private readonly SphereSeries? series;
    private readonly WideCoils coils;
    private readonly SkullInterior? interior;
    private readonly double reach;

    public SphereModel(PlacedHead head, IReadOnlyList<SphereLayer> layers, bool exact)
        : base(head)
    {
        (Point<Head> center, Length radius) = head.Sphere;
        electrodes = [.. Layout.Electrodes.Select(electrode => electrode - center)];
        approximation = new(radius, layers, electrodes);
        bool needsSeries = exact || approximation.Error > LargestApproximationError;
        series = needsSeries ? new(radius, layers) : null;
        coils = new(Layout.Coils, _ => center);
        interior = SkullInterior.FromHead(head);
        if (electrodes.Length > 0)
        {
            reach = Math.Min(layers[0].RelativeRadius, FarthestSource) * radius.Meters;
        }
        else
        {
            reach = interior is null ? MegReach * radius.Meters : double.PositiveInfinity;
        }
    }

    public override bool IsClosedForm => true;

    public static SphereLayer[] ThreeLayers(Conductivities conductivities) =>
        [
            new(PlacedHead.InnerSkullFraction, conductivities.Brain),
            new(PlacedHead.OuterSkullFraction, conductivities.Skull),
            new(1, conductivities.Scalp),
        ];

    public override bool Allows(Point<Head> point) =>
        (point - Head.Sphere.Center).Norm <= reach && interior?.Allows(point) != false;

    protected override (MatrixView Potentials, MatrixView Fields) SensorGain(ReadOnlySpan<Point<Head>> points) =>
        (
            electrodes.Length > 0 ? Potentials(points) : default,
            Layout.Coils.Count > 0 ? coils.InSphere(points) : default
        );

    private MatrixView Potentials(ReadOnlySpan<Point<Head>> points)
    {
        double farthest = FarthestSource * Head.Sphere.Radius.Meters;
        Span<Vec3> sources = stackalloc Vec3[points.Length];
        for (int index = 0; index < points.Length; index++)
        {
            Vec3 source = points[index] - Head.Sphere.Center;
            sources[index] = Math.Min(1, farthest / source.Norm) * source;
        }

        if (series is null)
        {
            return approximation.Potentials(sources);
        }

        var gain = new Matrix(electrodes.Length, 3 * points.Length);
        for (int row = 0; row < gain.Rows; row++)
        {
            for (int index = 0; index < points.Length; index++)
            {
                Vec3 potential = series.Potential(electrodes[row], sources[index]);
                int first = 3 * index;
                gain[row, first] = potential.X;
                gain[row, first + 1] = potential.Y;
                gain[row, first + 2] = potential.Z;
            }
        }

        return gain.View;
    }
}
