using System.Text;
using Foci.Reports;
using Foci.Reports.Html;
using static System.FormattableString;

namespace Foci.Validation;

internal sealed record StudyResult(string Name, string Title, IReadOnlyList<StudySection> Sections);

/// <summary>A study's tables as Markdown, aligned so that they also read well on a terminal.</summary>
internal static class StudyText
{
    private const int WidestColumn = 72;

    public static string Markdown(StudyResult study)
    {
        var text = new StringBuilder($"# {study.Title} ({study.Name})\n\n");
        foreach (StudySection section in study.Sections)
        {
            text.Append("## ").Append(section.Title).Append("\n\n").Append(section.Method).Append("\n\n");
            if (TableOf(section) is { } table)
            {
                AppendTable(text, table);
            }
        }

        return text.ToString();
    }

    public static Table? TableOf(StudySection section)
    {
        if (section.Rows.Count == 0)
        {
            return null;
        }

        StudyColumns columns = section.Columns;
        bool hasTolerances = section.Rows.Any(row => row.Tolerance is not null);
        string[] Peer(string? cell) => columns.Peer is null ? [] : [cell ?? ""];
        string[] Allowed(string? cell) => hasTolerances ? [cell ?? ""] : [];
        string[] Cells(StudyRow row) =>
            [row.Quantity, row.Published, row.Ours, .. Peer(row.Peer), .. Allowed(row.Tolerance), VerdictOf(row)];
        string[] head =
        [
            columns.Quantity,
            columns.Published,
            columns.Ours,
            .. Peer(columns.Peer),
            .. Allowed("Tolerance"),
            "Verdict",
        ];
        return new(head, [.. section.Rows.Select(Cells)]);
    }

    public static string Tally(IEnumerable<StudyResult> studies, StudyOptions options)
    {
        StudyRow[] rows = [.. studies.SelectMany(study => study.Sections).SelectMany(section => section.Rows)];
        Verdict[] verdicts = [.. rows.Select(row => row.Verdict).OfType<Verdict>()];
        bool[] targets = [.. rows.Where(row => row.Verdict is null).Select(row => row.Holds).OfType<bool>()];
        List<string> sentences = [];
        if (verdicts.Length > 0)
        {
            sentences.Add(PaperTally(verdicts));
        }

        if (targets.Length > 0 || verdicts.Length == 0)
        {
            sentences.Add(TargetTally(targets));
        }

        sentences.Add(Invariant($"Seed {options.Seed}."));
        if (options.Quick)
        {
            sentences.Add("This was a quick run, whose figures are rough; leave out --quick for the full ones.");
        }

        return string.Join(' ', sentences);
    }

    private static string PaperTally(Verdict[] verdicts)
    {
        string Counted(Verdict kind) =>
            Invariant($"{verdicts.Count(verdict => verdict == kind)} {Name(kind).ToLowerInvariant()}");
        string counts = string.Join(", ", Enum.GetValues<Verdict>().Select(Counted));
        return $"{Wording.Count(verdicts.Length, "published figure")}: {counts}.";
    }

    private static string TargetTally(bool[] targets)
    {
        int held = targets.Count(holds => holds);
        string comparisons = Wording.Count(targets.Length, "comparison");
        return Invariant($"{comparisons}: {held} borne out, {targets.Length - held} short.");
    }

    private static string VerdictOf(StudyRow row) =>
        row switch
        {
            { Verdict: { } verdict } => Name(verdict),
            { Holds: true } => "holds",
            { Holds: false } => "SHORT",
            _ => "",
        };

    private static string Name(Verdict verdict) =>
        verdict switch
        {
            Verdict.Reproduced => "reproduced",
            Verdict.Better => "better",
            Verdict.Worse => "WORSE",
            _ => "not comparable",
        };

    private static void AppendTable(StringBuilder text, Table table)
    {
        static string[] Escaped(IEnumerable<string> row) =>
            [.. row.Select(cell => cell.Replace("|", "\\|", StringComparison.Ordinal))];

        List<string[]> rows = [Escaped(table.Head), .. table.Rows.Select(Escaped)];
        int Width(int column) => Math.Min(WidestColumn, rows.Max(row => row[column].Length));
        int[] widths = [.. Enumerable.Range(0, table.Head.Count).Select(Width)];
        rows.Insert(1, [.. widths.Select(width => new string('-', width))]);
        foreach (string[] row in rows)
        {
            IEnumerable<string> padded = row.Zip(widths, (cell, width) => cell.PadRight(width));
            text.Append("| ").AppendJoin(" | ", padded).Append(" |\n");
        }

        text.Append('\n');
    }
}
