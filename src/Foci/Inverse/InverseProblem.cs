using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Inverse;

/// <summary>Data and lead field after one whitener, so that the noise in the data has unit covariance.</summary>
public sealed record InverseProblem
{
    private const double RankTolerance = 1e-6;

    private InverseProblem(Average average, Whitener whitener, LeadField leadField, int firstSample, int sampleCount)
    {
        Average = average;
        Whitener = whitener;
        LeadField = leadField;
        FirstSample = firstSample;
        Data = whitener.Apply(average.Data.ColumnRange(firstSample, sampleCount));
        Gain = whitener.Apply(leadField.Gain);
    }

    /// <summary>The whitener's rank × samples of the window.</summary>
    public Matrix Data { get; internal init; }

    /// <summary>The whitener's rank × 3·points, also where the source space fixes the orientations.</summary>
    public Matrix Gain { get; private init; }

    public Average Average { get; }

    public SourceSpace Sources => LeadField.Sources;

    internal LeadField LeadField { get; }

    internal Whitener Whitener { get; private init; }

    /// <summary>The background that the whitener was fitted to, or that the paper's bootstrap is to draw from.</summary>
    internal Background? Seen { get; init; }

    /// <summary>Background that the whitener has not seen.</summary>
    internal Background? HeldOut { get; init; }

    /// <summary>All the background that there is.</summary>
    internal Background? Background => HeldOut is null || HeldOut == Seen ? Seen : Seen?.Join(HeldOut) ?? HeldOut;

    /// <summary>Whether the average holds a discharge, where that has been asked already.</summary>
    internal Discharges.Presence? Presence { get; init; }

    /// <summary>Seconds from the event.</summary>
    internal Interval Window => new(TimeOf(0), TimeOf(Data.Columns - 1));

    /// <summary>The whitener under which <see cref="AroundSpike()"/> chose the window, if it did.</summary>
    internal Whitener? SpikeFinder { get; private init; }

    /// <summary>The phases that it found, as samples of the window.</summary>
    internal SpikeWindow? Spike { get; private init; }

    /// <summary>Where the window starts in <see cref="Average"/>.</summary>
    internal int FirstSample { get; init; }

    /// <param name="noise">Of a single trial. It is divided by the average's trial count, and used as it is.</param>
    /// <param name="window">Seconds from the event; null for the whole average.</param>
    public static InverseProblem Prepare(
        Average average,
        NoiseCovariance noise,
        LeadField leadField,
        Interval? window = null
    ) =>
        Prepare(
            average,
            Whitener.FromCovariance(leadField.Model.Head.Sensors, noise, average.TrialCount),
            leadField,
            window
        );

    /// <param name="background">Gives the noise covariance, with shrinkage. Where there is enough, half is held out to calibrate thresholds on.</param>
    /// <param name="window">Seconds from the event; null for the whole average.</param>
    public static InverseProblem Prepare(
        Average average,
        Background background,
        LeadField leadField,
        Interval? window = null
    ) =>
        Prepare(
            average,
            NoiseModel.Estimate(leadField.Model.Head.Sensors, background, average.TrialCount),
            leadField,
            window
        );

    internal static InverseProblem Prepare(Average average, NoiseModel noise, LeadField leadField, Interval? window) =>
        Prepare(average, noise.Whitener, leadField, window) with
        {
            Seen = noise.Seen,
            HeldOut = noise.HeldOut,
        };

    internal static InverseProblem Prepare(Average average, Whitener whitener, LeadField leadField, Interval? window)
    {
        (int first, int count) = SamplesOf(average, window);
        return new(average, whitener, leadField, first, count);
    }

    internal static SampleRange SamplesOf(Average average, Interval? window)
    {
        int end = average.Data.Columns - 1;
        int first = window is null ? 0 : average.SampleAt(window.Value.Start);
        int last = window is null ? end : average.SampleAt(window.Value.End);
        if (first < 0 || last > end || last < first)
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"The window {1000 * window?.Start:0.#}:{1000 * window?.End:0.#} ms is not within the average. Give --window within {1000 * average.StartSeconds:0.#}:{1000 * average.TimeOf(end):0.#}."
                )
            );
        }

        return new(first, last - first + 1);
    }

    /// <summary>Seconds from the event.</summary>
    public double TimeOf(int sample) => Average.TimeOf(FirstSample + sample);

    /// <summary>The same problem for other data of the same noise, shaped like the average's.</summary>
    public InverseProblem WithData(Matrix channelData) =>
        this with
        {
            Data = Whitener.Apply(channelData.ColumnRange(FirstSample, Data.Columns)),
        };

    /// <summary>The same problem over part of its window.</summary>
    public InverseProblem Slice(int first, int count) =>
        this with
        {
            Data = Data.ColumnRange(first, count),
            FirstSample = FirstSample + first,
            SpikeFinder = null,
            Spike = null,
        };

    /// <summary>The same problem over the spike nearest the event, from its onset to just past its peak.</summary>
    public InverseProblem AroundSpike() => AroundSpike(Data, Whitener);

    /// <summary>The same, with the spike looked for under another whitener.</summary>
    internal InverseProblem AroundSpike(Whitener finder) => AroundSpike(finder.Apply(Whitener.Colorer) * Data, finder);

    private InverseProblem AroundSpike(Matrix searched, Whitener finder)
    {
        var spike = SpikeWindow.Find(searched, Average.SampleAt(0) - FirstSample, Average.RateHz);
        return Slice(spike.Onset, spike.Count) with
        {
            SpikeFinder = finder,
            Spike = new(0, spike.HalfRise - spike.Onset, spike.Peak - spike.Onset, spike.Count - 1),
        };
    }

    internal InverseProblem WithWhitener(Whitener whitener)
    {
        Matrix change = whitener.Apply(Whitener.Colorer);
        return this with { Whitener = whitener, Data = change * Data, Gain = change * Gain };
    }

    internal Matrix GainAt(params IReadOnlyList<Point<Head>> points) => Whitener.Apply(LeadField.Model.Gain(points));

    /// <summary>Regional sources at these places, fitted together by least squares (Bénar 2005, eq. 3), strongest first.</summary>
    internal EstimatedSource[] FitMoments(IReadOnlyList<Point<Head>> positions, Matrix? gain = null)
    {
        if (positions.Count == 0)
        {
            return [];
        }

        gain ??= GainAt(positions);
        Matrix moments = ThinSvd.Decompose(gain).PseudoInverse(RankTolerance) * Data;
        double fit = 1 - ((Data - (gain * moments)).SumOfSquares() / Math.Max(Data.SumOfSquares(), double.Epsilon));
        var sources = new EstimatedSource[positions.Count];
        var powers = new double[positions.Count];
        for (int index = 0; index < sources.Length; index++)
        {
            Matrix own = moments.RowRange(3 * index, 3);
            Matrix field = gain.ColumnRange(3 * index, 3) * own;
            int peak = Enumerable.Range(0, Data.Columns).MaxBy(sample => field.ColumnRange(sample, 1).SumOfSquares());
            sources[index] = new(positions[index], own, peak, fit);
            powers[index] = field.SumOfSquares();
        }

        return [.. sources.Index().OrderByDescending(source => powers[source.Index]).Select(source => source.Item)];
    }
}
