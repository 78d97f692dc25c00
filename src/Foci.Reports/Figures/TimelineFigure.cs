using Foci.Recordings;
using Foci.Workflows;

namespace Foci.Reports.Figures;

/// <summary>When the episodes and the spikes of each focus came, and how the spikes' rate changes over the recording.</summary>
internal sealed class TimelineFigure
{
    private const double Width = 940;
    private const double LeftMargin = 175;
    private const double RightMargin = 130;
    private const double TickRow = 24;
    private const double RateHeight = 34;
    private const double TickHeight = 10;
    private const double AxisHeight = 52;
    private const int LongestName = 22;

    /// <summary>A rate is drawn in about this many steps, if each is at least a minute long.</summary>
    private const int RateSteps = 48;
    private const int FewestRateSteps = 5;

    /// <summary>A step of which less was analyzed has no rate.</summary>
    private const double LeastAnalyzedShare = 0.25;

    private readonly AnalysisResult result;
    private readonly Row[] rows;
    private readonly Interval whole;
    private readonly TimeUnit unit;
    private readonly Axis time;

    private TimelineFigure(AnalysisResult result, Row[] rows)
    {
        this.result = result;
        this.rows = rows;
        double[] times =
        [
            .. result.Analyzed.SelectMany(part => (double[])[part.Start, part.End]),
            .. rows.SelectMany(row => row.Times),
        ];
        whole = new(times.Min(), times.Max());
        unit = whole.End switch
        {
            > 10_800 => new("hours", 3600),
            > 600 => new("minutes", 60),
            _ => new("seconds", 1),
        };
        double[] ends = [whole.Start / unit.Seconds, whole.End / unit.Seconds];
        time = Axis.Over(ends, LeftMargin, Width - RightMargin);
    }

    private double WholeSeconds => whole.End - whole.Start;

    private double StepSeconds => 60 * Math.Ceiling(WholeSeconds / 60 / RateSteps);

    private bool ShowsRates => WholeSeconds >= 60 * FewestRateSteps;

    /// <summary>Null with fewer than two things to show.</summary>
    public static Markup? Draw(AnalysisResult result)
    {
        static double[] TimesOf(IEnumerable<SpikeEvent> spikes) => [.. spikes.Select(spike => spike.TimeSeconds)];

        Row[] rows =
        [
            new("episodes", [.. result.Episodes.Select(episode => episode.OnsetSeconds)], Palette.Episode)
            {
                Episodes = result.Episodes,
            },
            .. result.Foci.Select(
                (focus, index) =>
                    new Row(Wording.Title(focus), TimesOf(focus.Spikes), Palette.Category(index)) { HasRate = true }
            ),
            new("isolated", TimesOf(result.IsolatedSpikes), Palette.Muted),
        ];
        rows = Array.FindAll(rows, row => row.Times.Length > 0);
        int events = rows.Sum(row => row.Times.Length);
        return events < 2 ? null : new TimelineFigure(result, rows).Draw();
    }

    private Markup Draw()
    {
        var svg = new Svg(Width, rows.Sum(HeightOf) + AxisHeight, "Timeline of episodes and spikes");
        double floor = 0;
        foreach (Row row in rows)
        {
            floor += HeightOf(row);
            DrawEvents(svg, row, floor - 4);
            if (row.HasRate && ShowsRates)
            {
                DrawRate(svg, row, floor - 6 - TickHeight);
            }
        }

        DrawAxis(svg, floor);
        return svg.ToMarkup();
    }

    private double HeightOf(Row row) => TickRow + (row.HasRate && ShowsRates ? RateHeight : 0);

    private double X(double seconds) => time[seconds / unit.Seconds];

    private void DrawEvents(Svg svg, Row row, double floor)
    {
        string name = row.Name.Length > LongestName ? $"{row.Name[..LongestName]}…" : row.Name;
        svg.Text(LeftMargin - 10, floor - 6, name, Anchor.End, size: 12);

        double below = floor + 1;
        Spot[] Underline(Interval part) => Svg.Between(X(part.Start), below, X(part.End), below);
        svg.Lines(result.Analyzed.Select(Underline), Palette.Faint, 3);

        double top = floor - TickHeight;
        Spot[] TickAt(double x) => Svg.Between(x, floor, x, top);
        IEnumerable<double> places = row.Times.Select(seconds => Math.Round(X(seconds))).Distinct();
        svg.Lines(places.Select(TickAt), row.Color, 1.2);
        foreach (Episode episode in row.Episodes)
        {
            double left = X(episode.OnsetSeconds);
            double width = Math.Max(2, X(episode.EndSeconds) - left);
            svg.Rectangle(left, top, width, TickHeight, row.Color);
        }
    }

    private void DrawRate(Svg svg, Row row, double floor)
    {
        int count = (int)Math.Ceiling(WholeSeconds / StepSeconds);
        double StartOf(int step) => whole.Start + (step * StepSeconds);
        Interval StepAt(int step) => new(StartOf(step), Math.Min(whole.End, StartOf(step + 1)));

        Interval[] steps = [.. Enumerable.Range(0, count).Select(StepAt)];
        double[] rates = Array.ConvertAll(steps, step => PerMinute(row, step));
        double highest = rates.Max();
        if (highest == 0)
        {
            return;
        }

        Rgb pale = row.Color.Toward(Palette.White, 0.45);
        foreach ((Interval step, double rate) in steps.Zip(rates))
        {
            double height = (RateHeight - 4) * rate / highest;
            double left = X(step.Start);
            double width = Math.Max(1, X(step.End) - left - 1);
            svg.Rectangle(left, floor - height, width, height, pale);
        }

        string scale = $"up to {Wording.Rate(highest)}";
        svg.Text(Width - RightMargin + 10, floor - RateHeight + 10, scale, color: Palette.Muted);
    }

    private double PerMinute(Row row, Interval step)
    {
        double Overlap(Interval part) => Math.Min(part.End, step.End) - Math.Max(part.Start, step.Start);
        double analyzed = result.Analyzed.Sum(part => Math.Max(0, Overlap(part)));
        int events = row.Times.Count(seconds => seconds >= step.Start && seconds < step.End);
        return analyzed >= LeastAnalyzedShare * StepSeconds ? 60 * events / analyzed : 0;
    }

    private void DrawAxis(Svg svg, double top)
    {
        foreach ((double place, string label) in time.Ticks(130))
        {
            double share = (place - time.From) / (time.To - time.From);
            double seconds = unit.Seconds * double.Lerp(time.Low, time.High, share);
            string clock = When.Clock(result, Math.Round(seconds, 3)) ?? "";
            svg.Line(place, top, place, top + 5, Palette.Muted);
            svg.Text(place, top + 14, label, Anchor.Middle);
            svg.Text(place, top + 29, clock, Anchor.Middle, Palette.Muted);
        }

        string clockName = When.Clock(result, whole.Start) is null ? "" : "time of day";
        svg.Text(LeftMargin - 30, top + 14, $"{unit.Name} from the start", Anchor.End);
        svg.Text(LeftMargin - 30, top + 29, clockName, Anchor.End, Palette.Muted);
    }

    private sealed record TimeUnit(string Name, double Seconds);

    private sealed record Row(string Name, double[] Times, Rgb Color)
    {
        public bool HasRate { get; init; }

        public IReadOnlyList<Episode> Episodes { get; init; } = [];
    }
}
