using static System.FormattableString;

namespace Foci.Reports.Figures;

internal readonly record struct Rgb(byte R, byte G, byte B)
{
    public static Rgb FromHex(int hex) => new((byte)(hex >> 16), (byte)(hex >> 8), (byte)hex);

    public Rgb Toward(Rgb other, double share) =>
        new(
            (byte)double.Lerp(R, other.R, share),
            (byte)double.Lerp(G, other.G, share),
            (byte)double.Lerp(B, other.B, share)
        );

    public override string ToString() => Invariant($"#{R:x2}{G:x2}{B:x2}");
}

/// <summary>One entry of an image's palette. The default is clear.</summary>
/// <param name="Opacity">From 0 to 1.</param>
internal readonly record struct Tint(Rgb Color, double Opacity = 1);

/// <summary>Colours that colour-blind readers can tell apart: Okabe and Ito's for categories, and scales that rise in lightness.</summary>
internal static class Palette
{
    public static readonly Rgb Ink = Rgb.FromHex(0x1b2430);
    public static readonly Rgb Muted = Rgb.FromHex(0x5b6675);
    public static readonly Rgb Faint = Rgb.FromHex(0xdde2e8);
    public static readonly Rgb Band = Rgb.FromHex(0xfdf3d7);
    public static readonly Rgb Black = Rgb.FromHex(0x000000);
    public static readonly Rgb White = Rgb.FromHex(0xffffff);
    public static readonly Rgb Left = Rgb.FromHex(0x0072b2);
    public static readonly Rgb Right = Rgb.FromHex(0xc44e00);
    public static readonly Rgb Region = Rgb.FromHex(0x3cc8ff);
    public static readonly Rgb SingleSpike = Rgb.FromHex(0xf0e442);
    public static readonly Rgb Episode = Rgb.FromHex(0xa81529);

    private static readonly int[] Categories = [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x1b2430];
    private static readonly int[] HeatStops = [0x6a1b7a, 0xb8325a, 0xee6a24, 0xfbb61a, 0xfcffa4];
    private static readonly int[] SignedStops = [0x14508c, 0x6aa9d2, 0xf9f9f9, 0xe98a66, 0xa81529];

    public static Rgb Category(int index) => Rgb.FromHex(Categories[index % Categories.Length]);

    /// <summary>From purple at 0 to pale yellow at 1.</summary>
    public static Rgb Heat(double level) => Along(HeatStops, level);

    /// <summary>From blue at 0 through white to red at 1.</summary>
    public static Rgb Signed(double level) => Along(SignedStops, level);

    private static Rgb Along(int[] stops, double level)
    {
        double share = double.IsNaN(level) ? 0 : Math.Clamp(level, 0, 1);
        double at = share * (stops.Length - 1);
        int below = Math.Min((int)at, stops.Length - 2);
        var lower = Rgb.FromHex(stops[below]);
        var upper = Rgb.FromHex(stops[below + 1]);
        return lower.Toward(upper, at - below);
    }
}
