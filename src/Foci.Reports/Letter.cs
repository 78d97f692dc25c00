using Foci.Inverse;
using Foci.Reports.Html;
using Foci.Workflows;

namespace Foci.Reports;

/// <summary>A result in a few whole sentences that can stand in a letter, without the report around them.</summary>
internal static class Letter
{
    private const int MostEpisodes = 3;
    private const int MostFoci = 4;

    /// <summary>A routine EEG lasts 20 minutes or more.</summary>
    private const double RoutineSeconds = 20 * 60;

    public static string Text(AnalysisResult result) => string.Join(' ', Sentences(result));

    private static IEnumerable<string> Sentences(AnalysisResult result)
    {
        double seconds = Findings.AnalyzedSeconds(result);
        string what = seconds > 0 ? $"{Wording.Duration(seconds)} of" : "a stored average on";
        yield return $"Foci analyzed {what} {QualitySection.Channels(Findings.UsedChannels(result))} in {QualitySection.HeadOf(result)}.";
        foreach (string sentence in AboutEpisodes(result).Concat(AboutFoci(result)).Concat(Comparisons(result)))
        {
            yield return sentence;
        }

        if (result.LeadFaults.Count > 0)
        {
            yield return "Some electrodes seem to be swapped or bridged, which could change this answer.";
        }

        yield return "This is an automatic research result, and needs a reader's review.";
    }

    private static IEnumerable<string> AboutEpisodes(AnalysisResult result)
    {
        if (result.Episodes.Count == 0)
        {
            return [];
        }

        string Describe(Episode episode)
        {
            string start =
                $"{Wording.Capital(episode.Name)}, {EpisodeWording.Span(result, episode)}, shows {EpisodeWording.Rhythm(episode)}";
            return episode.Onset is { } onset ? $"{start}; its onset {Place(onset)}." : $"{start}.";
        }

        string count = Wording.Count(result.Episodes.Count, "stretch", "stretches");
        string verb = result.Episodes.Count == 1 ? "is" : "are";
        IEnumerable<string> described = result
            .Episodes.Where(episode => episode.Onset is not null)
            .Take(MostEpisodes)
            .Select(Describe);
        return [$"{count} {verb} to be reviewed as possible seizure activity.", .. described];
    }

    /// <summary>They come last, since they name both episodes and foci.</summary>
    private static IEnumerable<string> Comparisons(AnalysisResult result) =>
        IsCompared(result) ? EpisodeAgreement.Sentences(result) : [];

    private static bool IsCompared(AnalysisResult result) =>
        result.Episodes.Count > 1 || (result.Episodes.Count == 1 && result.Foci.Count > 0);

    private static IEnumerable<string> AboutFoci(AnalysisResult result)
    {
        if (result.Foci.Count == 0)
        {
            yield return "No focus of spikes was found, which does not rule out epilepsy.";
            if (Findings.AnalyzedSeconds(result) < RoutineSeconds)
            {
                yield return "The recording is shorter than a routine one.";
            }
        }

        foreach (Focus focus in result.Foci.Take(MostFoci))
        {
            yield return AboutFocus(result, focus);
        }

        if (result.Foci.Count > MostFoci)
        {
            yield return $"The report has {Wording.Count(result.Foci.Count - MostFoci, "further group")}.";
        }

        if (result.Foci.Count > 1 && EventList.SidesSentence(result) is { } sides)
        {
            yield return sides;
        }

        if (result.IsolatedSpikes.Count > 0)
        {
            yield return $"{Wording.Count(result.IsolatedSpikes.Count, "isolated sharp transient")} may be worth a look.";
        }
    }

    private static string AboutFocus(AnalysisResult result, Focus focus)
    {
        string events = Wording.Events(result, focus);
        string subject = focus.Spikes.Count == 0 ? "The response" : "The discharge";
        if (focus.Distribution == Distribution.None)
        {
            return $"Nothing stands out from the background in {Wording.Title(focus)} ({events}).";
        }

        string name = result.Foci.Count > 1 || IsCompared(result) ? $" called {focus.Name}" : "";
        bool isPlaced = Answer.For(focus).Fineness >= Fineness.Side;
        string area =
            isPlaced && focus.Sources is [{ Extent: { } extent }, ..] ? $" It involves {Wording.Area(extent)}." : "";
        IEnumerable<string> further = focus
            .Sources.Skip(1)
            .Select(source => Answer.For(focus, source, result.Head).Text);
        string others =
            focus.Estimates[0].TestsOrder && focus.Sources.Count > 1
                ? $" Further sources: {string.Join("; ", further)}."
                : "";
        string ictal = focus.IsPeriIctal ? " It may be a part of an episode, and is then no independent evidence." : "";
        return $"{subject}{name} ({events}) {Place(focus)}.{area}{others}{ictal}";
    }

    private static string Place(Focus focus)
    {
        var answer = Answer.For(focus);
        string chance = $"with a probability of {Wording.Chance(answer.Probability ?? 0)}";
        string preposition = answer.Place.StartsWith("near", StringComparison.Ordinal) ? "" : "the ";
        return answer.Fineness switch
        {
            Fineness.Generalized => "is generalized",
            Fineness.Sublobe when focus.Lobes is [var lobe, ..] =>
                $"comes from the {lobe.Name} lobe with a probability of {Wording.Chance(focus.FocalProbability * lobe.Probability)}, and from the {answer.Place} with one of {Wording.Chance(answer.Probability ?? 0)}",
            Fineness.Lobe => $"comes from the {answer.Place}, {chance}",
            Fineness.Side => $"comes from {preposition}{answer.Place}, {chance}; the lobe is uncertain",
            Fineness.Unweighed => $"is placed {(preposition == "" ? "" : "in the ")}{answer.Place}",
            _ => "cannot be localized",
        };
    }
}
