using Foci.Anatomy;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Reports.Figures;
using Foci.Signals;
using Foci.Workflows;
using static System.FormattableString;

namespace Foci.Reports.Html;

/// <summary>What the report says and shows of one episode whose signals were kept.</summary>
internal sealed class EpisodeSection(AnalysisResult result, HeadImage image, Episode episode, EpisodeSignals signals)
{
    private const int MostListedFirst = 6;

    private PlacedHead Head => result.Head;

    /// <summary>For the first page. The marked and the localized come first where there are too many.</summary>
    public static Table? Overview(AnalysisResult result, int most = MostListedFirst)
    {
        string[] Row(Episode listed) =>
            [
                listed.Name,
                When.Text(result, listed.OnsetSeconds),
                Wording.Duration(listed.EndSeconds - listed.OnsetSeconds),
                EpisodeWording.Origin(listed),
                EpisodeWording.Rhythm(listed),
                EpisodeWording.Place(listed),
            ];

        IEnumerable<Episode> chosen = result
            .Episodes.OrderBy(each => each.Onset is null)
            .Take(most)
            .OrderBy(each => each.OnsetSeconds);
        return result.Episodes.Count == 0
            ? null
            : new(["Episode", "Begins", "Lasts", "How found", "Shows", "Onset"], [.. chosen.Select(Row)]);
    }

    /// <summary>Null if the first page lists them all.</summary>
    public static Part? FullList(AnalysisResult result) =>
        result.Episodes.Count > MostListedFirst
            ? new("All episodes", "") { Table = Overview(result, int.MaxValue) }
            : null;

    public EpisodeView View()
    {
        var spectrogram = new Picture(
            SpectrogramFigure.Draw(signals.Spectrogram, new(0, episode.EndSeconds - episode.OnsetSeconds)),
            $"The spectrogram of {signals.TraceName}. Dashed lines mark the episode's start and end."
        );
        return new(Card(), Traces(), [spectrogram], Steps());
    }

    private Card Card()
    {
        string[] facts =
        [
            EpisodeWording.Span(result, episode),
            EpisodeWording.Origin(episode),
            EpisodeWording.Rhythm(episode),
        ];
        var card = new Card(
            episode.Name,
            episode.Name,
            Palette.Episode.ToString(),
            $"Onset: {EpisodeWording.Place(episode)}",
            facts,
            episode.Doubts
        );
        if (episode.Onset is not { } onset)
        {
            return card;
        }

        return card with
        {
            Remarks = Wording.Remark(onset) is { } remark ? [remark] : [],
            Sources = new SourceViews(Head, image, onset, new FocusScenes(Head, onset).Answer).All(),
            Map = new FocusSignals(Head, onset).PeakMap(Invariant($"The rhythm at {episode.FrequencyHz:0.#} Hz")),
        };
    }

    private Picture Traces()
    {
        var subspace = SensorSubspace.FromSensors(Head.Sensors);
        Matrix referenced = subspace.Project(signals.Page.Data);
        Montage[] montages = Montage.All(Head, subspace.Channels, referenced);
        Montage montage = Array.Find(montages, each => each.Name == Montage.Longitudinal) ?? montages[0];
        Interval? imaged = episode.Imaged is { } span
            ? new(span.Start - episode.OnsetSeconds, span.End - episode.OnsetSeconds)
            : null;
        string polarity = montage.Kind == ChannelKind.Eeg ? ", negative up" : "";
        string shade = imaged is null ? "" : " The shaded seconds were localized.";
        return new(
            TraceFigure.ForPage.Draw(montage, signals.Page with { Data = referenced }, imaged),
            $"{montage.Name}{polarity}, 1–40 Hz. Zero is {When.Text(result, episode.OnsetSeconds)}. Left is blue, right orange.{shade}"
        );
    }

    private Part? Steps()
    {
        string[] Row(EpisodeStep step) =>
            [
                Invariant(
                    $"{step.Seconds.Start - episode.OnsetSeconds:0.#} to {step.Seconds.End - episode.OnsetSeconds:0.#} s"
                ),
                Invariant($"{step.FrequencyHz:0.#} Hz"),
                Answer.For(step.Field).Text,
                Answer.Listed(Answer.LikeliestLobes(step.Field, step.Field.Lobes)),
            ];

        return episode.Steps.Count < 2
            ? null
            : new(
                "The first seconds, in steps",
                "A place that moves suggests spread, if it moves farther than it is uncertain."
            )
            {
                Table = new(["From the onset", "Rhythm", "Answer", "Lobes"], [.. episode.Steps.Select(Row)]),
            };
    }
}
