using Foci.Formats.Fif;
using Foci.Formats.Storage;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Formats;

/// <summary>What a surface of a boundary-element model bounds, by its number in FIF.</summary>
internal enum BemSurfaceKind
{
    Unknown = -1,
    InnerSkull = 1,
    OuterSkull = 3,
    Scalp = 4,
}

/// <param name="Conductivity">Of the compartment inside it, in S/m; null if the file gives none.</param>
internal sealed record BemSurface(BemSurfaceKind Kind, Mesh<SurfaceRas> Mesh, double? Conductivity);

/// <summary>The FIF files that go with a recording. <see cref="RecordingFile"/> reads those that hold signals.</summary>
public static class FifFile
{
    private const int NoiseKind = 1;

    /// <summary>Reads a noise covariance, full or diagonal, as MNE writes it.</summary>
    public static NoiseCovariance ReadCovariance(string path) => Read(path, root =>
        {
            FifBlock block = root.Below(BlockKind.Covariance)
                .FirstOrDefault(block => block.Find(TagKind.CovarianceKind)?.Integer == NoiseKind)
                ?? throw new InputException($"{path} holds no noise covariance. Give a -cov.fif file.");
            string[] labels = block.Get(TagKind.RowNames).Names;
            int size = RecordingLimits.Channels(labels.Length, path);
            FifTag tag = block.Find(TagKind.CovariancePacked) ?? block.Get(TagKind.CovarianceDiagonal);
            bool diagonal = tag.Kind == TagKind.CovarianceDiagonal;
            double[] values = tag.Numbers();
            if (values.Length != (diagonal ? size : size * (size + 1) / 2) || !values.All(double.IsFinite))
            {
                throw tag.Malformed();
            }

            double Entry(int row, int column)
            {
                if (diagonal)
                {
                    return row == column ? values[row] : 0;
                }

                // The lower triangle, row by row.
                return values[(row * (row + 1) / 2) + column];
            }
            return new NoiseCovariance(
                labels,
                Matrix.From(size, size, (row, column) => Entry(Math.Max(row, column), Math.Min(row, column)))
            )
            {
                BadLabels = [.. FifMeasurement.BadLabels(block)],
                Projections = [.. FifMeasurement.ReadProjections(block)],
            };
        });

    internal static bool IsFif(string path)
    {
        using var file = BinaryFile.OpenUnpacked(path);
        return FifBlock.Recognizes(file);
    }

    internal static Transform<Head, SurfaceRas> ReadTransform(string path) =>
        Read(path, root =>
            FifMeasurement.FindTransform<Head, SurfaceRas>(root, FifFrame.Head, FifFrame.SurfaceRas)
            ?? throw new InputException(
                $"{path} holds no transform between the head and the MRI. Give a -trans.fif file."
            )
        );

    /// <summary>The fiducials of a -fiducials.fif file, which are marked on the MRI.</summary>
    internal static Fiducials<SurfaceRas> ReadFiducials(string path) =>
        Read(path, root =>
            FifDigitization.Fiducials<SurfaceRas>(root, FifFrame.SurfaceRas)
            ?? throw new InputException(
                $"{path} holds no three fiducials in the MRI's frame. Give a -fiducials.fif file."
            )
        );

    /// <summary>The surfaces of a -bem.fif or -head.fif file in file order, which is usually from the outside in.</summary>
    internal static IReadOnlyList<BemSurface> ReadBemSurfaces(string path) => Read(path, root =>
        {
            int? frame = root.Below(BlockKind.Bem).FirstOrDefault()?.Find(TagKind.BemFrame)?.Integer;
            BemSurface[] surfaces = [.. root.Below(BlockKind.BemSurface).Select(block => ReadSurface(block, frame))];
            return surfaces.Length > 0
                ? surfaces
                : throw new InputException($"{path} holds no surfaces. Give a -bem.fif file.");
        });

    private static BemSurface ReadSurface(FifBlock block, int? frame)
    {
        FifTag? own = block.Find(TagKind.Frame) ?? block.Find(TagKind.BemFrame);
        int? stated = own?.Integer ?? frame;
        if (stated is not (null or (int)FifFrame.SurfaceRas))
        {
            throw new InputException(
                $"The surfaces in {block.File.Path} are not in the MRI's frame. Give the -bem.fif file that was made from the MRI."
            );
        }

        Matrix vertices = block.Get(TagKind.SurfaceVertices).Matrix(3);
        Matrix corners = block.Get(TagKind.SurfaceTriangles).Matrix(3);
        int Corner(int row, int column)
        {
            double number = corners[row, column];
            bool exists = number >= 1 && number <= vertices.Rows;
            return exists ? (int)number - 1 : throw block.Get(TagKind.SurfaceTriangles).Malformed();
        }

        Point<SurfaceRas> Vertex(int row) => new(vertices[row, 0], vertices[row, 1], vertices[row, 2]);
        Triangle Face(int row) => new(Corner(row, 0), Corner(row, 1), Corner(row, 2));
        var mesh = new Mesh<SurfaceRas>(
            Enumerable.Range(0, vertices.Rows).Select(Vertex).ToArray(),
            Enumerable.Range(0, corners.Rows).Select(Face).ToArray()
        );
        var kind = (BemSurfaceKind)(block.Find(TagKind.SurfaceId)?.Integer ?? -1);
        return new(
            Enum.IsDefined(kind) ? kind : BemSurfaceKind.Unknown,
            mesh,
            block.Find(TagKind.Conductivity)?.Number
        );
    }

    private static T Read<T>(string path, Func<FifBlock, T> read)
    {
        using var file = BinaryFile.OpenUnpacked(path);
        return read(FifBlock.Parse(file).Whole());
    }
}
