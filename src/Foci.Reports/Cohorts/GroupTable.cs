using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Foci.Formats.Bids;

namespace Foci.Reports.Cohorts;

/// <summary>One table for a cohort: a row for each source, or for each focus or recording that has none.</summary>
internal static class GroupTable
{
    public const string Name = "group_foci.tsv";
    public const string PageName = "group.html";

    private static readonly Column[] FixedColumns =
    [
        new("participant_id", "As in the dataset.", row => $"sub-{row.Recording.Participant}"),
        new("recording", "The recording's file name.", row => Path.GetFileName(row.Recording.Name.Path)),
        new("status", "done, no focus, failed or not run.", row => row.Status),
        new("focus", "Strongest evidence first.", row => row.Focus?["name"]),
        new("spikes", "How many spikes the focus has.", row => row.Focus?["spike_times_s"]?.AsArray().Count),
        new("rate_per_min", "Spikes for each minute analyzed.", row => row.Focus?["rate_per_min"]),
        new("p_value", "Of the cluster; n/a for marks.", row => row.Focus?["p_value"]),
        new("order", "How many sources the data support.", row => row.Focus?["order"]),
        new("source", "Counted from 1, strongest first.", row => row.Source?.GetElementIndex() + 1),
        new("side", "left or right.", row => row.Source?["side"]),
        new("region", "The nearest named region.", row => row.Source?["region"]),
        new("mni_x", "mm, to the right.", row => row.Source?["mni_mm"]?[0]),
        new("mni_y", "mm, to the front.", row => row.Source?["mni_mm"]?[1]),
        new("mni_z", "mm, upward.", row => row.Source?["mni_mm"]?[2]),
        new("head_x", "mm in the head frame, toward the right ear.", row => row.Source?["head_mm"]?[0]),
        new("head_y", "mm in the head frame, toward the nasion.", row => row.Source?["head_mm"]?[1]),
        new("head_z", "mm in the head frame, upward.", row => row.Source?["head_mm"]?[2]),
        new("goodness_of_fit", "From 0 to 1.", row => row.Source?["goodness_of_fit"]),
        new("confidence_cm3", "The volume of the 95% confidence region.", row =>
            row.Source?["confidence"]?["volume_cm3"]
        ),
        new("head", "template, sphere, or the participant's own.", row => row.Result?["options"]?["head"]),
        new("warnings", "How many the report lists.", row => row.Result?["warnings"]?.AsArray().Count),
        new("note", "Why it failed, or why there is no focus.", row => row.Note),
    ];

    private static readonly string[] OnPage =
    [
        "participant_id",
        "recording",
        "status",
        "focus",
        "spikes",
        "order",
        "side",
        "region",
        "confidence_cm3",
        "warnings",
        "note",
    ];

    /// <returns>How many recordings have each status.</returns>
    public static KeyValuePair<string, int>[] Write(
        CohortFolder folder,
        IReadOnlyList<BidsRecording> recordings,
        RunLog log
    )
    {
        StepRecord?[] records = [.. recordings.Select(recording => StepRecord.Read(folder.RecordOf(recording)))];
        if (records.All(record => record is null))
        {
            throw new InputException(
                $"{folder.Root} holds no result for these recordings. Run the participant level first."
            );
        }

        if (
            records.Where(record => record?.Status == StepRecord.Done).DistinctBy(record => record!.Options).Count() > 1
        )
        {
            log.Warn(
                "The recordings were not all analyzed with the same options. Each one's status.json lists its own."
            );
        }

        Row[] rows =
        [
            .. recordings
                .Zip(records, (recording, record) => RowsOf(folder, recording, record))
                .SelectMany(found => found),
        ];
        Column[] overlayColumns = [.. MaskNames(rows).SelectMany(OverlayColumns)];
        Column[] columns = [.. FixedColumns, .. overlayColumns];
        Column[] shown = [.. FixedColumns.Where(column => OnPage.Contains(column.Name)), .. overlayColumns];
        string header = string.Join('\t', columns.Select(column => Tsv.Text(column.Name)));
        IEnumerable<string> lines = rows.Select(row =>
            string.Join('\t', columns.Select(column => Cell(column.Value(row))))
        );
        CohortFolder.Write(
            Path.Combine(folder.Root, Name),
            string.Concat(lines.Prepend(header).Select(line => $"{line}\n"))
        );
        CohortFolder.Write(
            Path.Combine(folder.Root, Path.ChangeExtension(Name, "json")),
            CohortFolder.Columns(columns.Select(column => new ColumnMeaning(column.Name, column.Meaning)))
        );
        CohortFolder.Write(Path.Combine(folder.Root, PageName), Page(folder, rows, shown));
        return [.. rows.DistinctBy(row => row.Recording).CountBy(row => row.Status)];
    }

