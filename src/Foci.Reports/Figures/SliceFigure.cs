using Foci.Geometry;
using static System.FormattableString;

namespace Foci.Reports.Figures;

/// <summary>Sagittal, coronal and axial slices through a point, with the patient's left on the left. A unit of the drawing is 1 mm.</summary>
internal static class SliceFigure
{
    private const double DipoleLength = 14;
    private const double NearPlane = 0.008;
    private const double KeyRow = 14;
    private const int MostDots = 400;
    private static readonly Rgb Letters = Rgb.FromHex(0xd8dde3);
    private static readonly (Rgb, double)[] MapColors =
    [
        default,
        .. Enumerable.Range(1, 127).Select(step => (Palette.Heat(step / 127.0), Math.Min(0.85, 0.3 + (step / 64.0)))),
    ];

    /// <param name="outlines">Surfaces whose sections are drawn.</param>
    public static Markup Draw(
        HeadImage head,
        Scene scene,
        Point<Mri> center,
        IReadOnlyList<(Mesh<Mri> Surface, Rgb Color)>? outlines = null
    )
    {
        // Slices that are drawn to check surfaces show nothing else.
        OverlayLayer[] overlays = outlines is null ? head.Overlays : [];
        outlines ??= head.HasMri ? [] : [.. head.Surfaces.Select(surface => (surface, Rgb.FromHex(0x8a929c)))];
        Vec3 size = 1000 * head.Box.Size;
        double height = Math.Max(size.Y, size.Z);
        double width = size.Y + (2 * size.X);
        double colorBar = scene.Map is null ? 0 : 16;
        double footer = colorBar + (KeyRow * overlays.Length);
        var svg = new Svg(width, height + footer, $"{scene.Name}: sagittal, coronal and axial slices");
        svg.Rectangle(0, 0, width, height + footer, Palette.Black);
        Plane[] planes =
        [
            new(0, -Vec3.UnitY, Vec3.UnitZ, "A", "P", 0, size.Y, height, head.Box.Center, center),
            new(1, Vec3.UnitX, Vec3.UnitZ, "L", "R", size.Y, size.X, height, head.Box.Center, center),
            new(2, Vec3.UnitX, Vec3.UnitY, "L", "R", size.Y + size.X, size.X, height, head.Box.Center, center),
        ];
        foreach (Plane plane in planes)
        {
            DrawImages(svg, plane, head, scene, overlays);
            foreach ((Mesh<Mri> surface, Rgb color) in outlines)
            {
                svg.Lines(
                    Contours
                        .Section(surface, plane.Normal, center.Offset[plane.Normal])
                        .Select(edge => Array.ConvertAll(edge, plane.Place))
                        .Where(edge => edge.All(plane.Holds)),
                    color,
                    0.7
                );
            }

            DrawMarks(svg, plane, scene);
            svg.Text(plane.Left + 8, 10, plane.LeftLetter, Anchor.Start, Letters, 12, outline: Palette.Black);
            svg.Text(
                plane.Left + plane.Width - 8,
                10,
                plane.RightLetter,
                Anchor.End,
                Letters,
                12,
                outline: Palette.Black
            );
            svg.Text(
                plane.Left + 8,
                height - 8,
                Invariant($"{"xyz"[plane.Normal]} = {(int)Math.Round(center.Millimeters[plane.Normal])}"),
                Anchor.Start,
                Letters,
                10,
                outline: Palette.Black
            );
        }

        // Without a rule between them, one panel's R would seem to belong to the next.
        svg.Lines(
            planes.Skip(1).Select(plane => ((double, double)[])[(plane.Left, 0), (plane.Left, height)]),
            Palette.White,
            1.5
        );
        if (scene.Map is { } map)
        {
            svg.ColorBar(
                (width / 2) - 40,
                height + 3,
                120,
                Palette.Heat,
                $"{map.Quantity}:  {Wording.Figure(map.Low)}",
                Wording.Figure(map.High),
                Letters
            );
        }

        DrawKey(svg, overlays, height + colorBar);
        return svg.ToMarkup();
    }

    private static void DrawKey(Svg svg, OverlayLayer[] overlays, double top)
    {
        foreach ((int row, OverlayLayer overlay) in overlays.Index())
        {
            double middle = top + (KeyRow * (row + 0.5));
            svg.Line(10, middle, 22, middle, overlay.Color, overlay.Mask is null ? 6 : 1.5);
            svg.Text(29, middle, overlay.Label, Anchor.Start, Letters, 10);
        }
    }

