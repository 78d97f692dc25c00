using System.Text;
using System.Xml;
using System.Xml.Linq;
using Foci.Geometry;
using static System.FormattableString;

namespace Foci.Formats.Gifti;

/// <summary>GIFTI surfaces, stored in millimetres, and series of values on their vertices.</summary>
internal static class GiftiFile
{
    /// <summary>The coordinates as stored: the caller knows their frame.</summary>
    public static Mesh<TFrame> ReadSurface<TFrame>(string path)
        where TFrame : IFrame
    {
        List<GiftiArray> arrays = Read(path);
        double[] Triples(string intent) =>
            arrays.Find(array => array.Intent == intent && array.Columns == 3)?.Values
            ?? throw new InputException($"{path} holds no surface: it lacks {intent}. Give a .surf.gii file.");
        double[] points = Triples(GiftiArray.Points);
        double[] corners = Triples(GiftiArray.Triangles);
        if (!points.All(double.IsFinite) || !corners.All(corner => corner >= 0 && corner < points.Length / 3))
        {
            throw new InputException(
                Invariant(
                    $"{path} is damaged: a vertex is not a number, or a triangle is not on its {points.Length / 3} vertices. Export it again."
                )
            );
        }

        return new(
            points.Chunk(3).Select(at => Point.FromMillimeters<TFrame>(at[0], at[1], at[2])).ToArray(),
            corners.Chunk(3).Select(of => new Triangle((int)of[0], (int)of[1], (int)of[2])).ToArray()
        );
    }

    /// <summary>For each frame, a value for each vertex.</summary>
    public static IReadOnlyList<double[]> ReadSeries(string path) =>
        [
            .. Read(path)
                .Where(array => array.Intent is not (GiftiArray.Points or GiftiArray.Triangles))
                .SelectMany(array =>
                    Enumerable
                        .Range(0, array.Columns)
                        .Select(column =>
                            Enumerable
                                .Range(0, array.Rows)
                                .Select(row => array.Values[(row * array.Columns) + column])
                                .ToArray()
                        )
                ),
        ];

    public static void WriteSurface(string path, Mesh<Mri> mesh) =>
        StagedOutput.WriteFile(path, stream => WriteSurface(stream, mesh));

    public static void WriteSurface(Stream stream, Mesh<Mri> mesh)
    {
        var frame = new XElement(
            "CoordinateSystemTransformMatrix",
            new XElement("DataSpace", "NIFTI_XFORM_SCANNER_ANAT"),
            new XElement("TransformedSpace", "NIFTI_XFORM_SCANNER_ANAT"),
            new XElement("MatrixData", "1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1")
        );
        static double[] Coordinates(Vec3 at) => [at.X, at.Y, at.Z];
        static double[] Corners(Triangle triangle) => [triangle.A, triangle.B, triangle.C];
        var millimeters = mesh.Vertices.Select(vertex => vertex.Millimeters);
        var points = new GiftiArray(GiftiArray.Points, 3, [.. millimeters.SelectMany(Coordinates)]);
        var triangles = new GiftiArray(GiftiArray.Triangles, 3, [.. mesh.Triangles.SelectMany(Corners)]);
        Write(stream, [points.ToXml(frame), triangles.ToXml()]);
    }

    /// <param name="frame">A value for each vertex.</param>
    public static void WriteSeries(string path, int frames, Func<int, double[]> frame, double stepSeconds = 1) =>
        StagedOutput.WriteFile(path, stream =>
            Write(
                stream,
                [
                    .. Enumerable
                        .Range(0, frames)
                        .Select(index => new GiftiArray(GiftiArray.TimeSeries, 1, frame(index)).ToXml()),
                ],
                new XElement("MD", new XElement("Name", "TimeStep"), new XElement("Value", stepSeconds))
            )
        );

    private static void Write(Stream stream, XElement[] arrays, XElement? metadata = null)
    {
        using var writer = XmlWriter.Create(
            stream,
            new XmlWriterSettings
            {
                Encoding = new UTF8Encoding(false),
                Indent = true,
                NewLineChars = "\n",
            }
        );
        new XElement(
            "GIFTI",
            new XAttribute("Version", "1.0"),
            new XAttribute("NumberOfDataArrays", arrays.Length),
            new XElement("MetaData", metadata),
            new XElement("LabelTable"),
            arrays
        ).Save(writer);
    }

    private static List<GiftiArray> Read(string path) => ImageStream.Read(path, file =>
        {
            try
            {
                // Most files name their DTD by its address. It is never fetched.
                using var reader = XmlReader.Create(
                    file.Content,
                    new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null }
                );
                XElement root = XElement.Load(reader);
                return root.Name == "GIFTI"
                    ? root.Elements("DataArray").Select(GiftiArray.Parse).ToList()
                    : throw new FormatException("it is another kind of XML");
            }
            catch (Exception failure) when (failure is XmlException or FormatException)
            {
                throw new InputException(
                    $"{path} is not a whole GIFTI file: {failure.Message.TrimEnd('.')}. Export it again.",
                    failure
                );
            }
        });
}
