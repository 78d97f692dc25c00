using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Reports.Figures;
using static System.FormattableString;

namespace Foci.Reports.Html;

/// <summary>A page on which to see whether a head's surfaces follow its MRI.</summary>
internal static class HeadCheckPage
{
    private static readonly Rgb[] SurfaceColors = [Palette.Region, Palette.SingleSpike, Rgb.FromHex(0xff8a3d)];
    private static readonly Vec3[] SliceOffsets =
    [
        new(-0.04, -0.045, -0.035),
        new(-0.008, 0, 0),
        new(0.04, 0.045, 0.035),
    ];

    public static string Html(HeadAnatomy anatomy, IReadOnlyList<string> warnings)
    {
        var image = HeadImage.FromHead(anatomy);
        Point<Mri>[] centers = [.. SliceOffsets.Select(offset => image.Box.Center + offset)];
        List<Part> parts =
        [
            new(
                "Skull and scalp",
                Invariant(
                    $"The inner skull should hug the brain, and the scalp the skin. The inner skull holds {1e6 * anatomy.InnerSkull.SignedVolume:0} cm³."
                )
            )
            {
                WidePictures = Workers.Map(centers.Length, center => Contours(image, centers[center])),
            },
        ];
        if (anatomy.GreyMatter is { } grey)
        {
            var scene = new Scene("Grey matter", []) { Map = new(grey, 0.5, 1, "probability of grey matter") };
            parts.Add(new("Grey matter", "") { WidePictures = [new(SliceFigure.Draw(image, scene, centers[0]), "")] });
        }

        if (anatomy.Cortex is { } cortex)
        {
            var bare = new Scene("Cortex", []);
            parts.Add(
                new("Cortex", "")
                {
                    WidePictures =
                    [
                        new(SliceFigure.Draw(image, bare, centers[0], [(cortex.Folded, Palette.SingleSpike)]), ""),
                        new(SurfaceFigure.Cortex(cortex.Folded, bare), ""),
                    ],
                }
            );
        }

        return Page.Render(
            "parts",
            "Head check",
            new
            {
                Title = "Head check",
                Warnings = warnings,
                Parts = parts,
            }
        );
    }

    public static Picture Contours(HeadImage image, Point<Mri> center) =>
        new(
            SliceFigure.Draw(
                image,
                new Scene("The head's surfaces", []),
                center,
                [.. image.Surfaces.Zip(SurfaceColors)]
            ),
            image.Surfaces.Length == SurfaceColors.Length
                ? "Inner skull (blue), outer skull (yellow) and scalp (orange)."
                : "The inner skull is blue."
        );
}
