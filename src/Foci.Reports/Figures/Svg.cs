using System.Globalization;
using System.Net;
using System.Text;
using static System.FormattableString;

namespace Foci.Reports.Figures;

/// <summary>HTML that Foci made itself. It is the only thing that a template does not encode.</summary>
internal sealed record Markup(string Html);

internal enum Anchor
{
    Start,
    Middle,
    End,
}

/// <summary>A drawing, with y running down. All text is encoded on its way in.</summary>
/// <param name="description">What a screen reader says of it.</param>
internal sealed class Svg(double width, double height, string description)
{
    private readonly StringBuilder body = new();

    /// <summary>A straight piece, for <see cref="Lines"/>.</summary>
    public static Spot[] Between(double x1, double y1, double x2, double y2) => [new(x1, y1), new(x2, y2)];

    public void Line(double x1, double y1, double x2, double y2, Rgb color, double weight = 1) =>
        Lines([Between(x1, y1, x2, y2)], color, weight);

    /// <summary>Several open lines in one stroke. Points that are not finite are left out.</summary>
    public void Lines(
        IEnumerable<IEnumerable<Spot>> lines,
        Rgb color,
        double weight = 1,
        double opacity = 1,
        string dashes = "none"
    )
    {
        Write($"<path fill='none' stroke='{color}' stroke-width='{weight:0.##}' ");
        Write($"stroke-opacity='{opacity:0.##}' stroke-dasharray='{dashes}' d='");
        foreach (IEnumerable<Spot> line in lines)
        {
            WritePath(line);
        }

        body.Append("'/>");
    }

    public void Rectangle(double x, double y, double across, double down, Rgb fill) =>
        Write($"<rect x='{x:0.#}' y='{y:0.#}' width='{across:0.#}' height='{down:0.#}' fill='{fill}'/>");

    public void Circle(double x, double y, double radius, Rgb? fill, Rgb? edge = null, double weight = 1)
    {
        static string Paint(Rgb? color) => color?.ToString() ?? "none";
        Write($"<circle cx='{x:0.#}' cy='{y:0.#}' r='{radius:0.##}' ");
        Write($"fill='{Paint(fill)}' stroke='{Paint(edge)}' stroke-width='{weight:0.##}'/>");
    }

    /// <param name="y">Of the middle of the line of text.</param>
    public void Text(
        double x,
        double y,
        string text,
        Anchor anchor = Anchor.Start,
        Rgb? color = null,
        double size = 11,
        bool upright = false,
        Rgb? outline = null
    )
    {
        string side = anchor switch
        {
            Anchor.Start => "start",
            Anchor.Middle => "middle",
            _ => "end",
        };
        string turn = upright ? Invariant($" transform='rotate(-90 {x:0.#} {y:0.#})'") : "";
        string edge = outline is null ? "" : $" stroke='{outline}' stroke-width='2.5' paint-order='stroke'";
        Write($"<text x='{x:0.#}' y='{y:0.#}' dy='.35em' text-anchor='{side}' ");
        Write($"font-size='{size:0.#}' fill='{color ?? Palette.Ink}'{turn}{edge}>");
        Write($"{WebUtility.HtmlEncode(text)}</text>");
    }

    public void Image(double x, double y, double across, double down, byte[] png, bool round = false)
    {
        string clip = round ? " style='clip-path:circle(50%)'" : "";
        Write($"<image x='{x:0.#}' y='{y:0.#}' width='{across:0.#}' height='{down:0.#}' ");
        Write($"preserveAspectRatio='none'{clip} href='data:image/png;base64,{Convert.ToBase64String(png)}'/>");
    }

    /// <summary>A strip of the scale's colours, with a label beside each end.</summary>
    public void ColorBar(
        double x,
        double y,
        double across,
        Func<double, Rgb> scale,
        string low,
        string high,
        Rgb? textColor = null
    )
    {
        const int Steps = 64;
        byte[] Pixel(int step)
        {
            Rgb color = scale(step / (Steps - 1.0));
            return [color.R, color.G, color.B, byte.MaxValue];
        }

        byte[] pixels = [.. Enumerable.Range(0, Steps).SelectMany(Pixel)];
        Image(x, y, across, 7, Png.Color(Steps, pixels));
        Text(x - 4, y + 3.5, low, Anchor.End, textColor);
        Text(x + across + 4, y + 3.5, high, Anchor.Start, textColor);
    }

    public Markup ToMarkup()
    {
        string size = Invariant($"viewBox='0 0 {width:0.#} {height:0.#}' width='{width:0.#}'");
        string label = $"role='img' aria-label='{WebUtility.HtmlEncode(description)}'";
        return new($"<svg {size} {label} stroke-linecap='round' stroke-linejoin='round'>{body}</svg>");
    }

    private void Write(FormattableString markup) => body.Append(Invariant(markup));

    /// <summary>Steps between rounded points are short to write, and their errors do not add up.</summary>
    private void WritePath(IEnumerable<Spot> line)
    {
        char command = 'M';
        long lastX = 0;
        long lastY = 0;
        foreach (Spot spot in line.Where(spot => spot.IsFinite))
        {
            long tenthsX = (long)Math.Round(10 * spot.X);
            long tenthsY = (long)Math.Round(10 * spot.Y);
            double across = (tenthsX - lastX) / 10.0;
            double down = (tenthsY - lastY) / 10.0;
            body.Append(CultureInfo.InvariantCulture, $"{command}{across} {down}");
            command = 'l';
            lastX = tenthsX;
            lastY = tenthsY;
        }
    }
}
