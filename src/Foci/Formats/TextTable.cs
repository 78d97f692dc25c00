using Foci.Formats.Text;

namespace Foci.Formats;

/// <param name="Line">Counted from 1, for messages.</param>
internal sealed record TextRow(int Line, string[] Cells)
{
    /// <summary>Empty for a column that the table or this row lacks.</summary>
    public string this[int? column] => column < Cells.Length ? Cells[column.Value] : "";
}

/// <summary>Delimited text as people save it: any separator and decimal mark, with titles, comments and empty rows.</summary>
internal sealed class TextTable
{
    private const int HeaderSearchLines = 50;
    private readonly DecimalMarks numbers;

    private TextTable(string path, ColumnName[] header, List<TextRow> rows)
    {
        Path = path;
        Header = header;
        Rows = rows;
        numbers = new DecimalMarks(rows.SelectMany(row => row.Cells));
    }

    public string Path { get; }

    /// <summary>Empty where the file has no header.</summary>
    public IReadOnlyList<ColumnName> Header { get; }

    /// <summary>The rows below the header that hold anything, with trimmed cells.</summary>
    public IReadOnlyList<TextRow> Rows { get; }

    /// <summary>Whether the text reads the same with its commas as separators and as decimal marks.</summary>
    public bool HasAmbiguousCommas =>
        Header.Count == 0
        && Rows.Any(row => row.Cells is [string only] && only.Contains(',', StringComparison.Ordinal));

    /// <param name="knownColumns">In lower case with underscores. The header is the early line that has most of them.</param>
    public static TextTable Read(string path, params IReadOnlyCollection<string> knownColumns) =>
        Parse(path, TextFile.ReadLines(path), knownColumns);

    public static TextTable Parse(string path, string[] lines, params IReadOnlyCollection<string> knownColumns)
    {
        if (FindHeader(lines, knownColumns) is not { } best)
        {
            return new(path, [], Delimited.Split(lines, 0, Delimited.GuessSeparator(lines)));
        }

        List<TextRow> rows = Delimited.Split(lines, best.Index + 1, best.Separator);
        rows.RemoveAll(row =>
            ColumnName.Parse(row[0]) == best.Names[0] && row.Cells.Select(ColumnName.Parse).SequenceEqual(best.Names)
        );
        var table = new TextTable(path, best.Names, rows);

        // Tabs or spaces may be doubled for alignment, and a last column of words may hold spaces.
        for (int index = 0; index < rows.Count; index++)
        {
            var beyondHeader = rows[index].Cells.Skip(best.Names.Length);
            if (beyondHeader.Any(cell => cell.Length > 0))
            {
                rows[index] = table.Narrowed(rows[index], best.Separator);
            }
        }

        return table;
    }

    public static bool IsMissing(string cell) =>
        cell.ToUpperInvariant() is "" or "N/A" or "NA" or "NAN" or "#N/A" or "NULL" or "NONE" or "-" or "[]";

    /// <summary>The column with the first of these names that the header has.</summary>
    public int? Column(params IReadOnlyList<string> names)
    {
        foreach (string name in names)
        {
            int[] found = [.. Header.Index().Where(column => column.Item.Name == name).Select(column => column.Index)];
            if (found.Length > 0)
            {
                return found.Length == 1
                    ? found[0]
                    : throw new InputException($"{Path} has {found.Length} columns named '{name}'. Keep one of them.");
            }
        }

        return null;
    }

    public double Number(TextRow row, string cell, string what) =>
        !DecimalMarks.IsNumber(cell)
            ? throw Error(row, $"{what} is '{Shortened(cell)}'. Give a number.")
            : numbers.Parse(cell)
                ?? throw Error(
                    row,
                    $"{what} is '{cell}', whose mark may separate decimals or thousands. Use one decimal mark throughout, and no thousands separator."
                );

    public InputException Error(TextRow row, string problem) => new($"{Path}, line {row.Line}: {problem}");

    public static string Shortened(string text) => text.Length <= 60 ? text : $"{text[..57]}...";

    private static HeaderLine? FindHeader(string[] lines, IReadOnlyCollection<string> knownColumns)
    {
        List<HeaderLine> readings = [];
        var filled = lines.Index().Where(line => !string.IsNullOrWhiteSpace(line.Item));
        foreach ((int index, string line) in filled.Take(HeaderSearchLines))
        {
            foreach (char separator in Delimited.Separators)
            {
                ColumnName[] names = NamesIn(line, separator);
                int known = names.Select(name => name.Name).Intersect(knownColumns).Count();
                readings.Add(new(index, separator, names, known));
            }
        }

        return readings
            .Where(line => line.Known > 0)
            .OrderByDescending(line => line.Known)
            .ThenBy(line => line.Separator == ' ')
            .ThenByDescending(line => line.Index)
            .FirstOrDefault();
    }

    private static ColumnName[] NamesIn(string line, char separator)
    {
        // NumPy writes its header as a comment.
        string[] cells =
            line.Length < 4096 && Delimited.Split([line.TrimStart('#', '%', ' ')], 0, separator) is [TextRow row]
                ? row.Cells
                : [];
        return cells.Any(DecimalMarks.StartsLikeNumber) ? [] : [.. cells.Select(ColumnName.Parse)];
    }

    private TextRow Narrowed(TextRow row, char separator)
    {
        string[] filled = [.. row.Cells.Where(cell => cell.Length > 0)];
        if (separator == '\t' && filled.Length == Header.Count)
        {
            return row with { Cells = filled };
        }

        int last = Header.Count - 1;
        if (separator == ' ' && !DecimalMarks.IsNumber(filled[last]))
        {
            string words = string.Join(' ', filled[last..]);
            return row with { Cells = [.. filled[..last], words] };
        }

        throw Error(
            row,
            $"there are {row.Cells.Length} cells under a header of {Header.Count}. Name every column, and put quotes around a cell that holds the separator."
        );
    }

    /// <summary>A line read as a header with one separator, and how many known columns that gives.</summary>
    private sealed record HeaderLine(int Index, char Separator, ColumnName[] Names, int Known);
}
