using Foci.Formats.Text;
using Foci.Geometry;

namespace Foci.Formats.Electrodes;

/// <summary>Electrode files without a header, with a point on each line. The extension, or else the first line, gives the columns.</summary>
internal static class ElectrodeList
{
    private static readonly Layout NameXyz = new("a name, x, y and z", 3, words =>
        words.Length < 3 ? null : (words[..^3], words[^3..])
    );
    private static readonly Layout NameAngles = new("a name, theta and phi", 2, words =>
        words.Length < 3 ? null : (words[..^2], words[^2..])
    );
    private static readonly Layout XyzName = new("x, y, z and a name", 3, words =>
        words.Length < 4 ? null : (words[3..], words[..3])
    );
    private static readonly Layout NumberXyzName = new("a number, x, y, z and a name", 3, words =>
        words.Length < 5 ? null : (words[4..], words[1..4])
    );
    private static readonly Layout NumberNameXyz = new("a number, a name, x, y and z", 3, words =>
        words.Length < 5 ? null : (words[1..^3], words[^3..])
    );
    private static readonly Layout FlatMap = new("a number, theta, radius and a name", 2, words =>
        words.Length < 4 ? null : ([string.Join(' ', words[3..]).TrimEnd('.')], words[1..3])
    );
    private static readonly Layout Besa = new("a type, a name, theta and phi", 2, BesaColumns);
    private static readonly Layout Csd = new("a name, theta, phi, radius, x, y and z", 3, words =>
        words.Length < 7 ? null : (words[..1], words[4..7])
    );
    private static readonly Layout Hpts = new("a category, a name, x, y and z", 3, words =>
        words.Length != 5 ? null : ([HptsName(words[0], words[1])], words[2..])
    );
    private static readonly Layout Polhemus = new("a number, a name, x, y and z", 3, PolhemusColumns);

    public static Digitization Read(string path, string[] lines)
    {
        // Such files mix tabs and spaces freely, so cells are split again into words.
        var table = TextTable.Parse(path, lines);
        TextRow[] rows = [.. table.Rows.Select(row => row with { Cells = [.. row.Cells.SelectMany(Delimited.Words)] })];
        var marks = new DecimalMarks(rows.SelectMany(row => row.Cells));
        string extension = Path.GetExtension(path).ToUpperInvariant();
        Layout layout = extension switch
        {
            ".LOCS" or ".LOC" or ".ELOC" => FlatMap,
            ".ELP" => Besa,
            ".CSD" => Csd,
            ".HPTS" => Hpts,
            ".POS" => Polhemus,
            ".SFP" => NameXyz,
            _ => rows.Select(row => Guess(row.Cells))
                .OfType<Layout>()
                .CountBy(guess => guess)
                .OrderByDescending(count => count.Value)
                .FirstOrDefault()
                .Key
                ?? NameXyz,
        };
        (string[] Name, string[] Values)? Columns(TextRow row) =>
            layout.Split(row.Cells) is { } split && split.Values.All(DecimalMarks.IsNumber) ? split : null;
        var points = new List<NamedPoint>();

        // A title is passed over, but a damaged first point is not.
        int width = rows.FirstOrDefault(row => Columns(row) is not null)?.Cells.Length ?? int.MaxValue;
        bool IsTitle(TextRow row) =>
            Columns(row) is null && (row.Cells.Length < width - 1 || row.Cells.Count(DecimalMarks.IsNumber) < 2);
        foreach (
            TextRow row in rows.SkipWhile(IsTitle)
                .Where(row => layout.Split(row.Cells)?.Values.All(TextTable.IsMissing) != true)
        )
        {
            (string[] name, string[] cells) = Columns(row)
                ?? throw table.Error(
                    row,
                    $"'{TextTable.Shortened(string.Join(' ', row.Cells))}' is not {layout.Form}. Repair or remove the line."
                );
            double[] values =
            [
                .. cells.Select(cell =>
                    marks.Parse(cell)
                    ?? throw table.Error(row, $"'{cell}' has another decimal mark than the rest. Use one throughout.")
                ),
            ];
            points.Add(new(string.Join(' ', name), PositionOf(values, layout)));
        }

        return new(points) { NoseOnX = layout == Polhemus };
    }

    private static Vec3 PositionOf(double[] values, Layout layout)
    {
        if (layout.Values == 3)
        {
            return new(values[0], values[1], values[2]);
        }

        double theta = values[0];
        return layout == FlatMap
            ? Digitization.FromFlatMap(theta, radius: values[1])
            : Digitization.FromAngles(theta, phi: values[1]);
    }

    private static Layout? Guess(string[] words) =>
        string.Concat(words.Take(9).Select(word => DecimalMarks.IsNumber(word) ? '0' : 'a')) switch
        {
            "a000" or "aa000" or "0000" or "000" or "a0000" => NameXyz,
            "a00" => NameAngles,
            "000a" => XyzName,
            "0000a" or "0000a0" or "0000aa" or "00000" => NumberXyzName,
            "0a000" => NumberNameXyz,
            _ => null,
        };

    /// <summary>The type is optional, and so is a radius after the angles.</summary>
    private static (string[], string[])? BesaColumns(string[] words)
    {
        string type = words[0].ToUpperInvariant();
        bool isNoElectrode = type is "POL" or "PGR" or "ICR" or "MEG";
        bool isReferenceWithoutPlace = type == "REF" && words.Length <= 2;
        if (isNoElectrode || isReferenceWithoutPlace)
        {
            return ([], ["", ""]);
        }

        if (words.Length < 3)
        {
            return null;
        }

        bool typed = words.Length > 3 && type is "EEG" or "SCP" or "FID" or "REF";
        return typed ? (words[1..2], words[2..4]) : (words[..1], words[1..3]);
    }

    /// <summary>A point with a number and no name lies on the scalp.</summary>
    private static (string[], string[])? PolhemusColumns(string[] words)
    {
        if (words.Length < 4)
        {
            return null;
        }

        bool isUnnamed = words.Length == 4 && DecimalMarks.IsNumber(words[0]);
        string name = isUnnamed ? Digitization.Scalp : words[^4];
        return ([name], words[^3..]);
    }

    private static string HptsName(string category, string name) =>
        (category.ToUpperInvariant(), name) switch
        {
            ("CARDINAL" or "FIDUCIAL", "1") => Digitization.Left,
            ("CARDINAL" or "FIDUCIAL", "2") => Digitization.Nasion,
            ("CARDINAL" or "FIDUCIAL", "3") => Digitization.Right,
            ("HPI" or "EXTRA", _) => Digitization.Scalp,
            _ => name,
        };

    private sealed record Layout(string Form, int Values, Func<string[], (string[] Name, string[] Values)?> Split);
}
