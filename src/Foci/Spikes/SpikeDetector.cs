using Foci.Forward;
using Foci.Recordings;
using Foci.Spikes.Groups;
using Foci.Spikes.Pages;
using Foci.Spikes.Published;
using Foci.Spikes.Verdicts;
using static System.FormattableString;

namespace Foci.Spikes;

/// <summary>
/// Finds sporadic and periodic discharges and groups them by their fields. Each page of ten seconds gives candidates, their
/// features, and a verdict with a score; those of all pages are then grouped. The chain of Ossadtchi 2004 is an option.
/// </summary>
/// <remarks>
/// Signals are in the modes of a <see cref="Montage"/>. A peak is a candidate, once measured a transient, and once judged a
/// <see cref="Finding"/>, as is a train of periodic waves. Like findings make a <see cref="Form"/>. Proven forms with one
/// field make a <see cref="Population"/>, which is returned as a <see cref="SpikeCluster"/> and becomes a focus.
/// </remarks>
public sealed class SpikeDetector(DetectionOptions? options = null)
{
    private readonly DetectionOptions options = options ?? new();

    /// <param name="filtered">Band-passed, such as by <see cref="Signals.Band.Spikes"/>, with placed sensors. It is read a block at a time.</param>
    /// <param name="leadField">Of the same channels.</param>
    /// <param name="badStretches">Times to leave out.</param>
    public Detection Detect(
        Recording filtered,
        LeadField leadField,
        IReadOnlyList<Interval>? badStretches = null,
        RunLog? log = null
    )
    {
        RecordingInfo info = filtered.Info;
        DetectionLimits.Check(info);
        RequireSameChannels(leadField, info.Sensors);
        badStretches ??= [];
        long usableSamples = ReviewSignal.UsableStretches(info, badStretches).Sum(stretch => stretch.SampleCount);
        if (DetectionLimits.TooLittle(info, usableSamples / info.RateHz) is { } reason)
        {
            return Detection.Nothing(reason);
        }

        return options.AsPublished
            ? new PublishedChain(leadField, options, log).Detect(filtered, badStretches)
            : Review(filtered, leadField, badStretches, log);
    }

    private static void RequireSameChannels(LeadField leadField, SensorArray sensors)
    {
        if (leadField.Gain.Rows != sensors.Channels.Count)
        {
            throw new InputException(
                Invariant(
                    $"The lead field has {leadField.Gain.Rows} channels and the recording {sensors.Channels.Count}. Compute it for the recording's own sensors."
                )
            );
        }
    }

    private Detection Review(Recording filtered, LeadField leadField, IReadOnlyList<Interval> badStretches, RunLog? log)
    {
        var head = leadField.Model.Head with { Sensors = filtered.Info.Sensors };
        if (ReviewSignal.Open(filtered, head, badStretches) is not { } signal)
        {
            return Detection.Nothing(DetectionLimits.Flat);
        }

        var atlas = new FieldAtlas(signal.Montage);
        var reviewer = new PageReviewer(atlas, options);
        var findings = new FindingCollection(signal.Montage.Count);
        foreach (PageReview review in signal.Sweep(reviewer.Review, log))
        {
            findings.Add(review);
        }

        string? obstacle =
            findings.PageCount == 0 ? DetectionLimits.Flat : DetectionLimits.TooFewSignals(findings.Rank);
        if (obstacle is not null)
        {
            return Detection.Nothing(obstacle);
        }

        var describer = new EventDescriber(atlas, leadField, findings.Background);
        return new Grouping(findings, describer, options).Run(signal.Seconds / 60);
    }
}
