using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Recordings;
using Foci.Signals;
using Foci.Simulation;
using Foci.Spikes;

namespace Foci.Validation.Ossadtchi2004;

/// <param name="Sensitivity">The share of true spikes that were detected.</param>
/// <param name="FalsePerSpike">Detections more than 100 ms from any spike, for each true spike.</param>
internal readonly record struct OperatingPoint(double Sensitivity, double FalsePerSpike);

/// <summary>The paper's simulation: one right temporal dipole in a sphere, under 68 axial gradiometers at 250 Hz.</summary>
internal sealed class MegCase
{
    private const double MatchSeconds = 0.1;

    private readonly LeadField leadField;
    private readonly TrueFocus truth;
    private readonly int seed;

    /// <param name="peakToBackground">On the best channel; zero for no spikes.</param>
    public MegCase(double peakToBackground, StudyOptions options)
    {
        PlacedHead head = SensorPlacement.OnSphere(SensorArrays.Meg68);
        IForwardModel model = ForwardModel.Create(head, new() { Kind = ForwardKind.Sphere });
        Vec3 offset = new(0.055, 0.012, -0.008);
        SimulationResult simulated = Simulator.Run(
            model,
            new()
            {
                Seconds = options.Quick ? 100 : 600,
                RateHz = 250,
                Seed = options.Seed,
                Foci =
                [
                    new(SimulatedSource.Dipole(head.Sphere.Center + offset, 1e-7 * offset.Cross(Vec3.UnitY).Unit))
                    {
                        PeakToBackground = Math.Max(peakToBackground, 1e-9),
                        Waveform = Waveform.Spike,
                        Train = SpikeTrain.Counted(options.Quick ? 25 : 100),
                    },
                ],
            }
        );
        Filtered = Band.Spikes.Filter(simulated.Recording);
        truth = simulated.Truth.Foci[0];
        seed = options.Seed;
        leadField = LeadField.Compute(model, SourceSpace.Grid(head, Length.FromMillimeters(10)));
    }

    public Recording Filtered { get; }

    public Detection Detect(DetectionOptions options) =>
        new SpikeDetector(options with { Seed = seed }).Detect(Filtered, leadField);

    public OperatingPoint Score(Detection detection) => Score(detection.Clusters.SelectMany(cluster => cluster.Events));

    public OperatingPoint Score(IEnumerable<DetectedEvent> events)
    {
        double[] times = [.. events.Select(found => found.TimeSeconds).Distinct()];
        static bool HasNear(IEnumerable<double> others, double time) =>
            others.Any(other => Math.Abs(other - time) <= MatchSeconds);
        double spikes = truth.SpikeTimesSeconds.Count;
        return new(
            truth.SpikeTimesSeconds.Count(time => HasNear(times, time)) / spikes,
            times.Count(time => !HasNear(truth.SpikeTimesSeconds, time)) / spikes
        );
    }

    /// <summary>From the mean of a cluster's dipoles to the source.</summary>
    public double ErrorMm(SpikeCluster cluster) =>
        1000
        * (
            cluster.Events.Aggregate(default(Vec3), (sum, found) => sum + (found.Position - truth.Source.Position))
            / cluster.Events.Count
        ).Norm;
}
