using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Reports.Figures;

/// <summary>Scalp maps side by side on one colour scale, seen from above with the nose up.</summary>
internal sealed class ScalpMaps
{
    private const int Cells = 56;
    private const int ContoursEachWay = 5;
    private const double RowWidth = 460;
    private const double SingleWidth = 230;
    private const double Radius = 62;
    private const double Middle = 94;
    private const double Smoothing = 1e-4;
    private static readonly (Rgb, double)[] Colors =
    [
        default,
        .. Enumerable.Range(0, 127).Select(step => (Palette.Signed(step / 126.0), 1.0)),
    ];
    private readonly SensorField field;
    private readonly (double X, double Y)[] sensors;
    private readonly double extent;

    private ScalpMaps(SensorField field)
    {
        this.field = field;
        sensors = [.. field.Directions.Select(Flatten)];
        extent = 1.06 * Math.Max(1, sensors.Max(sensor => double.Hypot(sensor.X, sensor.Y)));
    }

    /// <param name="maps">Each with a value for every channel, in SI units.</param>
    public static Markup Draw(SensorField field, IReadOnlyList<(string Title, double[] Channels)> maps) =>
        new ScalpMaps(field).Draw(maps, RowWidth);

    /// <summary>One map, in half the room.</summary>
    public static Markup DrawSingle(SensorField field, string title, double[] channels) =>
        new ScalpMaps(field).Draw([(title, channels)], SingleWidth);

    /// <summary>Azimuthal equidistant: the vertex at the centre, and the head's widest level at radius 1.</summary>
    public static (double X, double Y) Flatten(Vec3 direction)
    {
        double radius = Math.Acos(Math.Clamp(direction.Z, -1, 1)) / (Math.PI / 2);
        double angle = Math.Atan2(direction.Y, direction.X);
        return (radius * Math.Cos(angle), -radius * Math.Sin(angle));
    }

    private static double Distance((double X, double Y) a, (double X, double Y) b) =>
        Math.Sqrt(((a.X - b.X) * (a.X - b.X)) + ((a.Y - b.Y) * (a.Y - b.Y)));

    private Markup Draw(IReadOnlyList<(string Title, double[] Channels)> maps, double width)
    {
        (string name, string unit, double perSi) = field.Kind.Display();
        bool signed = field.Kind != ChannelKind.PlanarGradiometer;
        double[][] values = [.. maps.Select(map => field.ValuesOf(map.Channels))];
        double largest = Math.Max(values.Max(map => map.Max(Math.Abs)), 1e-30);
        Matrix surfaces = Interpolate(
            Matrix.From(sensors.Length + 3, maps.Count, (sensor, map) =>
                sensor < sensors.Length ? values[map][sensor] / largest : 0
            )
        );
        var svg = new Svg(width, Middle + Radius + 24, $"{name} scalp maps");
        for (int map = 0; map < maps.Count; map++)
        {
            double center = width * (map + 0.5) / maps.Count;
            svg.Text(center, 9, maps[map].Title, Anchor.Middle);
            DrawSurface(
                svg,
                center,
                Array.ConvertAll(surfaces.Column(map), value => (float)(signed ? value : Math.Max(value, 0)))
            );
            DrawHead(svg, center);
        }

        string top = Wording.Figure(perSi * largest);
        double bar = width / 4;
        string kind = width == RowWidth ? $"{name}  " : "";
        svg.ColorBar(
            (width - bar) / 2,
            Middle + Radius + 12,
            bar,
            level => Palette.Signed(signed ? level : 0.5 + (level / 2)),
            signed ? $"{kind}−{top}" : $"{kind}0",
            signed ? $"+{top} {unit}" : $"{top} {unit}"
        );
        return svg.ToMarkup();
    }

    /// <summary>A thin-plate spline through the sensors' values, for each cell. Cells far from every sensor are NaN.</summary>
    private Matrix Interpolate(Matrix values)
    {
        int count = sensors.Length;
        double Term((double X, double Y) at, int term) =>
            (term - count) switch
            {
                0 => 1,
                1 => at.X,
                2 => at.Y,
                _ => Spline(Distance(at, sensors[term])),
            };
        double Entry(int row, int column) =>
            (row < count, column < count) switch
            {
                (true, true) when row == column => Smoothing,
                (true, _) => Term(sensors[row], column),
                (false, true) => Term(sensors[column], row),
                _ => row == column ? -1e-9 : 0,
            };

        Matrix system = Matrix.From(count + 3, count + 3, Entry);
        (double X, double Y)[] cells =
        [
            .. Enumerable
                .Range(0, Cells * Cells)
                .Select(cell => (Across(cell % Cells) * extent, Across(cell / Cells) * extent)),
        ];
        Matrix surfaces =
            Matrix.From(cells.Length, count + 3, (cell, term) => Term(cells[cell], term))
            * LuFactors.Factor(system).Solve(values);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            if (Array.TrueForAll(sensors, sensor => Distance(sensor, cells[cell]) > 0.6))
            {
                surfaces.Row(cell).Fill(double.NaN);
            }
        }

        return surfaces;
    }

    private static double Spline(double distance) => distance > 0 ? distance * distance * Math.Log(distance) : 0;

    private static double Across(double cell) => (2 * (cell + 0.5) / Cells) - 1;

    private static void DrawSurface(Svg svg, double center, float[] surface)
    {
        // Colour 0 is clear, for NaN; the others run from −1 to 1.
        float[] levels = Array.ConvertAll(surface, value => (64 + (63 * Math.Clamp(value, -1, 1))) / 127);
        svg.Image(
            center - Radius,
            Middle - Radius,
            2 * Radius,
            2 * Radius,
            Png.Indexed(Cells, levels, Colors),
            round: true
        );
        svg.Lines(
            Enumerable
                .Range(-ContoursEachWay, (2 * ContoursEachWay) + 1)
                .SelectMany(step => Contours.Trace(surface, Cells, (double)step / ContoursEachWay))
                .Where(segment => segment.All(end => double.Hypot(Across(end.X), Across(end.Y)) <= 1))
                .Select(segment =>
                    segment.Select(end => (center + (Radius * Across(end.X)), Middle + (Radius * Across(end.Y))))
                ),
            Palette.Ink,
            0.5,
            0.4
        );
    }

    private void DrawHead(Svg svg, double center)
    {
        double head = Radius / extent;
        svg.Circle(center, Middle, head, null, Palette.Ink);
        svg.Lines(
            [
                [
                    (center - (0.14 * head), Middle - (0.99 * head)),
                    (center, Middle - (1.18 * head)),
                    (center + (0.14 * head), Middle - (0.99 * head)),
                ],
            ],
            Palette.Ink
        );
        svg.Lines(
            sensors.Select(sensor => Enumerable.Repeat((center + (head * sensor.X), Middle + (head * sensor.Y)), 2)),
            Palette.Ink,
            sensors.Length > 70 ? 1.3 : 2
        );
        svg.Text(center - Radius + 2, Middle - Radius + 8, "L", color: Palette.Muted);
        svg.Text(center + Radius - 2, Middle - Radius + 8, "R", Anchor.End, Palette.Muted);
    }
}
