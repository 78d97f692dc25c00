using System.Collections;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Foci.Anatomy;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Discharges;
using Foci.Inverse.Scan;
using Foci.Workflows;

namespace Foci.Reports;

/// <summary>result.json, as docs/results.md describes it. Keys may be added; none is removed or changed within a format.</summary>
internal static class ResultJson
{
    public const int Format = 1;
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Version { get; } = typeof(RunLog).Assembly.GetName().Version!.ToString(3);

    public static string Serialize(AnalysisResult result) =>
        new JsonObject
        {
            ["format"] = Format,
            ["version"] = Version,
            ["input"] = InputJson.Describe(result),
            ["options"] = Value(result.Options.ToDictionary()),
            ["warnings"] = Value(result.Warnings),
            ["summary"] = Letter.Text(result),
            ["foci"] = List(result.Foci.Select(focus => FocusOf(result, focus))),
            ["isolated_spike_times_s"] = Times(result.IsolatedSpikes),
            ["events"] = EventList.ToJson(result),
            ["events_by_side"] = EventList.SidesToJson(result),
            ["episodes"] = EpisodeJson.Episodes(result),
            ["overlays"] = OverlayFindings.ToJson(result.Head),
            ["no_focus_reason"] = result.NoFocusReason,
            ["map_frame"] = result.Head.ImageFrameName(),
            ["analyzed_s"] = Value(result.Analyzed.Select(part => (double[])[part.Start, part.End])),
            ["channels"] = new JsonObject
            {
                ["used"] = Value(Findings.UsedChannels(result).Select(channel => channel.Label)),
                ["dropped"] = List(
                    result.DroppedChannels.Select(channel => new JsonObject
                    {
                        ["label"] = channel.Label,
                        ["reason"] = channel.Reason,
                    })
                ),
            },
            ["lead_faults"] = List(
                result.LeadFaults.Select(fault => new JsonObject
                {
                    ["kind"] = Word(fault.Kind),
                    ["electrodes"] = List([fault.First, fault.Second]),
                })
            ),
            ["agreement"] = List(
                result.Agreements.Select(agreement => new JsonObject
                {
                    ["label"] = agreement.Label,
                    ["marks"] = agreement.Marks,
                    ["found"] = agreement.Found,
                    ["unmarked"] = agreement.Unmarked,
                })
            ),
        }.ToJsonString(Readable) + "\n";

    private static JsonObject FocusOf(AnalysisResult result, Focus focus)
    {
        string folder = FocusFiles.FolderOf(focus, 0);
        var phases = new JsonObject();
        foreach ((string key, string prefix, IReadOnlyList<EstimatedSource> sources) in FocusFiles.Phases(focus))
        {
            phases[key] = Sources(result.Head, focus.Problem, sources, folder, prefix);
        }

        var entry = new JsonObject
        {
            ["name"] = focus.Name,
            ["label"] = focus.Label,
            ["spike_times_s"] = Times(focus.Spikes),
            ["p_value"] = Number(focus.PValue),
            ["answer"] = Answer.For(focus).Text,
            ["distribution"] = Word(focus.Distribution),
            ["presence_p_value"] = Number(focus.Reading?.Presence.PValue, 6),
            ["generalized_probability"] = Number(focus.Reading?.Generalized, 4),
            ["doubts"] = Value(focus.Doubts),
            ["side"] = Word(focus.Side),
            ["pattern"] = focus.FrequencyHz is null ? "sporadic" : "periodic",
            ["frequency_hz"] = Number(focus.FrequencyHz, 2),
            ["lobes"] = Regions(focus.Lobes),
            ["sublobes"] = Regions(focus.Sublobes),
            ["responses"] = List(focus.Responses.Select(ResponseOf)),
            ["rate_per_min"] = Number(Findings.RatePerMinute(result, focus), 4),
            ["scatter_mm"] = Number(Findings.Scatter(focus)?.Millimeters, 2),
            ["trials"] = focus.Problem.Average.TrialCount,
            ["window_ms"] = List([
                Milliseconds(focus.Problem, 0),
                Milliseconds(focus.Problem, focus.Problem.Data.Columns - 1),
            ]),
        };
        AddEstimate(entry, result.Head, focus, 0);
        entry["phases"] = phases;
        entry["points"] = FocusFiles.Points(focus);
        entry["other_methods"] = List(
            Enumerable.Range(1, focus.Estimates.Count - 1).Select(index => AddEstimate([], result.Head, focus, index))
        );
        entry["statistics"] = List(focus.Statistics.Select(statistic => StatisticOf(focus, statistic)));
        return entry;
    }

    private static JsonObject AddEstimate(JsonObject entry, PlacedHead head, Focus focus, int index)
    {
        SourceEstimate estimate = focus.Estimates[index];
        string folder = FocusFiles.FolderOf(focus, index);
        entry["method"] = estimate.Method;
        entry["order"] = estimate.Sources.Count;
        entry["sources"] = Sources(head, focus.Problem, estimate.Sources, folder, "");
        entry["scan"] = estimate is DipoleMaps maps ? ScanOf(maps, focus.Problem, folder) : null;
        entry["map"] = estimate.Map is null ? null : FocusFiles.Map(folder);
        entry["values"] = estimate.Values is null ? null : FocusFiles.Values(folder);
        entry["values_unit"] = estimate.Values is null ? null : estimate.Unit;
        entry["details"] = Value(estimate.Details.ToDictionary());
        return entry;
    }

