using Foci.Anatomy;
using Foci.Anatomy.Placement;
using Foci.Geometry;
using Foci.Recordings;

namespace Foci.Simulation;

/// <summary>Ready-made sensors. The EEG caps are lists of names, which <see cref="SensorPlacement"/> puts on any head.</summary>
public static class SensorArrays
{
    private const int CtfAxialGradiometer = 5001;
    private const double HelmetGap = 0.02;
    private const double CenterHeight = 0.04;
    private const double SphereRadius = 0.092;

    // A 10-10 site goes before a 10-05 site as long as it is this many metres from those already chosen.
    private const double LeastTenTenGap = 0.015;

    private static readonly string[] Clinical =
    [
        "Fp1",
        "Fp2",
        "F7",
        "F3",
        "Fz",
        "F4",
        "F8",
        "T7",
        "C3",
        "Cz",
        "C4",
        "T8",
        "P7",
        "P3",
        "Pz",
        "P4",
        "P8",
        "O1",
        "O2",
        "T9",
        "T10",
        "F9",
        "F10",
        "P9",
        "P10",
        "Oz",
        "FC5",
        "FC6",
        "CP5",
        "CP6",
        "FC1",
        "FC2",
        "CP1",
        "CP2",
    ];

    /// <summary>The 19 electrodes of the 10-20 system.</summary>
    public static SensorArray TenTwenty => Eeg(19);

    /// <summary>A helmet with as many axial gradiometers as that of Ossadtchi 2004.</summary>
    public static SensorArray Meg68 => Helmet(68);

    public static SensorArray Meg151 => Helmet(151);

    /// <summary>
    /// The 10-20 system at 19, with the inferior temporal chains at 25. Larger caps fill the widest gaps,
    /// a left and a right site at a time, from the 10-10 system and then from the 10-05 system.
    /// </summary>
    public static SensorArray Eeg(int count)
    {
        Require.InRange(count, 19, 256, "The number of electrodes");
        var system = TenFiveSystem.On(SensorPlacement.StandardSphere);
        var places = ElectrodeNames
            .All.Where(IsOnCaps)
            .OrderBy(site => site.Name, StringComparer.Ordinal)
            .ToDictionary(site => site, system.PositionOf);
        List<ElectrodeSite> chosen = [.. Clinical.Take(count).Select(name => ElectrodeNames.SiteOf(name)!.Value)];
        var gaps = places
            .Keys.Except(chosen)
            .ToDictionary(site => site, site => chosen.Min(other => (places[site] - places[other]).Norm));
        while (chosen.Count < count)
        {
            ElectrodeSite last = chosen[^1];
            bool MirrorsLast(ElectrodeSite site) => site.Row == last.Row && site.Column == -last.Column;
            ElectrodeSite next = gaps
                .Keys.OrderByDescending(MirrorsLast)
                .ThenByDescending(site => IsTenTen(site) && gaps[site] > LeastTenTenGap)
                .ThenByDescending(site => Math.Round(gaps[site], 6))
                .First();
            chosen.Add(next);
            double ToNext(ElectrodeSite site) => (places[site] - places[next]).Norm;
            gaps = gaps.Where(gap => gap.Key != next)
                .ToDictionary(gap => gap.Key, gap => Math.Min(gap.Value, ToNext(gap.Key)));
        }

        return Eeg([.. chosen.Select(site => site.Name)]);
    }

    /// <summary>Referential channels with these 10-05 names.</summary>
    public static SensorArray Eeg(params IReadOnlyList<string> names) =>
        new([
            .. names.Select(name => new Channel(name, ChannelKind.Eeg)
            {
                Electrode = new(
                    ElectrodeNames.Canonical(name)
                        ?? throw new InputException(
                            $"'{name}' is no electrode of the 10-05 system. Check its spelling."
                        )
                ),
            }),
        ]);

