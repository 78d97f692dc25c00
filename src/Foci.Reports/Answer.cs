using Foci.Anatomy;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Discharges;
using Foci.Workflows;

namespace Foci.Reports;

/// <summary>How fine an answer the evidence bears.</summary>
internal enum Fineness
{
    NoDischarge,
    Generalized,
    Unlocalized,

    /// <summary>The method gives a place, and no probabilities.</summary>
    Unweighed,
    Side,
    Lobe,
    Sublobe,
}

/// <summary>Where a focus is, in words that are no finer than the evidence.</summary>
/// <param name="Place">Such as "left temporal lobe", "generalized" or "cannot be localized".</param>
/// <param name="Probability">That the discharge is focal and its centre lies there; null where no place is named.</param>
internal sealed record Answer(Fineness Fineness, string Place, double? Probability = null)
{
    /// <summary>A place is named if it is three times as likely as all others together.</summary>
    private const double WorthNaming = 0.75;

    /// <summary>One side is as likely as not by chance alone, so a side needs more.</summary>
    private const double SideWorthNaming = 0.85;

    private const int MostRegionsListed = 4;
    private const double LeastListed = 0.02;

    public string Text => Probability is { } known ? $"{Place} ({Wording.Chance(known)})" : Place;

    public static Answer For(Focus focus)
    {
        return focus switch
        {
            { Distribution: Distribution.None, Spikes.Count: 0 } => new(Fineness.NoDischarge, "no clear response"),
            { Distribution: Distribution.None } => new(Fineness.NoDischarge, "no discharge"),
            { Distribution: Distribution.Generalized } => new(Fineness.Generalized, "generalized"),
            { Odds: { } odds } => Finest(odds, focus.FocalProbability),
            { Side: { } side } => new(
                Fineness.Unweighed,
                $"{SideName(side)} by {focus.Estimates[0].Method}, which gives no probability"
            ),
            _ => new(Fineness.Unlocalized, "cannot be localized"),
        };
    }

    /// <summary>For one of the focus's sources. A method without probabilities is left its own best point.</summary>
    public static Answer For(Focus focus, EstimatedSource source, PlacedHead head)
    {
        PlaceOdds? odds = source == focus.Sources[0] ? focus.Odds : source.Odds;
        return odds is null
            ? new(Fineness.Unweighed, Wording.Place(head, source.Position))
            : Finest(odds, focus.FocalProbability);
    }

    /// <param name="focal">The probability that the discharge is focal at all.</param>
    private static Answer Finest(PlaceOdds odds, double focal)
    {
        if (odds.Sublobes is [var sublobe, ..] && focal * sublobe.Probability >= WorthNaming)
        {
            return new(Fineness.Sublobe, SublobeName(sublobe.Name), focal * sublobe.Probability);
        }

        if (odds.Lobes is [var lobe, ..] && focal * lobe.Probability >= WorthNaming)
        {
            return new(Fineness.Lobe, $"{lobe.Name} lobe", focal * lobe.Probability);
        }

        double onOneSide = focal * Math.Max(odds.Left, 1 - odds.Left);
        if (onOneSide >= SideWorthNaming)
        {
            return new(Fineness.Side, SideName(odds.Left > 0.5 ? Side.Left : Side.Right), onOneSide);
        }

        return focal * odds.NearMidline >= WorthNaming
            ? new(Fineness.Side, SideName(Side.Midline), focal * odds.NearMidline)
            : new(Fineness.Unlocalized, "cannot be localized");
    }

    /// <summary>Such as "left temporal 93%, left frontal 5%".</summary>
    public static string Listed(IEnumerable<RegionProbability> regions) =>
        string.Join(", ", regions.Select(region => $"{region.Name} {Wording.Chance(region.Probability)}"));

    /// <summary>The likeliest places. Like the answer's own probability, theirs allow for a generalized discharge.</summary>
    /// <param name="ifFocal">Their probabilities if the discharge is focal, likeliest first.</param>
    public static IEnumerable<RegionProbability> Likeliest(Focus focus, IEnumerable<RegionProbability> ifFocal)
    {
        return ifFocal
            .Select(region => region with { Probability = focus.FocalProbability * region.Probability })
            .Where(region => region.Probability >= LeastListed)
            .Take(MostRegionsListed);
    }

    /// <summary>The same, and then the chance that it is in no lobe, so that the list adds up.</summary>
    public static IEnumerable<RegionProbability> LikeliestLobes(Focus focus, IReadOnlyList<RegionProbability> ifFocal)
    {
        double generalized = focus.GeneralizedProbability ?? 0;
        IEnumerable<RegionProbability> lobes = Likeliest(focus, ifFocal);
        return ifFocal.Count > 0 && generalized >= LeastListed ? lobes.Append(new("generalized", generalized)) : lobes;
    }

    private static string SideName(Side side) =>
        side switch
        {
            Side.Left => "left hemisphere",
            Side.Right => "right hemisphere",
            _ => "near the midline",
        };

    /// <summary>Most names are adjectives, and need a noun to stand alone.</summary>
    private static string SublobeName(string name)
    {
        string[] nouns = ["pole", "insula", "operculum", "cingulate"];
        return nouns.Any(noun => name.EndsWith(noun, StringComparison.Ordinal)) ? name : $"{name} region";
    }
}
