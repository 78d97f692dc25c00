using Foci.Recordings;
using Foci.Spikes;
using Foci.Workflows.Preparing;

namespace Foci.Workflows.Events;

/// <summary>The events that the detector finds.</summary>
internal sealed class DetectedEvents(AnalysisRun run) : IEventSource
{
    private const string NothingToSearch =
        "Nearly all channels are flat, duplicates or full of artifact, so there is nothing to search.";

    /// <summary>To detection a flat recording is an answer and no error, so its channels are placed all the same.</summary>
    public PlacedRecording Place(Recording recording)
    {
        DetectionLimits.Check(recording.Info);
        return PlacedRecording.PlaceEvenIfDead(recording, run);
    }

    public PreparedRecording Screen(PlacedRecording placed) => Screening.Screen(placed, run);

    public IEnumerable<double> TimesToAverage(IReadOnlyList<Episode> episodes) => [];

    public FoundEvents Find(PreparedRecording prepared, IReadOnlyList<Episode> episodes)
    {
        if (prepared.LeadField is null)
        {
            return new([]) { NoFocusReason = NothingToSearch };
        }

        DetectionOptions options = run.Options.Detection with { Seed = run.Options.Seed };
        run.Applied = run.Applied with { Detection = options, Group = true };
        var detector = new SpikeDetector(options);
        Detection detection = detector.Detect(prepared.Filtered, prepared.LeadField, prepared.BadStretches, run.Log);

        EventGroup[] groups = [.. detection.Clusters.Select(ToGroup)];
        SpikeEvent[] isolated = [.. detection.Isolated.Select(ToEvent)];
        var found = new FoundEvents(groups)
        {
            Isolated = ReviewSnippets.Add(isolated, prepared.Filtered, shares: groups.Length + 1),
            NoFocusReason = groups.Length == 0 ? WithSeizuresInMind(detection.NoFocusReason, episodes) : null,
        };
        return found with { Agreements = MarkAgreement.Compare(prepared.Filtered.Info, [.. found.Times]) };
    }

    /// <summary>Grouping is the detector's own last stage, since like events are its evidence.</summary>
    public FoundEvents Group(FoundEvents found, PreparedRecording prepared)
    {
        if (run.Options.Group == false && found.Groups.Count > 1)
        {
            run.Log.Warn(
                WarningKind.Method,
                "Detected events are always grouped by their fields. For one average, give them one label in spikes.tsv and pass it to --marks-file with --group no.",
                "--group"
            );
        }

        return found;
    }

    private static string? WithSeizuresInMind(string? reason, IReadOnlyList<Episode> episodes) =>
        episodes.Any(episode => episode.KeptOut is not null)
            ? $"{reason} Spikes were not looked for within episodes."
            : reason;

    private static EventGroup ToGroup(SpikeCluster cluster) =>
        new([.. cluster.Events.Select(ToEvent)], Label: null, cluster.PValue)
        {
            FrequencyHz = cluster.FrequencyHz,
            HasNormalField = cluster.HasNormalField,
        };

    private static SpikeEvent ToEvent(DetectedEvent spike) =>
        new(spike.TimeSeconds)
        {
            Position = spike.Position,
            GoodnessOfFit = spike.GoodnessOfFit,
            Score = spike.Score,
            Side = spike.Side,
            Electrode = spike.Electrode,
        };
}
