using Foci.Inverse;
using Foci.Workflows.Preparing;
using Foci.Workflows.Seizures;

namespace Foci.Workflows.Events;

/// <summary>From the averages of groups of events to their foci.</summary>
internal static class GroupFoci
{
    /// <summary>Strongest evidence first.</summary>
    public static Focus[] Localize(
        IEnumerable<AveragedGroup> averages,
        PreparedRecording prepared,
        IReadOnlyList<Episode> episodes,
        AnalysisRun run
    )
    {
        Focus[] foci =
        [
            .. averages
                .Select(averaged => Localize(averaged, prepared, episodes, run))
                .OrderBy(focus => focus.Distribution == Distribution.None)
                .ThenBy(focus => focus.PValue)
                .ThenByDescending(focus => focus.Problem.Data.SumOfSquares() / focus.Problem.Data.Columns)
                .Select((focus, index) => focus with { Name = $"focus-{index + 1}" }),
        ];
        return [.. foci.Select(focus => With(focus, FocusDoubts.Beside(focus, foci)))];
    }

    private static Focus Localize(
        AveragedGroup averaged,
        PreparedRecording prepared,
        IReadOnlyList<Episode> episodes,
        AnalysisRun run
    )
    {
        EventGroup group = averaged.Group;
        var problem = InverseProblem.Prepare(averaged.Average, averaged.Noise, prepared.LeadField!, run.Options.Window);
        if (run.Options.Window is null)
        {
            problem = FocusMapping.AroundSpike(problem, run);
        }

        Focus focus = FocusMapping.Map(problem with { Presence = averaged.Presence }, run) with
        {
            Label = group.Label,
            PValue = group.PValue,
            FrequencyHz = group.FrequencyHz,
            Spikes = group.Events,
            IsPeriIctal = Interictal.AreAllNearSeizures(group.Events, episodes),
        };

        bool placesSpikes = run.Kind.ReviewsSingleSpikes && focus.Sources.Count > 0;
        if (placesSpikes)
        {
            focus = focus with { Spikes = SingleSpikePlaces.Locate(focus.Spikes, averaged.Trial, focus) };
        }

        return With(focus, FocusDoubts.AboutEvents(focus, group.HasNormalField, placesSpikes));
    }

    private static Focus With(Focus focus, IEnumerable<string> doubts) =>
        focus with
        {
            Doubts = [.. focus.Doubts, .. doubts],
        };
}
