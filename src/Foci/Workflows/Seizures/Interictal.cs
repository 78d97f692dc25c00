using Foci.Episodes;
using Foci.Recordings;
using Foci.Workflows.Events;
using Foci.Workflows.Preparing;

namespace Foci.Workflows.Seizures;

/// <summary>Keeps seizures out of the spikes' averages, rates and background.</summary>
internal static class Interictal
{
    /// <summary>An episode's first and last waves are too faint to be timed.</summary>
    private const double MarginSeconds = 2;
    public const int NearSeconds = 15;

    /// <summary>The recording with its seizures among the stretches that are neither searched nor taken as background.</summary>
    /// <param name="averaged">Marks that are to be averaged. A seizure that holds one stays, as their surroundings.</param>
    public static PreparedRecording Part(
        PreparedRecording prepared,
        IEnumerable<Episode> episodes,
        IEnumerable<double> averaged
    )
    {
        double[] times = [.. averaged];
        Interval[] seizures = [.. Seizures(episodes).Where(seizure => !times.Any(seconds => seizure.Holds(seconds)))];
        Interval[] widened =
        [
            .. seizures.Select(seizure => new Interval(seizure.Start - MarginSeconds, seizure.End + MarginSeconds)),
        ];
        Interval[] clear =
        [
            .. widened.Zip(seizures, (wide, exact) => times.Any(seconds => wide.Holds(seconds)) ? exact : wide),
        ];
        return prepared with
        {
            BadStretches = [.. prepared.BadStretches.Concat(clear).OrderBy(stretch => stretch.Start)],
        };
    }

    /// <summary>The label without its marks in seizures. If that is all of them, the reader meant those.</summary>
    public static MarkedLabel Marks(MarkedLabel label, IEnumerable<Episode> episodes, RunLog log)
    {
        Interval[] seizures = [.. Seizures(episodes)];
        Mark[] outside = [.. label.Marks.Where(mark => !seizures.Any(seizure => seizure.Holds(mark.TimeSeconds)))];
        int inside = label.Marks.Count - outside.Length;
        if (inside == 0)
        {
            return label;
        }

        string which = $"marks labelled '{label.Label}'";
        if (outside.Length == 0)
        {
            log.Warn(
                WarningKind.Marks,
                $"All {which} lie in an episode, so their average is not interictal.",
                label.Label
            );
            return label;
        }

        log.Warn(
            WarningKind.Marks,
            $"{inside} of the {label.Marks.Count} {which} lie in an episode, and were left out.",
            label.Label
        );
        return label with { Marks = outside };
    }

    /// <summary>An episode's ends are those of its clearest rhythm. Discharges that come only beside it may still belong to it.</summary>
    public static bool AreAllNearSeizures(IEnumerable<SpikeEvent> spikes, IEnumerable<Episode> episodes)
    {
        Interval[] near =
        [
            .. Seizures(episodes)
                .Select(seizure => new Interval(seizure.Start - NearSeconds, seizure.End + NearSeconds)),
        ];
        return spikes.All(spike => near.Any(stretch => stretch.Holds(spike.TimeSeconds)));
    }

    /// <summary>How many of the analyzed seconds lie in seizures.</summary>
    public static double SecondsInSeizures(AnalysisResult result)
    {
        double seconds = 0;
        double counted = double.NegativeInfinity;
        foreach (Interval seizure in Seizures(result.Episodes).OrderBy(seizure => seizure.Start))
        {
            Interval fresh = seizure with { Start = Math.Max(seizure.Start, counted) };
            seconds += result.Analyzed.Sum(part => Math.Max(0, part.Overlap(fresh)));
            counted = Math.Max(counted, seizure.End);
        }

        return seconds;
    }

    private static IEnumerable<Interval> Seizures(IEnumerable<Episode> episodes) =>
        episodes.Select(episode => episode.KeptOut).OfType<Interval>();
}
