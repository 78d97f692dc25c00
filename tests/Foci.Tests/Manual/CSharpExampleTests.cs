using System.Globalization;
using System.Text.RegularExpressions;
using Foci.Formats;
using Foci.Geometry;
using Foci.Recordings;
using Foci.Simulation;

namespace Foci.Tests.Manual;

/// <summary>The manual's C# as it stands, on the demo's patient with the left temporal spikes marked.</summary>
public sealed class CSharpExampleTests : IDisposable
{
    /// <summary>Building a head and solving finite elements are slow, and have tests of their own. These are only compiled.</summary>
    private static readonly string[] SlowPages = ["docs/heads.md", "docs/fem.md"];

    private readonly TempFolder build = new();
    private readonly TempFolder work = new();

    public void Dispose()
    {
        build.Dispose();
        work.Dispose();
    }

    [Fact]
    public void EveryExampleCompilesAndTheQuickOnesFindThePatientsFocus()
    {
        CodeBlock[] blocks = CodeBlock.OnEveryPage("csharp");
        var program = new ExampleProgram(blocks, build.Root);
        SimulationResult patient = DemoPatient.Simulate();
        WriteStandIns(patient);

        string printed = program.Run(blocks.Where(block => !SlowPages.Contains(block.Page)), work.Root);

        Assert.Matches(@"left \w+ temporal gyrus: \d+ cm", printed);
        Assert.True(File.Exists(work["night-foci/report.html"]));
        Assert.Contains("Likeliest lobe: left temporal", printed, StringComparison.Ordinal);
        Point<Head> truth = patient.Truth.Foci[0].Source.Position;
        Assert.InRange(PointAfter("Scan", printed).DistanceTo(truth).Millimeters, 0, 25);
        Assert.InRange(PointAfter("sLORETA", printed).DistanceTo(truth).Millimeters, 0, 25);
        Assert.Matches(@"peak lies [12]?\d mm away", printed);
        Assert.Contains("Clusters of spikes: 2", printed, StringComparison.Ordinal);
        int channels = patient.Recording.Info.Sensors.Channels.Count;
        Assert.Contains($"The lead field has {channels} channels", printed, StringComparison.Ordinal);
        Assert.Matches(@"[1-9]\d* discharges were added", printed);
        Assert.Contains("10 spikes were simulated", printed, StringComparison.Ordinal);
    }

    private static Point<Head> PointAfter(string label, string printed)
    {
        Match match = Regex.Match(printed, $@"{label}: \((\S+), (\S+), (\S+)\) mm");
        Assert.True(match.Success, printed);
        double Coordinate(int group) => double.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture);
        return Point.FromMillimeters<Head>(Coordinate(1), Coordinate(2), Coordinate(3));
    }

    private static string AsRow(Electrode electrode)
    {
        Vec3 place = electrode.Position!.Value.Millimeters;
        return FormattableString.Invariant($"{electrode.Name}\t{place.X:F1}\t{place.Y:F1}\t{place.Z:F1}");
    }

    private void WriteStandIns(SimulationResult patient)
    {
        RecordingInfo info = patient.Recording.Info;
        Mark[] marks = [.. patient.Truth.Foci[0].SpikeTimesSeconds.Select(seconds => new Mark(seconds, "spike"))];
        var samples = patient.Recording.Read(0, (int)info.SampleCount);
        RecordingFile.Write(new MemoryRecording(info.Sensors, info.RateHz, samples, marks), work["night.edf"]);

        IEnumerable<Channel> placed = patient.Truth.Head.Sensors.Channels.Where(channel => channel.IsPlaced);
        IEnumerable<Electrode> electrodes = placed.Select(channel => channel.Electrode!);
        File.WriteAllLines(work["electrodes.tsv"], ["name\tx_mm\ty_mm\tz_mm", .. electrodes.Select(AsRow)]);
    }
}
