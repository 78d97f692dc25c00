using Foci.Anatomy;
using Foci.Formats;
using Foci.Formats.Numpy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Workflows;

namespace Foci.Bench;

/// <summary>The sample subject's three-layer BEM and lead fields, without a cache, beside MNE on the same points.</summary>
internal sealed class ForwardBenchmark : Benchmark
{
    private const int ComparedPoints = 1000;

    public override string Name => "forward";

    public override IEnumerable<Measurement> Run(bool large)
    {
        string sample = Shared("data/sample");
        var sensors = RecordingFile.Open($"{sample}/sample-ave.fif.gz").Info.Sensors;
        PlacedHead head = HeadSetup.Place(
            sensors,
            new() { Head = $"{sample}/bem/sample-1280-1280-1280-bem.fif", Trans = $"{sample}/sample-trans.fif" }
        );
        Point<Head>[] points =
        [
            .. SourceSpace.BrainGrid(head, Length.FromMillimeters(large ? 5 / Math.Cbrt(10) : 5)).Points,
        ];
        Point<Head>[] compared =
        [
            .. points.Where((_, index) => index % (points.Length / ComparedPoints) == 0).Take(ComparedPoints),
        ];

        // Neither side's time includes compiling. The first run also has a cache of its own, so the second finds none.
        Environment.SetEnvironmentVariable("FOCI_CACHE", Path.Combine(Scratch, "first"));
        double first = Time(() => ForwardModel.Create(head).Gain(points));
        Environment.SetEnvironmentVariable("FOCI_CACHE", Scratch);

        IForwardModel? model = null;
        double solve = Time(() => model = ForwardModel.Create(head));
        double gain = Time(() => model!.Gain(points));
        double warm = Time(() => ForwardModel.Create(head));
        PlacedHead bare = HeadSetup.Place(
            sensors,
            new() { Sensors = SensorChoice.Meg, Origin = Point.FromMillimeters<Head>(0, 0, 40) }
        );
        double sphere = Time(() => ForwardModel.Create(bare).Gain(points));
        double OneAtATime(IForwardModel any) =>
            Time(() => Array.ForEach(compared, point => any.Gain([point])), runs: 3);
        double direct = OneAtATime(model!);
        double interpolated = OneAtATime(ForwardModel.Interpolated(model!));

        string pointsFile = Path.Combine(Scratch, "points.npy");
        string gainFile = Path.Combine(Scratch, "gain.npy");
        NpyFile.Write(pointsFile, Matrix.From(points.Length, 3, (point, axis) => points[point].Offset[axis]));
        NpyFile.Write(
            gainFile,
            model!.Gain(compared).SelectRows(head.Sensors.IndicesWhere(channel => channel.IsPlaced))
        );
        var peer = Peer("forward.py", sample, pointsFile, gainFile, $"{points.Length / ComparedPoints}");
        yield return new(
            "BEM solution and lead field",
            solve + gain,
            "MNE",
            peer["solve"] + peer["gain"],
            $"3 × 1280 triangles, 306 MEG and 60 EEG channels, {points.Length} points; median RDM {peer["eeg"]:F3} (EEG), {peer["meg"]:F3} (MEG); Foci's first run {first:F2} s"
        );
        yield return new(
            "BEM solution alone",
            solve,
            "MNE",
            peer["solve"],
            $"Foci's includes the sensors; {warm:F2} s from the cache"
        );
        yield return new("BEM lead field alone", gain, "MNE", peer["gain"]);
        yield return new(
            "MEG sphere lead field",
            sphere,
            "MNE",
            peer["sphere"],
            $"306 channels, {points.Length} points"
        );
        yield return new(
            "Interpolated gain, one point a call",
            interpolated,
            "Foci's BEM",
            direct,
            $"{ComparedPoints} points, 366 channels, grid filled"
        );
    }
}
