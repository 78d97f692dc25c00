using Foci.Geometry;
using Foci.Recordings;
using static System.FormattableString;

namespace Foci.Anatomy.Placement;

/// <summary>The distinct EEG electrodes of a recording, and what their names and positions say about each other.</summary>
internal sealed class ElectrodeLayout
{
    // Positions are idealized if there are enough, and nine in ten lie this near to one sphere, in its radii.
    private const int FewestIdealized = 8;
    private const double OnSphere = 0.01;

    // The error of a named place, in metres. A cap slips as a whole, so that many electrodes say little more than a few.
    private const double SiteError = 0.007;
    private const double IndependentElectrodes = 8;

    // The usual distance from an electrode to the farthest other one, on a head.
    private const double SmallestSpanMm = 40;
    private const double LargestSpanMm = 2000;
    private const int FewestForSpan = 4;

    // Names are checked against positions if there are enough, and an electrode this far from its name's place is told of.
    private const int FewestNamed = 5;
    private const double AstrayMm = 45;

    private readonly bool namesAreSites;

    public ElectrodeLayout(SensorArray sensors)
    {
        Electrodes =
        [
            .. sensors
                .Channels.Where(channel => channel.Kind == ChannelKind.Eeg)
                .SelectMany(channel => (Electrode?[])[channel.Electrode, channel.Reference])
                .OfType<Electrode>()
                .Distinct(),
        ];
        Positions = [.. Electrodes.Select(electrode => electrode.Position).OfType<Point<Head>>()];
        namesAreSites = !ElectrodeNames.AreWireNumbers(
            Electrodes.Select(electrode => electrode.Name).Concat(sensors.Channels.Select(channel => channel.Label))
        );
        IdealSphere = SphereThrough(Positions);
    }

    public IReadOnlyList<Electrode> Electrodes { get; }

    public IReadOnlyList<Point<Head>> Positions { get; }

    /// <summary>The sphere on which the positions lie, if they are a cap's idealized angles and no head's.</summary>
    public Sphere<Head>? IdealSphere { get; }

    public ElectrodeSite? SiteOf(Electrode electrode) => namesAreSites ? ElectrodeNames.SiteOf(electrode.Name) : null;

    /// <summary>Each electrode that has both a position and a known name, with the place that its name stands for.</summary>
    public Landmark<Head, TFrame>[] Landmarks<TFrame>(Func<ElectrodeSite, Point<TFrame>> nominal)
        where TFrame : IFrame
    {
        Electrode[] named =
        [
            .. Electrodes.Where(electrode => electrode.Position is not null && SiteOf(electrode) is not null),
        ];
        double error = SiteError * Math.Sqrt(Math.Max(1, named.Length / IndependentElectrodes));
        return
        [
            .. named.Select(electrode => new Landmark<Head, TFrame>(
                electrode.Position!.Value,
                nominal(SiteOf(electrode)!.Value),
                error
            )),
        ];
    }

    /// <summary>Refuses positions that no head has, and says where names and positions disagree.</summary>
    /// <returns>The fit of the named positions to <paramref name="standard"/>, if there are enough of them.</returns>
    public LandmarkFit<Head, Head>? Check(TenFiveSystem standard, RunLog? log)
    {
        RequireHeadSize();

        Landmark<Head, Head>[] marks = Landmarks(standard.PositionOf);
        if (marks.Length < FewestNamed || LandmarkFit.TryFit(marks) is not { } fit)
        {
            return null;
        }

        if (fit.IsMirrored)
        {
            throw new InputException(
                "The electrode positions are a mirror image of their names: odd numbers must be on the left and Fp in front. Check the axes of the position file."
            );
        }

        string[] astray =
        [
            .. Electrodes
                .Where(electrode =>
                    electrode.Position is { } at
                    && SiteOf(electrode) is { } site
                    && fit.Scaled.Apply(at).DistanceTo(standard.PositionOf(site)).Millimeters > AstrayMm
                )
                .Select(electrode => electrode.Name),
        ];
        if (astray.Length > 0)
        {
            log?.Warn(
                $"The positions of {Listed(astray)} are far from where these names belong. The positions are used; check them for swaps."
            );
        }

        return fit;
    }

    /// <summary>The sensors with each EEG electrode where <paramref name="place"/> puts it.</summary>
    public SensorArray Moved(SensorArray sensors, Func<Electrode, Point<Head>?> place)
    {
        var moved = Electrodes.ToDictionary(
            electrode => electrode,
            electrode => electrode with { Position = place(electrode) }
        );
        Electrode? Move(Electrode? electrode) => electrode is null ? null : moved[electrode];
        return sensors with
        {
            Channels =
            [
                .. sensors.Channels.Select(channel =>
                    channel.Kind == ChannelKind.Eeg
                        ? channel with
                        {
                            Electrode = Move(channel.Electrode),
                            Reference = Move(channel.Reference),
                        }
                        : channel
                ),
            ],
        };
    }

    /// <summary>States which positions are guesses from names.</summary>
    public void WarnOfNamed(RunLog? log)
    {
        ElectrodeSite[] named =
        [
            .. Electrodes
                .Where(electrode => electrode.Position is null)
                .Select(SiteOf)
                .OfType<ElectrodeSite>()
                .Distinct(),
        ];
        if (named.Length > 0)
        {
            log?.Warn(
                Positions.Count == 0
                    ? "The electrodes have no measured positions and were placed by their names. Pass --electrodes if they were digitized."
                    : $"No position was given for {Listed([.. named.Select(site => site.Name)])}: placed by name."
            );
        }

        if (named.Any(site => site.Name is "Sp1" or "Sp2"))
        {
            log?.Warn(
                "Sphenoidal electrodes are modelled on the skin where the needle enters, though they record deeper. Pass --bad to leave them out."
            );
        }
    }

    public static string Listed(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(8)) + (names.Count > 8 ? Invariant($" and {names.Count - 8} more") : "");

    private static Sphere<Head>? SphereThrough(IReadOnlyList<Point<Head>> positions)
    {
        if (positions.Count < FewestIdealized || SphereFit.Nearest(positions) is not { } sphere)
        {
            return null;
        }

        int off = positions.Count(point => Math.Abs(sphere.InRadii(point) - 1) > OnSphere);
        return off <= positions.Count / 10 ? sphere : null;
    }

    private void RequireHeadSize()
    {
        if (Positions.Count < FewestForSpan)
        {
            return;
        }

        double ToFarthest(Point<Head> point) => Positions.Max(other => point.DistanceTo(other).Millimeters);
        double spanMm = Positions.Select(ToFarthest).Order().ElementAt(Positions.Count / 2);
        if (spanMm is < SmallestSpanMm or > LargestSpanMm or double.NaN)
        {
            throw new InputException(
                Invariant($"The electrodes span {spanMm:G3} mm, which is no head. Check the units of their positions.")
            );
        }
    }
}
