using Foci.Geometry;

namespace Foci.Spikes;

/// <summary>What <see cref="SpikeDetector"/> found.</summary>
/// <param name="Clusters">The significant ones, strongest evidence first.</param>
/// <param name="Isolated">Events that look like spikes but are in no such cluster, likeliest first.</param>
public sealed record Detection(IReadOnlyList<SpikeCluster> Clusters, IReadOnlyList<DetectedEvent> Isolated)
{
    /// <summary>Why there is no cluster, when there is none.</summary>
    public string? NoFocusReason { get; init; }

    /// <summary>
    /// The spikyness of each independent component, largest first (Ossadtchi 2004, eq. 5). The default chain has no such
    /// components, and gives that of the spatial patterns that it works in.
    /// </summary>
    public IReadOnlyList<double> Spikyness { get; init; } = [];

    /// <summary>
    /// The events that crossed the threshold, in order of time, whatever their verdict. The default chain leaves out
    /// heartbeats and keeps the likeliest 4,000; the published one keeps the highest.
    /// </summary>
    public IReadOnlyList<DetectedEvent> Candidates { get; init; } = [];

    internal static Detection Nothing(string reason) => new([], []) { NoFocusReason = reason };
}

/// <param name="Events">In order of time.</param>
/// <param name="PValue">The chance of such a cluster where there are no spikes; docs/detection.md gives the null hypotheses.</param>
public sealed record SpikeCluster(IReadOnlyList<DetectedEvent> Events, double PValue)
{
    /// <summary>How often periodic discharges repeat; null for sporadic ones.</summary>
    public double? FrequencyHz { get; init; }

    /// <summary>Whether its field is that of a vertex wave or a positive occipital transient.</summary>
    internal bool HasNormalField { get; init; }
}

/// <param name="TimeSeconds">Of the peak, from the recording's start, pauses included.</param>
/// <param name="Position">The point of the source space whose dipole best fits this event alone.</param>
/// <param name="GoodnessOfFit">The share of the event's power that the dipole explains.</param>
/// <param name="Height">In standard deviations of the background.</param>
public sealed record DetectedEvent(double TimeSeconds, Point<Head> Position, double GoodnessOfFit, double Height)
{
    /// <summary>From 0 to 1: how much it looks like a discharge. The published chain gives no score, side or electrode.</summary>
    public double? Score { get; init; }

    public Side? Side { get; init; }

    /// <summary>Where its field is largest: an electrode's name or a MEG channel's label.</summary>
    public string? Electrode { get; init; }
}
