using System.Text.RegularExpressions;

namespace Foci.Formats.Text;

/// <summary>A header cell in lower case with underscores, and the unit that it names, as in "Onset (ms)" or "x_mm".</summary>
internal readonly partial record struct ColumnName(string Name, string? Unit)
{
    public static ColumnName Parse(string cell)
    {
        Match match = WithUnit().Match(cell = cell.Trim().ToLowerInvariant());
        string name = match.Success ? cell[..match.Index] : cell;
        return new(
            string.Join('_', name.Split([' ', '-', '_', '.', ':'], StringSplitOptions.RemoveEmptyEntries)),
            match.Success ? match.Groups["unit"].Value.Trim() : null
        );
    }

    /// <summary>Metres for each unit of this name, or null where it names no length.</summary>
    public static double? MetersPer(string? unit) =>
        unit?.Trim().ToLowerInvariant() switch
        {
            "m" => 1,
            "cm" => 0.01,
            "mm" => 0.001,
            _ => null,
        };

    [GeneratedRegex(
        @"(?<=.)(?:[(\[](?<unit>[^()\[\]]{0,20})[)\]]|[ _/](?:in[ _])?(?<unit>mm|cm|m|ms|msec|s|sec|secs|seconds|min|minutes|deg))$"
    )]
    private static partial Regex WithUnit();
}
