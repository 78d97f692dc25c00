using Foci.Anatomy;
using Foci.Formats;
using Foci.Forward;
using Foci.Geometry;
using Foci.Simulation;
using Foci.Workflows;
using static System.FormattableString;

namespace Foci.Bench;

/// <summary>Unattended analysis of a routine EEG as a whole command, and of a long recording that is read from disk.</summary>
internal sealed class DetectionBenchmark : Benchmark
{
    private const int Channels = 32;
    private const int RateHz = 256;

    public override string Name => "detection";

    public override IEnumerable<Measurement> Run(bool large)
    {
        if (!large)
        {
            string routine = Shared("data/patient-routine/sampleInput.edf");
            yield return new(
                "foci analyze, routine EEG of 10 minutes",
                Time(() => Execute(Tool, "analyze", routine, "--out", Path.Combine(Scratch, "routine"))),
                Note: "19 channels at 128 Hz, with start-up and report"
            );
        }

        double hours = large ? 24 : 2.4;
        string path = Path.Combine(Scratch, "long.edf");
        double[] spikes = Simulate(hours, path);
        AnalysisResult? result = null;
        double seconds = Time(() => result = Analysis.Analyze(path));
        double[] found = [.. result!.Foci.SelectMany(focus => focus.Spikes).Select(spike => spike.TimeSeconds)];
        int hits = spikes.Count(time => found.Any(other => Math.Abs(other - time) < 0.1));
        yield return new(
            Invariant($"Analyze {hours} h of {Channels} channels at {RateHz} Hz"),
            seconds,
            Note: Invariant(
                $"{result.Foci.Count} of 1 foci, {hits} of {spikes.Length} spikes, {found.Length - hits} false"
            )
        );
    }

    private static double[] Simulate(double hours, string path)
    {
        PlacedHead head = SensorPlacement.OnSphere(SensorArrays.Eeg(Channels));
        var offset = new Vec3(-0.06, 0.01, 0);
        SimulationResult simulated = Simulator.Run(
            ForwardModel.Create(head),
            new()
            {
                Seconds = 3600 * hours,
                RateHz = RateHz,
                BlinksPerMinute = 10,
                Foci =
                [
                    new(SimulatedSource.Dipole(head.Sphere.Center + offset, 1e-7 * offset.Unit))
                    {
                        PeakToBackground = 5,
                        AmplitudeSpread = 0.3,
                        Train = SpikeTrain.Markov(perMinute: 1),
                    },
                ],
            }
        );
        RecordingFile.Write(simulated.Recording, path);
        return [.. simulated.Truth.Foci[0].SpikeTimesSeconds];
    }
}
