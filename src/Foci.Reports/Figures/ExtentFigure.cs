using Foci.Anatomy;
using Foci.Geometry;
using Foci.Inverse;

namespace Foci.Reports.Figures;

/// <summary>The cortex that takes part in a source, on its hemisphere: from outside, from the midline, and from above or below.</summary>
internal static class ExtentFigure
{
    private const double Side = 150;
    private const double Footer = 30;
    private const int Pixels = 230;

    /// <summary>Cortex that is less likely than this share of the likeliest stays grey.</summary>
    private const double LeastShown = 0.15;

    private static readonly Rgb Tissue = Rgb.FromHex(0xe4e0dc);

    /// <summary>Null without an extent, or without a cortical surface.</summary>
    public static Markup? Draw(PlacedHead head, EstimatedSource source)
    {
        if (source.Extent is null || head.Anatomy is not { Cortex.Folded: { } cortex, Atlas: { } atlas })
        {
            return null;
        }

        Point<Mri> place = head.ToImage().Apply(source.Position);
        bool IsLeft(Point<Mri> point) => atlas.ToMni(point).Offset.X < 0;
        bool isLeft = IsLeft(place);
        Mesh<Mri> hemisphere = PartOf(cortex, vertex => IsLeft(vertex) == isLeft);

        Volume<Mri> map = head.ToImage(source.Extent.Map);
        double[] chances = [.. cortex.Vertices.Select(vertex => (double)map.Sample(vertex))];
        double highest = Math.Max(chances.Max(), double.Epsilon);
        Rgb[] colors = Array.ConvertAll(chances, chance =>
            chance < LeastShown * highest ? Tissue : Shade(chance / highest)
        );

        Box box = Box.Around(cortex.Vertices).Grown(0.002);
        bool isLow = place.Offset.Z < box.Center.Offset.Z;
        string name = isLeft ? "left" : "right";
        View[] views =
        [
            new(isLeft ? SurfaceView.Left : SurfaceView.Right, hemisphere, $"{name}, lateral"),
            new(isLeft ? SurfaceView.Right : SurfaceView.Left, hemisphere, $"{name}, mesial"),
            isLow ? new(SurfaceView.Bottom, cortex, "from below") : new(SurfaceView.Top, cortex, "from above"),
        ];
        return Draw(views, cortex.VertexNormals(), colors, box, highest);
    }

    /// <summary>All vertices stay, so that their colours and normals serve both meshes.</summary>
    private static Mesh<Mri> PartOf(Mesh<Mri> mesh, Func<Point<Mri>, bool> keeps)
    {
        bool[] isKept = [.. mesh.Vertices.Select(keeps)];
        bool IsWhole(Triangle face) => isKept[face.A] && isKept[face.B] && isKept[face.C];
        return new(mesh.Vertices, [.. mesh.Triangles.Where(IsWhole)]);
    }

    private static Markup Draw(View[] views, Vec3[] normals, Rgb[] colors, Box box, double highest)
    {
        double width = views.Length * Side;
        var svg = new Svg(width, Side + Footer, "The extent on the cortex");
        foreach ((int index, View view) in views.Index())
        {
            byte[] picture = view.From.Render(view.Mesh, normals, colors, box, Pixels);
            double left = index * Side;
            string caption = view.From.Caption(view.Name);
            svg.Image(left, 0, Side, Side, picture);
            svg.Text(left + (Side / 2), Side + 6, caption, Anchor.Middle);
        }

        string low = $"chance that the cortex takes part: {Wording.Percent(LeastShown * highest)}";
        svg.ColorBar(
            (width / 2) + 50,
            Side + 19,
            90,
            level => Shade(double.Lerp(LeastShown, 1, level)),
            low,
            Wording.Chance(highest)
        );
        return svg.ToMarkup();
    }

    /// <summary>Darker where it is likelier, since the cortex around it is pale.</summary>
    private static Rgb Shade(double level) => Palette.Heat(0.92 - (0.75 * level));

    private sealed record View(SurfaceView From, Mesh<Mri> Mesh, string Name);
}
