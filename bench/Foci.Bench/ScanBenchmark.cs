using Foci.Anatomy;
using Foci.Formats.Numpy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse.Scan;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Bench;

/// <summary>Every set of a grid, with its map, on 43 electrodes and data that hold as many sources as a set.</summary>
internal sealed class ScanBenchmark : Benchmark
{
    private const string Electrodes =
        "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2 F9 F10 T9 T10 P9 P10 FT9 FT10 AF3 AF4 FC5 FC1 FC2 FC6 CP5 CP1 CP2 CP6 PO3 PO4 FT7 FT8 TP7 TP8";

    public override string Name => "scan";

    public override IEnumerable<Measurement> Run(bool large) =>
        large ? [Measure(2500, 3), Measure(560, 4)] : [Measure(836, 3), Measure(311, 4)];

    private Measurement Measure(int count, int order)
    {
        PlacedHead head = SensorPlacement.OnSphere(
            new([.. Electrodes.Split(' ').Select(name => new Channel(name, ChannelKind.Eeg) { Electrode = new(name) })])
        );
        IReadOnlyList<Point<Head>> grid = Enumerable
            .Range(0, 40)
            .Select(step => SourceSpace.Grid(head, Length.FromMillimeters(16 * Math.Pow(0.97, step))).Points)
            .First(points => points.Count >= count);
        Matrix gain =
            SensorSubspace.FromSensors(head.Sensors).Basis
            * ForwardModel
                .Create(head)
                .Gain([.. Enumerable.Range(0, count).Select(point => grid[point * grid.Count / count])]);
        var random = new SeededRandom(0);
        Matrix signal =
            Matrix.JoinColumns([
                .. Enumerable
                    .Range(0, order)
                    .Select(_ => gain.ColumnRange(3 * random.Next(count), 3) * random.Gaussian(3, 1)),
            ]) * random.Gaussian(order, 34);
        Matrix data = signal.AddScaled(
            Math.Sqrt(signal.SumOfSquares() / signal.Data.Length / 100),
            random.Gaussian(signal.Rows, 34)
        );

        var basis = ScanBasis.FromGain(gain);
        var test = new OrderTest(data.SumOfSquares(), data.Rows, default);
        test = test with { Smaller = ExhaustiveScan.Run(basis, data, order - 1, test).Best, Threshold = 3 };
        Tally? tally = null;
        double seconds = Time(
            () => tally = ExhaustiveScan.Run(ScanBasis.FromGain(gain), data, order, test),
            count < 1000 && order == 3 ? 3 : 1
        );
        double sets = ExhaustiveScan.Combinations(count, order);

        string[] files = [Path.Combine(Scratch, "basis.npy"), Path.Combine(Scratch, "data.npy")];
        NpyFile.Write(files[0], basis.Rows);
        NpyFile.Write(files[1], data);
        Dictionary<string, double> peer = Peer("scan.py", [.. files, .. tally!.BestSet.Select(point => $"{point}")]);
        return new(
            $"Scan with map, {order} sources among {count} points",
            seconds,
            "batched NumPy, from a sample",
            peer["seconds_per_set"] * sets,
            $"{sets / seconds / 1e6:F0} million sets a second; {tally.Sums.Count(sum => sum > 0)} points score; best fits differ by {Math.Abs((peer["explained"] / tally.Best.Explained) - 1):0e0}"
        );
    }
}
