using System.Globalization;
using Foci.Anatomy;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Discharges;
using Foci.Recordings;
using Foci.Workflows;
using Foci.Workflows.Events;
using static System.FormattableString;

namespace Foci.Reports;

/// <summary>A result in plain words, the same in the report and the terminal.</summary>
internal static class Wording
{
    public const string Disclaimer = "Foci is a research tool, not a medical device.";
    private const double NearMidline = 0.005;
    private const double ShareWorthNaming = 0.1;

    /// <summary>In seconds. A clip that was cut around its spikes says nothing of their rate.</summary>
    private const double ShortestForRate = 60;
    private const int IsolatedNamed = 5;

    public static string Count(long count, string one, string? many = null) =>
        Invariant($"{count:N0} {(count == 1 ? one : many ?? one + "s")}");

    public static string Capital(string text) => text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>Three significant digits, without an exponent unless the value is extreme.</summary>
    public static string Figure(double value) =>
        Math.Abs(value) switch
        {
            double.NaN => "n/a",
            double.PositiveInfinity => value > 0 ? "∞" : "−∞",
            0 => "0",
            < 1e-4 or >= 1e9 => Invariant($"{value:0.##e0}"),
            var size => Invariant(
                $"{Math.Round(value, Math.Max(0, 2 - (int)Math.Floor(Math.Log10(size)))):#,0.######}"
            ),
        };

    public static string Percent(double fraction) => Invariant($"{Math.Round(100 * fraction) + 0.0:0}%");

    /// <summary>No study here can bear out more than 99%, and nothing is certain.</summary>
    public static string Chance(double probability) => Percent(Math.Min(probability, 0.99));

    public static string Milliseconds(double seconds) => Invariant($"{Math.Round(1000 * seconds, 1) + 0.0:0.#} ms");

    public static string Duration(double seconds) =>
        seconds switch
        {
            < 120 => Invariant($"{seconds:0.#} s"),
            < 7200 => Invariant($"{seconds / 60:0.#} min"),
            _ => Invariant($"{seconds / 3600:0.#} h"),
        };

    public static string Headline(AnalysisResult result)
    {
        Focus[] found = [.. result.Foci.Where(focus => focus.Distribution != Distribution.None)];
        bool isStored = result.Foci.All(focus => focus.Spikes.Count == 0);
        bool isMarked = found.Any(focus => focus.PValue is null);

        // What is detected only beside an episode may be that episode, and must not read as a second finding that agrees.
        Focus[] named = isMarked ? found : Array.FindAll(found, focus => !focus.IsPeriIctal);
        string answers = string.Join("; ", Answers(named));
        int focal = named.Count(focus => focus.Distribution == Distribution.Focal);
        return found switch
        {
            _ when result.Foci.Count == 0 => result.Episodes.Count == 0 ? "No focus found" : "No focus of spikes found",
            [] when isStored => "No clear response in this average",
            [] => "No discharge at these marks",
            _ when isStored => $"Source of the average: {answers}",
            _ when isMarked => $"Marked discharges: {answers}",
            _ when named.Length == 0 => "No focus of spikes away from an episode",
            _ when focal == named.Length => $"{Count(focal, "focus", "foci")} found: {answers}",
            _ => $"Discharges found: {answers}",
        };
    }

    /// <summary>Generalized groups have one answer between them.</summary>
    private static IEnumerable<string> Answers(Focus[] foci)
    {
        Focus? firstGeneralized = Array.Find(foci, focus => focus.Distribution == Distribution.Generalized);
        foreach (Focus focus in foci)
        {
            if (focus.Distribution != Distribution.Generalized)
            {
                yield return Answer.For(focus).Text;
            }
            else if (ReferenceEquals(focus, firstGeneralized))
            {
                yield return focus.FrequencyHz is { } hz
                    ? Invariant($"generalized, periodic at {hz:0.0} Hz")
                    : "generalized";
            }
        }
    }

    /// <summary>What is known of a focus as a whole, a sentence or a list each.</summary>
    public static IEnumerable<string> Conclusions(Focus focus)
    {
        if (Remark(focus) is { } remark)
        {
            yield return remark;
        }

        if (ResponseWindow(focus) is { } window)
        {
            yield return window;
        }

        if (focus.Lobes.Count > 0)
        {
            yield return $"Lobes: {Answer.Listed(Answer.LikeliestLobes(focus, focus.Lobes))}.";
            yield return $"Regions: {Answer.Listed(Answer.Likeliest(focus, focus.Sublobes))}.";
        }
    }

    /// <summary>Why a focus has no source; null if it is focal.</summary>
    public static string? Remark(Focus focus) =>
        focus.Distribution switch
        {
            Distribution.None => $"The average does not stand out. {focus.Reading?.Presence.Basis}".TrimEnd(),
            Distribution.Generalized =>
                $"The field is likelier that of both hemispheres at once ({Chance(focus.GeneralizedProbability ?? 1)}), so it is given no focal source.",
            _ => null,
        };

    /// <summary>Null unless the window of a stored average was found for it.</summary>
    public static string? ResponseWindow(Focus focus) =>
        focus.Responses is [var first, ..]
            ? $"Fitted to the first clear response, {Span(first.Window)}.{LaterResponses(focus.Responses)}"
            : null;

    public static string Area(SourceExtent extent) =>
        Invariant($"about {extent.AreaCm2:0} cm² of cortex ({extent.LeastCm2:0} to {extent.MostCm2:0})");

    public static string Title(Focus focus) =>
        string.IsNullOrWhiteSpace(focus.Label) || focus.Label == focus.Name
            ? focus.Name
            : $"{focus.Name} ({focus.Label})";

