using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Signals;

/// <summary>Averages the events of a recording, reading one at a time.</summary>
public static class EventAverage
{
    private const int MostValuesKept = 24_000_000;
    private const int EventsAtOnce = 16;

    /// <param name="seconds">The events' times. None may lie in a pause or outside the recording.</param>
    /// <param name="span">Seconds from each event. Where it passes a pause or an end, the last sample is held.</param>
    public static Average Of(Recording recording, IReadOnlyList<double> seconds, Interval span)
    {
        RecordingInfo info = recording.Info;
        int first = (int)Math.Floor(span.Start * info.RateHz);
        int count = (int)Math.Ceiling(span.End * info.RateHz) - first + 1;
        if (seconds.Count == 0 || count < 1)
        {
            throw new InputException(
                "There is nothing to average. Give at least one event, and a span that ends after it starts."
            );
        }

        int keepEvery = (int)Math.Ceiling((double)seconds.Count * count * info.Sensors.Channels.Count / MostValuesKept);
        var sum = new Matrix(info.Sensors.Channels.Count, count);
        List<Matrix> kept = [];
        foreach ((int Index, double Seconds)[] batch in seconds.Index().Chunk(EventsAtOnce))
        {
            foreach (
                (int place, Matrix trial) in Workers
                    .Map(batch.Length, place => Read(recording, batch[place].Seconds, first, count))
                    .Index()
            )
            {
                sum.AddScaled(1.0 / seconds.Count, trial);
                kept.AddRange(batch[place].Index % keepEvery == 0 ? [trial] : []);
            }
        }

        return new(info.Sensors, sum, info.RateHz, first / info.RateHz, seconds.Count) { Trials = kept };
    }

    /// <summary>Whether the span around an event lies within one run of samples.</summary>
    internal static bool Fits(RecordingInfo info, double seconds, Interval span) =>
        info.SampleAt(seconds) is { } sample
        && info.SegmentOf(sample) is var segment
        && sample + Math.Round(span.Start * info.RateHz) >= segment.FirstSample
        && sample + Math.Round(span.End * info.RateHz) < segment.EndSample;

    /// <param name="first">Samples from the event.</param>
    internal static Matrix Read(Recording recording, double seconds, int first, int count)
    {
        long sample = recording.Info.SampleAt(seconds)
            ?? throw new InputException(
                FormattableString.Invariant(
                    $"The event at {seconds:0.###} s lies in a pause or outside the recording. Leave it out."
                )
            );
        Segment segment = recording.Info.SegmentOf(sample);
        long Within(long offset) => Math.Clamp(sample + first + offset, segment.FirstSample, segment.EndSample - 1);
        Matrix read = recording.Read(Within(0), (int)(Within(count - 1) - Within(0) + 1));
        return read.Columns == count
            ? read
            : read.SelectColumns([.. Enumerable.Range(0, count).Select(offset => (int)(Within(offset) - Within(0)))]);
    }
}
