using System.Text.Json;
using Foci.Inverse;
using Foci.Numerics;
using Foci.Reports.Figures;
using Foci.Workflows;
using static System.FormattableString;

namespace Foci.Reports.Html;

/// <summary>report.html: one file that needs no network, with every finding in static figures and the viewer and review on top.</summary>
internal static class ReportPage
{
    public const string NoLibraries =
        "This build of Foci was made without npm, so the report has static figures only: no MRI viewer, and no traces in the review. Install Node.js and build again to get them.";

    // The review's signals give way to keep a page under 15 MB, which mail systems still take.
    private const int MostCharacters = 14_500_000;
    private const int MostForSignals = 8_000_000;
    private const int LeastForSignals = 20_000;

    /// <summary>The first page has room for the onsets of this many episodes. The others' are in their sections.</summary>
    private const int MostOnsetsFirst = 1;

    /// <summary>Below one card, it has room for this many warnings.</summary>
    private const int MostWarningsFirst = 6;

    private static readonly string[] Scripts = ["page.js", "traces.js", "scalp.js", "review.js", "viewer.js"];

    // The default encoder escapes '<', so no text can end the script element that the data lie in.
    private static readonly JsonSerializerOptions Embedded = new(JsonSerializerDefaults.Web);

    public static string Html(AnalysisResult result, WebLibraries? libraries, int mostCharacters = MostCharacters)
    {
        var image = HeadImage.FromHead(result.Head);
        FocusSection[] sections = Workers.Map(result.Foci.Count, index => new FocusSection(result, image, index));
        var content = new Content(result, image, sections, libraries);
        string page = Render(result, content, libraries);
        if (page.Length <= mostCharacters || content.Review is null || libraries is null)
        {
            return page;
        }

        int listOfEvents = Json(ReviewData.Build(result, sections, room: 0))!.Html.Length;
        int signals = content.Review.Html.Length - listOfEvents;
        int room = Math.Max(LeastForSignals, signals - (page.Length - mostCharacters));
        content.Review = Json(ReviewData.Build(result, sections, room));
        return Render(result, content, libraries);
    }

    /// <summary>Renders an empty page, so that the next one finds its code compiled and its templates parsed.</summary>
    public static void WarmUp() =>
        Page.Render(
            "report",
            "",
            new
            {
                Warnings = (string[])[""],
                Quality = (Part[])[new("", "")],
                Review = Json(new { Empty = "" }),
            }
        );

    private static Markup? Json(object? data) => data is null ? null : new(JsonSerializer.Serialize(data, Embedded));

    private static string Render(AnalysisResult result, Content content, WebLibraries? libraries)
    {
        var model = new
        {
            Input = result.InputName,
            Checksum = result.InputSha256,
            Headline = Headline(result),
            Letter = Letter.Text(result),
            result.NoFocusReason,
            Sides = Sides(result),
            Checks = result.LeadFaults.Select(fault => fault.Sentence).ToArray(),
            EpisodeTable = EpisodeSection.Overview(result),
            EpisodeList = EpisodeSection.FullList(result),
            EpisodeNote = EpisodeWording.NoDiagnosis,
            content.Episodes,
            OnsetsFirst = content.Episodes.Length <= MostOnsetsFirst && result.Foci.Count <= 1,
            content.Foci,
            Notes = Notes(result).ToArray(),
            Key = Key(result, content),
            result.Warnings,
            WarningsFirst = result.Foci.Count + result.Episodes.Count <= 1
                && result.Warnings.Count <= MostWarningsFirst,
            Filter = QualitySection.Filter(result),
            Timeline = TimelineFigure.Draw(result),
            content.Quality,
            Options = QualitySection.Options(result),
            References = QualitySection.References(result),
            content.Viewer,
            content.Review,
            Libraries = libraries,
            Scripts = Array.ConvertAll(Scripts, Page.Asset),
        };
        return Page.Render(
            "report",
            result.InputName.Length > 0 ? $"Foci report: {result.InputName}" : "Foci report",
            model
        );
    }

    private static string Headline(AnalysisResult result)
    {
        string onset = result.Episodes is [{ Onset: not null } only] ? $", onset: {EpisodeWording.Place(only)}" : "";
        return result.Episodes.Count == 0
            ? Wording.Headline(result)
            : $"{EpisodeWording.Headline(result)}{onset}. {Wording.Headline(result)}";
    }

    /// <summary>Left and right always, and the others where there are any.</summary>
    private static string[][] Sides(AnalysisResult result)
    {
        SideCounts counts = EventList.CountSides(result);
        (string Name, int Count)[] all =
        [
            ("left", counts.Left),
            ("right", counts.Right),
            ("no clear side", counts.Midline),
            ("generalized", counts.Generalized),
        ];
        IEnumerable<(string Name, int Count)> shown = all.Where((side, index) => index < 2 || side.Count > 0);
        return all.All(side => side.Count == 0)
            ? []
            : [.. shown.Select(side => (string[])[Invariant($"{side.Count:N0}"), side.Name])];
    }

    private static IEnumerable<string> Notes(AnalysisResult result)
    {
        IEnumerable<string> agreements = result.Agreements.Select(Wording.Agreement);
        return result.IsolatedSpikes.Count == 0 ? agreements : agreements.Prepend(Wording.Isolated(result));
    }

    /// <summary>The legend of the slices, for what they hold.</summary>
    private static object Key(AnalysisResult result, Content content)
    {
        IEnumerable<EstimatedSource> sources = result
            .Foci.SelectMany(focus => focus.Sources)
            .Concat(result.Episodes.SelectMany(episode => episode.Sources));
        return new
        {
            Dipoles = sources.Any(),
            Regions = sources.Any(source => source.Confidence is not null),
            content.Dots,
            Frame = Wording.Frame(result.Head),
        };
    }

    /// <summary>The parts that take time to draw, made side by side.</summary>
    private sealed class Content
    {
        public Content(AnalysisResult result, HeadImage image, FocusSection[] sections, WebLibraries? libraries)
        {
            Episode[] shown = [.. result.Episodes.Where(episode => episode.Signals is not null)];
            Foci = new FocusView[sections.Length];
            Episodes = new EpisodeView[shown.Length];
            Dots = sections.Any(section => section.Scenes.Answer.Dots.Count > 0);
            Action DrawFocus(FocusSection section, int index) => () => Foci[index] = section.View();
            Action DrawEpisode(Episode episode, int index) =>
                () => Episodes[index] = new EpisodeSection(result, image, episode, episode.Signals!).View();

            Action[] jobs =
            [
                () => Viewer = libraries is null ? null : Json(ViewerData.Collect(result.Head, image, sections)),
                .. sections.Select(DrawFocus),
                .. shown.Select(DrawEpisode),
                () => Quality = QualitySection.Parts(result, image),
                () => Review = Json(ReviewData.Build(result, sections, libraries is null ? 0 : MostForSignals)),
            ];
            Workers.For(jobs.Length, job => jobs[job]());
        }

        public FocusView[] Foci { get; }

        public EpisodeView[] Episodes { get; }

        public bool Dots { get; }

        public Part[] Quality { get; private set; } = [];

        public Markup? Viewer { get; private set; }

        public Markup? Review { get; set; }
    }
}
