using Foci.Geometry;

namespace Foci.Spikes;

/// <summary>The settings of <see cref="SpikeDetector"/>. None of them depends on the signal's unit or polarity.</summary>
public sealed record DetectionOptions
{
    private readonly double? minimumFit;
    private readonly int? minimumEvents;

    /// <summary>The chain of Ossadtchi 2004, which rejects no artifact and finds only what one dipole explains.</summary>
    public bool AsPublished { get; init; }

    /// <summary>How far an event must rise, in standard deviations of its background. The default chain judges all that reach 80% of it.</summary>
    public double Threshold
    {
        get;
        init => field = Require.InRange(value, 1, 100, "The detection threshold");
    } = 4.5;

    /// <summary>How many of the spikiest components the published chain searches; null for those that are spikier than noise.</summary>
    public int? ComponentCount
    {
        get;
        init =>
            field = value is { } count ? Require.InRange(count, 1, 1000, "The number of components to search") : null;
    }

    /// <summary>The least subspace correlation of a dipole with an event. The default chain asks for none unless this is set.</summary>
    public double MinimumFit
    {
        get => minimumFit ?? 0.95;
        init => minimumFit = Require.InRange(value, 0, 1, "The least dipole fit");
    }

    /// <summary>δ of Ossadtchi 2004, eq. 10. The default chain groups by field instead.</summary>
    public Length ClusterRadius
    {
        get;
        init => field = Length.FromMillimeters(Require.InRange(value.Millimeters, 1, 100, "The cluster radius in mm"));
    } = Length.FromMillimeters(16);

    /// <summary>The fewest events that make a cluster. Unless it is set, three, and four in the published chain.</summary>
    public int MinimumEvents
    {
        get => minimumEvents ?? (AsPublished ? 4 : 3);
        init => minimumEvents = Require.InRange(value, 2, 10_000, "The least number of events in a cluster");
    }

    /// <summary>The level of the test. The published chain shares it among its clusters; the default tests each form at it.</summary>
    public double Significance
    {
        get;
        init => field = Require.InRange(value, 1e-12, 1, "The significance level");
    } = 0.01;

    public int Seed { get; init; }

    /// <summary>The default chain looks at lower peaks than the paper's, because a verdict follows.</summary>
    internal double CandidateThreshold => 0.8 * Threshold;

    internal double RequiredFit => AsPublished ? MinimumFit : minimumFit ?? 0;

    internal Dictionary<string, object?> Describe() =>
        new()
        {
            ["as_published"] = AsPublished,
            ["threshold"] = Threshold,
            ["component_count"] = ComponentCount,
            ["minimum_fit"] = RequiredFit,
            ["cluster_radius_mm"] = ClusterRadius.Millimeters,
            ["minimum_events"] = MinimumEvents,
            ["significance"] = Significance,
        };
}
