using Foci.Anatomy;
using Foci.Geometry;
using Foci.Recordings;

namespace Foci.Reports.Figures;

/// <summary>The cortex or the scalp from several sides, in a row.</summary>
internal static class SurfaceFigure
{
    private const double RowWidth = 940;
    private const double Caption = 16;
    private const int MostLabels = 40;

    // The cosine between a sensor's direction and the eye's above which it is drawn, and above which it is named.
    private const double LeastFacingDrawn = -0.15;
    private const double LeastFacingNamed = 0.2;

    private static readonly Rgb Tissue = Rgb.FromHex(0xe4e0dc);
    private static readonly Rgb Skin = Rgb.FromHex(0xf2e3d5);

    /// <summary>Draws over one view, given where a point lies in the drawing.</summary>
    private delegate void Annotation(Svg svg, SurfaceView view, Func<Point<Mri>, Spot> place);

    /// <summary>The cortex in the colours of the scene's map, or of its regions where it has no map.</summary>
    public static Markup Cortex(Mesh<Mri> folded, Scene scene)
    {
        Rgb[] colors = [.. folded.Vertices.Select(vertex => ColorAt(vertex, scene))];
        Box box = Box.Around(folded.Vertices).Grown(0.003);
        SurfaceView[] views = [SurfaceView.Left, SurfaceView.Right, SurfaceView.Top, SurfaceView.Bottom];
        return Draw("The cortex", folded, colors, box, views, pixels: 260);
    }

    /// <summary>Electrodes and MEG sensors where the model has them. Channels that were not used are rings.</summary>
    public static Markup Sensors(PlacedHead head, Mesh<Mri> scalp, IReadOnlyCollection<Channel> used)
    {
        Sensor[] sensors = [.. SensorsOf(head, used).DistinctBy(sensor => sensor.Place)];
        bool namesAll = sensors.Count(sensor => sensor.Name is not null) <= MostLabels;
        Point<Mri> center = head.ToImage().Apply(head.Sphere.Center);
        void DrawSensors(Svg svg, SurfaceView view, Func<Point<Mri>, Spot> place)
        {
            foreach (Sensor sensor in sensors)
            {
                double facing = (sensor.Place - center).Unit.Dot(view.TowardEye);
                bool showsName = (namesAll || !sensor.IsUsed) && facing > LeastFacingNamed;
                if (facing > LeastFacingDrawn)
                {
                    DrawSensor(svg, sensor, place(sensor.Place), showsName);
                }
            }
        }

        IEnumerable<Point<Mri>> places = sensors.Select(sensor => sensor.Place);
        Box box = Box.Around([.. scalp.Vertices, .. places]).Grown(0.008);
        Rgb[] colors = [.. scalp.Vertices.Select(_ => Skin)];
        SurfaceView[] views = [SurfaceView.Left, SurfaceView.Top, SurfaceView.Right];
        return Draw("Sensors on the head", scalp, colors, box, views, pixels: 380, DrawSensors);
    }

    private static Rgb ColorAt(Point<Mri> vertex, Scene scene)
    {
        if (scene.Map is null)
        {
            return scene.Inside(vertex) >= 0.5 ? Palette.Region : Tissue;
        }

        double level = scene.Map.Level(vertex);
        return level > 0 ? Palette.Heat(level) : Tissue;
    }

    /// <summary>Those of used channels first, since an electrode counts as used if any of its channels is.</summary>
    private static IEnumerable<Sensor> SensorsOf(PlacedHead head, IReadOnlyCollection<Channel> used)
    {
        Transform<Head, Mri> toImage = head.ToImage();
        HashSet<string> usedLabels = [.. used.Select(channel => channel.Label)];
        bool IsUsed(Channel channel) => usedLabels.Contains(channel.Label);
        IEnumerable<Channel> placed = head.Sensors.Channels.Where(channel => channel.IsPlaced);
        foreach (Channel channel in placed.OrderByDescending(IsUsed))
        {
            string? name = channel.IsMeg ? null : channel.Electrode!.Name;
            yield return new(toImage.Apply(head.PlaceOf(channel)), name, IsUsed(channel));
            if (channel.Reference is { } reference)
            {
                yield return new(toImage.Apply(reference.Position!.Value), reference.Name, IsUsed(channel));
            }
        }
    }

    private static void DrawSensor(Svg svg, Sensor sensor, Spot place, bool showsName)
    {
        bool isMeg = sensor.Name is null;
        Rgb colorOfKind = isMeg ? Palette.Muted : Palette.Left;
        Rgb fill = sensor.IsUsed ? colorOfKind : Palette.White;
        Rgb? ring = sensor.IsUsed ? null : Palette.Right;
        svg.Circle(place.X, place.Y, isMeg ? 2.2 : 3.2, fill, ring, 1.4);
        if (showsName && sensor.Name is { } name)
        {
            svg.Text(place.X, place.Y - 9, name, Anchor.Middle, size: 10);
        }
    }

    private static Markup Draw(
        string description,
        Mesh<Mri> mesh,
        Rgb[] colors,
        Box box,
        SurfaceView[] views,
        int pixels,
        Annotation? annotate = null
    )
    {
        double side = RowWidth / views.Length;
        var svg = new Svg(RowWidth, side + Caption, description);
        Vec3[] normals = mesh.VertexNormals();
        foreach ((int index, SurfaceView view) in views.Index())
        {
            double left = index * side;
            Spot InRow(Point<Mri> point)
            {
                Spot inView = view.Project(point, box, side);
                return inView with { X = left + inView.X };
            }

            byte[] picture = view.Render(mesh, normals, colors, box, pixels);
            svg.Image(left, 0, side, side, picture);
            annotate?.Invoke(svg, view, InRow);
            svg.Text(left + (side / 2), side + 7, view.Caption(view.Name), Anchor.Middle, size: 12);
        }

        return svg.ToMarkup();
    }

    /// <param name="Name">Null for MEG.</param>
    private sealed record Sensor(Point<Mri> Place, string? Name, bool IsUsed);
}
