using Foci.Formats.Text;
using Foci.Recordings;

namespace Foci.Formats.Marks;

/// <summary>Marks in a table without a header. A row has a time, perhaps a duration or an end, and a label before or after them.</summary>
internal static class HeaderlessMarks
{
    /// <summary>Where each part stands once a row is tidied.</summary>
    private const int Label = 0;
    private const int Time = 1;
    private const int Second = 2;

    private enum SecondNumber
    {
        Unused,
        Duration,
        End,
    }

    public static IReadOnlyList<Mark> Read(TextTable table, RecordingInfo recording, RunLog log)
    {
        bool hasClocks = table.Rows.Any(row => row.Cells.Any(ClockTime.LooksLikeOne));
        int withTime = table.Rows.Count(row => row.Cells.Any(IsTime));
        int withTimeFirst = table.Rows.Count(row => IsTime(row[0]));
        bool labelLeads = 2 * withTimeFirst < withTime;
        bool IsEvent(TextRow row) => labelLeads ? TimeAfterLabel(row, hasClocks) > 0 : IsTime(row[0]);

        TextRow[] events = [.. table.Rows.SkipWhile(row => !IsEvent(row))];
        if (events.Length == 0 || table.HasAmbiguousCommas || HasUnknownHeader(table, events[0]))
        {
            throw NoHeader(table);
        }

        TextRow[] rows = labelLeads ? TidyLabelFirst(table, events, hasClocks) : TidyTimeFirst(table, events);
        if (CountsRows(rows))
        {
            throw new InputException(
                $"The first column of numbers in {table.Path} counts its rows. Add a header that names the column of times 'onset'."
            );
        }

        var times = new MarkTimes(table, recording, log);
        double[] onsets = times.Onsets(rows, Time);
        SecondNumber second = MeaningOfSecond(rows, times, onsets);
        double[] durations = second switch
        {
            SecondNumber.Duration => Array.ConvertAll(rows, row => times.Duration(row, Second, Time)),
            SecondNumber.End => times.DurationsUntil(rows, Second, Time, onsets),
            _ => new double[rows.Length],
        };

        string andSecond =
            second == SecondNumber.Unused ? "" : $" and its second as the {second.ToString().ToLowerInvariant()}";
        log.Warn(
            $"{Path.GetFileName(table.Path)} has no header; its first column of numbers was taken as the time{andSecond}."
        );
        Mark[] marks = [.. rows.Select((row, index) => new Mark(onsets[index], row[Label], durations[index]))];
        return MarkTable.WithLabels(marks, table.Path, log);
    }

    private static bool IsTime(string cell) => DecimalMarks.IsNumber(cell) || ClockTime.LooksLikeOne(cell);

    private static bool StartsLikeTime(string cell) => DecimalMarks.StartsLikeNumber(cell) || IsTime(cell);

    /// <summary>A label may hold a number, so a time with colons goes first.</summary>
    private static int TimeAfterLabel(TextRow row, bool hasClocks) =>
        Array.FindIndex(row.Cells, hasClocks ? ClockTime.LooksLikeOne : IsTime);

    private static bool HasUnknownHeader(TextTable table, TextRow first) =>
        first.Cells.Length > 1
        && table.Rows.Any(row => row.Line < first.Line && row.Cells.Length == first.Cells.Length);

    private static TextRow[] TidyTimeFirst(TextTable table, TextRow[] events)
    {
        int[] numbers = Array.ConvertAll(events, row => row.Cells.TakeWhile(StartsLikeTime).Count());
        if (numbers.Max() > 2)
        {
            throw NoHeader(table);
        }

        int used = Math.Max(1, numbers.Min());
        return Array.ConvertAll(events, row => Tidy(row, label: row.Cells.Skip(used), numbers: row.Cells.Take(used)));
    }

    private static TextRow[] TidyLabelFirst(TextTable table, TextRow[] events, bool hasClocks)
    {
        TextRow TidyOne(TextRow row)
        {
            int time = TimeAfterLabel(row, hasClocks);
            if (time < 0)
            {
                throw table.Error(row, "there is no time. Repair or remove the line.");
            }

            string[] numbers = [.. row.Cells.Skip(time).TakeWhile(StartsLikeTime)];
            return numbers.Length <= 2 ? Tidy(row, row.Cells.Take(time), numbers) : throw NoHeader(table);
        }

        TextRow[] rows = Array.ConvertAll(events, TidyOne);

        // In "spike 2 14.5" the 2 may belong to the label.
        bool hasTwoNumbers = rows.Any(row => row[Second] != "");
        bool mayEndLabel = hasTwoNumbers && rows.All(row => row[Time].All(char.IsAsciiDigit));
        bool isUneven = !hasClocks && rows.DistinctBy(row => row.Cells.Length).Count() > 1;
        return mayEndLabel || isUneven ? throw NoHeader(table) : rows;
    }

    private static TextRow Tidy(TextRow row, IEnumerable<string> label, IEnumerable<string> numbers) =>
        row with
        {
            Cells = [string.Join(' ', label).Trim(), .. numbers],
        };

    private static bool CountsRows(TextRow[] rows)
    {
        bool CountsFrom(int first) => rows.Index().All(row => row.Item[Time] == $"{first + row.Index}");
        return rows.Length > 1 && rows.All(row => row[Second] != "") && (CountsFrom(0) || CountsFrom(1));
    }

    private static SecondNumber MeaningOfSecond(TextRow[] rows, MarkTimes times, double[] onsets)
    {
        // Whole numbers in rows without a label are more likely codes of events.
        bool mayBeCodes = rows.All(row => row[Label] == "" && row[Second].All(char.IsAsciiDigit));
        if (mayBeCodes || rows.All(row => row[Second] == ""))
        {
            return SecondNumber.Unused;
        }

        double Reading(TextRow row, int column) =>
            ClockTime.Parse(row[column]) is { Elapsed: null, OfDay: { } ofDay }
                ? ofDay
                : times.Duration(row, column, Time);
        bool IsAfterStart(TextRow row) => Reading(row, Second) >= Reading(row, Time);
        bool areEnds = rows.All(IsAfterStart) && onsets.Any(onset => onset > 0);
        return areEnds ? SecondNumber.End : SecondNumber.Duration;
    }

    private static InputException NoHeader(TextTable table) =>
        new(
            $"{table.Path} has no header that says which column holds the times. Add one, such as 'onset' or 'onset,duration,trial_type'."
        );
}
