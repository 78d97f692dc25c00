using Foci.Numerics;
using Foci.Recordings;
using Foci.Spikes.Pages;

namespace Foci.Spikes.Published;

/// <summary>A run of working samples within one usable stretch. It may reach past the stretch's ends.</summary>
internal readonly record struct Excerpt(int Stretch, long First, int Count)
{
    public Excerpt Widened(int margin) => new(Stretch, First - margin, Count + (2 * margin));

    public Excerpt Sample(int offset) => new(Stretch, First + offset, 1);
}

/// <summary>
/// The usable stretches of a recording at a rate near 125 Hz, in the good channels. A short recording is kept in
/// memory; a long one is read as needed.
/// </summary>
internal sealed class WorkingSignal
{
    private const double LowestRateHz = 120;
    private const int CachedValues = 20_000_000;
    private const int ValuesPerRead = 6_000_000;
    private const int BlocksAtOnce = 64;

    private readonly Recording recording;
    private readonly Segment[] stretches;
    private readonly int step;
    private readonly Matrix?[] cache;

    public WorkingSignal(Recording recording, IReadOnlyList<Interval> badStretches)
    {
        RecordingInfo info = recording.Info;
        this.recording = recording;
        step = Math.Max(1, (int)(info.RateHz / LowestRateHz));
        stretches = ReviewSignal.UsableStretches(info, badStretches);
        Channels = info.Sensors.IndicesWhere(channel => channel.IsPlaced && !channel.IsBad);
        cache = new Matrix?[stretches.Length];
    }

    /// <summary>The good, placed channels.</summary>
    public int[] Channels { get; }

    public double RateHz => recording.Info.RateHz / step;

    public double Seconds => stretches.Sum(stretch => stretch.SampleCount) / recording.Info.RateHz;

    public int Samples(double seconds) => (int)Math.Round(seconds * RateHz);

    /// <param name="shift">A fraction of a sample.</param>
    public double TimeOf(Excerpt at, double shift = 0) =>
        stretches[at.Stretch].StartSeconds
        + ((((at.First + shift) * step) + ((step - 1) / 2.0)) / recording.Info.RateHz);

    /// <summary>Whether this many samples lie between the excerpt and both ends of its stretch.</summary>
    public bool IsInside(Excerpt at, int margin) =>
        at.First >= margin && at.First + at.Count + margin <= LengthOf(at.Stretch);

    /// <summary>Excerpts of about this length that cover every stretch.</summary>
    public List<Excerpt> Cover(double seconds) =>
        [
            .. Enumerable
                .Range(0, stretches.Length)
                .SelectMany(stretch =>
                    SampleRun
                        .Cut(0, LengthOf(stretch), Samples(seconds))
                        .Select(run => new Excerpt(stretch, run.First, run.Count))
                ),
        ];

    /// <summary>Visits every stretch a minute at a time, in parallel, and hands the results over in order.</summary>
    public IEnumerable<T> Sweep<T>(Func<Excerpt, IEnumerable<T>> visit, string stage, RunLog? log)
    {
        List<Excerpt> blocks = Cover(60);
        int done = 0;
        T[] Visit(Excerpt block)
        {
            T[] found = [.. visit(block)];
            log?.Progress(stage, (double)Interlocked.Increment(ref done) / blocks.Count);
            return found;
        }

        return blocks
            .Chunk(BlocksAtOnce)
            .SelectMany(batch => Workers.Map(batch.Length, block => Visit(batch[block])))
            .SelectMany(found => found);
    }

    public void CacheIfShort()
    {
        if (Seconds * RateHz * Channels.Length <= CachedValues)
        {
            Workers.For(stretches.Length, stretch => cache[stretch] = Decimate(stretch, 0, (int)LengthOf(stretch)));
        }
    }

    /// <summary>Channels × samples, mirrored past the ends of the stretch.</summary>
    public Matrix Read(Excerpt excerpt)
    {
        long length = LengthOf(excerpt.Stretch);
        long from = Math.Max(0, excerpt.First);
        long to = Math.Min(length, excerpt.First + excerpt.Count);
        int count = (int)(to - from);
        int before = (int)(from - excerpt.First);
        Matrix inside = cache[excerpt.Stretch]?.ColumnRange((int)from, count) ?? Decimate(excerpt.Stretch, from, count);
        if (count == excerpt.Count)
        {
            return inside;
        }

        var padded = new Matrix(Channels.Length, excerpt.Count);
        padded.SetBlock(0, before, inside);
        IEnumerable<int> after = Enumerable.Range(before + count, excerpt.Count - before - count);
        foreach (int sample in Enumerable.Range(0, before).Concat(after))
        {
            int period = Math.Max(1, 2 * (count - 1));
            int folded = Math.Abs(sample - before) % period;
            for (int row = 0; row < Channels.Length; row++)
            {
                padded[row, sample] = inside[row, folded < count ? folded : period - folded];
            }
        }

        return padded;
    }

    private long LengthOf(int stretch) => stretches[stretch].SampleCount / step;

    /// <summary>Means of neighbouring samples: their response is zero wherever an alias would fall on 0 Hz.</summary>
    private Matrix Decimate(int stretch, long first, int count)
    {
        var result = new Matrix(Channels.Length, count);
        SampleRun[] reads =
        [
            .. SampleRun.Cut(
                0,
                count,
                Math.Max(Samples(2), ValuesPerRead / recording.Info.Sensors.Channels.Count / step)
            ),
        ];
        Workers.For(reads.Length, read =>
        {
            Matrix block = recording.Read(
                stretches[stretch].FirstSample + ((first + reads[read].First) * step),
                reads[read].Count * step
            );
            for (int row = 0; row < Channels.Length; row++)
            {
                Span<double> source = block.Row(Channels[row]);
                Span<double> target = result.Row(row).Slice((int)reads[read].First, reads[read].Count);
                for (int sample = 0, at = 0; sample < target.Length; sample++)
                {
                    double sum = 0;
                    for (int end = at + step; at < end; at++)
                    {
                        sum += source[at];
                    }

                    target[sample] = double.IsFinite(sum) ? sum / step : 0;
                }
            }
        });
        return result;
    }
}
