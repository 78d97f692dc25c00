using Foci.Formats;
using Foci.Formats.Bids;
using Foci.Formats.Storage;
using Foci.Formats.Text;
using Foci.Inverse;
using Foci.Inverse.Discharges;
using Foci.Inverse.Scan;
using Foci.Recordings;
using Foci.Signals;
using Foci.Spikes;
using Foci.Statistics;

namespace Foci.Workflows;

/// <summary>The options of <see cref="Analysis"/>, as the command line has them. Times are in seconds.</summary>
public sealed record AnalysisOptions
{
    public HeadOptions Head { get; init; } = new();

    /// <summary>A unit such as "uV" that overrides the header's.</summary>
    public string? Unit { get; init; }

    /// <summary>The code page of marks and text files that are not in Unicode, such as "gbk". Null for Windows-1252.</summary>
    public string? Encoding
    {
        get;
        init => field = CodePage.Checked(value);
    }

    public double? FromSeconds
    {
        get;
        init => field = value is { } from ? Require.InRange(from, 0, 1e9, "--from") : null;
    }

    public double? ToSeconds
    {
        get;
        init => field = value is { } to ? Require.Positive(to, "--to") : null;
    }

    /// <summary>Whether files are joined into one study even though they seem to be of different patients.</summary>
    public bool SamePatient { get; init; }

    /// <summary>Stretches to leave out, from the recording's start.</summary>
    public IReadOnlyList<Interval> Exclude
    {
        get;
        init => field = [.. value.Select(stretch => InOrder(stretch, "--exclude"))];
    } = [];

    /// <summary>Null for 1.6 to 35 Hz in continuous data, and for no filter in stored averages.</summary>
    public Band? Band { get; init; }

    public double? NotchHz
    {
        get;
        init => field = value is { } hz ? Require.InRange(hz, 1, 1000, "--notch") : null;
    }

    /// <summary>The labels of the marks to average, each into a focus of its own.</summary>
    public IReadOnlyList<string> Marks { get; init; } = [];

    /// <summary>The path of a table of marks, to use in place of the recording's own.</summary>
    public string? MarksFile { get; init; }

    /// <summary>The seizures whose onsets Analyze is to localize: each a second, a clock time or a label.</summary>
    public IReadOnlyList<string> Seizures { get; init; } = [];

    /// <summary>The name of the stored average to take, or its number from 1. Null for the first.</summary>
    public string? Condition { get; init; }

    /// <summary>Whether events are lined up by cross-correlation. Null for yes, except in Localize with a given window.</summary>
    public bool? Align { get; init; }

    /// <summary>Whether the marks of one label are split where their fields differ. Null for yes in Analyze, and no in Localize.</summary>
    public bool? Group { get; init; }

    /// <summary>From the mark. Null for the spike from its onset to just past its peak, or all after zero of a stored average.</summary>
    public Interval? Window
    {
        get;
        init => field = value is { } window ? NearTheMark(window, "--window") : null;
    }

    /// <summary>From the mark; its mean is subtracted. Null for none after a high-pass filter, else all before zero.</summary>
    public Interval? Baseline
    {
        get;
        init => field = value is { } baseline ? NearTheMark(baseline, "--baseline") : null;
    }

    /// <summary>The path of a FIF covariance, or "white". Null to estimate the noise from the recording.</summary>
    public string? Noise { get; init; }

    /// <summary>By their names on the command line. The first gives the answer, and the others are shown beside it.</summary>
    public IReadOnlyList<string> Methods
    {
        get;
        init => field = value.Count == 0 ? ["scan"] : [.. value.Select(name => name.ToLowerInvariant()).Distinct()];
    } = ["scan"];

    /// <summary>For every method but the scan. <see cref="MaxSources"/> and <see cref="Seed"/> here take the place of its own.</summary>
    public MethodOptions Method { get; init; } = new();

    /// <summary><see cref="Seed"/> here takes the place of its own.</summary>
    public DetectionOptions Detection { get; init; } = new();

    /// <summary>Three unless it is set. Only if it is set does multi-dipole fit this many without testing the number.</summary>
    public int MaxSources
    {
        get => GivenMaxSources ?? 3;
        init => GivenMaxSources = value;
    }

    public Thresholds Thresholds { get; init; }

    /// <inheritdoc cref="ScanOptions.Preselect"/>
    public bool Preselect { get; init; }

    /// <summary>What to add to each focus.</summary>
    public IReadOnlyList<StatisticKind> Statistics { get; init; } = [];

    /// <summary>For <see cref="Statistics"/>. <see cref="Seed"/> here takes the place of its own.</summary>
    public StatisticsOptions Resampling { get; init; } = new();

    /// <summary>What the result folder is to hold for other programs.</summary>
    public ExportOptions Export { get; init; } = new();

    public int Seed { get; init; }

    /// <summary>--from as a time with colons, which only the recording can turn into <see cref="FromSeconds"/>.</summary>
    internal string? FromClock { get; init; }

    /// <summary>As <see cref="FromClock"/>, for --to.</summary>
    internal string? ToClock { get; init; }

    internal int? GivenMaxSources { get; init; }

    /// <summary>The tables that a BIDS dataset has for each file.</summary>
    internal IReadOnlyList<BidsRun> BidsRuns { get; init; } = [];

    /// <summary>A band for the change of power asks for that statistic.</summary>
    internal IEnumerable<StatisticKind> AskedStatistics =>
        Resampling.PowerBand is null ? Statistics.Distinct() : Statistics.Append(StatisticKind.Power).Distinct();

    internal ReadOptions Reading => new() { Unit = Unit, Amend = WithBidsTables };

    internal ScanOptions ScanOptions =>
        new()
        {
            MaxSources = MaxSources,
            Thresholds = Thresholds,
            Preselect = Preselect,
            Seed = Seed,
        };

    internal bool NoiseIsWhite => "white".Equals(Noise, StringComparison.OrdinalIgnoreCase);

    internal MethodOptions SettledMethod => Method with { MaxSources = MaxSources, Seed = Seed };

    internal IInverseMethod[] CreateMethods()
    {
        Method.Temporal.RequireApplies(Thresholds == Thresholds.Paper && Methods.Contains("scan"));
        return Method.Informed.Prior is not null && !Methods.Contains("ibf")
            ? throw new InputException("--prior is used by --method ibf only. Add that method, or leave out the prior.")
            : [.. Methods.Select(Create)];
    }

    private StoredRecording WithBidsTables(string path, StoredRecording stored, RunLog log)
    {
        IReadOnlyList<string> wanted = MarksFile is null ? Marks : [];
        return BidsRuns.FirstOrDefault(run => run.Name.Path == path) is { } own
            ? RunTables.Apply(own, stored, wanted, log)
            : stored;
    }

    private IInverseMethod Create(string name) =>
        name switch
        {
            "scan" when Thresholds == Thresholds.Paper => new DipoleScan(ScanOptions) { Temporal = Method.Temporal },
            "scan" => new DischargeScan(ScanOptions),
            _ => InverseMethods.Create(name, SettledMethod),
        };

    private static Interval InOrder(Interval interval, string option) =>
        interval.Start <= interval.End
            ? interval
            : throw new InputException($"{option} ends before it starts. Give the earlier time first.");

    private static Interval NearTheMark(Interval interval, string option) =>
        Math.Max(-interval.Start, interval.End) <= 30
            ? InOrder(interval, option)
            : throw new InputException(
                $"{option} reaches more than 30 s from the mark. Give it in milliseconds from the mark."
            );
}
