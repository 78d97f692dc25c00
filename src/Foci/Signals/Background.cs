using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Signals;

/// <summary>Sections of a recording without events: what the noise is estimated from and thresholds are calibrated on.</summary>
public sealed class Background
{
    // Calibration needs so much held-out background, in seconds and in lengths of the window.
    private const double LeastSecondsHeldOut = 15;
    private const double LeastWindowsHeldOut = 20;

    /// <summary>Beyond a few dozen, more trials only make the mean smaller and more nearly Gaussian.</summary>
    private const int MostTrialsDrawn = 48;

    /// <summary>A band-passed background is thinned to no fewer samples than these in a cycle of its upper edge.</summary>
    private const int SamplesPerCycle = 8;

    // An averaged background has this length, and is made only from twice as much.
    private const double AveragedSeconds = 5;
    private const double LeastSecondsToAverage = 2 * AveragedSeconds;

    private const int LeastSamples = 8;
    private static readonly Interval AroundAnEvent = new(-0.3, 0.7);

    private Background(IReadOnlyList<Matrix> sections, double rateHz, int trialCount)
    {
        Sections = sections;
        RateHz = rateHz;
        TrialCount = trialCount;
    }

    public double Seconds => SampleCount / RateHz;

    internal IReadOnlyList<Matrix> Sections { get; }

    internal double RateHz { get; }

    /// <summary>How many trials each section is already the mean of.</summary>
    internal int TrialCount { get; }

    private int SampleCount => Sections.Sum(section => section.Columns);

    /// <param name="data">Channels × samples, filtered like the events.</param>
    /// <param name="trialCount">How many trials the data are the mean of.</param>
    public static Background Of(Matrix data, double rateHz, int trialCount = 1)
    {
        double usualSamples = BackgroundSections.UsualSeconds * rateHz;
        long parts = Math.Max(1, (long)(data.Columns / usualSamples));
        var whole = new Segment(0, data.Columns, 0);
        Matrix Read(Segment part) => data.ColumnRange((int)part.FirstSample, (int)part.SampleCount);
        return FromSections(BackgroundSections.Cut(whole, parts, rateHz).Select(Read), rateHz, trialCount);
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
        int step = ThinningStep(recording);
        Segment[] chosen = BackgroundSections.Choose(recording.Info, eventSeconds, avoid ?? [], spanSeconds, step);
        Matrix Read(int index)
        {
            Matrix section = recording.Read(chosen[index].FirstSample, (int)chosen[index].SampleCount);
            Matrix thinned = step == 1 ? section : Thinned(section, step, section.Columns / step);
            return Centered(thinned);
        }

        Matrix[] sections = Workers.Map(chosen.Length, Read);
        return new(sections, recording.Info.RateHz / step, trialCount: 1);
    }

    /// <summary>Five seconds averaged as the events were: the matrix Z of Bénar 2005, eq. 7.</summary>
    public Background AveragedOver(int trials, int seed = 0)
    {
        if (trials <= TrialCount || Seconds < LeastSecondsToAverage)
        {
            return this;
        }

        int longest = Sections.Max(section => section.Columns);
        int length = Math.Min((int)RateHz, longest / 2);
        int count = (int)Math.Ceiling(AveragedSeconds * RateHz / length);
        var random = new SeededRandom(seed);
        var averages = new Matrix[count];
        for (int index = 0; index < count; index++)
        {
            averages[index] = Draw(random, trials, RateHz, length);
        }

        return new(averages, RateHz, trials);
    }

    /// <summary>Takes over these matrices, and removes their means.</summary>
    internal static Background FromSections(IEnumerable<Matrix> sections, double rateHz, int trialCount) =>
        new([.. sections.Select(Centered)], rateHz, trialCount);

    /// <summary>Whether there are samples enough to estimate anything from, and no kind of sensor is flat in them.</summary>
    internal bool IsLive(SensorArray sensors)
    {
        int[] used = sensors.IndicesWhere(channel => channel.IsPlaced && !channel.IsBad);
        var kinds = used.GroupBy(row => sensors.Channels[row].Kind);
        bool EverVaries(int row) => Sections.Any(section => Varies(section.Row(row)));
        return SampleCount >= LeastSamples && kinds.All(rows => rows.Any(EverVaries));
    }

    internal static Interval AroundEvent(double seconds) =>
        new(seconds + AroundAnEvent.Start, seconds + AroundAnEvent.End);

    /// <summary>Whether enough stretches of this length can be drawn to calibrate on.</summary>
    internal bool SufficesFor(double spanSeconds)
    {
        double usableSeconds = SectionsHolding(spanSeconds).Sum(section => section.Columns) / RateHz;
        return usableSeconds >= Math.Max(LeastSecondsHeldOut, LeastWindowsHeldOut * spanSeconds);
    }

    /// <summary>Whether any stretch of this length can be drawn.</summary>
    internal bool Holds(double spanSeconds) => SectionsHolding(spanSeconds).Any();

