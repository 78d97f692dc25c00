using Foci.Inverse;
using Foci.Inverse.Discharges;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using Foci.Workflows.Preparing;

namespace Foci.Workflows.Events;

/// <summary>What the recording around one group of events says of their noise, and of whether they are more than noise.</summary>
internal sealed class EventNoise
{
    /// <summary>Less background than this says little, if the recording has several times as much with its events in it.</summary>
    private const double ScantSeconds = 2;
    private const double SeveralTimes = 5;

    /// <summary>The shortest section that is still of use, where a clip is hardly longer than its spike.</summary>
    private const double ShortestSection = 0.15;

    /// <summary>Where the events must serve as their own background, this share of their field stays in it.</summary>
    private const double FieldLeft = 0.2;

    private static readonly Interval AroundThePeak = new(-0.05, 0.05);

    private readonly PreparedRecording prepared;
    private readonly AnalysisRun run;
    private readonly Average asMarked;
    private readonly Background between;

    /// <param name="asMarked">The events' average before they are lined up.</param>
    /// <param name="needed">The window and the baseline together.</param>
    /// <param name="busy">Stretches that hold any event or artifact.</param>
    public EventNoise(
        IReadOnlyList<double> times,
        Average asMarked,
        Interval needed,
        IEnumerable<Interval> busy,
        PreparedRecording prepared,
        AnalysisRun run
    )
    {
        this.prepared = prepared;
        this.run = run;
        this.asMarked = asMarked;
        bool baselineIsImplied = prepared.Filtered.Band.LowHz == 0 && run.Options.Baseline is null;
        double start = baselineIsImplied ? asMarked.StartSeconds : Math.Min(needed.Start, -SpikeWindow.Extent);
        double end = Math.Max(needed.End, SpikeWindow.Extent);
        between = Background.Between(prepared.Filtered, times, busy, end - start + (4 / asMarked.RateHz));
    }

    public NoiseModel Model()
    {
        double recorded = prepared.Analyzed.Sum(part => part.End - part.Start);
        bool isScant = between.Seconds < ScantSeconds && recorded > SeveralTimes * ScantSeconds;
        bool needsEvents = run.Options.Noise is null && (between.Sections.Count == 0 || isScant);
        Background background = needsEvents ? WithEventsWeakened() : between;
        return run.NoiseOf(asMarked.Sensors, background, asMarked.TrialCount, () => asMarked.Data);
    }

    public Presence TestMarks()
    {
        double span = new RandomTimesTest(asMarked, run.Options.Window).SpanSeconds + (4 / asMarked.RateHz);
        var anywhere = Background.Between(prepared.Filtered, [], [], span);
        return anywhere.IsLive(asMarked.Sensors)
            ? Presence.OfMarks(asMarked, run.Options.Window, anywhere, between, run.Options.Seed)
            : Presence.Untested;
    }

    /// <summary>Periodic discharges and very short clips leave no gap. Left as it is, their field would count as noise.</summary>
    private Background WithEventsWeakened()
    {
        var whole = Background.Between(prepared.Filtered, [], prepared.BadStretches, ShortestSection);
        if (!whole.IsLive(asMarked.Sensors))
        {
            return whole;
        }

        run.Log.Warn(
            WarningKind.Method,
            "The events leave no background between them, so the noise was estimated from signal that holds events."
        );
        Whitener white = NoiseEstimate.White(asMarked.Sensors, Matrix.JoinColumns(whole.Sections));
        (int first, int count) = InverseProblem.SamplesOf(asMarked, run.Options.Window ?? AroundThePeak);
        Matrix field = ThinSvd.Decompose(white.Apply(asMarked.Data.ColumnRange(first, count))).U.ColumnRange(0, 1);
        Matrix pattern = white.Colorer * field;
        Matrix filter = field.TransposeTimes(white.Operator);
        return whole.Map(section => section.Copy().AddScaled(FieldLeft - 1, pattern * (filter * section)));
    }
}
