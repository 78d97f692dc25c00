using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Signals;

/// <summary>Sections of a recording without events: what the noise is estimated from and thresholds are calibrated on.</summary>
public sealed class Background
{
    private const double MostSeconds = 300;
    private const double LeastSecondsHeldOut = 15;
    private const double LeastWindowsHeldOut = 20;
    private const int MostValues = 16_000_000;
    private const int MostTrialsDrawn = 48;
    private const int LeastSamples = 8;
    private static readonly Interval AroundAnEvent = new(-0.3, 0.7);

    private Background(IReadOnlyList<Matrix> sections, double rateHz, int trialCount)
    {
        Sections = sections;
        RateHz = rateHz;
        TrialCount = trialCount;
    }

    public double Seconds => Sections.Sum(section => section.Columns) / RateHz;

    internal IReadOnlyList<Matrix> Sections { get; }

    internal double RateHz { get; }

    /// <summary>How many trials each section is already the mean of.</summary>
    internal int TrialCount { get; }

    /// <param name="data">Channels × samples, filtered like the events.</param>
    /// <param name="trialCount">How many trials the data are the mean of.</param>
    public static Background Of(Matrix data, double rateHz, int trialCount = 1)
    {
        long parts = Math.Max(1, (long)(data.Columns / (2 * rateHz)));
        return Of(
            Cut(new(0, data.Columns, 0), parts, rateHz)
                .Select(part => data.ColumnRange((int)part.FirstSample, (int)part.SampleCount)),
            rateHz,
            trialCount
        );
    }

    /// <summary>Up to five minutes from between the events and as near to them as possible, since sleep changes the background.</summary>
    /// <param name="recording">Filtered like the events.</param>
    /// <param name="avoid">Other stretches to stay out of, in seconds.</param>
    /// <param name="spanSeconds">The longest stretch that will be drawn.</param>
    public static Background Between(
        Recording recording,
        IReadOnlyList<double> eventSeconds,
        IEnumerable<Interval>? avoid = null,
        double spanSeconds = 0.4
    )
    {
        RecordingInfo info = recording.Info;
        int step = recording is FilteredRecording filtered
            ? Math.Max(1, (int)(info.RateHz / (8 * filtered.Band.HighHz)))
            : 1;
        int shortest = (int)Math.Ceiling(spanSeconds * info.RateHz) + (2 * step);
        int usual = Math.Max((int)(2 * info.RateHz), 2 * shortest);
        double[] events = [.. eventSeconds.Order()];
        double DistanceToEvent(Segment section) =>
            events.Length == 0 ? 0
            : (~Array.BinarySearch(events, section.StartSeconds)) is var next && next >= 0
                ? Math.Min(
                    Math.Abs(events[Math.Min(next, events.Length - 1)] - section.StartSeconds),
                    Math.Abs(events[Math.Max(next - 1, 0)] - section.StartSeconds)
                )
            : 0;

        var random = new SeededRandom(0);
        double room = Math.Min(
            MostSeconds * info.RateHz,
            Math.Max(4.0 * usual, (double)MostValues * step / info.Sensors.Channels.Count)
        );
        Segment[] chosen =
        [
            .. CroppedRecording
                .Remainder(info, [.. avoid ?? [], .. events.Select(AroundEvent)])
                .Where(run => run.SampleCount >= shortest)
                .SelectMany(run => Cut(run, Math.Max(1, run.SampleCount / usual), info.RateHz))
                .OrderBy(section => DistanceToEvent(section) + random.Uniform(0, 10))
                .TakeWhile(section => (room -= section.SampleCount) + section.SampleCount > 0)
                .OrderBy(section => section.FirstSample),
        ];
        return new(Workers.Map(chosen.Length, index =>
            {
                Matrix section = recording.Read(chosen[index].FirstSample, (int)chosen[index].SampleCount);
                return Centered(
                    step == 1
                        ? section
                        : section.SelectColumns([
                            .. Enumerable.Range(0, section.Columns / step).Select(sample => sample * step),
                        ])
                );
            }), info.RateHz / step, 1);
    }

    /// <summary>Five seconds averaged as the events were: the matrix Z of Bénar 2005, eq. 7.</summary>
    public Background AveragedOver(int trials, int seed = 0)
    {
        if (trials <= TrialCount || Seconds < 10)
        {
            return this;
        }

        int length = Math.Min((int)RateHz, Sections.Max(section => section.Columns) / 2);
        var random = new SeededRandom(seed);
        return new(
            [
                .. Enumerable
                    .Range(0, (int)Math.Ceiling(5 * RateHz / length))
                    .Select(_ => Draw(random, trials, RateHz, length)),
            ],
            RateHz,
            trials
        );
    }

    /// <summary>Takes over these matrices, and removes their means.</summary>
    internal static Background Of(IEnumerable<Matrix> sections, double rateHz, int trialCount) =>
        new([.. sections.Select(Centered)], rateHz, trialCount);

