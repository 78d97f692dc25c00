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
        var best = lines
            .Index()
            .Where(line => !string.IsNullOrWhiteSpace(line.Item))
            .Take(HeaderSearchLines)
            .SelectMany(line =>
                Delimited.Separators.Select(separator =>
                    (line.Index, Separator: separator, Names: NamesIn(line.Item, separator))
                )
            )
            .Select(line =>
                (
                    line.Index,
                    line.Separator,
                    line.Names,
                    Known: line.Names.Select(name => name.Name).Intersect(knownColumns).Count()
                )
            )
            .OrderByDescending(line => line.Known)
            .ThenBy(line => line.Separator == ' ')
            .ThenByDescending(line => line.Index)
            .FirstOrDefault();
        if (best.Known == 0)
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
            rows[index] = rows[index].Cells.Skip(best.Names.Length).Any(cell => cell.Length > 0)
                ? table.Narrowed(rows[index], best.Separator)
                : rows[index];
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
        return separator == '\t' && filled.Length == Header.Count ? row with { Cells = filled }
            : separator == ' ' && !DecimalMarks.IsNumber(filled[Header.Count - 1])
                ? row with
                {
                    Cells = [.. filled[..(Header.Count - 1)], string.Join(' ', filled[(Header.Count - 1)..])],
                }
            : throw Error(
                row,
                $"there are {row.Cells.Length} cells under a header of {Header.Count}. Name every column, and put quotes around a cell that holds the separator."
            );
    }
}
