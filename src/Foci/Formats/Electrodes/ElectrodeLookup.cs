using System.Text.RegularExpressions;
using Foci.Geometry;
using Foci.Recordings;

namespace Foci.Formats.Electrodes;

internal readonly record struct NamedPosition(string Name, Point<Head> Position);

/// <summary>Finds a recording's electrode in a file that may spell it otherwise: "t3" as T7, "EEG 012" as E12 or 12.</summary>
internal sealed partial class ElectrodeLookup
{
    private const int SmallestEgiNet = 32;

    private readonly Dictionary<string, Point<Head>> byName = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, Point<Head>> byAlias = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> repeated = new(StringComparer.OrdinalIgnoreCase);
    private readonly string file;

    public ElectrodeLookup(IEnumerable<NamedPosition> electrodes, string file)
    {
        this.file = file;
        foreach ((string name, Point<Head> position) in electrodes)
        {
            if (!byName.TryAdd(name, position) && byName[name] != position)
            {
                repeated.Add(name);
            }

            byAlias.TryAdd(Alias(name), position);
        }

        // EGI's files call the net's reference Cz, while its recordings call it VREF or give it the next number.
        int numbered = Enumerable.Range(1, byName.Count).TakeWhile(number => Has($"E{number}")).Count();
        if (numbered >= SmallestEgiNet && byName.TryGetValue("Cz", out Point<Head> vertex))
        {
            Array.ForEach([$"{numbered + 1}", "VREF", "Vertex Reference"], alias => byAlias.TryAdd(alias, vertex));
        }
    }

    public bool Has(string name) => byName.ContainsKey(name);

    /// <param name="names">Spellings of one electrode, the most literal first.</param>
    public Point<Head>? Find(params string[] names)
    {
        bool IsWanted(string other) =>
            names.Any(name => Alias(name).Equals(Alias(other), StringComparison.OrdinalIgnoreCase));
        if (repeated.FirstOrDefault(IsWanted) is { } twice)
        {
            throw new InputException($"{file} gives two positions for {twice}. Remove the wrong one.");
        }

        var literal = names.Where(byName.ContainsKey).Select(name => byName[name]);
        var respelled = names.Select(Alias).Where(byAlias.ContainsKey).Select(alias => byAlias[alias]);
        return literal.Concat(respelled).Cast<Point<Head>?>().FirstOrDefault();
    }

    private static string Alias(string name)
    {
        if (Numbered().Match(name) is { Success: true } number)
        {
            return number.Groups[1].Value;
        }

        string bare = Decoration().Replace(name, "");
        return ElectrodeNames.Canonical(bare) ?? bare;
    }

    [GeneratedRegex(
        @"^(?:(?:EEG|Ch|Chan)[ _-]?)?E?0*([0-9]+)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Numbered();

    [GeneratedRegex(
        @"^EEG[ _-]|^[1-9]-(?=[A-H][0-9])|-(?:REF|LE|AVG)$|\.{1,4}$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Decoration();
}
