using Foci.Formats;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Simulation;
using static System.FormattableString;

namespace Foci.Bench;

/// <summary>Streams an hour of EDF+, or ten, and opens it with the whole command.</summary>
internal sealed class ReadingBenchmark : Benchmark
{
    private const int Channels = 32;
    private const int RateHz = 256;
    private const int WindowSamples = 8192;

    public override string Name => "reading";

    public override IEnumerable<Measurement> Run(bool large)
    {
        string path = Path.Combine(Scratch, "night.edf");
        int hours = large ? 10 : 1;
        using (var noise = new RepeatedNoise(hours * 3600L * RateHz))
        {
            RecordingFile.Write(noise, path);
        }

        double power = 0;
        int runs = large ? 3 : 10;
        double[] reading = TimeEach(() => power = Power(path), runs);
        double info = Time(() => Execute(Tool, "info", path), runs: 3);
        Dictionary<string, double> peer = Peer("reading.py", path, $"{WindowSamples}", $"{runs}");
        string size = Invariant($"{hours} h of {Channels} channels at {RateHz} Hz");
        double difference = Math.Abs((power / peer["power"]) - 1);
        yield return new(
            "Read EDF+ in windows",
            reading.Min(),
            "MNE",
            peer["read"],
            Invariant($"{size}; the power differs by {difference:0.0E0}; {FirstRuns(reading, peer)}")
        );
        yield return new("foci info, with start-up", info, "MNE, with its import", peer["open"], $"{hours} h");
    }

    private static double Power(string path)
    {
        using Recording recording = RecordingFile.Open(path);
        double power = 0;
        for (long first = 0; first < recording.Info.SampleCount; first += WindowSamples)
        {
            power += recording
                .Read(first, (int)Math.Min(WindowSamples, recording.Info.SampleCount - first))
                .SumOfSquares();
        }

        return power;
    }

    private sealed class RepeatedNoise(long samples) : Recording
    {
        private readonly Matrix noise = 2e-5 * new SeededRandom(0).Gaussian(Channels, 1 << 16);

        public override RecordingInfo Info { get; } = new(SensorArrays.Eeg(Channels), RateHz, [new(0, samples, 0)]);

        protected override Matrix ReadSamples(long firstSample, int count) =>
            Matrix.From(Channels, count, (row, column) => noise[row, (int)((firstSample + column) % noise.Columns)]);
    }
}