    internal Background Join(Background other) => new([.. Sections, .. other.Sections], RateHz, TrialCount);

    internal Background Map(Func<Matrix, Matrix> change) => new([.. Sections.Select(change)], RateHz, TrialCount);

    /// <summary>Channels × at most about this many samples, taken evenly.</summary>
    internal Matrix Samples(int most)
    {
        int step = 1 + (SampleCount / most);
        Matrix EveryStep(Matrix section) => Thinned(section, step, (section.Columns + step - 1) / step);
        return Matrix.JoinColumns([.. Sections.Select(EveryStep)]);
    }

    /// <summary>Single stretches from random places, scaled to the noise of an average; none if no section is long enough.</summary>
    internal Matrix[] Stretches(SeededRandom random, int count, Average like, int samples)
    {
        double scale = Math.Sqrt((double)TrialCount / like.TrialCount);
        Matrix Stretch(int index) => scale * Draw(random.Fork(index), TrialCount, like.RateHz, samples);
        return Holds(samples / like.RateHz) ? Workers.Map(count, Stretch) : [];
    }

    /// <summary>Alternate sections to fit to and to hold out, or all to fit to where half would be too little to calibrate on.</summary>
    internal SplitBackground Split()
    {
        Background heldOut = EveryOther(parity: 1);
        return heldOut.SufficesFor(0) ? new(EveryOther(parity: 0), heldOut) : new(this, HeldOut: null);
    }

    /// <summary>The mean of stretches from random places, as if events had been marked there: channels × samples at the given rate.</summary>
    internal Matrix Draw(SeededRandom random, int trials, double rateHz, int samples)
    {
        double ratio = RateHz / rateHz;
        int length = (int)Math.Ceiling((samples - 1) * ratio) + 1;
        int drawn = Math.Clamp(trials / TrialCount, 1, MostTrialsDrawn);
        int places = Sections.Sum(section => PlacesIn(section, length));
        var sum = new Matrix(Sections[0].Rows, length);
        for (int trial = 0; trial < drawn; trial++)
        {
            AddStretch(sum, random.Next(places));
        }

        // This gives the sum the noise of a mean of all the trials, however many were drawn.
        double scale = Math.Sqrt((double)TrialCount / drawn / trials);
        Matrix mean = scale * sum;
        return ratio == 1 ? mean : Interpolated(mean, ratio, samples);
    }

    private static int ThinningStep(Recording recording)
    {
        if (recording is not FilteredRecording filtered)
        {
            return 1;
        }

        double neededHz = SamplesPerCycle * filtered.Band.HighHz;
        return Math.Max(1, (int)(recording.Info.RateHz / neededHz));
    }

    private static Matrix Thinned(Matrix section, int step, int count)
    {
        int[] kept = [.. Enumerable.Range(0, count).Select(sample => sample * step)];
        return section.SelectColumns(kept);
    }

    /// <param name="step">The samples of the data from one new sample to the next.</param>
    private static Matrix Interpolated(Matrix data, double step, int samples)
    {
        double ValueAt(int row, int sample)
        {
            double position = sample * step;
            int before = (int)position;
            int after = Math.Min(before + 1, data.Columns - 1);
            return double.Lerp(data[row, before], data[row, after], position - before);
        }

        return Matrix.From(data.Rows, samples, ValueAt);
    }

    private static bool Varies(ReadOnlySpan<double> signal) =>
        TensorPrimitives.Max(signal) > TensorPrimitives.Min(signal);

    /// <summary>The samples at which a stretch of this length can start.</summary>
    private static int PlacesIn(Matrix section, int length) => Math.Max(0, section.Columns - length + 1);

    private static Matrix Centered(Matrix section) => Baseline.Subtract(section, 0, section.Columns);

    /// <param name="place">Counted through the places of all sections.</param>
    private void AddStretch(Matrix sum, int place)
    {
        int length = sum.Columns;
        int index = 0;
        while (place >= PlacesIn(Sections[index], length))
        {
            place -= PlacesIn(Sections[index], length);
            index++;
        }

        Matrix section = Sections[index];
        for (int row = 0; row < sum.Rows; row++)
        {
            Span<double> stretch = section.Row(row).Slice(place, length);
            TensorPrimitives.Add(sum.Row(row), stretch, sum.Row(row));
        }
    }

    private IEnumerable<Matrix> SectionsHolding(double spanSeconds)
    {
        double samples = (spanSeconds * RateHz) + 2;
        return Sections.Where(section => section.Columns > samples);
    }

    private Background EveryOther(int parity)
    {
        Matrix[] half = [.. Sections.Where((_, index) => index % 2 == parity)];
        return new(half, RateHz, TrialCount);
    }
}

/// <param name="Seen">What the whitener is fitted to.</param>
/// <param name="HeldOut">What thresholds are calibrated on; null where there is too little.</param>
internal readonly record struct SplitBackground(Background Seen, Background? HeldOut);