    private static JsonObject ScanOf(DipoleMaps maps, InverseProblem problem, string folder) =>
        new()
        {
            ["points"] = problem.Sources.Points.Count,
            ["combinations"] = maps.Combinations,
            ["seconds"] = Number(maps.Seconds, 6),
            ["rule"] = maps.Rule,
            ["orders"] = List(
                maps.Orders.Select(order => new JsonObject
                {
                    ["order"] = order.Order,
                    ["best_f"] = Number(order.BestF, 4),
                    ["threshold"] = Number(order.Threshold, 4),
                    ["best_set_head_mm"] = List(
                        order.BestSet.Select(point => Triple(problem.Sources.Points[point].Millimeters))
                    ),
                    ["peaks_head_mm"] = List(
                        order.Peaks.Select(point => Triple(problem.Sources.Points[point].Millimeters))
                    ),
                    ["map"] = FocusFiles.Order(folder, order),
                })
            ),
        };

    public static JsonArray Sources(
        PlacedHead head,
        InverseProblem problem,
        IReadOnlyList<EstimatedSource> sources,
        string folder,
        string prefix
    ) =>
        List(
            sources.Select(
                (source, index) =>
                    new JsonObject
                    {
                        ["head_mm"] = Triple(source.Position.Millimeters),
                        ["mri_mm"] = Triple(head.ToMri(source.Position)?.Millimeters),
                        ["mni_mm"] = Triple(head.ToMni(source.Position)?.Millimeters),
                        ["region"] = head.RegionAt(source.Position),
                        ["side"] = Findings.Side(head, source.Position),
                        ["time_ms"] = Milliseconds(problem, source.PeakSample),
                        ["moment_nam"] = Number(1e9 * source.PeakMoment.Norm),
                        ["orientation_head"] = Triple(source.PeakMoment.Unit),
                        ["goodness_of_fit"] = Number(source.GoodnessOfFit, 6),
                        ["field_explained"] = Number(source.FieldExplained, 4),
                        ["extent"] = ExtentOf(source.Extent, FocusFiles.Extent(folder, index)),
                        ["confidence"] = RegionOf(source.Confidence, FocusFiles.Confidence(folder, prefix, index)),
                    }.WithOverlays(head, source)
            )
        );

    public static JsonArray Regions(IEnumerable<RegionProbability> regions) =>
        List(
            regions.Select(region => new JsonObject
            {
                ["name"] = region.Name,
                ["probability"] = Number(region.Probability, 4),
            })
        );

    public static string? Word(Enum? value) =>
        value is null ? null : JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private static JsonObject ResponseOf(Response response) =>
        new()
        {
            ["peak_ms"] = Number(1000 * response.Peak, 4),
            ["window_ms"] = List([Number(1000 * response.Window.Start, 4), Number(1000 * response.Window.End, 4)]),
        };

    private static JsonObject? ExtentOf(SourceExtent? extent, string map) =>
        extent is null
            ? null
            : new()
            {
                ["area_cm2"] = Number(extent.AreaCm2, 1),
                ["area_range_cm2"] = List([Number(extent.LeastCm2, 1), Number(extent.MostCm2, 1)]),
                ["map"] = map,
            };

    private static JsonObject? RegionOf(ConfidenceRegion? region, string map) =>
        region is null
            ? null
            : new()
            {
                ["level"] = Number(region.Level),
                ["volume_cm3"] = Number(region.VolumeCm3, 4),
                ["map"] = map,
            };

    private static JsonObject StatisticOf(Focus focus, FocusStatistic statistic) =>
        new()
        {
            ["name"] = statistic.Key,
            ["summary"] = statistic.Summary,
            ["figures"] = Value(statistic.Figures.ToDictionary()),
            ["map"] = statistic.Map is null ? null : FocusFiles.StatisticMap(focus, statistic),
            ["regions"] = List(
                statistic.Regions.Select(
                    (region, index) =>
                        RegionOf(
                            region,
                            FocusFiles.Confidence(
                                FocusFiles.FolderOf(focus, 0),
                                FocusFiles.StatisticPrefix(statistic),
                                index
                            )
                        )
                )
            ),
            ["curve"] = Value(statistic.Curve?.Points.Select(point => (double[])[point.X, point.Y])),
        };

    private static JsonArray Times(IEnumerable<SpikeEvent> spikes) =>
        List(spikes.Select(spike => Number(spike.TimeSeconds, 6)));

    private static JsonValue? Milliseconds(InverseProblem problem, int sample) =>
        Number(1000 * problem.TimeOf(sample), 4);

    public static JsonArray? Triple(Vec3? vector) =>
        vector is { } known ? List([Number(known.X, 4), Number(known.Y, 4), Number(known.Z, 4)]) : null;

    public static JsonArray List(IEnumerable<JsonNode?> items) => new([.. items]);

    /// <summary>JSON has no infinity and no NaN, so those are null. Adding zero turns −0 into 0.</summary>
    public static JsonValue? Number(double? value, int? decimals = null)
    {
        if (value is not { } known || !double.IsFinite(known))
        {
            return null;
        }

        double rounded = decimals is { } places ? Math.Round(known, places) : known;
        return JsonValue.Create(rounded + 0.0);
    }

    private static JsonNode? Value(object? value) =>
        value switch
        {
            null => null,
            bool flag => flag,
            string text => text,
            int or long => Convert.ToInt64(value, CultureInfo.InvariantCulture),
            double or float or decimal => Number(Convert.ToDouble(value, CultureInfo.InvariantCulture)),
            IDictionary entries => new JsonObject(
                entries.Keys.Cast<string>().Select(key => KeyValuePair.Create(key, Value(entries[key])))
            ),
            IEnumerable items => List(items.Cast<object?>().Select(Value)),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture),
        };
}
