using Foci.Formats.Storage;
using Foci.Geometry;

namespace Foci.Formats.Ctf;

/// <param name="Trial">Counted from 0.</param>
/// <param name="Seconds">From the trial's event.</param>
internal readonly record struct CtfMarker(string Name, int Trial, double Seconds);

/// <param name="Trial">Counted from 0.</param>
internal readonly record struct CtfBadSegment(int Trial, double Start, double End);

/// <summary>The text files of a CTF dataset, all of which are optional.</summary>
internal sealed class CtfNotes(string folder, string resources)
{
    // In m²: twice the area of the triangle between the three head coils.
    private const double SmallestCoilSpan = 1e-3;
    private const double LargestCoilSpan = 0.1;

    public HashSet<string> BadChannels => [.. Lines(OpenFiles.Find(folder, "BadChannels")).Select(CtfSensor.StemOf)];

    public IEnumerable<CtfMarker> Markers =>
        Lists("MarkerFile.mrk")
            .Where(row => row.Numbers.Length == 2)
            .Select(row => new CtfMarker(row.Name, (int)row.Numbers[0], row.Numbers[1]));

    public ILookup<int, string> ClassesOfTrials =>
        Lists("ClassFile.cls")
            .Where(row => row.Numbers.Length == 1)
            .ToLookup(row => (int)row.Numbers[0], row => row.Name);

    /// <summary>In this file alone, trials count from 1.</summary>
    public IEnumerable<CtfBadSegment> BadSegments =>
        Lines(OpenFiles.Find(folder, "bad.segments"))
            .Select(Numbers)
            .Where(row => row.Length == 3)
            .Select(row => new CtfBadSegment((int)row[0] - 1, row[1], row[2]));

    /// <summary>The three head coils in the device frame, or null unless they make a head.</summary>
    /// <param name="which">"measured", or "sta" for the standard places, which some versions spell "stadard".</param>
    public Fiducials<Device>? HeadCoils(string which)
    {
        string[] lines = Lines(
            OpenFiles.Sibling(resources, ".hc")
                ?? OpenFiles.In(folder).FirstOrDefault(path => path.EndsWith(".hc", StringComparison.OrdinalIgnoreCase))
        );
        Point<Device>? Coil(params string[] names)
        {
            int title = Array.FindIndex(lines, line =>
                line.StartsWith(which, StringComparison.OrdinalIgnoreCase)
                && line.Contains("dewar", StringComparison.OrdinalIgnoreCase)
                && names.Any(name => line.Contains(name, StringComparison.OrdinalIgnoreCase))
            );
            if (title < 0)
            {
                return null;
            }

            static double? ValueOf(string line) => HeaderText.Number(line.Split('=')[^1]);
            double?[] place = [.. lines.Skip(title + 1).Take(3).Select(ValueOf)];
            return place is [{ } x, { } y, { } z] ? CtfSensor.InDevice(new(x, y, z)) : null;
        }

        if (
            Coil("nasion", " Na ") is not { } nasion
            || Coil("left", " LPA ") is not { } left
            || Coil("right", " RPA ") is not { } right
        )
        {
            return null;
        }

        double span = (right - left).Cross(nasion - left).Norm;
        return span is > SmallestCoilSpan and < LargestCoilSpan ? new(nasion, left, right) : null;
    }

    private static string[] Lines(string? path) =>
        path is null ? [] : [.. TextFile.ReadLines(path).Select(line => line.Trim()).Where(line => line.Length > 0)];

    private static double[] Numbers(string line)
    {
        string[] words = line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        double[] numbers = [.. words.Select(HeaderText.Number).OfType<double>()];
        return numbers.Length == words.Length ? numbers : [];
    }

    /// <summary>Named lists: "NAME:" and the name on the next line, later "TRIAL NUMBER" and rows of numbers.</summary>
    private IEnumerable<(string Name, double[] Numbers)> Lists(string file)
    {
        string name = "";
        string previous = "";
        bool inList = false;
        foreach (string line in Lines(OpenFiles.Find(folder, file)))
        {
            name = previous.Equals("NAME:", StringComparison.OrdinalIgnoreCase) ? line : name;
            if (inList && Numbers(line) is { Length: > 0 } numbers)
            {
                yield return (name, numbers);
            }
            else
            {
                inList = line.StartsWith("TRIAL NUMBER", StringComparison.OrdinalIgnoreCase);
            }

            previous = line;
        }
    }
}
