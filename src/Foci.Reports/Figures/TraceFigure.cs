using Foci.Recordings;

namespace Foci.Reports.Figures;

/// <summary>Signals as on a clinical page: one trace under another, EEG negative up, with a scale bar.</summary>
/// <param name="PerSecond">The time axis's units in a second.</param>
/// <param name="Deflection">How far the largest value reaches in the drawing, whatever the number of rows.</param>
internal sealed record TraceFigure(double Width, double Height, string TimeLabel, double PerSecond, double Deflection)
{
    private const double LeftMargin = 74;
    private const double RightMargin = 62;
    private const double Top = 42;
    private const double ChainGap = 0.6;

    /// <summary>So many samples of a line are drawn as they are.</summary>
    private const int PointsPerPiece = 340;

    public static TraceFigure ForAverage { get; } = new(430, 560, "Time (ms)", 1000, Deflection: 38);

    public static TraceFigure ForPage { get; } = new(940, 520, "Seconds from the onset", 1, Deflection: 44);

    private double Bottom => Height - 56;

    /// <summary>Where each row lies, counted in rows from the first.</summary>
    public static double[] Lines(Montage montage)
    {
        var lines = new double[montage.Rows.Count];
        for (int row = 1; row < lines.Length; row++)
        {
            bool startsChain = montage.Rows[row].Chain != montage.Rows[row - 1].Chain;
            lines[row] = lines[row - 1] + 1 + (startsChain ? ChainGap : 0);
        }

        return lines;
    }

    /// <param name="window">The part that was fitted, in seconds; null for none.</param>
    public Markup Draw(Montage montage, Average signals, Interval? window)
    {
        var svg = new Svg(Width, Height, $"Traces: {montage.Name}");
        (_, string unit, double perSi) = montage.Kind.Display();
        double[][] traces = [.. montage.Rows.Select(row => row.Trace(signals.Data))];
        double peak = traces.Max(trace => trace.Max(Math.Abs));
        double largest = Math.Max(perSi * peak, 1e-6);
        double pixelsPerUnit = Deflection / largest;
        double downward = montage.Kind == ChannelKind.Eeg ? 1 : -1;
        double endSeconds = signals.TimeOf(signals.Data.Columns - 1);
        double[] ends = [PerSecond * signals.StartSeconds, PerSecond * endSeconds];
        var time = Axis.Over(ends, LeftMargin, Width - RightMargin);
        DrawTime(svg, time, window);

        double[] lines = Lines(montage);
        var down = Axis.Over(lines, Top, Bottom);
        foreach ((Derivation row, double[] trace, double line) in montage.Rows.Zip(traces, lines))
        {
            Spot PointAt(double value, int sample)
            {
                double deflection = downward * pixelsPerUnit * perSi * value;
                return new(time[PerSecond * signals.TimeOf(sample)], down[line] + deflection);
            }

            double labelSize = row.Label.Length > 9 ? 9 : 11;
            svg.Text(LeftMargin - 6, down[line], row.Label, Anchor.End, row.Color, labelSize);
            DrawTrace(svg, [.. trace.Select(PointAt)], row.Color);
        }

        DrawScaleBar(svg, largest, unit, isNegativeUp: downward > 0);
        return svg.ToMarkup();
    }

    private void DrawScaleBar(Svg svg, double largest, string unit, bool isNegativeUp)
    {
        double pixelsPerUnit = Deflection / largest;
        double bar = Axis.RoundBelow(largest);
        double barX = Width - RightMargin + 9;
        double barTop = Bottom - (bar * pixelsPerUnit);
        svg.Line(barX, barTop, barX, Bottom, Palette.Ink, 1.6);
        svg.Text(barX + 5, barTop + 2, isNegativeUp ? "−" : "+");
        svg.Text(barX - 3, Bottom + 12, $"{Wording.Figure(bar)} {unit}", size: 10);
    }

    private void DrawTrace(Svg svg, Spot[] points, Rgb color)
    {
        int pieces = (int)Math.Ceiling(Width / PointsPerPiece);
        IEnumerable<Spot[]> parts = points.Chunk(1 + (points.Length / pieces));
        double weight = Width > 500 ? 0.7 : 0.9;
        svg.Lines([parts.SelectMany(Plot.ThinnedLine)], color, weight);
    }

    private void DrawTime(Svg svg, Axis time, Interval? window)
    {
        if (window is { } fitted)
        {
            double left = Math.Clamp(time[PerSecond * fitted.Start], time.From, time.To);
            double right = Math.Clamp(time[PerSecond * fitted.End], time.From, time.To);
            svg.Rectangle(left - 1, 4, right - left + 2, Bottom + 20, Palette.Band);
        }

        foreach ((double place, string label) in time.Ticks(95))
        {
            svg.Line(place, 4, place, Bottom + 24, Palette.Faint, 0.7);
            svg.Text(place, Bottom + 34, label, Anchor.Middle, Palette.Muted);
        }

        svg.Text(time.Middle, Height - 8, TimeLabel, Anchor.Middle);
    }
}
