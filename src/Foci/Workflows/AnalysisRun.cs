using Foci.Anatomy;
using Foci.Formats;
using Foci.Inverse;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using Foci.Workflows.Events;
using Foci.Workflows.Preparing;
using static System.FormattableString;

namespace Foci.Workflows;

/// <summary>What the steps of one analysis share: its options, checked and read up front, and its record of the values used.</summary>
internal sealed class AnalysisRun
{
    private ExportPlan? exports;

    public AnalysisRun(AnalysisKind kind, AnalysisOptions? options, RunLog? log)
    {
        Kind = kind;
        Options = options ?? new();
        Log = log ?? new();
        Methods = Options.CreateMethods();
        Covariance = Options.Noise is null || Options.NoiseIsWhite ? null : FifFile.ReadCovariance(Options.Noise);
        Applied = new AppliedOptions(kind, Options);
    }

    public AnalysisKind Kind { get; }

    public AnalysisOptions Options { get; }

    public RunLog Log { get; }

    public IReadOnlyList<IInverseMethod> Methods { get; }

    public NoiseCovariance? Covariance { get; }

    public DroppedChannels Dropped { get; } = new();

    public bool HasMarks => Options.Marks.Count > 0 || Options.MarksFile is not null;

    /// <summary>What has been settled so far, for the result file.</summary>
    public AppliedOptions Applied { get; set; }

    /// <summary>The filter that the options ask for, as far as the rate allows it.</summary>
    public ZeroPhaseFilter SettleFilter(double rateHz, Band byDefault)
    {
        var filter = new ZeroPhaseFilter(rateHz, Options.Band ?? byDefault, Options.NotchHz);
        if (filter.NotchHz != Options.NotchHz)
        {
            Log.Warn(
                WarningKind.Method,
                Invariant($"No notch was applied: a rate of {rateHz:0.##} Hz is too low for {Options.NotchHz} Hz."),
                "--notch"
            );
        }

        Applied = Applied with { Band = filter.AppliedBand, NotchHz = filter.NotchHz };
        return filter;
    }

    /// <summary>Whether the events of a group are lined up before they are averaged.</summary>
    public bool SettleAlignment()
    {
        bool byDefault = Kind.AlignsInGivenWindow || Options.Window is null;
        Applied = Applied with { Align = Options.Align ?? byDefault };
        return Applied.Align;
    }

    /// <summary>The given baseline, or all before the event where no high-pass filter has removed the offset.</summary>
    public Average WithoutBaseline(Average average, Band band)
    {
        bool hasOffset = band.LowHz == 0 && average.SampleAt(0) > 0;
        Interval? byDefault = hasOffset ? new Interval(average.StartSeconds, 0) : null;
        if ((Options.Baseline ?? byDefault) is { } stretch)
        {
            average = Baseline.SubtractFrom(average, stretch);
        }

        Applied = Applied with { Baseline = average.Baseline };
        return average;
    }

    /// <summary>The head, without the channels that the covariance lists as bad.</summary>
    public PlacedHead Place(SensorArray sensors)
    {
        RunCost.Check(sensors, Options.Head, Log);
        Dropped.NoteBad(sensors, DroppedChannels.InTheFile);
        int[] badInCovariance = sensors.IndicesWhere(channel => Covariance?.BadLabels.Contains(channel.Label) == true);
        sensors = Dropped.Drop(sensors, badInCovariance, "bad in the noise covariance");
        PlacedHead head = HeadSetup.Place(sensors, Options.Head, Log.About(WarningKind.Head));
        Dropped.NoteBad(ChannelChoice.Before(sensors, Options.Head), "left out by --bad or --sensors");
        Dropped.NoteBad(head.Sensors, "no position is known");
        exports ??= ExportPlan.Prepare(Options, head, Log);
        return head;
    }

    /// <summary>The whitener that the options ask for, and the background that it leaves to calibrate on.</summary>
    /// <param name="signal">Sets the levels of white noise where the background cannot.</param>
    public NoiseModel NoiseOf(SensorArray sensors, Background background, int trials, Func<Matrix> signal)
    {
        bool isLive = background.IsLive(sensors);
        if (Options.Noise is not null)
        {
            Background? usable = isLive ? background : null;
            return new(GivenWhitener(sensors, usable, trials, signal), usable, usable);
        }

        if (!isLive)
        {
            throw new InputException(
                "There is no background or baseline to estimate the noise from, or it is flat. Pass a covariance with --noise FILE, or --noise white."
            );
        }

        if (Options.Thresholds == Inverse.Scan.Thresholds.Paper)
        {
            background = background.AveragedOver(trials, Options.Seed);
        }

        return NoiseModel.Estimate(sensors, background, trials);
    }

    public AnalysisResult Report(
        PreparedRecording prepared,
        IReadOnlyList<Episode> episodes,
        IReadOnlyList<Focus> foci,
        FoundEvents found
    ) =>
        Report(prepared.Head, foci) with
        {
            Analyzed = prepared.Analyzed,
            Episodes = episodes,
            IsolatedSpikes = found.Isolated,
            NoFocusReason = found.NoFocusReason,
            Agreements = found.Agreements,
            LeadFaults = prepared.LeadFaults,
        };

    public AnalysisResult Report(PlacedHead head, IReadOnlyList<Focus> foci)
    {
        // A focus has its name only now, once all are ranked.
        foreach (Focus focus in foci)
        {
            foreach (string doubt in focus.Doubts)
            {
                Log.Warn(WarningKind.Doubt, doubt, focus.Name);
            }
        }

        return new(head, foci)
        {
            Warnings = Log.Warnings,
            WarningEntries = Log.Entries,
            Options = Applied.Describe(head),
            Exports = exports ?? ExportPlan.None,
            DroppedChannels = Dropped.List(head.Sensors),
        };
    }

    private Whitener GivenWhitener(SensorArray sensors, Background? background, int trials, Func<Matrix> signal)
    {
        if (Covariance is not null)
        {
            return Whitener.FromCovariance(sensors, Covariance, trials);
        }

        if (background is null)
        {
            return NoiseEstimate.White(sensors, signal());
        }

        double trialRatio = (double)trials / background.TrialCount;
        return NoiseEstimate.White(sensors, Matrix.JoinColumns(background.Sections), trialRatio);
    }
}
