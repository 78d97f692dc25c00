using Foci.Geometry;
using Foci.Recordings;
using static System.FormattableString;

namespace Foci.Anatomy.Placement;

/// <summary>Puts one recording's sensors on one head.</summary>
internal sealed class AnatomicalPlacement
{
    private const double GoodGapMm = 4;
    private const double DoubtfulGapMm = 7;
    private const double UnusableGapMm = 12;
    private const double StrayElectrodeMm = 30;

    // A transform that leaves a fiducial further off than this was not made for the template.
    private const double StrayFiducialMm = 30;

    // An electrode of an idealized cap is placed by its name if it lies this near to that site.
    private const double SameSiteMm = 25;

    private readonly SensorArray sensors;
    private readonly HeadAnatomy anatomy;
    private readonly RunLog? log;
    private readonly ElectrodeLayout layout;
    private readonly SurfaceIndex<Mri>? scalp;
    private readonly ScalpMatcher matcher;
    private readonly Func<ElectrodeSite, Point<Mri>>? nominal;
    private readonly bool hasMeg;

    public AnatomicalPlacement(SensorArray sensors, HeadAnatomy anatomy, RunLog? log)
    {
        this.sensors = sensors;
        this.anatomy = anatomy;
        this.log = log;
        layout = new(sensors);
        scalp = anatomy.Scalp is null ? null : new(anatomy.Scalp);
        matcher = new(sensors, layout, anatomy, scalp);
        hasMeg = sensors.Channels.Any(channel => channel is { IsMeg: true, IsPlaced: true, IsBad: false });
        if (scalp is not null && anatomy.Fiducials is { } fiducials && layout.Electrodes.Count > 0)
        {
            var system = TenFiveSystem.On(scalp, fiducials);
            nominal = site => fiducials.FromHead().Apply(system.PositionOf(site));
        }
    }

    public PlacedHead Place(Transform<Head, Mri>? given)
    {
        layout.Check(TenFiveSystem.On(SensorPlacement.StandardSphere), log);
        layout.WarnOfNamed(log);
        if (given is not null && Accepts(given))
        {
            return Assemble(
                given,
                given,
                matcher.HasMeasurements ? matcher.Describe(given, "the given transform") : null
            );
        }

        if (anatomy.Fiducials is null)
        {
            throw new InputException(
                $"The head {anatomy.Name} has no fiducials, so the sensors cannot be placed on it. Pass --trans."
            );
        }

        Transform<Head, Mri> ownFrame = anatomy.Fiducials.FromHead();
        if (!matcher.HasMeasurements)
        {
            if (hasMeg)
            {
                log?.Warn(
                    "The recording has no digitized points: its head frame is taken for that of the head model's fiducials, unchecked. Pass --trans if you have one."
                );
            }

            return Assemble(ownFrame, ownFrame, null);
        }

        Sphere<Mri> sphere = HeadSphere(ownFrame);
        Scaling scaling = AllowedScaling();
        (Transform<Head, Mri> map, string method) = matcher.Fit(scaling, nominal, sphere);
        if (scaling == Scaling.None && !hasMeg && matcher.MedianGap(map) > GoodGapMm)
        {
            scaling = Scaling.PerAxis;
            (map, method) = matcher.Fit(scaling, nominal, sphere);
        }

        ScalpMatcher.RequireHeadSize(map);
        Coregistration fit = matcher.Describe(map, method);
        if (matcher.MedianGap(map) > UnusableGapMm)
        {
            throw new InputException(
                $"The sensor positions do not fit the head {anatomy.Name}: at best they lie {fit}. Check their units and axes, or pass --trans."
            );
        }

        string scaled =
            scaling == Scaling.None
                ? ""
                : Invariant($" and scaled by {fit.Scale.X:F2}, {fit.Scale.Y:F2} and {fit.Scale.Z:F2} along x, y and z");
        string frame = scaling == Scaling.None ? "" : " Head coordinates are those of the head model.";
        string idealized =
            layout.IdealSphere is not null && layout.Electrodes.Any(electrode => layout.SiteOf(electrode) is not null)
                ? " The positions are angles on a sphere, so electrodes with standard names were then placed by name."
                : "";
        log?.Warn($"The sensors were fitted to the head by {method}{scaled}. They lay {fit}.{frame}{idealized}");
        bool keepsMeasuredFrame = scaling == Scaling.None && (hasMeg || sensors.Fiducials is not null);
        return Assemble(map, keepsMeasuredFrame ? map : ownFrame, fit);
    }

    private Scaling AllowedScaling()
    {
        if (hasMeg)
        {
            // MEG sensors may only be scaled alike along all axes, which changes no field pattern.
            return anatomy.IsTemplate ? Scaling.Uniform : Scaling.None;
        }

        bool sizesMayDiffer = anatomy.IsTemplate || layout.IdealSphere is not null;
        return sizesMayDiffer ? Scaling.PerAxis : Scaling.None;
    }

