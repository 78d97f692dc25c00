using Foci.Anatomy;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Scan;
using Foci.Reports.Figures;
using Foci.Workflows;
using static System.FormattableString;

namespace Foci.Reports.Html;

/// <summary>Everything about one focus that can be drawn over the head.</summary>
internal sealed class FocusScenes
{
    // A scan's map holds significant sets only, so less of it is hidden than of an image that is nowhere zero.
    private const double HiddenOfScan = 0.25;
    private const double HiddenOfImage = 0.5;
    private readonly PlacedHead head;
    private readonly SourceSpace space;
    private readonly SourceVolume grid;

    public FocusScenes(PlacedHead head, Focus focus)
    {
        this.head = head;
        space = focus.Problem.Sources;
        grid = SourceVolume.FromSources(focus.Problem.Sources, head);
        Estimates = [.. focus.Estimates.Select(OfEstimate)];
        Answer = Estimates[0] with
        {
            Name = "Sources",
            Map = focus.Estimates[0].TestsOrder ? null : Estimates[0].Map,
            Dots =
                focus.Sources.Count == 0
                    ? []
                    : Places(focus.Spikes.Select(spike => spike.Position).OfType<Point<Head>>()),
        };
        Orders =
        [
            .. focus
                .Estimates.OfType<DipoleMaps>()
                .Take(1)
                .SelectMany(maps => maps.Orders.Select(order => (order, OfOrder(maps, order)))),
        ];
        Statistics = [.. focus.Statistics.Select(OfStatistic)];
    }

    public Scene Answer { get; }

    public Scene[] Estimates { get; }

    public (OrderMap Map, Scene Scene)[] Orders { get; }

    public Scene[] Statistics { get; }

    /// <summary>Those with something to see, each once.</summary>
    public IEnumerable<Scene> ForViewer
    {
        get
        {
            IEnumerable<Scene> orders = Orders.Select(order => order.Scene with { Dots = Answer.Dots });
            Scene[] all = [Answer, .. orders, .. Estimates.Skip(1), .. Statistics];
            return all.Where(scene => scene.Centers.Count > 0);
        }
    }

    private Scene OfEstimate(SourceEstimate estimate)
    {
        DipoleMark Mark(EstimatedSource source, int index)
        {
            string label = estimate.Sources.Count > 1 ? Invariant($"{index + 1}") : "";
            return new(head.ToImage().Apply(source.Position), head.ToImage().Apply(source.PeakMoment).Unit, label);
        }

        IReadOnlyList<double>? map = estimate.Sources.Count == 0 ? null : estimate.Map;
        double hidden = estimate.TestsOrder ? HiddenOfScan : HiddenOfImage;
        return new(estimate.Method, Places(estimate.Sources.Select(source => source.Position)))
        {
            Map = map is null ? null : MapLayer.FromValues(grid, map, hidden, $"{estimate.Method} map"),
            Regions = Masks(estimate.Sources.Select(source => source.Confidence)),
            Dipoles = [.. estimate.Sources.Select(Mark)],
        };
    }

    private Scene OfOrder(DipoleMaps maps, OrderMap order)
    {
        MapLayer? map = MapLayer.FromValues(grid, order.Scores, HiddenOfScan, "mean significant F");
        IEnumerable<int> Peaks() => order.Peaks.Count > 0 ? order.Peaks : space.LocalMaxima(order.Scores);
        IEnumerable<int> peaks = map is null ? [] : Peaks().Take(order.Order);
        Scene marks = order.Order == maps.Sources.Count ? OfEstimate(maps with { Map = null }) : new("", []);
        return marks with
        {
            Name = $"Map for {Wording.Count(order.Order, "source")}",
            Centers = Places(peaks.Select(point => space.Points[point])),
            Map = map,
        };
    }

    private static Point<Head> Highest(IReadOnlyList<double> values, SourceSpace over) =>
        over.Points[values.Index().MaxBy(entry => entry.Item).Index];

    private static IEnumerable<Point<Head>> CentersOf(FocusStatistic statistic) =>
        statistic.Regions.Count > 0
            ? statistic.Regions.Select(Findings.PlacesIn).Where(places => places.Length > 0).Select(Point.Mean)
            : statistic.Scatter.Take(1);

    private MapLayer? SignificantMap(IReadOnlyList<double> values, SourceSpace over)
    {
        SourceVolume volume = over == space ? grid : SourceVolume.FromSources(over, head);
        if (MapLayer.FromValues(volume, values, 0, "statistic") is not { } map)
        {
            return null;
        }

        // Interpolation must not spread colour far over points that are not significant, nor may a lone significant point vanish.
        double lowest = values.Where(value => value > 0).Min();
        return map with { Low = Math.Min(0.95 * lowest, map.High / 2) };
    }

    private Scene OfStatistic(FocusStatistic statistic)
    {
        SourceSpace over = statistic.MapSpace ?? space;
        MapLayer? map = statistic.Map is null ? null : SignificantMap(statistic.Map, over);
        IEnumerable<Point<Head>> centers = map is null ? CentersOf(statistic) : [Highest(statistic.Map!, over)];
        return new(statistic.Title, Places(centers))
        {
            Map = map,
            Regions = Masks(statistic.Regions),
            Dots = Places(statistic.Scatter),
        };
    }

    private Point<Mri>[] Places(IEnumerable<Point<Head>> points) => [.. points.Select(head.ToImage().Apply)];

    private Volume<Mri>[] Masks(IEnumerable<ConfidenceRegion?> regions) =>
        [
            .. regions
                .OfType<ConfidenceRegion>()
                .Select(region => new Volume<Mri>(
                    region.Mask.Lattice.To(head.ToImage()),
                    Array.ConvertAll(region.Mask.Values, value => value != 0 ? 1f : 0)
                )),
        ];
}
