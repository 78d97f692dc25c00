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

    /// <summary>A cell this far from every sensor stays clear. From the vertex to the head's widest level is 1.</summary>
    private const double SensorReach = 0.6;

    private static readonly Tint[] Colors =
    [
        default,
        .. Enumerable.Range(0, 127).Select(step => new Tint(Palette.Signed(step / 126.0))),
    ];
    private static readonly Spot[] Nose = [new(-0.14, -0.99), new(0, -1.18), new(0.14, -0.99)];
    private readonly SensorField field;
    private readonly Spot[] sensors;
    private readonly double extent;

    private ScalpMaps(SensorField field)
    {
        this.field = field;
        sensors = [.. field.Directions.Select(Flatten)];
        double farthest = sensors.Max(sensor => sensor.Norm);
        extent = 1.06 * Math.Max(1, farthest);
    }

    /// <summary>A pair of planar gradiometers gives only the length of a gradient.</summary>
    private bool IsSigned => this.field.Kind != ChannelKind.PlanarGradiometer;

    /// <param name="maps">Each with a value for every channel, in SI units.</param>
    public static Markup Draw(SensorField field, IReadOnlyList<(string Title, double[] Channels)> maps) =>
        new ScalpMaps(field).Draw(maps, RowWidth);

    /// <summary>One map, in half the room.</summary>
    public static Markup DrawSingle(SensorField field, string title, double[] channels) =>
        new ScalpMaps(field).Draw([(title, channels)], SingleWidth);

    /// <summary>Azimuthal equidistant: the vertex at the centre, and the head's widest level at radius 1.</summary>
    public static Spot Flatten(Vec3 direction)
    {
        double fromVertex = Math.Acos(Math.Clamp(direction.Z, -1, 1));
        double radius = fromVertex / (Math.PI / 2);
        double angle = Math.Atan2(direction.Y, direction.X);
        return new(radius * Math.Cos(angle), -radius * Math.Sin(angle));
    }

    /// <summary>From −1 at the map's left or top edge to 1 at the other.</summary>
    private static double Across(double cell) => (2 * (cell + 0.5) / Cells) - 1;

    /// <summary>From a column and row to a place on the map, whose radius is 1.</summary>
    private static Spot OnDisc(Spot cell) => new(Across(cell.X), Across(cell.Y));

    private static void DrawSurface(Svg svg, double center, float[] surface)
    {
        // Colour 0 is clear, for NaN; the others run from −1 to 1.
        static float Level(float value) => (64 + (63 * Math.Clamp(value, -1, 1))) / 127;
        byte[] picture = Png.Indexed(Cells, Array.ConvertAll(surface, Level), Colors);
        const double Diameter = 2 * Radius;
        svg.Image(center - Radius, Middle - Radius, Diameter, Diameter, picture, round: true);

        var origin = new Spot(center, Middle);
        static bool IsOnMap(Spot cell) => OnDisc(cell).Norm <= 1;
        Spot InDrawing(Spot cell) => origin + (Radius * OnDisc(cell));
        var contours = Enumerable
            .Range(-ContoursEachWay, (2 * ContoursEachWay) + 1)
            .SelectMany(step => Contours.Trace(surface, Cells, (double)step / ContoursEachWay))
            .Where(segment => segment.All(IsOnMap))
            .Select(segment => segment.Select(InDrawing));
        svg.Lines(contours, Palette.Ink, weight: 0.5, opacity: 0.4);
    }

    private Markup Draw(IReadOnlyList<(string Title, double[] Channels)> maps, double width)
    {
        double[][] values = [.. maps.Select(map => field.ValuesOf(map.Channels))];
        double peak = values.Max(map => map.Max(Math.Abs));
        double largest = Math.Max(peak, 1e-30);
        Matrix shares = Matrix.From(sensors.Length, maps.Count, (sensor, map) => values[map][sensor] / largest);
        Matrix surfaces = Interpolate(shares);

        float Shown(double value) => (float)(IsSigned ? value : Math.Max(value, 0));
        var svg = new Svg(width, Middle + Radius + 24, $"{field.Kind.Display().Name} scalp maps");
        for (int map = 0; map < maps.Count; map++)
        {
            double center = width * (map + 0.5) / maps.Count;
            svg.Text(center, 9, maps[map].Title, Anchor.Middle);
            DrawSurface(svg, center, Array.ConvertAll(surfaces.Column(map), Shown));
            DrawHead(svg, center);
        }

        DrawScale(svg, width, largest);
        return svg.ToMarkup();
    }

    private void DrawScale(Svg svg, double width, double largest)
    {
        (string name, string unit, double perSi) = field.Kind.Display();
        string top = Wording.Figure(perSi * largest);
        string kind = width == RowWidth ? $"{name}  " : "";
        string low = IsSigned ? $"{kind}−{top}" : $"{kind}0";
        string high = IsSigned ? $"+{top} {unit}" : $"{top} {unit}";
        Rgb Color(double level) => Palette.Signed(IsSigned ? level : 0.5 + (level / 2));
        double bar = width / 4;
        double left = (width - bar) / 2;
        svg.ColorBar(left, Middle + Radius + 12, bar, Color, low, high);
    }

    /// <summary>From sensors × maps to cells × maps. Cells far from every sensor are NaN.</summary>
    private Matrix Interpolate(Matrix values)
    {
        Spot CenterOf(int cell)
        {
            (int row, int column) = Math.DivRem(cell, Cells);
            return extent * OnDisc(new(column, row));
        }

        Spot[] cells = [.. Enumerable.Range(0, Cells * Cells).Select(CenterOf)];
        Matrix surfaces = new ThinPlate(sensors).Interpolate(values, cells);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            if (Array.TrueForAll(sensors, sensor => sensor.DistanceTo(cells[cell]) > SensorReach))
            {
                surfaces.Row(cell).Fill(double.NaN);
            }
        }

        return surfaces;
    }

    private void DrawHead(Svg svg, double center)
    {
        double head = Radius / extent;
        var origin = new Spot(center, Middle);
        Spot OnHead(Spot place) => origin + (head * place);
        svg.Circle(center, Middle, head, null, Palette.Ink);
        svg.Lines([Nose.Select(OnHead)], Palette.Ink);
        double dotSize = sensors.Length > 70 ? 1.3 : 2;
        var dots = sensors.Select(sensor => OnHead(sensor).AsDot());
        svg.Lines(dots, Palette.Ink, dotSize);

        double top = Middle - Radius + 8;
        svg.Text(center - Radius + 2, top, "L", color: Palette.Muted);
        svg.Text(center + Radius - 2, top, "R", Anchor.End, Palette.Muted);
    }
}