    private bool Accepts(Transform<Head, Mri> given)
    {
        double gap = matcher.MedianGap(given);
        Coregistration fit = matcher.Describe(given, "");
        bool hasStrayFiducial = fit.FiducialGaps.Any(each => each.Millimeters > StrayFiducialMm);
        if (anatomy.IsTemplate && (gap > DoubtfulGapMm || hasStrayFiducial))
        {
            log?.Warn(
                $"--trans was not made for the template and is not used: it leaves the points {fit}. Pass the head that it belongs to as --head."
            );
            return false;
        }

        if (gap > UnusableGapMm)
        {
            throw new InputException(
                $"With --trans the measured points lie {fit}. Check that it belongs to this recording and to the head {anatomy.Name}, or leave it out."
            );
        }

        if (gap > DoubtfulGapMm)
        {
            log?.Warn($"With --trans the measured points lie {fit}. Check the coregistration.");
        }

        return true;
    }

    /// <param name="map">Takes the measured positions onto the head, with any scaling.</param>
    /// <param name="headToMri">The rigid frame in which the result is given.</param>
    private PlacedHead Assemble(Transform<Head, Mri> map, Transform<Head, Mri> headToMri, Coregistration? fit)
    {
        Transform<Mri, Head> toHead = headToMri.Inverse();
        SensorArray placed = layout.Moved(sensors, electrode =>
            OnScalp(electrode, map) is { } inMri ? toHead.Apply(inMri) : null
        );
        Sphere<Mri> sphere = HeadSphere(anatomy.Fiducials?.FromHead() ?? headToMri);
        return new(
            map == headToMri ? placed : Reframed(placed, map.Then(toHead)),
            new(toHead.Apply(sphere.Center), sphere.Radius)
        )
        {
            Anatomy = anatomy,
            HeadToMri = headToMri,
            Coregistration = fit,
        };
    }

    private Point<Mri>? OnScalp(Electrode electrode, Transform<Head, Mri> map)
    {
        // A cap's angles on a sphere say no more than a standard name does, and less of this head.
        if (
            nominal is not null
            && layout.SiteOf(electrode) is { } site
            && (electrode.Position is null || IsIdealized(electrode.Position.Value, site, map))
        )
        {
            return nominal(site);
        }

        if (electrode.Position is not { } measured || scalp is null)
        {
            return electrode.Position is { } kept ? map.Apply(kept) : null;
        }

        Point<Mri> onScalp = scalp.Closest(map.Apply(measured)).Position;
        double gapMm = onScalp.DistanceTo(map.Apply(measured)).Millimeters;
        if (gapMm > StrayElectrodeMm)
        {
            log?.Warn(
                Invariant(
                    $"Electrode {electrode.Name} lies {gapMm:F0} mm off the scalp and is left out. Check its position."
                )
            );
            return null;
        }

        return onScalp;
    }

    private bool IsIdealized(Point<Head> position, ElectrodeSite site, Transform<Head, Mri> map) =>
        layout.IdealSphere is not null && map.Apply(position).DistanceTo(nominal!(site)).Millimeters < SameSiteMm;

    private static SensorArray Reframed(SensorArray placed, Transform<Head, Head> change)
    {
        double scale = Math.Cbrt(change.Determinant);
        Transform<Device, Head>? device = placed.DeviceToHead?.Then(change);
        return placed with
        {
            Channels =
            [
                .. placed.Channels.Select(channel =>
                    channel.Coil is { } coil
                        ? channel with
                        {
                            Coil = coil with { Center = new(scale * coil.Center.Offset) },
                        }
                        : channel
                ),
            ],
            DeviceToHead = device is null
                ? null
                : new(device.XAxis.Unit, device.YAxis.Unit, device.ZAxis.Unit, device.Origin),
            Fiducials = placed.Fiducials?.To(change),
            HeadShape = [.. placed.HeadShape.Select(change.Apply)],
        };
    }

    // Only what lies above the ears counts: the neck and face are no part of the round head.
    private Sphere<Mri> HeadSphere(Transform<Head, Mri> frame)
    {
        Mesh<Mri> surface = anatomy.Scalp ?? anatomy.InnerSkull;
        Transform<Mri, Head> toHead = frame.Inverse();
        Sphere<Mri> sphere = SphereFit.Nearest([.. surface.Vertices.Where(vertex => toHead.Apply(vertex).Offset.Z > 0)])
            ?? SphereFit.Around(Point.Mean(surface.Vertices), surface.Vertices);
        return anatomy.Scalp is null
            ? sphere with
            {
                Radius = new(sphere.Radius.Meters / PlacedHead.InnerSkullFraction),
            }
            : sphere;
    }
}
