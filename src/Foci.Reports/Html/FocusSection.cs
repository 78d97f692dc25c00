using Foci.Anatomy;
using Foci.Inverse;
using Foci.Inverse.Scan;
using Foci.Reports.Figures;
using Foci.Workflows;
using static System.FormattableString;

namespace Foci.Reports.Html;

/// <summary>What the report says and shows of one focus.</summary>
internal sealed class FocusSection(AnalysisResult result, HeadImage image, int index)
{
    private const int MostSourcesPictured = SourceViews.MostPictured;

    public Focus Focus { get; } = result.Foci[index];

    public FocusScenes Scenes { get; } = new(result.Head, result.Foci[index]);

    public FocusSignals Signals { get; } = new(result.Head, result.Foci[index]);

    private PlacedHead Head => result.Head;

    public FocusView View() =>
        new(
            Card(),
            Signals.Traces(),
            Signals.TracesKey(),
            [.. Signals.Others()],
            [
                .. SourceTable(),
                .. OverlayPart.Compare(Head, image, Scenes.Answer, Focus.Sources),
                .. Methods(),
                .. Focus.Statistics.Zip(Scenes.Statistics, StatisticOf),
            ],
            [.. OrderMaps()]
        );

    private Card Card()
    {
        bool IsAboutItsMarks(RunWarning warning) =>
            warning.Kind == WarningKind.Marks && warning.Subject is not null && warning.Subject == Focus.Label;

        string[] checks =
        [
            .. Focus.Doubts,
            .. result.WarningEntries.Where(IsAboutItsMarks).Select(warning => warning.Message),
        ];
        string answer = Wording.Capital(Answer.For(Focus).Text);
        return new(
            Wording.Title(Focus),
            Invariant($"focus-{index + 1}"),
            Palette.Category(index).ToString(),
            answer,
            [.. Facts()],
            checks
        )
        {
            Remarks = [.. ((string?[])[Wording.Remark(Focus), Wording.ResponseWindow(Focus)]).OfType<string>()],
            Sources = new SourceViews(Head, image, Focus, Scenes.Answer).All(),
            Waves = Signals.Waves(),
            Map = Signals.PeakMap(),
        };
    }

    private IEnumerable<string> Facts()
    {
        yield return Wording.Events(result, Focus);
        IEnumerable<string> electrodes = Focus.Spikes.Select(spike => spike.Electrode).OfType<string>();
        if (electrodes.GroupBy(name => name).MaxBy(alike => alike.Count()) is { } commonest)
        {
            yield return $"most often largest at {commonest.Key}";
        }

        if (Focus.Sources.Count > 1 || !Focus.Estimates[0].TestsOrder)
        {
            yield return Wording.Order(Focus.Estimates[0]);
        }

        if (Focus.PValue is { } p)
        {
            yield return $"so many like events by chance: {Wording.PValue(p)}";
        }
    }

    /// <summary>Spikes that were placed on the grid can share a point, which is no sign that they agree more closely than its step.</summary>
    private string Scatter()
    {
        SourceSpace grid = Focus.Problem.Sources;
        bool onGrid = Focus
            .Spikes.Take(1)
            .Any(spike => spike.Position is { } position && grid.Points.Contains(position));
        if (Findings.Scatter(Focus) is not { } scatter)
        {
            return "";
        }

        double reachMm = Math.Max(scatter.Millimeters, onGrid ? grid.Spacing.Millimeters : 0);
        return Invariant($" Half the single spikes lie within {Math.Ceiling(reachMm):0} mm of their centre.");
    }

    private string[] Row(string name, EstimatedSource source) =>
        [
            name,
            Wording.Milliseconds(Focus.Problem.TimeOf(source.PeakSample)),
            Wording.Place(Head, source.Position),
            Wording.Coordinates(Head, source.Position),
            $"{Wording.Figure(1e9 * source.PeakMoment.Norm)} nAm",
            Wording.Percent(source.FieldExplained ?? source.GoodnessOfFit),
            source.Confidence is null ? "–" : Wording.Confidence(source),
            source == Focus.Sources.ElementAtOrDefault(0) || Focus.Sources.Count == 0
                ? "–"
                : Invariant($"{source.Position.DistanceTo(Focus.Sources[0].Position).Millimeters:0} mm"),
        ];

    private Table TableOf(string first, IEnumerable<(string Name, IReadOnlyList<EstimatedSource> Sources)> groups) =>
        new(
            [first, "Time", "Best point", "Position", "Moment", "Fit", "Confidence", "From source 1"],
            [
                .. groups.SelectMany(group =>
                    group.Sources.Select(
                        (source, number) =>
                            Row(group.Sources.Count > 1 ? Invariant($"{group.Name}, {number + 1}") : group.Name, source)
                    )
                ),
            ]
        );

