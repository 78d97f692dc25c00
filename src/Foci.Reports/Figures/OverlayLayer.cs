using Foci.Anatomy;
using Foci.Anatomy.Imaging;
using Foci.Geometry;

namespace Foci.Reports.Figures;

/// <summary>An overlay as it is drawn: a mask by its outline, and a scan as a wash that deepens with its value.</summary>
internal sealed class OverlayLayer
{
    /// <summary>The lower part of a scan's range is left clear, so that air and white matter do not tint the MRI.</summary>
    private const double ClearShare = 0.4;

    private const double DeepestWash = 0.6;
    private const int WashSteps = 32;

    // None is near the blue of a region, the yellow of single spikes or the white of a source.
    private static readonly int[] Colors = [0x2ee86b, 0xff6fd8, 0xff9a3c, 0xb9a0ff];

    private readonly Overlay overlay;
    private readonly double deepest;

    public OverlayLayer(Overlay overlay, int index, Box head)
    {
        this.overlay = overlay;
        Color = Rgb.FromHex(Colors[index % Colors.Length]);
        deepest = overlay.Mask is null ? Extreme(overlay.Image, head) : 1;
    }

    public Rgb Color { get; }

    /// <summary>1 inside and 0 outside; null for a scan.</summary>
    public Volume<Mri>? Mask => overlay.Mask?.Inside;

    /// <summary>The name, and for a scan the range that is shown.</summary>
    public string Label =>
        Mask is null
            ? $"{overlay.Name}: {Wording.Figure(ClearShare * deepest)} to {Wording.Figure(deepest)}"
            : overlay.Name;

    /// <summary>A scan's values, from 0 where the wash starts to 1 where it is deepest.</summary>
    public float[] Levels(Lattice<Mri> lattice) => overlay.Image.Onto(lattice).Stretched(ClearShare * deepest, deepest);

    /// <summary>Draws one slice, whose pixels are units of the drawing, with its left edge at <paramref name="left"/>.</summary>
    public void Draw(Svg svg, Lattice<Mri> pixels, double left)
    {
        if (Mask is null)
        {
            Tint[] wash = [.. Enumerable.Range(0, WashSteps).Select(WashAt)];
            byte[] picture = Png.Indexed(pixels.SizeX, Levels(pixels), wash);
            svg.Image(left, 0, pixels.SizeX, pixels.SizeY, picture);
            return;
        }

        var outline = Contours.OutlineOfMask(Mask.Onto(pixels), pixels.SizeX, left);
        svg.Lines(outline, Color, 1.1);
    }

    private Tint WashAt(int step) => new(Color, DeepestWash * step / WashSteps);

    /// <summary>The strongest value but for outliers. It is negative for a map of deficits.</summary>
    private static double Extreme(Volume<Mri> scan, Box head)
    {
        const double Step = 0.006;
        const double Outliers = 0.005;
        float[] sampled = scan.Onto(head.Lattice(Step));
        double[] values = [.. sampled.Where(value => value != 0)];
        double lowest = values.Quantile(Outliers);
        double highest = values.Quantile(1 - Outliers);
        return -lowest > highest ? lowest : highest;
    }
}
