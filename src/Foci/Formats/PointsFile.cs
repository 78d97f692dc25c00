using Foci.Formats.Text;
using Foci.Geometry;

namespace Foci.Formats;

/// <summary>Places in the head frame, one a row under the header <c>x y z</c>, in millimetres unless the header names a unit.</summary>
public static class PointsFile
{
    private static readonly string[] Axes = ["x", "y", "z"];

    public static IReadOnlyList<Point<Head>> Read(string path, RunLog? log = null)
    {
        var table = TextTable.Read(path, Axes);
        bool hasHeader = table.Header.Count > 0;
        if (
            hasHeader
                ? Axes.Any(axis => table.Column(axis) is null)
                : table.Rows.Any(row => row.Cells.Count(cell => cell.Length > 0) != 3)
        )
        {
            throw new InputException(
                $"{path} does not have the columns x, y and z. Give it that header, with head coordinates in mm below it."
            );
        }

        int[] columns = hasHeader ? [.. Axes.Select(axis => table.Column(axis)!.Value)] : [0, 1, 2];
        double[] scales =
        [
            .. columns.Select(column =>
                hasHeader && table.Header[column].Unit is { } unit
                    ? ColumnName.MetersPer(unit)
                        ?? throw new InputException($"{path} gives its points in '{unit}'. Use mm, cm or m.")
                    : 0.001
            ),
        ];
        double Coordinate(TextRow row, int axis)
        {
            const double FarthestMeters = 10;
            string cell = row[columns[axis]];
            double meters = table.Number(row, cell, Axes[axis]) * scales[axis];
            return Math.Abs(meters) < FarthestMeters
                ? meters
                : throw table.Error(row, $"{Axes[axis]} is {cell}, far from any head. Give head coordinates in mm.");
        }
        Point<Head>[] points =
        [
            .. table.Rows.Select(row => new Point<Head>(Coordinate(row, 0), Coordinate(row, 1), Coordinate(row, 2))),
        ];
        if (points.Length == 0)
        {
            throw new InputException($"{path} holds no points. Give one a row, as x y z in mm.");
        }

        if (points.Max(point => point.Millimeters.Norm) is > 0 and < 0.2)
        {
            log?.Warn(
                $"Every point of {Path.GetFileName(path)} lies within 0.2 mm of the origin. If they are in metres, name the columns x_m, y_m and z_m."
            );
        }

        return points;
    }
}
