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
    private static readonly Rgb Tissue = Rgb.FromHex(0xe4e0dc);
    private static readonly Rgb Skin = Rgb.FromHex(0xf2e3d5);

    /// <summary>The cortex in the colours of the scene's map, or of its regions where it has no map.</summary>
    public static Markup Cortex(Mesh<Mri> folded, Scene scene)
    {
        Rgb[] colors =
        [
            .. folded.Vertices.Select(vertex =>
                scene.Map?.Level(vertex) is > 0 and var level ? Palette.Heat(level)
                : scene.Map is null && scene.Inside(vertex) >= 0.5 ? Palette.Region
                : Tissue
            ),
        ];
        SurfaceView[] views = [SurfaceView.Left, SurfaceView.Right, SurfaceView.Top, SurfaceView.Bottom];
        return Draw(
            "The cortex",
            folded,
            colors,
            Box.Around(folded.Vertices).Grown(0.003),
            views,
            260,
            (_, _, _) => { }
        );
    }

    /// <summary>Electrodes and MEG sensors where the model has them. Channels that were not used are rings.</summary>
    public static Markup Sensors(PlacedHead head, Mesh<Mri> scalp, IReadOnlyCollection<Channel> used)
    {
        Transform<Head, Mri> toImage = head.ToImage();
        HashSet<string> usedLabels = [.. used.Select(channel => channel.Label)];
        (Point<Mri> Place, string? Name, bool Used)[] sensors =
        [
            .. head
                .Sensors.Channels.Where(channel => channel.IsPlaced)
                .OrderByDescending(channel => usedLabels.Contains(channel.Label))
                .SelectMany(channel =>
                    (
                        (Electrode?[])
                            [channel.IsMeg ? new("", head.PlaceOf(channel)) : channel.Electrode, channel.Reference]
                    )
                        .OfType<Electrode>()
                        .Select(electrode =>
                            (
                                Place: toImage.Apply(electrode.Position!.Value),
                                Name: channel.IsMeg ? null : electrode.Name,
                                Used: usedLabels.Contains(channel.Label)
                            )
                        )
                )
                .DistinctBy(sensor => sensor.Place),
        ];
        bool labelled = sensors.Count(sensor => sensor.Name is not null) <= MostLabels;
        Point<Mri> center = toImage.Apply(head.Sphere.Center);
        Box box = Box.Around([.. scalp.Vertices, .. sensors.Select(sensor => sensor.Place)]).Grown(0.008);
        return Draw(
            "Sensors on the head",
            scalp,
            [.. scalp.Vertices.Select(_ => Skin)],
            box,
            [SurfaceView.Left, SurfaceView.Top, SurfaceView.Right],
            380,
            (svg, view, place) =>
            {
                foreach (
                    (Point<Mri> at, string? name, bool isUsed) in sensors.Where(sensor =>
                        (sensor.Place - center).Unit.Dot(view.TowardEye) > -0.15
                    )
                )
                {
                    (double x, double y) = place(at);
                    svg.Circle(
                        x,
                        y,
                        name is null ? 2.2 : 3.2,
                        !isUsed ? Palette.White
                            : name is null ? Palette.Muted
                            : Palette.Left,
                        isUsed ? null : Palette.Right,
                        1.4
                    );
                    if (name is not null && (labelled || !isUsed) && (at - center).Unit.Dot(view.TowardEye) > 0.2)
                    {
                        svg.Text(x, y - 9, name, Anchor.Middle, size: 10);
                    }
                }
            }
        );
    }

    private static Markup Draw(
        string description,
        Mesh<Mri> mesh,
        Rgb[] colors,
        Box box,
        SurfaceView[] views,
        int pixels,
        Action<Svg, SurfaceView, Func<Point<Mri>, (double X, double Y)>> annotate
    )
    {
        double side = RowWidth / views.Length;
        var svg = new Svg(RowWidth, side + Caption, description);
        Vec3[] normals = mesh.VertexNormals();
        foreach ((int index, SurfaceView view) in views.Index())
        {
            double left = index * side;
            svg.Image(left, 0, side, side, view.Render(mesh, normals, colors, box, pixels));
            annotate(svg, view, point => view.Project(point, box, side) is var at ? (left + at.X, at.Y) : default);
            svg.Text(
                left + (side / 2),
                side + 7,
                $"{view.LeftLetter} ← {view.Name} → {view.RightLetter}",
                Anchor.Middle,
                size: 12
            );
        }

        return svg.ToMarkup();
    }
}
