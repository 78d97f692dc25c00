using System.Globalization;
using System.Text.Json.Nodes;
using Foci.Cli;
using Foci.Formats;
using Foci.Formats.Numpy;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Recordings;
using Foci.Reports;
using Foci.Reports.Figures;
using Foci.Reports.Html;
using Foci.Workflows;

namespace Foci.Tests.Reports;

/// <summary>The known result, written once for all tests of a class.</summary>
public sealed class WrittenResult : IDisposable
{
    private readonly TempFolder folder = new();

    public WrittenResult()
    {
        ResultFolder.Write(KnownResult.OnMri, Root);
        Json = JsonNode.Parse(File.ReadAllText(this["result.json"]))!;
    }

    public string Root => folder["result"];

    public JsonNode Json { get; }

    public string this[string name] => Path.Combine(Root, name);

    public void Dispose() => folder.Dispose();
}

public class ResultFolderTests(WrittenResult written) : IClassFixture<WrittenResult>
{
    private static double[] Numbers(JsonNode? list) => [.. list!.AsArray().Select(number => (double)number!)];

    private static void HasKeys(JsonNode? node, string keys) =>
        Assert.Empty(keys.Split(' ').Except(node!.AsObject().Select(entry => entry.Key)));

    [Fact]
    public void ResultJsonHasEveryKeyOfFormatOne()
    {
        HasKeys(written.Json, "format version input options warnings foci isolated_spike_times_s");
        HasKeys(written.Json["input"], "name sha256");
        Assert.All(written.Json["foci"]!.AsArray(), focus =>
            HasKeys(focus, "name spike_times_s p_value order sources phases scan values")
        );
        JsonNode first = written.Json["foci"]![0]!;
        HasKeys(first["scan"], "points combinations seconds");
        foreach (
            JsonNode? sources in (JsonNode?[])
                [first["sources"], first["phases"]!["half_rise"], first["phases"]!["peak"]]
        )
        {
            HasKeys(sources![0], "head_mm mri_mm mni_mm region time_ms moment_nam goodness_of_fit confidence");
            HasKeys(sources[0]!["confidence"], "level volume_cm3 map");
        }
    }

    [Fact]
    public void ResultJsonHoldsTheKnownValuesInItsUnits()
    {
        JsonNode focus = written.Json["foci"]![0]!,
            source = focus["sources"]![0]!;
        Assert.Equal([-55, 10, 45], Numbers(source["head_mm"]));
        Assert.Equal([45, -33, 66], Numbers(source["mri_mm"]));
        Assert.Null(source["mni_mm"]);
        Assert.Equal("left", (string?)source["side"]);
        Assert.Equal(0, (double)source["time_ms"]!);
        Assert.Equal(-10, (double)focus["phases"]!["half_rise"]![0]!["time_ms"]!);
        Close.Equal(300, (double)source["moment_nam"]!, 1e-6);
        Close.Equal(4 * Math.PI * Math.Pow(1.5, 3) / 3, (double)source["confidence"]!["volume_cm3"]!, 0.03);
        Assert.Equal(KnownResult.LeftTimes, Numbers(focus["spike_times_s"]));
        Assert.Equal(2, (double)focus["rate_per_min"]!);
        Assert.Equal(2, (double)focus["scatter_mm"]!);
        Assert.Equal(5_000_000_000, (long)focus["scan"]!["combinations"]!);
        Assert.Equal([18.5, 1.25], Numbers(written.Json["isolated_spike_times_s"]));
        Assert.Equal(KnownResult.HostileLabel, (string?)written.Json["foci"]![1]!["label"]);
        Assert.Equal([1, 1, 0], written.Json["foci"]!.AsArray().Select(entry => (int)entry!["order"]!));
    }

    [Fact]
    public void EveryPathInResultJsonExists()
    {
        static IEnumerable<string> Paths(JsonNode? node) =>
            node switch
            {
                JsonObject entries => entries.SelectMany(entry => Paths(entry.Value)),
                JsonArray items => items.SelectMany(Paths),
                JsonValue value
                    when value.TryGetValue(out string? text)
                        && text.StartsWith("focus-", StringComparison.Ordinal)
                        && text.Contains('/') => [text],
                _ => [],
            };
        string[] paths = [.. Paths(written.Json)];
        Assert.Contains("focus-1/mne/values.npy", paths);
        Assert.All(paths, path => Assert.True(File.Exists(written[path]), path));
        Assert.Equal(7.02, NpyFile.Read(written["focus-1/mne/values.npy"])[7, 2], 12);
    }

    [FactNeeding(Need.Python)]
    public void NibabelFindsTheMapsAtTheSourceAndMneReadsTheAnnotations()
    {
        JsonNode read = JsonNode.Parse(Python.Run("result_folder.py", written.Root))!;
        Assert.All(Numbers(read["region_centre_mm"]).Zip([45.0, -33, 66]), pair =>
            Assert.Equal(pair.Second, pair.First, 0.01)
        );
        Close.Equal(
            (double)written.Json["foci"]![0]!["sources"]![0]!["confidence"]!["volume_cm3"]!,
            (double)read["region_cm3"]!,
            1e-4
        );
        Assert.InRange(
            Math.Sqrt(Numbers(read["map_peak_mm"]).Zip([45.0, -33, 66], (a, b) => (a - b) * (a - b)).Sum()),
            0,
            10.4
        );
        Assert.Equal([1.25, 3, 5, 7.5, 12.25, 14, 16, 18.5], Numbers(read["onsets_s"]));
        Assert.Equal(["isolated", "focus-1"], read["labels"]!.AsArray().Take(2).Select(label => (string?)label));
        Assert.InRange((int)read["pictures"]!, 30, 200);
    }

