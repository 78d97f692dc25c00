using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Discharges;

namespace Foci.Workflows;

/// <summary>One group of events, or one stored average, and where it comes from.</summary>
/// <param name="Name">"focus-1" and so on; also the name of its folder.</param>
/// <param name="Estimates">One for each method that was asked for. The first is the answer.</param>
public sealed record Focus(string Name, InverseProblem Problem, IReadOnlyList<SourceEstimate> Estimates)
{
    /// <summary>The marks' label or the stored average's condition; null for detected spikes.</summary>
    public string? Label { get; init; }

    public IReadOnlyList<SpikeEvent> Spikes { get; init; } = [];

    /// <summary>Of the cluster; null for marks.</summary>
    public double? PValue { get; init; }

    public Distribution Distribution { get; init; }

    /// <summary>Null where there is no discharge. <see cref="Lobes"/> and the sources hold if it is not generalized.</summary>
    public double? GeneralizedProbability => Reading?.Generalized;

    /// <summary>What a place's probability is multiplied by, since that takes a focal discharge for granted.</summary>
    internal double FocalProbability => 1 - (GeneralizedProbability ?? 0);

    /// <summary>Null unless the discharge is focal.</summary>
    public Side? Side { get; init; }

    /// <summary>How often periodic discharges repeat; null for sporadic ones.</summary>
    public double? FrequencyHz { get; init; }

    /// <summary>For the strongest source, likeliest first. Empty without a source or without anatomy.</summary>
    public IReadOnlyList<RegionProbability> Lobes { get; init; } = [];

    /// <inheritdoc cref="Lobes"/>
    public IReadOnlyList<RegionProbability> Sublobes { get; init; } = [];

    /// <summary>Strongest first. Empty if the data support no source.</summary>
    public IReadOnlyList<EstimatedSource> Sources => Estimates[0].Sources;

    /// <summary>The sources where the spike has risen halfway. Their samples count in the window of <see cref="Problem"/>.</summary>
    public IReadOnlyList<EstimatedSource> HalfRise { get; init; } = [];

    public IReadOnlyList<EstimatedSource> Peak { get; init; } = [];

    /// <summary>Whether all its events lie in or next to a seizure, so that they may be a part of it.</summary>
    internal bool IsPeriIctal { get; init; }

    /// <summary>Null for a focus that no workflow made.</summary>
    internal Reading? Reading { get; init; }

    /// <summary>For the strongest source. Null unless the discharge is focal and the method gives confidence.</summary>
    internal PlaceOdds? Odds { get; init; }

    /// <summary>The clear responses of a stored average whose window was not given. The first is the one fitted.</summary>
    internal IReadOnlyList<Response> Responses { get; init; } = [];

    /// <summary>Reasons to trust this answer less. The run turns each into a warning that has the focus as its subject.</summary>
    public IReadOnlyList<string> Doubts { get; init; } = [];

    /// <summary>Statistics that were asked for on top of the estimate.</summary>
    public IReadOnlyList<FocusStatistic> Statistics { get; init; } = [];
}
