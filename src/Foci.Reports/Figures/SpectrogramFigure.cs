using Foci.Episodes;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Spikes;

namespace Foci.Reports.Figures;

/// <summary>Power over time and frequency, with an episode's start and end.</summary>
internal static class SpectrogramFigure
{
    private const double Width = 460;
    private const double Height = 190;
    private const double Left = 40;
    private const double Top = 6;
    private const double Bottom = Height - 52;

    /// <summary>The colours reach this far below the strongest power.</summary>
    private const double RangeDb = 30;

    private static readonly Tint[] Colors = [.. Enumerable.Range(0, 128).Select(step => new Tint(Shade(step / 127.0)))];

    /// <param name="episode">In the spectrogram's own times.</param>
    public static Markup Draw(Spectrogram spectrogram, Interval episode)
    {
        Matrix decibels = spectrogram.Decibels;
        double highest = Robust.Quantile(decibels.Data, 0.998);
        float LevelAt(int cell)
        {
            (int fromTop, int window) = Math.DivRem(cell, decibels.Columns);
            int frequency = decibels.Rows - 1 - fromTop;
            double relativeDb = decibels[frequency, window] - highest;
            return (float)Math.Clamp(1 + (relativeDb / RangeDb), 0, 1);
        }

        double first = spectrogram.FirstSeconds - (spectrogram.StepSeconds / 2);
        double last = first + (decibels.Columns * spectrogram.StepSeconds);
        var time = new Axis(first, last, Left, Width - 8);
        var hertz = new Axis(Spectrogram.LowestHz, Spectrogram.HighestHz, Bottom, Top);
        var svg = new Svg(Width, Height, "Spectrogram");
        float[] levels = [.. Enumerable.Range(0, decibels.Data.Length).Select(LevelAt)];
        byte[] picture = Png.Indexed(decibels.Columns, levels, Colors);
        svg.Image(Left, Top, time.To - Left, Bottom - Top, picture);

        double[] ends = [episode.Start, episode.End];
        var shown = ends.Where(end => end >= time.Low && end <= time.High);
        var rules = shown.Select(end => Svg.Between(time[end], Top, time[end], Bottom));
        svg.Lines(rules, Palette.White, dashes: "4 3");
        foreach ((double place, string label) in time.Ticks(80))
        {
            svg.Text(place, Bottom + 10, label, Anchor.Middle, Palette.Muted);
        }

        foreach ((double place, string label) in hertz.Ticks(40))
        {
            svg.Text(Left - 5, place, label, Anchor.End, Palette.Muted);
        }

        svg.Text(9, hertz.Middle, "Hz", Anchor.Middle, upright: true);
        svg.Text(time.Middle, Bottom + 25, "Seconds from the onset", Anchor.Middle);
        svg.ColorBar((Width / 2) - 45, Height - 12, 120, Shade, $"−{RangeDb:0} dB", "strongest");
        return svg.ToMarkup();
    }

    /// <summary>The scale of the maps, begun from black so that the background recedes.</summary>
    private static Rgb Shade(double level)
    {
        double brightness = Math.Min(1, 0.15 + (3 * level));
        return Palette.Black.Toward(Palette.Heat(level), brightness);
    }
}
