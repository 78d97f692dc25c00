using Foci.Anatomy;
using Foci.Inverse;
using Foci.Reports.Figures;
using Foci.Workflows;
using static System.FormattableString;

namespace Foci.Reports.Html;

/// <summary>The sources of a focus or an onset as the first page shows them.</summary>
internal sealed class SourceViews(PlacedHead head, HeadImage image, Focus focus, Scene scene)
{
    public const int MostPictured = 3;

    public SourceView[] All() => [.. focus.Sources.Take(MostPictured).Select(Describe)];

    private static Bar ToBar(RegionProbability region) =>
        new(region.Name, Wording.Chance(region.Probability), (int)Math.Round(100 * region.Probability));

    private SourceView Describe(EstimatedSource source, int number)
    {
        string? place =
            focus.Sources.Count > 1 ? Invariant($"Source {number + 1}: {Answer.For(focus, source, head).Text}") : null;
        IReadOnlyList<RegionProbability> lobes = number == 0 ? focus.Lobes : source.Odds?.Lobes ?? [];
        return new(
            place,
            [.. Answer.LikeliestLobes(focus, lobes).Select(ToBar)],
            [.. Facts(source, number)],
            SliceFigure.Draw(image, scene, scene.Centers[number]),
            ExtentFigure.Draw(head, source)
        );
    }

    private IEnumerable<string> Facts(EstimatedSource source, int number)
    {
        IReadOnlyList<RegionProbability> regions = number == 0 ? focus.Sublobes : source.Odds?.Sublobes ?? [];
        if (regions.Count > 0)
        {
            bool isMesial = regions[0].Name.EndsWith("mesial temporal", StringComparison.Ordinal);
            string caution = isMesial ? " From outside the head, mesial and basal cortex are hard to tell apart." : "";
            yield return $"Regions: {Answer.Listed(Answer.Likeliest(focus, regions))}.{caution}";
        }

        if (source.Extent is { } extent)
        {
            yield return $"Extent: {Wording.Area(extent)}.";
        }

        string region = source.Confidence is { } known
            ? $"It lies within a region of {Wording.Volume(known)} with a probability of {Wording.Percent(known.Level)}."
            : "The method gives no confidence region.";
        yield return $"Centre: {Wording.Coordinates(head, source.Position)}. {region}";
        foreach (string sentence in OverlayFindings.Sentences(head, source))
        {
            yield return sentence;
        }
    }
}
