using Foci.Forward;
using Foci.Geometry;
using Foci.Recordings;
using Foci.Signals;
using Foci.Simulation;
using Foci.Spikes;
using static System.FormattableString;

namespace Foci.Validation.Ossadtchi2004;

/// <param name="Percent">Of the true spikes that were detected.</param>
/// <param name="FalsePerSpike">Detections more than 100 ms from any spike, for each true spike.</param>
internal readonly record struct OperatingPoint(double Percent, double FalsePerSpike)
{
    public override string ToString() => Invariant($"{Percent:F0}% at {FalsePerSpike:F2} false per spike");
}

/// <summary>One simulated recording, and the paper's scores of what is detected in it (section 3.2).</summary>
internal sealed class SpikeCase(SimulationResult simulated, LeadField leadField, int seed)
{
    private const double MatchSeconds = 0.1;

    private readonly TrueFocus truth = simulated.Truth.Foci[0];

    public static DetectionOptions Published { get; } = new() { AsPublished = true };

    public Recording Filtered { get; } = Band.Spikes.Filter(simulated.Recording);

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
            100 * truth.SpikeTimesSeconds.Count(time => HasNear(times, time)) / spikes,
            times.Count(time => !HasNear(truth.SpikeTimesSeconds, time)) / spikes
        );
    }

    /// <summary>From the mean of a cluster's dipoles to the source.</summary>
    public double ErrorMm(SpikeCluster cluster)
    {
        Vec3 sum = cluster.Events.Aggregate(default(Vec3), (total, found) =>
            total + (found.Position - truth.Source.Position)
        );
        return 1000 * sum.Norm / cluster.Events.Count;
    }
}
