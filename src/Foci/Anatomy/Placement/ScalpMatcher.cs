using Foci.Geometry;
using Foci.Recordings;
using static System.FormattableString;

namespace Foci.Anatomy.Placement;

/// <param name="Method">What the map was found from, in words.</param>
internal readonly record struct ScalpMatch(Transform<Head, Mri> Map, string Method);

/// <summary>Finds the map from measured positions to a head: from landmarks first, then by closest points.</summary>
internal sealed class ScalpMatcher
{
    private const double FiducialError = 0.005;
    private const int MostPoints = 400;
    private const int LeastPoints = 4;
    private const int LeastNamedElectrodes = 5;

    // Positions of a head outside these multiples of the model's size are taken to be in the wrong unit.
    private const double LeastSizeRatio = 0.5;
    private const double MostSizeRatio = 1.5;

    private readonly SensorArray sensors;
    private readonly ElectrodeLayout layout;
    private readonly HeadAnatomy anatomy;
    private readonly SurfaceIndex<Mri>? scalp;
    private readonly Point<Head>[] points;

    public ScalpMatcher(SensorArray sensors, ElectrodeLayout layout, HeadAnatomy anatomy, SurfaceIndex<Mri>? scalp)
    {
        this.sensors = sensors;
        this.layout = layout;
        this.anatomy = anatomy;
        this.scalp = scalp;

        // Points on the nose and face are left out: scalp meshes are smoothed or cut there.
        Point<Head>[] shape = [.. sensors.HeadShape.Where(point => point.Offset.Z > 0 || point.Offset.Y < 0)];
        int stride = 1 + (shape.Length / MostPoints);
        points = [.. layout.Positions, .. shape.Where((_, index) => index % stride == 0)];
    }

    public bool HasMeasurements => points.Length > 0 || sensors.Fiducials is not null;

    /// <param name="nominal">Where a named electrode belongs on this head; null if the head has no fiducials.</param>
    public ScalpMatch Fit(Scaling scaling, Func<ElectrodeSite, Point<Mri>>? nominal, Sphere<Mri> headSphere)
    {
        (Landmark<Head, Mri>[] landmarks, string method) = Landmarks(nominal);
        Transform<Head, Mri> start;
        if (LandmarkFit.TryFit(landmarks) is { } fit)
        {
            start = scaling == Scaling.None ? fit.Rigid : fit.Scaled;
        }
        else
        {
            // With nothing to pair, the axes are taken for the head frame's and only the origin is sought.
            start = anatomy.Fiducials?.FromHead() ?? Transform.Identity<Head, Mri>();
            if (SphereFit.Nearest(points) is { } own)
            {
                start = start with { Origin = start.Origin + (headSphere.Center - start.Apply(own.Center)) };
            }

            Transform<Head, Mri> guess = start;
            double error = 0.01 * Math.Sqrt(points.Length);
            landmarks = Array.ConvertAll(points, point => new Landmark<Head, Mri>(point, guess.Apply(point), error));
            method = "the axes of the positions";
        }

        if (scalp is null || points.Length < LeastPoints)
        {
            return new(start, method);
        }

        Transform<Head, Mri> refined = SurfaceFit.Refine(start, points, scalp, landmarks, scaling);
        return new(refined, $"{method}, then closest points");
    }

    /// <summary>The median distance from the measured points to the scalp, in millimetres.</summary>
    public double MedianGap(Transform<Head, Mri> map) =>
        Gaps(map) is { Length: > 0 } gaps ? 1000 * gaps.Order().ElementAt(gaps.Length / 2) : 0;

    public Coregistration Describe(Transform<Head, Mri> map, string method)
    {
        double[] gaps = Gaps(map);
        return new(
            method,
            new(map.XAxis.Norm, map.YAxis.Norm, map.ZAxis.Norm),
            new(gaps.DefaultIfEmpty().Average()),
            new(gaps.DefaultIfEmpty().Max())
        )
        {
            FiducialGaps = [.. FiducialLandmarks().Select(mark => map.Apply(mark.From).DistanceTo(mark.To))],
        };
    }

    public static void RequireHeadSize(Transform<Head, Mri> map)
    {
        double ratio = 1 / Math.Cbrt(map.Determinant);
        if (ratio is not (> LeastSizeRatio and < MostSizeRatio))
        {
            throw new InputException(
                Invariant(
                    $"The sensor positions describe a head {ratio:G2} times the size of the head model. Check their units."
                )
            );
        }
    }

    private double[] Gaps(Transform<Head, Mri> map) =>
        scalp is null
            ? []
            : [.. points.Select(map.Apply).Select(point => scalp.Closest(point).Position.DistanceTo(point).Meters)];

    private Landmark<Head, Mri>[] FiducialLandmarks() =>
        sensors.Fiducials is { } measured && anatomy.Fiducials is { } own
            ?
            [
                new(measured.Nasion, own.Nasion, FiducialError),
                new(measured.Left, own.Left, FiducialError),
                new(measured.Right, own.Right, FiducialError),
            ]
            : [];

    private (Landmark<Head, Mri>[] Landmarks, string Method) Landmarks(Func<ElectrodeSite, Point<Mri>>? nominal)
    {
        if (layout.IdealSphere is null && FiducialLandmarks() is { Length: 3 } fiducials)
        {
            return (fiducials, "fiducials");
        }

        if (
            nominal is not null
            && layout.Landmarks(nominal) is { Length: >= LeastNamedElectrodes } named
            && LandmarkFit.TryFit(named) is not null
        )
        {
            return (named, "electrode names");
        }

        if (nominal is not null && layout.IdealSphere is { } sphere)
        {
            // Cap makers put Cz at the pole and the ring through Fpz, T7 and Oz on the equator.
            (string Name, Vec3 Toward)[] poles =
            [
                ("Cz", Vec3.UnitZ),
                ("Fpz", Vec3.UnitY),
                ("Oz", -Vec3.UnitY),
                ("T7", -Vec3.UnitX),
                ("T8", Vec3.UnitX),
            ];
            Vec3 up = sensors.Fiducials?.FromHead().ZAxis ?? Vec3.UnitZ;
            Vec3 right = sensors.Fiducials?.FromHead().XAxis ?? Vec3.UnitX;
            var turn = new Transform<Head, Head>(right, up.Cross(right), up, default);
            return (
                [
                    .. poles.Select(pole => new Landmark<Head, Mri>(
                        sphere.Center + (sphere.Radius.Meters * turn.Apply(pole.Toward)),
                        nominal(ElectrodeNames.SiteOf(pole.Name)!.Value),
                        FiducialError
                    )),
                ],
                "the cap's angles"
            );
        }

        return ([], "");
    }
}
