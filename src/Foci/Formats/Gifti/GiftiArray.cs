using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Xml.Linq;
using static System.FormattableString;

namespace Foci.Formats.Gifti;

/// <summary>One DataArray of a GIFTI file, row by row.</summary>
internal sealed record GiftiArray(string Intent, int Columns, double[] Values)
{
    public const string Points = "NIFTI_INTENT_POINTSET";
    public const string Triangles = "NIFTI_INTENT_TRIANGLE";
    public const string TimeSeries = "NIFTI_INTENT_TIME_SERIES";

    public int Rows => Values.Length / Columns;

    /// <exception cref="FormatException">The element is not a whole array.</exception>
    public static GiftiArray Parse(XElement element)
    {
        string Text(string name) => (string?)element.Attribute(name) ?? "";
        int Size(string name) =>
            int.TryParse(Text(name), CultureInfo.InvariantCulture, out int size) && size > 0
                ? size
                : throw new FormatException($"an array has no valid {name}");
        int rows = Size("Dim0");
        int columns = Size("Dimensionality") == 1 ? 1 : Size("Dim1");
        string data = (string?)element.Element("Data") ?? "";
        long count = (long)rows * columns;
        double[] values = Text("Encoding") switch
        {
            "ASCII" =>
            [
                .. data.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                    .Select(number => double.Parse(number, CultureInfo.InvariantCulture)),
            ],
            "Base64Binary" => Decode(Convert.FromBase64String(data), Text("DataType"), Text("Endian") == "BigEndian"),
            "GZipBase64Binary" => Decode(
                Unpack(Convert.FromBase64String(data), 8 * Math.Min(count, 1 << 27)),
                Text("DataType"),
                Text("Endian") == "BigEndian"
            ),
            _ => throw new FormatException("an array is neither text nor Base64"),
        };
        if (values.Length != count)
        {
            throw new FormatException(Invariant($"an array of {rows} x {columns} holds {values.Length} values"));
        }

        return new(
            Text("Intent"),
            columns,
            Text("ArrayIndexingOrder") == "ColumnMajorOrder"
                ?
                [
                    .. Enumerable
                        .Range(0, values.Length)
                        .Select(index => values[(index % columns * rows) + (index / columns)]),
                ]
                : values
        );
    }

    public XElement ToXml(params object?[] beforeData)
    {
        using var packed = new MemoryStream();
        using (var packer = new ZLibStream(packed, CompressionLevel.Optimal, leaveOpen: true))
        {
            packer.Write(
                Intent == Triangles
                    ? MemoryMarshal.AsBytes(Array.ConvertAll(Values, value => (int)value).AsSpan())
                    : MemoryMarshal.AsBytes(Array.ConvertAll(Values, value => (float)value).AsSpan())
            );
        }

        var array = new XElement("DataArray");
        array.SetAttributeValue("Intent", Intent);
        array.SetAttributeValue("DataType", Intent == Triangles ? "NIFTI_TYPE_INT32" : "NIFTI_TYPE_FLOAT32");
        array.SetAttributeValue("ArrayIndexingOrder", "RowMajorOrder");
        array.SetAttributeValue("Dimensionality", Columns == 1 ? 1 : 2);
        array.SetAttributeValue("Dim0", Rows);
        if (Columns != 1)
        {
            array.SetAttributeValue("Dim1", Columns);
        }

        array.SetAttributeValue("Encoding", "GZipBase64Binary");
        array.SetAttributeValue("Endian", "LittleEndian");
        array.SetAttributeValue("ExternalFileName", "");
        array.SetAttributeValue("ExternalFileOffset", "");
        array.Add(beforeData);
        array.Add(new XElement("Data", Convert.ToBase64String(packed.ToArray())));
        return array;
    }

    // Despite the encoding's name most programs write zlib; some write gzip.
    private static byte[] Unpack(byte[] packed, long mostBytes)
    {
        using Stream source = packed is [0x1F, 0x8B, ..]
            ? new GZipStream(new MemoryStream(packed), CompressionMode.Decompress)
            : new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
        using var plain = new MemoryStream();
        var chunk = new byte[1 << 16];
        for (int read = source.Read(chunk); read > 0; read = source.Read(chunk))
        {
            if (plain.Length + read > mostBytes)
            {
                throw new FormatException("an array is longer than it claims");
            }

            plain.Write(chunk, 0, read);
        }

        return plain.ToArray();
    }

    private static double[] Decode(byte[] bytes, string type, bool bigEndian)
    {
        int width = type switch
        {
            "NIFTI_TYPE_UINT8" => 1,
            "NIFTI_TYPE_FLOAT64" => 8,
            _ => 4,
        };
        for (int start = 0; bigEndian && start + width <= bytes.Length; start += width)
        {
            bytes.AsSpan(start, width).Reverse();
        }

        return type switch
        {
            "NIFTI_TYPE_UINT8" => Array.ConvertAll(bytes, value => (double)value),
            "NIFTI_TYPE_INT32" or "NIFTI_TYPE_UINT32" => Array.ConvertAll(
                MemoryMarshal.Cast<byte, int>(bytes.AsSpan()).ToArray(),
                value => (double)value
            ),
            "NIFTI_TYPE_FLOAT32" => Array.ConvertAll(MemoryMarshal.Cast<byte, float>(bytes.AsSpan()).ToArray(), value =>
                (double)value
            ),
            "NIFTI_TYPE_FLOAT64" => MemoryMarshal.Cast<byte, double>(bytes.AsSpan()).ToArray(),
            _ => throw new FormatException("an array has an unknown data type"),
        };
    }
}
