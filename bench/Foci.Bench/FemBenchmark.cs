using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Simulation;
using static System.FormattableString;

namespace Foci.Bench;

/// <summary>No finite-element solver comes with MNE, so this job has no peer.</summary>
internal sealed class FemBenchmark : Benchmark
{
    public override string Name => "fem";

    public override IEnumerable<Measurement> Run(bool large)
    {
        // Solving grows with the sensors and the gain with the points: the large job has 4 and 8 times as many.
        PlacedHead head = SensorPlacement.OnHead(SensorArrays.Eeg(large ? 256 : 64), HeadTemplate.Load());
        var sources = SourceSpace.BrainGrid(head, Length.FromMillimeters(large ? 2.5 : 5));
        ForwardOptions options = new()
        {
            Kind = ForwardKind.Fem,
            UseCache = false,
            Fem = new() { ElementSize = Length.FromMillimeters(2) },
        };
        IForwardModel? model = null;
        double solving = Time(() => model = ForwardModel.Create(head, options));
        double gain = Time(() => model!.Gain(sources.Points));
        yield return new(
            "Five-tissue finite elements at 2 mm, and their lead field",
            solving + gain,
            Note: Invariant(
                $"{head.Sensors.Channels.Count} electrodes meshed and solved in {solving:F1} s; {sources.Points.Count} points in {gain:F1} s"
            )
        );
    }
}
