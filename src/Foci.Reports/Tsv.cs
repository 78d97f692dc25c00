using Foci.Geometry;
using static System.FormattableString;

namespace Foci.Reports;

/// <summary>Cells of tab-separated files, as BIDS has them.</summary>
internal static class Tsv
{
    public const string Missing = "n/a";

    /// <summary>Text that stays one cell, and that a spreadsheet will not take for a formula.</summary>
    public static string Text(string text)
    {
        string line = string.Concat(
                text.Select(letter => char.IsControl(letter) || letter is '\u2028' or '\u2029' ? ' ' : letter)
            )
            .Trim();
        line = line is ['=' or '+' or '-' or '@', ..] ? $"'{line}" : line;
        if (line.Contains('"', StringComparison.Ordinal))
        {
            return $"\"{line.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        }

        return line.Length == 0 ? Missing : line;
    }

    /// <summary>With line feeds on every system, so that a result is the same wherever it was made.</summary>
    public static void WriteLines(string path, IEnumerable<string> lines) =>
        File.WriteAllText(path, string.Concat(lines.Select(line => line + '\n')));

    public static string Number(double? value) =>
        value is { } known && double.IsFinite(known) ? Invariant($"{known:0.######}") : Missing;

    /// <summary>Three cells.</summary>
    public static string Millimeters(Point<Head>? point) =>
        string.Join(
            '\t',
            Enumerable
                .Range(0, 3)
                .Select(axis => Number(point is { } known ? Math.Round(known.Millimeters[axis], 3) : null))
        );
}