    /// <summary>Whether there are samples enough to estimate anything from, and no kind of sensor is flat in them.</summary>
    internal bool IsLive(SensorArray sensors) =>
        Sections.Sum(section => section.Columns) >= LeastSamples
        && sensors
            .IndicesWhere(channel => channel.IsPlaced && !channel.IsBad)
            .GroupBy(row => sensors.Channels[row].Kind)
            .All(kind =>
                Sections.Any(section =>
                    kind.Any(row =>
                        TensorPrimitives.Max<double>(section.Row(row)) > TensorPrimitives.Min<double>(section.Row(row))
                    )
                )
            );

    internal static Interval AroundEvent(double seconds) =>
        new(seconds + AroundAnEvent.Start, seconds + AroundAnEvent.End);

    /// <summary>Whether enough stretches of this length can be drawn to calibrate on.</summary>
    internal bool SufficesFor(double spanSeconds) =>
        Sections.Where(section => section.Columns > (spanSeconds * RateHz) + 2).Sum(section => section.Columns) / RateHz
        >= Math.Max(LeastSecondsHeldOut, LeastWindowsHeldOut * spanSeconds);

    /// <summary>Whether any stretch of this length can be drawn.</summary>
    internal bool Holds(double spanSeconds) => Sections.Any(section => section.Columns > (spanSeconds * RateHz) + 2);

    internal Background Join(Background other) => new([.. Sections, .. other.Sections], RateHz, TrialCount);

    internal Background Map(Func<Matrix, Matrix> change) => new([.. Sections.Select(change)], RateHz, TrialCount);

    /// <summary>Channels × at most about this many samples, taken evenly.</summary>
    internal Matrix Samples(int most)
    {
        int step = 1 + (Sections.Sum(section => section.Columns) / most);
        Matrix Thinned(Matrix section) =>
            section.SelectColumns([
                .. Enumerable.Range(0, (section.Columns + step - 1) / step).Select(sample => sample * step),
            ]);
        return Matrix.JoinColumns([.. Sections.Select(Thinned)]);
    }

    /// <summary>Single stretches from random places, scaled to the noise of an average; none if no section is long enough.</summary>
    internal Matrix[] Stretches(SeededRandom random, int count, Average like, int samples)
    {
        double scale = Math.Sqrt((double)TrialCount / like.TrialCount);
        Matrix Stretch(int index) => scale * Draw(random.Fork(index), TrialCount, like.RateHz, samples);
        return Holds(samples / like.RateHz) ? Workers.Map(count, Stretch) : [];
    }

    /// <summary>Alternate sections to fit to and to hold out, or all to fit to where half would be too little to calibrate on.</summary>
    internal (Background Seen, Background? HeldOut) Split()
    {
        Background Half(int parity) => new([.. Sections.Where((_, index) => index % 2 == parity)], RateHz, TrialCount);
        return Half(1).SufficesFor(0) ? (Half(0), Half(1)) : (this, null);
    }

    /// <summary>The mean of stretches from random places, as if events had been marked there: channels × samples at the given rate.</summary>
    internal Matrix Draw(SeededRandom random, int trials, double rateHz, int samples)
    {
        // Beyond a few dozen, more trials only make the mean smaller and more nearly Gaussian.
        double ratio = RateHz / rateHz;
        int length = (int)Math.Ceiling((samples - 1) * ratio) + 1;
        int drawn = Math.Clamp(trials / TrialCount, 1, MostTrialsDrawn);
        int places = Sections.Sum(section => Math.Max(0, section.Columns - length + 1));
        var sum = new Matrix(Sections[0].Rows, length);
        for (int trial = 0; trial < drawn; trial++)
        {
            int place = random.Next(places);
            int index = 0;
            for (; place > Sections[index].Columns - length; index++)
            {
                place -= Math.Max(0, Sections[index].Columns - length + 1);
            }

            for (int row = 0; row < sum.Rows; row++)
            {
                TensorPrimitives.Add(sum.Row(row), Sections[index].Row(row).Slice(place, length), sum.Row(row));
            }
        }

        sum = Math.Sqrt((double)TrialCount / drawn / trials) * sum;
        return ratio == 1 ? sum : Matrix.From(sum.Rows, samples, (row, sample) =>
            {
                int before = (int)(sample * ratio);
                return double.Lerp(
                    sum[row, before],
                    sum[row, Math.Min(before + 1, length - 1)],
                    (sample * ratio) - before
                );
            });
    }

    private static IEnumerable<Segment> Cut(Segment run, long parts, double rateHz)
    {
        for (long part = 0, length = run.SampleCount / parts; part < parts; part++)
        {
            yield return new(run.FirstSample + (part * length), length, run.StartSeconds + (part * length / rateHz));
        }
    }

    private static Matrix Centered(Matrix section) => Baseline.Subtract(section, 0, section.Columns);
}
