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

        int channels = info.Sensors.Channels.Count;
        double values = (double)seconds.Count * count * channels;
        int keepEvery = (int)Math.Ceiling(values / MostValuesKept);
        var sum = new Matrix(channels, count);
        List<Matrix> kept = [];
        int added = 0;
        foreach (double[] batch in seconds.Chunk(EventsAtOnce))
        {
            Matrix[] trials = Workers.Map(batch.Length, index => Read(recording, batch[index], first, count));
            foreach (Matrix trial in trials)
            {
                sum.AddScaled(1.0 / seconds.Count, trial);
                if (added % keepEvery == 0)
                {
                    kept.Add(trial);
                }

                added++;
            }
        }

        double startSeconds = first / info.RateHz;
        return new(info.Sensors, sum, info.RateHz, startSeconds, seconds.Count) { Trials = kept };
    }

    /// <summary>Whether the span around an event lies within one run of samples.</summary>
    internal static bool Fits(RecordingInfo info, double seconds, Interval span)
    {
        if (info.SampleAt(seconds) is not { } sample)
        {
            return false;
        }

        Segment segment = info.SegmentOf(sample);
        double first = sample + Math.Round(span.Start * info.RateHz);
        double last = sample + Math.Round(span.End * info.RateHz);
        return first >= segment.FirstSample && last < segment.EndSample;
    }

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
        long start = Within(0);
        long last = Within(count - 1);
        Matrix read = recording.Read(start, (int)(last - start + 1));
        if (read.Columns == count)
        {
            return read;
        }

        int ColumnAt(int offset) => (int)(Within(offset) - start);
        return read.SelectColumns([.. Enumerable.Range(0, count).Select(ColumnAt)]);
    }
}
