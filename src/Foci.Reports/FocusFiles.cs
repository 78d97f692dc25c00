using Foci.Anatomy;
using Foci.Formats.Nifti;
using Foci.Formats.Numpy;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Scan;
using Foci.Workflows;
using static System.FormattableString;

namespace Foci.Reports;

/// <summary>The folder of one focus. The paths are relative to the result folder, as result.json gives them.</summary>
internal static class FocusFiles
{
    /// <summary>The first method has the focus's folder, and each further one a folder in it.</summary>
    public static string FolderOf(Focus focus, int estimate)
    {
        string method = focus.Estimates[estimate].Method;
        bool repeated = focus.Estimates.Take(estimate).Skip(1).Any(earlier => earlier.Method == method);
        string number = repeated ? Invariant($"-{estimate + 1}") : "";
        return estimate == 0 ? Plain(focus.Name) : $"{Plain(focus.Name)}/{Plain(method)}{number}";
    }

    /// <param name="prefix">Empty for the sources over the whole window.</param>
    public static string Confidence(string folder, string prefix, int source) =>
        Invariant($"{folder}/{prefix}confidence-{source + 1}.nii.gz");

    public static string Extent(string folder, int source) => Invariant($"{folder}/extent-{source + 1}.nii.gz");

    public static string Order(string folder, OrderMap order) => Invariant($"{folder}/order-{order.Order}.nii.gz");

    public static string Map(string folder) => $"{folder}/map.nii.gz";

    public static string Values(string folder) => $"{folder}/values.npy";

    public static string Points(Focus focus) => $"{FolderOf(focus, 0)}/points.tsv";

    public static string StatisticPrefix(FocusStatistic statistic) => $"{Plain(statistic.Key)}-";

    public static string StatisticMap(Focus focus, FocusStatistic statistic) =>
        $"{FolderOf(focus, 0)}/{StatisticPrefix(statistic)}map.nii.gz";

    public static Phase[] Phases(Focus focus) =>
        [new("half_rise", "half-rise-", focus.HalfRise), new("peak", "peak-", focus.Peak)];

    public static void Write(string root, PlacedHead head, Focus focus)
    {
        var grid = SourceVolume.FromSources(focus.Problem.Sources, head);
        for (int estimate = 0; estimate < focus.Estimates.Count; estimate++)
        {
            WriteEstimate(root, head, grid, focus, estimate);
        }

        string folder = FolderOf(focus, 0);
        Tsv.WriteLines(
            Path.Combine(root, Points(focus)),
            ["x\ty\tz", .. focus.Problem.Sources.Points.Select(point => Tsv.Millimeters(point))]
        );
        foreach ((_, string prefix, IReadOnlyList<EstimatedSource> sources) in Phases(focus))
        {
            WriteRegions(root, head, folder, prefix, sources.Select(source => source.Confidence));
        }

        foreach (FocusStatistic statistic in focus.Statistics)
        {
            WriteRegions(root, head, folder, StatisticPrefix(statistic), statistic.Regions);
            if (statistic.Map is { } map)
            {
                Save(
                    root,
                    head,
                    StatisticMap(focus, statistic),
                    (statistic.MapSpace is { } space ? SourceVolume.FromSources(space, head) : grid).Paint(map)
                );
            }
        }
    }

    private static void WriteEstimate(string root, PlacedHead head, SourceVolume grid, Focus focus, int index)
    {
        SourceEstimate estimate = focus.Estimates[index];
        string folder = FolderOf(focus, index);
        Directory.CreateDirectory(Path.Combine(root, folder));
        WriteRegions(root, head, folder, "", estimate.Sources.Select(source => source.Confidence));
        foreach ((int number, EstimatedSource source) in estimate.Sources.Index())
        {
            if (source.Extent is { } extent)
            {
                Save(root, head, Extent(folder, number), head.ToImage(extent.Map));
            }
        }

        foreach (OrderMap order in estimate.OrderMaps)
        {
            Save(root, head, Order(folder, order), grid.Paint(order.Scores));
        }

        if (estimate.Map is { } map)
        {
            Save(root, head, Map(folder), grid.Paint(map));
        }

        if (estimate.Values is { } values)
        {
            NpyFile.Write(Path.Combine(root, Values(folder)), values);
        }

        EstimateFiles.Write(Path.Combine(root, folder), focus.Problem, estimate);
    }

    private static void WriteRegions(
        string root,
        PlacedHead head,
        string folder,
        string prefix,
        IEnumerable<ConfidenceRegion?> regions
    )
    {
        foreach ((int index, ConfidenceRegion? region) in regions.Index().Where(entry => entry.Item is not null))
        {
            Save(root, head, Confidence(folder, prefix, index), head.ToImage(region!.Mask));
        }
    }

    private static void Save(string root, PlacedHead head, string path, Volume<Mri> image) =>
        NiftiFile.Write(Path.Combine(root, path), image, new NiftiOptions { IsMni = head.Anatomy?.IsTemplate == true });

    /// <summary>A library user may name a focus or a method freely; the name must not lead out of the folder.</summary>
    private static string Plain(string name) =>
        name.Length == 0
            ? "_"
            : string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-' ? letter : '_'));

    /// <summary>A moment of the spike, with its key in result.json and the prefix of its files.</summary>
    internal sealed record Phase(string Key, string Prefix, IReadOnlyList<EstimatedSource> Sources);
}
