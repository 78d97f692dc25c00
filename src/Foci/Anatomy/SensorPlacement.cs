using Foci.Anatomy.Placement;
using Foci.Geometry;
using Foci.Recordings;
using static System.FormattableString;

namespace Foci.Anatomy;

/// <summary>Puts sensors on a head. An electrode without a position is placed by its name, if that is a known one.</summary>
public static class SensorPlacement
{
    private const double AdultRadius = 0.092;

    // A sphere is fitted to this many points or more, and refused unless its radius lies between these.
    private const int FewestPoints = 6;
    private const double SmallestRadiusMm = 40;
    private const double LargestRadiusMm = 150;

    // Left out of the fit: points beyond this many usual distances from the middle, then those this many radii off.
    private const double FarthestFromMiddle = 2.2;
    private const double FarthestFromSphere = 0.35;

    // In radii from the centre: an electrode outside these is left out.
    private const double DeepestElectrode = 0.4;
    private const double HighestElectrode = 1.8;

    // Positions that are turned further than this against their names have other axes.
    private const double LargestTurnDegrees = 45;

    /// <summary>An adult head on which the fiducials define the head frame.</summary>
    internal static Sphere<Head> StandardSphere { get; } =
        new(new(0, 0, -AdultRadius * Math.Cos(TenFiveSystem.SphereFiducialAngle)), new(AdultRadius));

    /// <summary>Takes for the head the sphere that best fits the electrodes and the digitized head shape.</summary>
    /// <param name="origin">The centre, in place of the fitted one.</param>
    public static PlacedHead OnSphere(SensorArray sensors, Point<Head>? origin = null, RunLog? log = null)
    {
        var layout = new ElectrodeLayout(sensors);
        var standard = TenFiveSystem.On(StandardSphere);
        LandmarkFit<Head, Head>? toStandard = layout.Check(standard, log);
        bool hasMeg = sensors.Channels.Any(channel => channel is { IsMeg: true, IsPlaced: true, IsBad: false });
        if (toStandard is { AngleDegrees: > LargestTurnDegrees })
        {
            string finding = Invariant(
                $"The electrode positions are turned by {toStandard.AngleDegrees:F0}° against their names"
            );
            log?.Warn(
                hasMeg
                    ? $"{finding}. Check their axes."
                    : $"{finding}, and were turned back so that the nose points along y."
            );
            if (!hasMeg)
            {
                SensorArray turned = layout.Moved(sensors, electrode =>
                    electrode.Position is { } at ? toStandard.Rigid.Apply(at) : null
                );
                return OnSphere(turned with { Fiducials = null, HeadShape = [] }, origin, log);
            }
        }

        Sphere<Head> sphere = FitSphere(sensors, layout, origin, hasMeg, log);
        Transform<Head, Head>? fromStandard = toStandard?.Scaled.Inverse();
        Point<Head> ByName(ElectrodeSite site)
        {
            Point<Head> nominal = standard.PositionOf(site);
            Vec3 outward = fromStandard is null
                ? nominal - StandardSphere.Center
                : fromStandard.Apply(nominal) - sphere.Center;
            return sphere.Center + (sphere.Radius.Meters * outward.Unit);
        }

        Point<Head>? Place(Electrode electrode)
        {
            if (electrode.Position is { } at && sphere.InRadii(at) is < DeepestElectrode or > HighestElectrode)
            {
                log?.Warn(
                    Invariant(
                        $"Electrode {electrode.Name} lies {at.DistanceTo(sphere.Center).Millimeters:F0} mm from the centre of the head and is left out. Check its position."
                    )
                );
                return null;
            }

            return electrode.Position ?? (layout.SiteOf(electrode) is { } site ? ByName(site) : null);
        }

        layout.WarnOfNamed(log);
        return new(layout.Moved(sensors, Place), sphere);
    }

    /// <summary>Coregisters the sensors with a head and moves the electrodes onto its scalp. Sensors are scaled to fit the template.</summary>
    /// <param name="headToMri">A known coregistration, which is checked and not refined.</param>
    public static PlacedHead OnHead(
        SensorArray sensors,
        HeadAnatomy anatomy,
        Transform<Head, Mri>? headToMri = null,
        RunLog? log = null
    ) => new AnatomicalPlacement(sensors, anatomy, log).Place(headToMri);

    private static Sphere<Head> FitSphere(
        SensorArray sensors,
        ElectrodeLayout layout,
        Point<Head>? origin,
        bool hasMeg,
        RunLog? log
    )
    {
        List<Point<Head>> points = [.. layout.Positions, .. sensors.HeadShape];
        if (sensors.Fiducials is not null && layout.IdealSphere is null)
        {
            // The nose and the face are no part of the round head.
            points.RemoveAll(point => point.Offset is { Z: < 0, Y: > 0 });
        }

        if (points.Count < FewestPoints || SphereFit.Nearest(WithoutStrays(points)) is not { } fitted)
        {
            if (hasMeg && origin is null)
            {
                log?.Warn(
                    "Too few points were digitized to fit a sphere: its centre is taken to be (0, 0, 40) mm. Pass --origin to set it."
                );
            }

            return StandardSphere with
            {
                Center = origin ?? (hasMeg ? Point.FromMillimeters<Head>(0, 0, 40) : StandardSphere.Center),
            };
        }

        if (fitted.Radius.Millimeters is < SmallestRadiusMm or > LargestRadiusMm)
        {
            throw new InputException(
                Invariant(
                    $"The sensor positions give a head of radius {fitted.Radius.Millimeters:G3} mm. Check their units."
                )
            );
        }

        return origin is { } center ? SphereFit.Around(center, WithoutStrays(points)) : fitted;
    }

    // Strays are judged from the median point, which they cannot move as they would move a first fit.
    private static Point<Head>[] WithoutStrays(List<Point<Head>> points)
    {
        double Median(Func<Point<Head>, double> value) => points.Select(value).Order().ElementAt(points.Count / 2);
        Point<Head> middle = new(
            Median(point => point.Offset.X),
            Median(point => point.Offset.Y),
            Median(point => point.Offset.Z)
        );
        double usual = Median(point => (point - middle).Norm);
        double reach = FarthestFromMiddle * usual;
        Point<Head>[] near = [.. points.Where(point => (point - middle).Norm <= reach)];
        if (SphereFit.Nearest(near) is not { } first)
        {
            return near;
        }

        return Array.FindAll(near, point => Math.Abs(first.InRadii(point) - 1) < FarthestFromSphere);
    }
}