    private static void DrawImages(Svg svg, Plane plane, HeadImage head, Scene scene, OverlayLayer[] overlays)
    {
        Lattice<Mri> pixels = plane.Pixels;
        int columns = pixels.SizeX;
        int rows = pixels.SizeY;
        svg.Image(plane.Left, 0, columns, rows, Png.Grey(columns, head.Brightness(pixels)));
        foreach (OverlayLayer scan in overlays.Where(overlay => overlay.Mask is null))
        {
            scan.Draw(svg, pixels, plane.Left);
        }

        if (scene.Map is { } map)
        {
            svg.Image(plane.Left, 0, columns, rows, Png.Indexed(columns, map.Levels(pixels), MapColors));
        }

        if (scene.Regions.Count > 0)
        {
            float[] inside = scene.Inside(pixels);
            if (scene.Map is null)
            {
                svg.Image(
                    plane.Left,
                    0,
                    columns,
                    rows,
                    Png.Indexed(columns, inside, [default, (Palette.Region, 0.28)])
                );
            }

            svg.Lines(
                Contours
                    .Trace(inside, columns, 0.5)
                    .Select(edge => edge.Select(end => (plane.Left + end.X + 0.5, end.Y + 0.5))),
                Palette.Region,
                1.1
            );
        }

        foreach (OverlayLayer mask in overlays.Where(overlay => overlay.Mask is not null))
        {
            mask.Draw(svg, pixels, plane.Left);
        }
    }

    private static void DrawMarks(Svg svg, Plane plane, Scene scene)
    {
        int stride = 1 + (scene.Dots.Count / MostDots);
        (double X, double Y)[][] dots =
        [
            .. scene
                .Dots.Where((_, index) => index % stride == 0)
                .Select(dot => plane.Place(dot.Offset))
                .Where(plane.Holds)
                .Select(place => new[] { place, place }),
        ];
        svg.Lines(dots, Palette.Black, 3.4, 0.7);
        svg.Lines(dots, Palette.SingleSpike, 2.2);
        foreach (
            DipoleMark dipole in scene.Dipoles.Where(dipole =>
                Math.Abs((dipole.Position - plane.Through)[plane.Normal]) < NearPlane
            )
        )
        {
            (double x, double y) = plane.Place(dipole.Position.Offset);
            (double tipX, double tipY) = plane.Place(dipole.Position.Offset + (DipoleLength / 1000 * dipole.Direction));
            svg.Line(x, y, tipX, tipY, Palette.Black, 2.8);
            svg.Line(x, y, tipX, tipY, Palette.White, 1.4);
            svg.Circle(x, y, dipole.Label.Length > 0 ? 4.2 : 2.6, Palette.White, Palette.Black, 0.8);
            svg.Text(x, y, dipole.Label, Anchor.Middle, Palette.Black, 7.5);
        }
    }

    /// <param name="Middle">The point that lies in the middle of the panel, seen along the normal.</param>
    private sealed record Plane(
        int Normal,
        Vec3 Rightward,
        Vec3 Upward,
        string LeftLetter,
        string RightLetter,
        double Left,
        double Width,
        double Height,
        Point<Mri> Middle,
        Point<Mri> Through
    )
    {
        private readonly Point<Mri> corner =
            Through
            + (((Middle - Through).Dot(Rightward) - (Width / 2000)) * Rightward)
            + (((Middle - Through).Dot(Upward) + (Height / 2000)) * Upward);

        public Lattice<Mri> Pixels =>
            new(
                (int)Width,
                (int)Height,
                1,
                new(
                    0.001 * Rightward,
                    -0.001 * Upward,
                    0.001 * Upward.Cross(Rightward),
                    corner.Offset + (0.0005 * (Rightward - Upward))
                )
            );

        public (double X, double Y) Place(Vec3 point) =>
            (Left + (1000 * (point - corner.Offset).Dot(Rightward)), -1000 * (point - corner.Offset).Dot(Upward));

        public bool Holds((double X, double Y) place) =>
            place.X >= Left && place.X <= Left + Width && place.Y >= 0 && place.Y <= Height;
    }
}
