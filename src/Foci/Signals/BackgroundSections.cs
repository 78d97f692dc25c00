using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Signals;

/// <summary>Chooses the sections of a recording that become its <see cref="Background"/>.</summary>
internal static class BackgroundSections
{
    public const double UsualSeconds = 2;
    private const double MostSeconds = 300;

    /// <summary>This bounds the memory that many channels take, though never to fewer sections than these.</summary>
    private const int MostValues = 16_000_000;
    private const double LeastSections = 4;

    /// <summary>Up to so many seconds are added at random to a section's distance from the events.</summary>
    private const double DistanceJitter = 10;

    /// <summary>The sections nearest to the events, in order of time.</summary>
    /// <param name="step">Only one sample in so many will be kept.</param>
    public static Segment[] Choose(
        RecordingInfo info,
        IReadOnlyList<double> eventSeconds,
        IEnumerable<Interval> avoid,
        double spanSeconds,
        int step
    )
    {
        int shortest = (int)Math.Ceiling(spanSeconds * info.RateHz) + (2 * step);
        int usual = Math.Max((int)(UsualSeconds * info.RateHz), 2 * shortest);
        double[] events = [.. eventSeconds.Order()];
        Interval[] excluded = [.. avoid, .. events.Select(Background.AroundEvent)];
        long PartsOf(Segment run) => Math.Max(1, run.SampleCount / usual);
        Segment[] sections =
        [
            .. CroppedRecording
                .Remainder(info, excluded)
                .Where(run => run.SampleCount >= shortest)
                .SelectMany(run => Cut(run, PartsOf(run), info.RateHz)),
        ];

        double samplesInMemory = (double)MostValues * step / info.Sensors.Channels.Count;
        double room = Math.Min(MostSeconds * info.RateHz, Math.Max(LeastSections * usual, samplesInMemory));
        List<Segment> chosen = [];
        foreach (Segment section in NearestFirst(sections, events))
        {
            if (room <= 0)
            {
                break;
            }

            chosen.Add(section);
            room -= section.SampleCount;
        }

        return [.. chosen.OrderBy(section => section.FirstSample)];
    }

    /// <summary>Parts of equal length. What is over at the end is left out.</summary>
    public static IEnumerable<Segment> Cut(Segment run, long parts, double rateHz)
    {
        long length = run.SampleCount / parts;
        for (long part = 0; part < parts; part++)
        {
            long offset = part * length;
            yield return new(run.FirstSample + offset, length, run.StartSeconds + (offset / rateHz));
        }
    }

    private static IEnumerable<Segment> NearestFirst(Segment[] sections, double[] events)
    {
        var random = new SeededRandom(0);
        var distances = new double[sections.Length];
        for (int index = 0; index < sections.Length; index++)
        {
            double distance = DistanceToNearest(events, sections[index].StartSeconds);
            distances[index] = distance + random.Uniform(0, DistanceJitter);
        }

        return sections.Index().OrderBy(entry => distances[entry.Index]).Select(entry => entry.Item);
    }

    private static double DistanceToNearest(double[] sortedEvents, double seconds)
    {
        int found = Array.BinarySearch(sortedEvents, seconds);
        if (sortedEvents.Length == 0 || found >= 0)
        {
            return 0;
        }

        int next = ~found;
        double after = sortedEvents[Math.Min(next, sortedEvents.Length - 1)];
        double before = sortedEvents[Math.Max(next - 1, 0)];
        return Math.Min(Math.Abs(after - seconds), Math.Abs(before - seconds));
    }
}