    private IEnumerable<Part> SourceTable()
    {
        if (Focus.Sources.Count == 0)
        {
            yield break;
        }

        string phases =
            Focus.HalfRise.Count > 0
                ? " By its peak a spike may have spread; the source at half-rise is nearer its onset, but has more noise."
                : "";
        yield return new("Sources", $"{Wording.Extent(Head, Focus.Sources[0])}{Scatter()}{phases}".Trim())
        {
            Table = TableOf(
                "Fitted to",
                [("Whole window", Focus.Sources), ("Half-rise", Focus.HalfRise), ("Peak", Focus.Peak)]
            ),
            WidePictures = [.. OnTheCortex()],
        };
    }

    private IEnumerable<Picture> OnTheCortex()
    {
        Scene scene = Scenes.Answer;
        if ((scene.Map is not null || scene.Regions.Count > 0) && Head.Anatomy?.Cortex is { } cortex)
        {
            string shown = scene.Map is null ? "within the confidence region, in blue" : "in the colours of the map";
            yield return new(
                SurfaceFigure.Cortex(cortex.Folded, scene),
                $"The cortex {shown}. Deep and medial cortex is hidden."
            );
        }
    }

    private IEnumerable<Part> OrderMaps() =>
        Focus
            .Estimates.OfType<DipoleMaps>()
            .Take(Focus.Distribution == Distribution.Generalized ? 0 : 1)
            .Select(maps => new Part(
                $"{Wording.Title(Focus)}: how many sources",
                $"Each map shows where a source is likely if there are that many; {Wording.Order(maps)}. {maps.Rule}"
            )
            {
                Pictures =
                [
                    .. Scenes.Orders.SelectMany(order => OrderPictures(order.Map, order.Scene, maps.Sources.Count)),
                ],
            });

    private IEnumerable<Picture> OrderPictures(OrderMap order, Scene scene, int supported)
    {
        string test = $"best F {Wording.Figure(order.BestF)}, threshold {Wording.Figure(order.Threshold)}";
        string verdict = (order.Order - supported) switch
        {
            0 => "the answer",
            > 0 => "not supported",
            _ => "too few",
        };
        return scene.Centers.Count == 0
            ? [new(null, $"{scene.Name}: blank ({test}).")]
            : scene.Centers.Select(
                (center, peak) =>
                    new Picture(
                        SliceFigure.Draw(image, scene, center),
                        $"{scene.Name}{(scene.Centers.Count > 1 ? Invariant($", peak {peak + 1}") : "")}: {verdict} ({test})."
                    )
            );
    }

    private IEnumerable<Part> Methods()
    {
        if (Focus.Estimates.Count > 1)
        {
            yield return new(
                "Methods side by side",
                "The same average, noise and head for each. Slices pass through each method's strongest source."
            )
            {
                Table = TableOf(
                    "Method",
                    Focus.Estimates.Select(estimate =>
                        (
                            estimate.Method,
                            (IReadOnlyList<EstimatedSource>)[.. estimate.Sources.Take(MostSourcesPictured)]
                        )
                    )
                ),
                Pictures =
                [
                    .. Focus.Estimates.Zip(Scenes.Estimates, (estimate, scene) =>
                        new Picture(
                            scene.Centers.Count == 0 ? null : SliceFigure.Draw(image, scene, scene.Centers[0]),
                            $"{estimate.Method}: {(estimate.Sources.Count == 0 ? "no source" : Wording.Place(Head, estimate.Sources[0].Position))}"
                        )
                    ),
                ],
            };
        }
    }

    private Part StatisticOf(FocusStatistic statistic, Scene scene) =>
        new(statistic.Title, statistic.Summary)
        {
            Table =
                statistic.Figures.Count == 0
                    ? null
                    : new(
                        [.. statistic.Figures.Keys.Select(key => key.Replace('_', ' '))],
                        [
                            [.. statistic.Figures.Values.Select(Wording.Figure)],
                        ]
                    ),
            Pictures =
            [
                .. scene
                    .Centers.Take(MostSourcesPictured)
                    .Select(center => new Picture(SliceFigure.Draw(image, scene, center), "")),
                .. statistic.Curve is var (x, y, points)
                    ?
                    [
                        new Picture(
                            new Plot(statistic.Title, x, y, [new("", points, Palette.Category(0))])
                            {
                                Height = 200,
                            }.Draw(),
                            ""
                        ),
                    ]
                    : (Picture[])[],
            ],
        };
}
