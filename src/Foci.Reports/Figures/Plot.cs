namespace Foci.Reports.Figures;

/// <param name="Name">For the legend; empty for none.</param>
internal sealed record Series(string Name, IReadOnlyList<(double X, double Y)> Points, Rgb Color)
{
    public bool Joined { get; init; } = true;

    public double Weight { get; init; } = 1.6;
}

/// <summary>Lines or dots on two labelled axes.</summary>
internal sealed record Plot(string Title, string XLabel, string YLabel, IReadOnlyList<Series> Series)
{
    private const double LeftMargin = 52;
    private const double RightMargin = 12;
    private const double LegendLine = 15;
    private const double LetterWidth = 6;
    private const int MostMarkedPoints = 25;
    private const int MostPointsInALine = 360;

    // Colour alone fails in grey print, so named lines differ in their dashes too.
    private static readonly string[] Dashes = ["none", "7 4", "1.5 3.5", "9 4 1.5 4"];

    public double Width { get; init; } = 460;

    public double Height { get; init; } = 260;

    public bool NegativeUp { get; init; }

    /// <summary>A shaded range of x.</summary>
    public (double Start, double End)? Band { get; init; }

    /// <summary>Keeps the lowest and highest point of each stretch of a long line, so that no peak is lost.</summary>
    public static IEnumerable<(double X, double Y)> Thinned(IReadOnlyList<(double X, double Y)> points) =>
        points.Count <= MostPointsInALine
            ? points
            : points
                .Chunk((int)Math.Ceiling(2.0 * points.Count / MostPointsInALine))
                .SelectMany(stretch =>
                    (stretch.MinBy(point => point.Y), stretch.MaxBy(point => point.Y)) is var (low, high)
                    && low.X <= high.X
                        ? new[] { low, high }
                        : [high, low]
                );

    public Markup Draw()
    {
        (double X, double Y)[] legend = LegendPlaces();
        double top = 8 + (legend.Length > 0 ? legend[^1].Y + LegendLine : 0);
        double bottom = top + Height - 42;
        var svg = new Svg(Width, bottom + 34, Title);
        var x = Axis.Over(
            Series.SelectMany(series => series.Points).Select(point => point.X),
            LeftMargin,
            Width - RightMargin,
            Band is null ? 0.03 : 0
        );
        var y = Axis.Over(
            Series.SelectMany(series => series.Points).Select(point => point.Y),
            NegativeUp ? top : bottom,
            NegativeUp ? bottom : top,
            0.06
        );
        if (Band is { } band)
        {
            svg.Rectangle(x[band.Start] - 1, top, x[band.End] - x[band.Start] + 2, bottom - top, Palette.Band);
        }

        DrawAxes(svg, x, y, top, bottom);
        foreach ((int index, Series series) in Series.Index())
        {
            DrawSeries(svg, series, index, [.. series.Points.Select(point => (x[point.X], y[point.Y]))]);
        }

        foreach (
            ((int index, Series series), (double left, double line)) in Series
                .Index()
                .Where(entry => entry.Item.Name.Length > 0)
                .Zip(legend)
        )
        {
            DrawSeries(
                svg,
                series,
                index,
                series.Joined ? [(left, line + 7), (left + 22, line + 7)] : [(left + 16, line + 7)]
            );
            svg.Text(left + 28, line + 7, series.Name);
        }

        return svg.ToMarkup();
    }

    private static void DrawSeries(Svg svg, Series series, int index, (double X, double Y)[] places)
    {
        if (series.Joined)
        {
            svg.Lines(
                [Thinned(places)],
                series.Color,
                series.Weight,
                dashes: series.Name.Length > 0 ? Dashes[index % Dashes.Length] : "none"
            );
        }

        if (!series.Joined || places.Length == 1 || (series.Name.Length > 0 && places.Length <= MostMarkedPoints))
        {
            Array.ForEach([.. places.Where(place => double.IsFinite(place.X + place.Y))], place =>
                svg.Circle(place.X, place.Y, series.Joined ? 2 : 2.6, series.Color)
            );
        }
    }

    private void DrawAxes(Svg svg, Axis x, Axis y, double top, double bottom)
    {
        foreach ((double place, string label) in y.Ticks(Math.Min(55, (bottom - top) / 3)))
        {
            svg.Line(x.From, place, x.To, place, Palette.Faint, 0.7);
            svg.Text(x.From - 5, place, label, Anchor.End, Palette.Muted);
        }

        foreach ((double place, string label) in x.Ticks(105))
        {
            svg.Line(place, bottom, place, bottom + 4, Palette.Muted);
            svg.Text(place, bottom + 12, label, Anchor.Middle, Palette.Muted);
        }

        svg.Line(x.From, bottom, x.To, bottom, Palette.Muted);
        svg.Text((x.From + x.To) / 2, bottom + 26, XLabel, Anchor.Middle);
        svg.Text(8, (top + bottom) / 2, YLabel, Anchor.Middle, upright: true);
    }

    private (double X, double Y)[] LegendPlaces()
    {
        List<(double X, double Y)> places = [];
        double left = LeftMargin;
        double line = 0;
        foreach (
            double length in Series
                .Where(series => series.Name.Length > 0)
                .Select(series => 44 + (LetterWidth * series.Name.Length))
        )
        {
            (left, line) = left > LeftMargin && left + length > Width ? (LeftMargin, line + LegendLine) : (left, line);
            places.Add((left, line));
            left += length;
        }

        return [.. places];
    }
}
