using System.Globalization;
using System.Text.RegularExpressions;

namespace Foci.Formats.Text;

/// <summary>Reads a table's numbers. Whether "1,234" has decimals or thousands is settled by the table's other cells.</summary>
internal sealed partial class DecimalMarks
{
    private readonly HashSet<char> decimals = [];
    private readonly HashSet<char> thousands = [];

    public DecimalMarks(IEnumerable<string> cells)
    {
        foreach (
            string cell in cells.Where(cell => cell.AsSpan().ContainsAny('.', ',') && IsNumber(cell)).Select(Plain)
        )
        {
            if (Grouped().Match(cell) is { Success: true } grouped)
            {
                thousands.Add(grouped.Groups["group"].Value[0]);
            }
            else if (!CouldBeThousands().IsMatch(cell))
            {
                decimals.Add(MarkOf(cell));
            }
        }
    }

    public static bool IsNumber(string cell) => Value(Plain(cell)) is not null;

    public static bool StartsLikeNumber(string cell) => Plain(cell).TrimStart('-', '+', '.') is [>= '0' and <= '9', ..];

    /// <summary>Null where the cell is no number, or where the rest of the table leaves its meaning open.</summary>
    public double? Parse(string cell)
    {
        cell = Plain(cell);
        if (!CouldBeThousands().IsMatch(cell) || decimals.Contains(MarkOf(cell)))
        {
            return Value(cell);
        }

        if (thousands.Contains(MarkOf(cell)))
        {
            return Value(cell.Remove(cell.Length - 4, 1));
        }

        return decimals.Count > 0 ? null : Value(cell);
    }

    private static char MarkOf(string cell) => cell.Contains(',', StringComparison.Ordinal) ? ',' : '.';

    // A spreadsheet may write a typographic minus, or an apostrophe that keeps a cell as text.
    private static string Plain(string cell) => cell.TrimStart('\'').Replace('\u2212', '-').Replace('\u2013', '-');

    private static double? Value(string cell)
    {
        if (Grouped().Match(cell) is { Success: true } grouped)
        {
            cell = cell.Replace(grouped.Groups["group"].Value, "", StringComparison.Ordinal);
        }

        return
            double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? value
            : null;
    }

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex CouldBeThousands();

    [GeneratedRegex(
        @"^[-+]?[1-9][0-9]{0,2}(?<group>[.,'’ \u202F])[0-9]{3}(?:\k<group>[0-9]{3})*(?!\k<group>)[.,][0-9]+$"
    )]
    private static partial Regex Grouped();
}