    /// <summary>Axial gradiometers with a 5 cm baseline, spread evenly over a helmet 2 cm off the scalp, with a digitized head shape.</summary>
    /// <param name="anatomy">Null for a spherical head of radius 92 mm centred at (0, 0, 40) mm.</param>
    public static SensorArray Helmet(int count, HeadAnatomy? anatomy = null)
    {
        Require.InRange(count, 16, 1000, "The number of MEG sensors");
        (Fiducials<Head> fiducials, Point<Head>[] scalp) = ScalpOf(anatomy);
        double back = scalp.Min(point => point.Offset.Y);
        double front = scalp.Max(point => point.Offset.Y);
        var center = new Vec3(0, (back + front) / 2, CenterHeight);
        var half = new Vec3(
            scalp.Max(point => Math.Abs(point.Offset.X)) + HelmetGap,
            ((front - back) / 2) + HelmetGap,
            scalp.Max(point => point.Offset.Z) - center.Z + HelmetGap
        );

        // The rim runs from the brow down behind the ears. A finer spiral is tried until enough points lie above it.
        static bool Covered(Vec3 direction) => direction.Z > -0.4 + (0.5 * Math.Pow(Math.Max(0, direction.Y), 3));
        Vec3[] directions = Enumerable
            .Range(count, 2 * count)
            .Select(total => Spiral(total).Where(Covered).Take(count).ToArray())
            .First(found => found.Length == count);
        Channel Sensor(Vec3 direction, int index)
        {
            (double x, double y, double z) = direction;
            Vec3 normal = new Vec3(x / half.X, y / half.Y, z / half.Z).Unit;
            Vec3 across = Vec3.UnitZ.Cross(normal).Unit;
            Vec3 onHelmet = new(half.X * x, half.Y * y, half.Z * z);
            var place = new Point<Device>(center + onHelmet);
            return new($"MEG {index + 1:D3}", ChannelKind.Magnetometer)
            {
                Coil = new(CtfAxialGradiometer, place, across, normal.Cross(across), normal),
            };
        }

        int stride = Math.Max(1, scalp.Length / 100);
        return new([.. directions.Select(Sensor)])
        {
            DeviceToHead = Transform.Identity<Device, Head>(),
            Fiducials = fiducials,
            HeadShape = [.. scalp.Where((_, index) => index % stride == 0)],
        };
    }

    private static bool IsOnCaps(ElectrodeSite site)
    {
        bool isTenFive = site.Row % 5 == 0 && site.Column * 2 % 1 == 0;
        return isTenFive && Math.Abs(site.Column) <= 5 && !site.Name.StartsWith('N');
    }

    private static bool IsTenTen(ElectrodeSite site) => site.Row % 10 == 0 && site.Column % 1 == 0;

    private static IEnumerable<Vec3> Spiral(int count) =>
        Enumerable
            .Range(0, count)
            .Select(index =>
            {
                double z = 1 - (((2.0 * index) + 1) / count);
                double angle = index * Math.PI * (3 - Math.Sqrt(5));
                double across = Math.Sqrt(1 - (z * z));
                return new Vec3(across * Math.Cos(angle), across * Math.Sin(angle), z);
            });

    private static (Fiducials<Head>, Point<Head>[]) ScalpOf(HeadAnatomy? anatomy)
    {
        if (anatomy is null)
        {
            double ear = Math.Sqrt((SphereRadius * SphereRadius) - (CenterHeight * CenterHeight));
            var onSphere = new Fiducials<Head>(Nasion: new(0, ear, 0), Left: new(-ear, 0, 0), Right: new(ear, 0, 0));
            var sphere = new Sphere<Head>(new(0, 0, CenterHeight), new(SphereRadius));
            Mesh<Head> mesh = Icosphere.Of(sphere, subdivisions: 2);
            return (onSphere, [.. mesh.Vertices.Where(point => point.Offset.Z > 0)]);
        }

        if (anatomy is not { Fiducials: { } fiducials, Scalp: { } scalp })
        {
            throw new InputException(
                $"The head {anatomy.Name} has no scalp or no fiducials to fit a helmet to. Use --head template or sphere, or a MEG recording as the background."
            );
        }

        Transform<Mri, Head> toHead = fiducials.FromHead().Inverse();
        return (fiducials.To(toHead), [.. scalp.Vertices.Select(toHead.Apply).Where(point => point.Offset.Z > 0.01)]);
    }
}
