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
    private static readonly Rgb Compartment = Rgb.FromHex(0x8a929c);
    private static readonly Tint[] MapColors = [default, .. Enumerable.Range(1, 127).Select(MapColor)];
    private static readonly Tint[] RegionColors = [default, new(Palette.Region, 0.28)];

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
        outlines ??= head.HasMri ? [] : [.. head.Surfaces.Select(surface => (surface, Compartment))];
        Vec3 size = 1000 * head.Box.Size;
        double height = Math.Max(size.Y, size.Z);
        double width = size.Y + (2 * size.X);
        double colorBar = scene.Map is null ? 0 : 16;
        double footer = colorBar + (KeyRow * overlays.Length);
        var svg = new Svg(width, height + footer, $"{scene.Name}: sagittal, coronal and axial slices");
        svg.Rectangle(0, 0, width, height + footer, Palette.Black);
        Plane[] planes = Planes(head.Box, center, height);
        foreach (Plane plane in planes)
        {
            DrawImages(svg, plane, head, scene, overlays);
            foreach ((Mesh<Mri> surface, Rgb color) in outlines)
            {
                svg.Lines(plane.Section(surface), color, 0.7);
            }

            DrawDots(svg, plane, scene.Dots);
            DrawDipoles(svg, plane, scene.Dipoles);
            DrawLetters(svg, plane);
        }

        // Without a rule between them, one panel's R would seem to belong to the next.
        var rules = planes.Skip(1).Select(plane => Svg.Between(plane.Left, 0, plane.Left, height));
        svg.Lines(rules, Palette.White, 1.5);
        if (scene.Map is { } map)
        {
            string low = $"{map.Quantity}:  {Wording.Figure(map.Low)}";
            string high = Wording.Figure(map.High);
            svg.ColorBar((width / 2) - 40, height + 3, 120, Palette.Heat, low, high, Letters);
        }

        DrawKey(svg, overlays, height + colorBar);
        return svg.ToMarkup();
    }

    /// <summary>Low values are fainter, so that the MRI shows through them.</summary>
    private static Tint MapColor(int step)
    {
        double opacity = Math.Min(0.85, 0.3 + (step / 64.0));
        return new(Palette.Heat(step / 127.0), opacity);
    }

    private static Plane[] Planes(Box box, Point<Mri> through, double height)
    {
        double length = 1000 * box.Size.Y;
        double breadth = 1000 * box.Size.X;
        Point<Mri> middle = box.Center;
        var sagittal = new Plane(0, -Vec3.UnitY, Vec3.UnitZ, "A", "P", 0, length, height, middle, through);
        var coronal = new Plane(1, Vec3.UnitX, Vec3.UnitZ, "L", "R", sagittal.Right, breadth, height, middle, through);
        var axial = new Plane(2, Vec3.UnitX, Vec3.UnitY, "L", "R", coronal.Right, breadth, height, middle, through);
        return [sagittal, coronal, axial];
    }

    private static void DrawLetters(Svg svg, Plane plane)
    {
        void Write(double x, double y, string text, Anchor anchor, double size) =>
            svg.Text(x, y, text, anchor, Letters, size, outline: Palette.Black);

        char axis = "xyz"[plane.Normal];
        int millimeters = (int)Math.Round(plane.Through.Millimeters[plane.Normal]);
        Write(plane.Left + 8, 10, plane.LeftLetter, Anchor.Start, 12);
        Write(plane.Right - 8, 10, plane.RightLetter, Anchor.End, 12);
        string position = Invariant($"{axis} = {millimeters}");
        Write(plane.Left + 8, plane.Height - 8, position, Anchor.Start, 10);
    }

    private static void DrawKey(Svg svg, OverlayLayer[] overlays, double top)
    {
        foreach ((int row, OverlayLayer overlay) in overlays.Index())
        {
            double middle = top + (KeyRow * (row + 0.5));
            double weight = overlay.Mask is null ? 6 : 1.5;
            svg.Line(10, middle, 22, middle, overlay.Color, weight);
            svg.Text(29, middle, overlay.Label, Anchor.Start, Letters, 10);
        }
    }

    private static void DrawImages(Svg svg, Plane plane, HeadImage head, Scene scene, OverlayLayer[] overlays)
    {
        Lattice<Mri> pixels = plane.Pixels;
        int columns = pixels.SizeX;
        void Paint(byte[] png) => svg.Image(plane.Left, 0, columns, pixels.SizeY, png);
        Paint(Png.Grey(columns, head.Brightness(pixels)));
        foreach (OverlayLayer scan in overlays.Where(overlay => overlay.Mask is null))
        {
            scan.Draw(svg, pixels, plane.Left);
        }

        if (scene.Map is { } map)
        {
            Paint(Png.Indexed(columns, map.Levels(pixels), MapColors));
        }

        if (scene.Regions.Count > 0)
        {
            float[] inside = scene.Inside(pixels);
            if (scene.Map is null)
            {
                Paint(Png.Indexed(columns, inside, RegionColors));
            }

            var outline = Contours.OutlineOfMask(inside, columns, plane.Left);
            svg.Lines(outline, Palette.Region, 1.1);
        }

        foreach (OverlayLayer mask in overlays.Where(overlay => overlay.Mask is not null))
        {
            mask.Draw(svg, pixels, plane.Left);
        }
    }

    private static void DrawDots(Svg svg, Plane plane, IReadOnlyList<Point<Mri>> points)
    {
        int stride = 1 + (points.Count / MostDots);
        Spot[][] dots =
        [
            .. points
                .Where((_, index) => index % stride == 0)
                .Select(point => plane.Place(point.Offset))
                .Where(plane.Holds)
                .Select(place => place.AsDot()),
        ];
        svg.Lines(dots, Palette.Black, 3.4, 0.7);
        svg.Lines(dots, Palette.SingleSpike, 2.2);
    }

    private static void DrawDipoles(Svg svg, Plane plane, IReadOnlyList<DipoleMark> dipoles)
    {
        foreach (DipoleMark dipole in dipoles.Where(dipole => plane.IsNear(dipole.Position)))
        {
            Vec3 tail = DipoleLength / 1000 * dipole.Direction;
            (double x, double y) = plane.Place(dipole.Position.Offset);
            Spot tip = plane.Place(dipole.Position.Offset + tail);
            double radius = dipole.Label.Length > 0 ? 4.2 : 2.6;
            svg.Line(x, y, tip.X, tip.Y, Palette.Black, 2.8);
            svg.Line(x, y, tip.X, tip.Y, Palette.White, 1.4);
            svg.Circle(x, y, radius, Palette.White, Palette.Black, 0.8);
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

        public double Right => Left + Width;

        public Lattice<Mri> Pixels
        {
            get
            {
                Vec3 across = 0.001 * Rightward;
                Vec3 down = -0.001 * Upward;
                Vec3 deep = 0.001 * Upward.Cross(Rightward);
                Vec3 firstCenter = corner.Offset + (0.0005 * (Rightward - Upward));
                return new((int)Width, (int)Height, 1, new(across, down, deep, firstCenter));
            }
        }

        public Spot Place(Vec3 point)
        {
            Vec3 fromCorner = point - corner.Offset;
            double across = 1000 * fromCorner.Dot(Rightward);
            double down = -1000 * fromCorner.Dot(Upward);
            return new(Left + across, down);
        }

        public bool Holds(Spot place) => place.X >= Left && place.X <= Right && place.Y >= 0 && place.Y <= Height;

        public bool IsNear(Point<Mri> point) => Math.Abs((point - Through)[Normal]) < NearPlane;

        public IEnumerable<Spot[]> Section(Mesh<Mri> surface) =>
            Contours
                .Section(surface, Normal, Through.Offset[Normal])
                .Select(edge => Array.ConvertAll(edge, Place))
                .Where(edge => edge.All(Holds));
    }
}