    [Fact]
    public void SpikesTsvComesBackAsMarksWithoutTheIsolatedEvents()
    {
        using MemoryRecording recording = KnownResult.Recording();
        IReadOnlyList<Mark> marks = MarksFile.Read(written["spikes.tsv"], recording.Info);
        Assert.Equal([3, 5, 7.5, 12.25, 14, 16], marks.Select(mark => mark.TimeSeconds));
        Assert.Equal(
            ["focus-1", $"'{KnownResult.HostileLabel.Replace('\t', ' ')}"],
            marks.Select(mark => mark.Label).Distinct()
        );
        Assert.Equal(
            ["onset", "18.5", "1.25"],
            File.ReadLines(written["isolated.tsv"]).Select(line => line.Split('\t')[0])
        );
    }

    [Fact]
    public void AFailureLeavesTheEarlierFolderAsItWas()
    {
        using var folder = new TempFolder();
        var none = new AnalysisResult(KnownResult.OnSphere.Head, []) { NoFocusReason = "The recording is too short." };
        ResultFolder.Write(none, folder["out"]);
        Assert.Contains(none.NoFocusReason, File.ReadAllText(folder["out/report.html"]));
        Assert.Contains(
            "--overwrite",
            Assert.Throws<InputException>(() => ResultFolder.Write(none, folder["out"])).Message
        );
        Focus broken = KnownResult.OnSphere.Foci[0] with
        {
            Estimates = [new SourceEstimate("short map", []) { Map = [1] }],
        };
        Assert.ThrowsAny<SystemException>(() =>
            ResultFolder.Write(none with { Foci = [broken] }, folder["out"], overwrite: true)
        );
        Assert.Equal([folder["out"]], Directory.GetFileSystemEntries(folder.Root));
        Assert.Equal(
            ["foci-files.sha256", "report.html", "result.json", "spikes.tsv"],
            Directory.GetFileSystemEntries(folder["out"]).Select(Path.GetFileName).Order()
        );
    }

    [Fact]
    public void SignalsGiveWayToThePagesSizeButEveryEventStaysListed()
    {
        Focus focus = KnownResult.OnSphere.Foci[1];
        focus = focus with
        {
            Spikes = [.. Enumerable.Range(0, 3000).Select(second => focus.Spikes[0] with { TimeSeconds = second })],
        };
        var nothing = new Markup("");
        string page = ReportPage.Html(
            new(KnownResult.OnSphere.Head, [focus]),
            new(nothing, nothing, nothing),
            mostCharacters: 2_000_000
        );
        Assert.InRange(page.Length, 1_800_000, 2_200_000);
        Assert.Equal(3000, page.AsSpan().Count("\"onset\":"));
    }

    [Fact]
    public void AFocusNameCannotLeadOutOfTheFolder() =>
        Assert.Equal("______up", FocusFiles.FolderOf(KnownResult.OnSphere.Foci[0] with { Name = "../../up" }, 0));

    [Fact]
    public void ACultureWithDecimalCommasChangesNothing()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new("")
        {
            NumberFormat =
            {
                NumberDecimalSeparator = ",",
                NumberGroupSeparator = ".",
                NegativeSign = "~",
            },
        };
        try
        {
            Assert.Equal(File.ReadAllText(written["result.json"]), ResultJson.Serialize(KnownResult.OnMri));
            Assert.Equal(
                File.ReadAllText(written["report.html"]),
                ReportPage.Html(KnownResult.OnMri, WebLibraries.Load())
            );
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void TheSummaryNamesEachSideAndSaysWhichMethodTestedTheOrder()
    {
        using var output = new StringWriter();
        ResultSummary.Print(KnownResult.OnSphere, output);
        string text = output.ToString();
        Assert.Contains("focus-1: 4 spikes, 2.0 a minute, p = 0.002", text);
        Assert.Contains("left side, nearest to T3 (head -55, 10, 45 mm) at 0 ms, fit 100%, 95% region 14 cm³", text);
        Assert.Contains("right side, nearest to P4", text);
        Assert.Contains("by mne, which does not test how many there are", text);
        Assert.Contains("Cannot be localized.", text);
        Assert.DoesNotContain('\t', text);
    }

    [Fact]
    public void ARegionAcrossTheMidlineMakesTheSideUncertain()
    {
        EstimatedSource source = KnownResult.OnSphere.Foci[0].Sources[0];
        Volume<Head> mask = source.Confidence!.Mask;
        var shift = new Transform<Head, Head>(Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ, new(0.049, 0, 0));
        EstimatedSource medial = source with
        {
            Position = shift.Apply(source.Position),
            Confidence = new(0.95, new(mask.Lattice.To(shift), mask.Values)),
        };
        Assert.DoesNotContain("midline", Wording.Extent(KnownResult.OnSphere.Head, source));
        Assert.Contains("the side is uncertain", Wording.Extent(KnownResult.OnSphere.Head, medial));
    }
}