    /// <summary>The overlays that are a mask in any result. A scan gives no figures.</summary>
    private static IEnumerable<string> MaskNames(Row[] rows) =>
        rows.SelectMany(row => row.Result?["overlays"] as JsonArray ?? [])
            .Where(overlay => overlay?["is_mask"]?.GetValueKind() == JsonValueKind.True)
            .Select(overlay => $"{overlay!["name"]}")
            .Distinct();

    private static Column[] OverlayColumns(string name) =>
        [
            new($"{name}_distance_mm", $"From the source to the nearest voxel of '{name}'; 0 inside it.", row =>
                row.Source?["distances_mm"]?[name]
            ),
            new(
                $"{name}_region_covered",
                $"The share of the confidence region that '{name}' covers, from 0 to 1.",
                row => row.Source?["region_covered"]?[name]
            ),
            new($"{name}_extent_covered", $"The share of the source's extent that '{name}' covers, from 0 to 1.", row =>
                row.Source?["extent_covered"]?[name]
            ),
        ];

    private static string Cell(object? value) =>
        value is int || (value as JsonNode)?.GetValueKind() == JsonValueKind.Number ? $"{value}" : Tsv.Text($"{value}");

    private static Row[] RowsOf(CohortFolder folder, BidsRecording recording, StepRecord? record)
    {
        if (record?.Status != StepRecord.Done)
        {
            return
            [
                new(
                    recording,
                    record?.Status == StepRecord.Failed ? "failed" : "not run",
                    record?.Status == StepRecord.Running ? "It was stopped, or is still running." : record?.Error
                ),
            ];
        }

        try
        {
            JsonNode? result = JsonNode.Parse(
                File.ReadAllText(Path.Combine(folder.ResultOf(recording), ResultFolder.ResultName))
            );
            JsonArray foci = result?["foci"]?.AsArray() ?? throw new JsonException("It lists no foci.");
            return foci.Count == 0
                ? [new(recording, "no focus", result["no_focus_reason"]?.ToString(), result)]
                :
                [
                    .. foci.SelectMany(focus =>
                        (focus?["sources"]?.AsArray() ?? [])
                            .DefaultIfEmpty()
                            .Select(source => new Row(recording, "done", null, result, focus, source))
                    ),
                ];
        }
        catch (Exception failure)
            when (failure is IOException or UnauthorizedAccessException or JsonException or InvalidOperationException)
        {
            return
            [
                new(
                    recording,
                    "failed",
                    "Its result.json cannot be read. Delete its result folder, and run the participant level again."
                ),
            ];
        }
    }

    private static string Page(CohortFolder folder, Row[] rows, Column[] shown)
    {
        static string Heading(Column column)
        {
            string meaning = WebUtility.HtmlEncode(column.Meaning);
            string name = WebUtility.HtmlEncode(column.Name.Replace('_', ' '));
            return $"<th title=\"{meaning}\">{name}";
        }

        string Link(Row row)
        {
            string report = Path.Combine(folder.ResultOf(row.Recording), ResultFolder.ReportName);
            string[] parts = Path.GetRelativePath(folder.Root, report).Split(Path.DirectorySeparatorChar);
            return string.Join('/', parts.Select(Uri.EscapeDataString));
        }

        string Cell(Row row, Column column)
        {
            string text = WebUtility.HtmlEncode($"{column.Value(row)}");
            bool isLink = column.Name == "recording" && row.Result is not null;
            return isLink ? $"<td><a href=\"{Link(row)}\">{text}</a>" : $"<td>{text}";
        }

        string Line(Row row) => string.Concat(shown.Select(column => Cell(row, column)));
        return $$"""
            <!doctype html>
            <html lang="en"><meta charset="utf-8"><title>Foci: cohort</title>
            <style>body { font: 15px system-ui, sans-serif; margin: 2em } table { border-collapse: collapse } th, td { padding: .4em .8em; border-bottom: 1px solid #ccc; text-align: left }</style>
            <h1>Foci of the cohort</h1>
            <p>A row for each source. Read a recording's report, and its warnings, before you use its row. Foci is a research tool, not a medical device.</p>
            <table>
            <tr>{{string.Concat(shown.Select(Heading))}}
            {{string.Join('\n', rows.Select(row => $"<tr>{Line(row)}"))}}
            </table>

            """;
    }

    private sealed record Column(string Name, string Meaning, Func<Row, object?> Value);

    private sealed record Row(
        BidsRecording Recording,
        string Status,
        string? Note,
        JsonNode? Result = null,
        JsonNode? Focus = null,
        JsonNode? Source = null
    );
}
