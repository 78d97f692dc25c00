using System.Text.Json;
using System.Text.Json.Serialization;
using Foci.Anatomy;
using Foci.Geometry;
using static System.FormattableString;

namespace Foci.Formats;

/// <summary>The content of head.json. Matrices are four rows of four, on millimetres.</summary>
internal sealed record HeadDescription(int Format, string[] Files)
{
    private const int CurrentFormat = 1;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        NewLine = "\n",
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public string? Version { get; init; }

    public string[] Warnings { get; init; } = [];

    public Landmarks? FiducialsMm { get; init; }

    public double[][]? MniToMri { get; init; }

    public double[][]? SurfaceRasToMri { get; init; }

    public Conductivities? Conductivities { get; init; }

    [JsonIgnore]
    public Fiducials<Mri>? Fiducials =>
        FiducialsMm is var (nasion, left, right) ? new(ToPoint(nasion), ToPoint(left), ToPoint(right)) : null;

    public static HeadDescription Describe(
        HeadAnatomy head,
        Transform<Mni, Mri>? affine,
        string[] files,
        string[] warnings
    ) =>
        new(CurrentFormat, files)
        {
            Version = typeof(HeadDescription).Assembly.GetName().Version?.ToString(3),
            Warnings = warnings,
            FiducialsMm = head.Fiducials is var (nasion, left, right)
                ? new(Numbers(nasion), Numbers(left), Numbers(right))
                : null,
            MniToMri = Rows(affine),
            SurfaceRasToMri = Rows(head.SurfaceToMri),
            Conductivities = head.Conductivities,
        };

    public static HeadDescription Read(string path)
    {
        try
        {
            // The number is read first, since a later format may have another shape.
            string text = File.ReadAllText(path);
            if (JsonSerializer.Deserialize<Numbered>(text, Json) is { Format: not CurrentFormat } other)
            {
                throw new InputException(
                    Invariant(
                        $"{path} has format {other.Format}, and this Foci reads format {CurrentFormat}. Update Foci, or make the head again with 'foci head'."
                    )
                );
            }

            return JsonSerializer.Deserialize<HeadDescription>(text, Json) is { } description && description.IsSound()
                ? description
                : throw new JsonException("its fiducials, matrices or warnings are not whole");
        }
        catch (Exception failure) when (failure is JsonException or IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"Cannot read {path}: {failure.Message.TrimEnd('.')}. Correct it, or make the head again with 'foci head'.",
                failure
            );
        }
    }

    public static Transform<TFrom, TTo>? ToTransform<TFrom, TTo>(double[][]? rows)
        where TFrom : IFrame
        where TTo : IFrame
    {
        Vec3 Column(int column) => new(rows[0][column], rows[1][column], rows[2][column]);
        return rows is null ? null : new(Column(0), Column(1), Column(2), Column(3) / 1000);
    }

    public void Write(string path) => File.WriteAllText(path, JsonSerializer.Serialize(this, Json) + "\n");

    private static Point<Mri> ToPoint(double[] at) => Point.FromMillimeters<Mri>(at[0], at[1], at[2]);

    private static double[] Numbers(Point<Mri> point) =>
        [.. Enumerable.Range(0, 3).Select(axis => Math.Round(point.Millimeters[axis], 3))];

    private static double[][]? Rows<TFrom, TTo>(Transform<TFrom, TTo>? transform)
        where TFrom : IFrame
        where TTo : IFrame =>
        transform is var (x, y, z, origin)
            ?
            [
                .. Enumerable.Range(0, 3).Select(row => (double[])[x[row], y[row], z[row], 1000 * origin[row]]),
                [0, 0, 0, 1],
            ]
            : null;

    private bool IsSound()
    {
        static bool IsMatrix(double[][]? rows) =>
            rows is null
            || (
                rows.Length == 4
                && rows.All(row => row?.Length == 4)
                && ToTransform<Mri, Mri>(rows)!.Determinant is > 0.01 and < 100
            );
        return IsMatrix(MniToMri)
            && IsMatrix(SurfaceRasToMri)
            && Warnings.All(warning => warning is not null)
            && (
                FiducialsMm is null
                || (FiducialsMm is ([_, _, _], [_, _, _], [_, _, _]) && Fiducials!.FromHead().Determinant > 0.5)
            );
    }

    internal sealed record Landmarks(double[] Nasion, double[] Left, double[] Right);

    private sealed record Numbered(int Format);
}
