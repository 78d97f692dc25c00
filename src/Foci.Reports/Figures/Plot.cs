namespace Foci.Reports.Figures;

/// <param name="Name">For the legend; empty for none.</param>
internal sealed record Series(string Name, IReadOnlyList<(double X, double Y)> Points, Rgb Color)
{
    public bool Joined { get; init; } = true;

    public double Weight { get; init; } = 1.6;

    public bool IsNamed => Name.Length > 0;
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
    public static IEnumerable<(double X, double Y)> Thinned(IReadOnlyList<(double X, double Y)> points)
    {
        if (points.Count <= MostPointsInALine)
        {
            return points;
        }

        int stretch = (int)Math.Ceiling(2.0 * points.Count / MostPointsInALine);
        return points.Chunk(stretch).SelectMany(ExtremesInOrder);
    }

    /// <summary>The same, for places in a drawing.</summary>
    public static IEnumerable<Spot> ThinnedLine(IEnumerable<Spot> line)
    {
        var thinned = Thinned([.. line.Select(spot => (spot.X, spot.Y))]);
        return thinned.Select(point => new Spot(point.X, point.Y));
    }

    public Markup Draw()
    {
        Spot[] legend = LegendPlaces();
        double legendHeight = legend.Length > 0 ? legend[^1].Y + LegendLine : 0;
        double top = 8 + legendHeight;
        double bottom = top + Height - 42;
        var svg = new Svg(Width, bottom + 34, Title);

        var points = Series.SelectMany(series => series.Points);
        var xValues = points.Select(point => point.X);
        var yValues = points.Select(point => point.Y);
        double xMargin = Band is null ? 0.03 : 0;
        var x = Axis.Over(xValues, LeftMargin, Width - RightMargin, xMargin);
        double lowEnd = NegativeUp ? top : bottom;
        double highEnd = NegativeUp ? bottom : top;
        var y = Axis.Over(yValues, lowEnd, highEnd, margin: 0.06);
        if (Band is { } band)
        {
            double left = x[band.Start];
            double bandWidth = x[band.End] - left;
            svg.Rectangle(left - 1, top, bandWidth + 2, bottom - top, Palette.Band);
        }

        DrawAxes(svg, x, y, top, bottom);
        foreach ((int index, Series series) in Series.Index())
        {
            Spot[] places = [.. series.Points.Select(point => new Spot(x[point.X], y[point.Y]))];
            DrawSeries(svg, series, index, places);
        }

        DrawLegend(svg, legend);
        return svg.ToMarkup();
    }

    private static (double X, double Y)[] ExtremesInOrder((double X, double Y)[] stretch)
    {
        var low = stretch.MinBy(point => point.Y);
        var high = stretch.MaxBy(point => point.Y);
        return low.X <= high.X ? [low, high] : [high, low];
    }

    private static void DrawSeries(Svg svg, Series series, int index, Spot[] places)
    {
        if (series.Joined)
        {
            string dashes = series.IsNamed ? Dashes[index % Dashes.Length] : "none";
            svg.Lines([ThinnedLine(places)], series.Color, series.Weight, dashes: dashes);
        }

        bool hasFewPoints = series.IsNamed && places.Length <= MostMarkedPoints;
        if (!series.Joined || places.Length == 1 || hasFewPoints)
        {
            double radius = series.Joined ? 2 : 2.6;
            foreach (Spot place in places.Where(place => place.IsFinite))
            {
                svg.Circle(place.X, place.Y, radius, series.Color);
            }
        }
    }

    private void DrawLegend(Svg svg, Spot[] places)
    {
        var named = Series.Index().Where(entry => entry.Item.IsNamed);
        foreach (((int index, Series series), Spot corner) in named.Zip(places))
        {
            double middle = corner.Y + 7;
            Spot[] line = Svg.Between(corner.X, middle, corner.X + 22, middle);
            Spot[] dot = [new(corner.X + 16, middle)];
            DrawSeries(svg, series, index, series.Joined ? line : dot);
            svg.Text(corner.X + 28, middle, series.Name);
        }
    }

    private void DrawAxes(Svg svg, Axis x, Axis y, double top, double bottom)
    {
        double ySpacing = Math.Min(55, (bottom - top) / 3);
        foreach ((double place, string label) in y.Ticks(ySpacing))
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
        svg.Text(x.Middle, bottom + 26, XLabel, Anchor.Middle);
        svg.Text(8, y.Middle, YLabel, Anchor.Middle, upright: true);
    }

    /// <summary>The top left corner of each named series' entry. They run on like words in a paragraph.</summary>
    private Spot[] LegendPlaces()
    {
        List<Spot> places = [];
        var next = new Spot(LeftMargin, 0);
        foreach (Series series in Series.Where(series => series.IsNamed))
        {
            double length = 44 + (LetterWidth * series.Name.Length);
            bool overflows = next.X > LeftMargin && next.X + length > Width;
            Spot place = overflows ? new(LeftMargin, next.Y + LegendLine) : next;
            places.Add(place);
            next = place with { X = place.X + length };
        }

        return [.. places];
    }
}
