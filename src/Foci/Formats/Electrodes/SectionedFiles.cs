using System.Xml;
using System.Xml.Linq;
using Foci.Formats.Text;
using Foci.Geometry;

namespace Foci.Formats.Electrodes;

/// <summary>Electrode files with sections or tags: ASA's .elc, Polhemus's .elp, and Brain Products' .bvct and .bvef.</summary>
internal static class SectionedFiles
{
    private const int MaxXmlDepth = 32;

    /// <summary>Null where the text is none of these.</summary>
    public static Digitization? Read(string path, string[] lines)
    {
        string? first = lines.FirstOrDefault(line => line.Trim().Length > 0);
        if (first?.TrimStart() is ['<', ..])
        {
            return Xml(path, string.Join('\n', lines).TrimStart());
        }

        if (lines.Any(line => IsKeyword(line, "Positions")))
        {
            return Asa(path, lines);
        }

        bool isPolhemus = lines.Any(line => line.StartsWith("%N", StringComparison.Ordinal));
        return isPolhemus ? Polhemus(path, lines) : null;
    }

    private static bool IsKeyword(string line, string keyword) =>
        Delimited.Words(line.Replace('=', ' ')).FirstOrDefault()?.Equals(keyword, StringComparison.OrdinalIgnoreCase)
        == true;

    private static double[] Numbers(string path, IEnumerable<string?> cells, int count, string what)
    {
        double?[] values = [.. cells.Select(cell => new DecimalMarks([]).Parse(cell?.Trim() ?? ""))];
        return values.Length == count && values.All(value => value is not null)
            ? [.. values.Select(value => value!.Value)]
            : throw new InputException(
                $"{path} does not give {count} numbers for '{TextTable.Shortened(what)}'. Repair it, or export it again."
            );
    }

    private static Vec3 Position(string path, IEnumerable<string?> cells, string what)
    {
        double[] values = Numbers(path, cells, 3, what);
        return new(values[0], values[1], values[2]);
    }

    private static Digitization Asa(string path, string[] lines)
    {
        string[] keywords =
        [
            "Positions",
            "Labels",
            "NumberPolygons",
            "TypePolygons",
            "Polygons",
            "NumberHeadShapePoints",
            "UnitHeadShapePoints",
            "HeadShapePoints",
            "Positions2D",
            "NumberPositions2D",
        ];
        string[] Section(string keyword) =>
            [
                .. lines
                    .SkipWhile(line => !IsKeyword(line, keyword))
                    .Skip(1)
                    .TakeWhile(line => !keywords.Any(next => IsKeyword(line, next)))
                    .Select(line => line.Trim())
                    .Where(line => line.Length > 0 && line[0] != '#'),
            ];
        string[] positions = Section("Positions");
        string[] labels = Section("Labels");

        // Names stand before each position and a colon, or in a section of their own: one a line, or all on one.
        if (positions.All(line => line.Contains(':', StringComparison.Ordinal)))
        {
            labels = [.. positions.Select(line => line.Split(':')[0].Trim())];
        }
        else if (labels.Length != positions.Length)
        {
            labels = [.. labels.SelectMany(Delimited.Words)];
        }
        if (labels.Length != positions.Length)
        {
            throw new InputException(
                $"{path} has {positions.Length} positions and {labels.Length} labels. Export it again."
            );
        }

        Vec3 Parse(string line) => Position(path, Delimited.Words(line.Split(':')[^1]), line);
        return new([
            .. labels.Zip(positions, (label, line) => new NamedPoint(label, Parse(line))),
            .. Section("HeadShapePoints").Select(line => new NamedPoint(Digitization.Scalp, Parse(line))),
        ])
        {
            MetersPerUnit = ColumnName.MetersPer(
                lines
                    .Where(line => IsKeyword(line, "UnitPosition"))
                    .Select(line => Delimited.Words(line.Replace('=', ' '))[^1])
                    .FirstOrDefault()
            ),
        };
    }

    /// <summary>Three %F lines give the nasion and the left and right ear; each %N line names the position that follows it.</summary>
    private static Digitization Polhemus(string path, string[] lines)
    {
        var landmarks = new Queue<string>([Digitization.Nasion, Digitization.Left, Digitization.Right]);
        var points = new List<NamedPoint>();
        string? pending = null;
        foreach (string[] words in lines.Select(Delimited.Words).Where(words => words.Length > 0))
        {
            if (words[0] == "%F" && landmarks.TryDequeue(out string? landmark))
            {
                points.Add(new(landmark, Position(path, words[1..], landmark)));
            }
            else if (words[0] == "%N")
            {
                pending = landmarks.Count == 3 && words is [_, "Name"] ? null : string.Join(' ', words[1..]);
            }
            else if (pending is not null && words.Length >= 3 && DecimalMarks.IsNumber(words[0]))
            {
                points.Add(new(pending, Position(path, words[..3], pending)));
                pending = null;
            }
        }

        return new(points) { NoseOnX = true };
    }

    private static Digitization Xml(string path, string text)
    {
        try
        {
            XmlReader Open() =>
                XmlReader.Create(new StringReader(text), new() { DtdProcessing = DtdProcessing.Prohibit });
            using XmlReader scan = Open();
            while (scan.Read())
            {
                if (scan.Depth > MaxXmlDepth)
                {
                    throw new XmlException($"It is nested more than {MaxXmlDepth} levels deep.");
                }
            }

            using XmlReader reader = Open();
            var elements = XDocument.Load(reader).Descendants().ToLookup(element => element.Name.LocalName);
            static string? Child(XElement parent, string name) =>
                parent.Elements().FirstOrDefault(child => child.Name.LocalName == name)?.Value.Trim();
            static string Name(XElement electrode) => Child(electrode, "Name") ?? "";
            NamedPoint Measured(XElement electrode) =>
                new(
                    Name(electrode),
                    Position(
                        path,
                        [Child(electrode, "X"), Child(electrode, "Y"), Child(electrode, "Z")],
                        Name(electrode)
                    )
                );
            NamedPoint Ideal(XElement electrode)
            {
                // A radius of 0 marks a channel without a position, and 1 an ideal one; any other is in millimetres.
                double[] values = Numbers(
                    path,
                    [Child(electrode, "Theta"), Child(electrode, "Phi"), Child(electrode, "Radius") ?? "1"],
                    3,
                    Name(electrode)
                );
                return new(Name(electrode), values[2] * Digitization.FromAngles(values[0], values[1]));
            }

            return new([.. elements["CapTrakElectrode"].Select(Measured), .. elements["Electrode"].Select(Ideal)]);
        }
        catch (XmlException failure)
        {
            throw new InputException(
                $"{path} is not a readable CapTrak or BrainVision electrode file: {failure.Message} Export it again.",
                failure
            );
        }
    }
}
