using Foci.Formats.Electrodes;
using Foci.Formats.Storage;

namespace Foci.Formats.BrainVision;

/// <summary>A line under [Channel Infos].</summary>
internal sealed record ChannelEntry(string Name, string Reference, double Resolution, string Unit);

/// <summary>The entries of a .vhdr or .ahdr file.</summary>
internal sealed class BrainVisionHeader(BinaryFile file)
{
    public const string Common = "Common Infos";
    public const string Ascii = "ASCII Infos";
    public const string Binary = "Binary Infos";

    // The radius that MNE gives to positions that are stored as directions.
    private const double IdealRadiusMm = 95;
    private const int TitleSearchBytes = 4096;

    public string Path => file.Path;

    public IniText Text { get; } = new(TextFile.ReadLines(file.Path));

    public bool IsVAmp => HasTitle(file, "VAMP");

    /// <param name="kind">In capitals, without spaces.</param>
    public static bool HasTitle(BinaryFile file, string kind)
    {
        string start = TextFile.Decode(file.Start(TitleSearchBytes));
        string[] lines = start.Split(
            ['\r', '\n'],
            StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
        );

        // Comments may stand above the title. Where no title follows them, the first may be the title itself.
        string title = Capitals(Array.Find(lines, line => !line.StartsWith(';')));
        if (!IsTitle(title))
        {
            title = Capitals(lines.FirstOrDefault());
        }

        return IsTitle(title) && title.Contains(kind, StringComparison.Ordinal);
    }

    /// <summary>Fields are separated by commas; a comma in a text is written as \1. Empty ones follow.</summary>
    public static string[] Fields(string? entry, int count)
    {
        static string Unescaped(string field) => field.Replace(@"\1", ",", StringComparison.Ordinal).Trim();
        return [.. (entry ?? "").Split(',').Select(Unescaped), .. Enumerable.Repeat("", count)];
    }

    /// <summary>Zero where the entry is missing.</summary>
    public int Count(string section, string key) => Math.Max(0, HeaderText.Integer(Text[section, key]) ?? 0);

    /// <param name="known">In capitals, the default first.</param>
    public string Choice(string section, string key, params string[] known)
    {
        string value = Text[section, key]?.ToUpperInvariant() ?? known[0];
        return known.Contains(value)
            ? value
            : throw new InputException(
                $"{Path} gives {key}={value}. Foci reads {string.Join(", ", known)}; export it as one of these."
            );
    }

    /// <param name="number">Counted from 1.</param>
    public ChannelEntry Channel(int number)
    {
        string entry = Text["Channel Infos", $"Ch{number}"]
            ?? throw file.Damaged($"it does not describe channel {number}");
        string[] fields = Fields(entry, 5);
        string resolution = fields[2];
        string unit = fields[3];

        // A decimal comma splits the resolution in two, and puts digits where the unit belongs.
        if (unit is [>= '0' and <= '9', ..] && HeaderText.Number($"{resolution}.{unit}") is not null)
        {
            resolution = $"{resolution}.{unit}";
            unit = fields[4];
        }

        double gain = HeaderText.Number(OrDefault(resolution, "1"))
            ?? throw file.Damaged($"the resolution of channel {number} is not a number");
        return new(OrDefault(fields[0], $"{number}"), fields[1], gain, OrDefault(unit, "uV"));
    }

    /// <summary>Radius, then the angle from the vertex, negative on the left, and the angle from the ears' axis.</summary>
    public IEnumerable<NamedPoint> Coordinates(IEnumerable<ChannelEntry> channels)
    {
        foreach ((int index, ChannelEntry channel) in channels.Index())
        {
            double?[] polar = Array.ConvertAll(Fields(Text["Coordinates", $"Ch{index + 1}"], 3), HeaderText.Number);
            if (polar is [> 0 and double radius, double theta, double phi, null, ..])
            {
                double millimeters = radius == 1 ? IdealRadiusMm : radius;
                yield return new(channel.Name, millimeters * Digitization.FromAngles(theta, phi));
            }
        }
    }

    private static string Capitals(string? line) =>
        string.Concat((line ?? "").Where(char.IsAsciiLetter)).ToUpperInvariant();

    private static bool IsTitle(string capitals) => capitals.Contains("VISION", StringComparison.Ordinal);

    private static string OrDefault(string field, string byDefault) => field.Length == 0 ? byDefault : field;
}