    public static string Events(AnalysisResult result, Focus focus)
    {
        if (focus.Spikes.Count == 0)
        {
            return $"stored average of {Count(focus.Problem.Average.TrialCount, "trial")}";
        }

        string events = Count(focus.Spikes.Count, focus.PValue is null ? "marked event" : "spike");
        if (focus.FrequencyHz is { } hz)
        {
            return Invariant($"{events}, periodic at {hz:0.0} Hz");
        }

        double? rate =
            Findings.AnalyzedSeconds(result) >= ShortestForRate ? Findings.RatePerMinute(result, focus) : null;
        return rate is null ? events : $"{events}, {Rate(rate.Value)}";
    }

    public static string PValue(double p) => p < 0.001 ? "p < 0.001" : Invariant($"p = {p:0.###}");

    /// <summary>Only the scan tests how many sources there are, and no other method may seem to.</summary>
    public static string Order(SourceEstimate estimate) =>
        estimate switch
        {
            { TestsOrder: true, Sources.Count: 0 } => "no source is supported by these data",
            { TestsOrder: true } => $"the data support {Count(estimate.Sources.Count, "source")}",
            _ =>
                $"{Count(estimate.Sources.Count, estimate.Values is null ? "source" : "peak")} by {estimate.Method}, which does not test how many there are",
        };

    /// <summary>The region's name; without an atlas, the side and the nearest electrode if that has a standard name.</summary>
    public static string Place(PlacedHead head, Point<Head> point)
    {
        if (head.RegionAt(point) is { } region)
        {
            return region;
        }

        Electrode? nearest = head
            .Sensors.Channels.Where(channel => channel is { Kind: ChannelKind.Eeg, IsPlaced: true })
            .Select(channel => channel.Electrode!)
            .MinBy(electrode => (electrode.Position!.Value - point).Norm);
        string side =
            Math.Abs(Findings.RightOfMidline(head, point).Meters) < NearMidline
                ? "near the midline"
                : $"{Findings.Side(head, point)} side";
        return nearest is null || ElectrodeNames.Canonical(nearest.Name) is null
            ? side
            : $"{side}, nearest to {nearest.Name}";
    }

    /// <summary>The one frame of a report's text, slices and viewer.</summary>
    public static string Frame(PlacedHead head) =>
        head switch
        {
            { HeadToMri: null } => "head",
            { Anatomy.IsTemplate: true } => "MNI",
            _ => "MRI",
        };

    public static string Coordinates(PlacedHead head, Point<Head> point) =>
        $"{Frame(head)} {Triple(head.ToImage().Apply(point).Millimeters)} mm";

    public static string Triple(Vec3 at) =>
        Invariant($"{(int)Math.Round(at.X)}, {(int)Math.Round(at.Y)}, {(int)Math.Round(at.Z)}");

    public static string Volume(ConfidenceRegion region) =>
        Invariant(
            $"{region.VolumeCm3.ToString(region.VolumeCm3 < 10 ? "0.0" : "0", CultureInfo.InvariantCulture)} cm³"
        );

    public static string Confidence(EstimatedSource source) =>
        source.Confidence is { } region ? $"{Percent(region.Level)} region {Volume(region)}" : "no confidence region";

    /// <summary>A name and a side sound surer than a wide region is, so this says what else the region takes in.</summary>
    public static string? Extent(PlacedHead head, EstimatedSource source)
    {
        if (source.Confidence is null || Findings.PlacesIn(source.Confidence) is not { Length: > 0 } places)
        {
            return null;
        }

        string[] others =
        [
            .. places
                .Select(head.RegionAt)
                .OfType<string>()
                .CountBy(name => name)
                .Where(entry =>
                    entry.Value >= ShareWorthNaming * places.Length && entry.Key != head.RegionAt(source.Position)
                )
                .OrderByDescending(entry => entry.Value)
                .Take(3)
                .Select(entry => entry.Key),
        ];
        string side = Findings.Side(head, source.Position);
        bool crosses =
            places.Count(place => Findings.Side(head, place) != side) > (1 - source.Confidence.Level) * places.Length;
        return $"The region reaches {places.Max(place => place.DistanceTo(source.Position).Millimeters).ToString("0", CultureInfo.InvariantCulture)} mm from the source"
            + (others.Length > 0 ? $" and into the {string.Join(", the ", others)}." : ".")
            + (crosses ? " It crosses the midline, so the side is uncertain." : "");
    }

    public static string Isolated(AnalysisResult result) =>
        $"{Count(result.IsolatedSpikes.Count, "isolated event")} to review, likeliest first: "
        + $"{string.Join(", ", result.IsolatedSpikes.Take(IsolatedNamed).Select(spike => When.Text(result, spike.TimeSeconds, "0.00")))}{(result.IsolatedSpikes.Count > IsolatedNamed ? " and more" : "")}.";

    public static string Agreement(MarkAgreement agreement) =>
        Invariant(
            $"Of {Count(agreement.Marks, "mark")} labelled '{agreement.Label}', {agreement.Found:N0} had a detection within 120 ms; {Count(agreement.Unmarked, "detection")} had no such mark."
        );

    private static string Span(Interval seconds) =>
        Invariant($"{Math.Round(1000 * seconds.Start, 1) + 0.0:0.#} to {Milliseconds(seconds.End)}");

    private static string LaterResponses(IReadOnlyList<Response> responses)
    {
        string later = string.Join(", ", responses.Skip(1).Select(response => Span(response.Window)));
        return later.Length == 0 ? "" : $" Later ones, for --window: {later}.";
    }

    public static string Rate(double perMinute) =>
        perMinute >= 1 ? Invariant($"{perMinute:0.0} a minute") : Invariant($"{60 * perMinute:0.0} an hour");
}
