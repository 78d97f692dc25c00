using System.CommandLine;
using Foci.Inverse.Scan;
using Foci.Recordings;
using Foci.Signals;
using Foci.Workflows;

namespace Foci.Cli;

/// <summary>The options that analyze and localize share.</summary>
internal sealed class AnalysisArguments
{
    private readonly HeadArguments head = new();
    private readonly OverlayArguments overlays = new();
    private readonly ExportArguments export = new();
    private readonly MethodArguments method = new();
    private readonly StatisticsArguments statistics = new();
    private readonly Option<string[]> marks = OptionText.Create<string[]>(
        "--marks",
        "LABEL",
        "Average the marks with this whole label. Repeatable: each label gives a focus."
    );
    private readonly Option<string?> marksFile = OptionText.Create<string?>(
        "--marks-file",
        "TSV",
        "Take the marks from this table, such as an edited spikes.tsv."
    );
    private readonly Option<string?> condition = OptionText.Create<string?>(
        "--condition",
        "NAME",
        "The stored average to take, by name or number. Default: the first."
    );
    private readonly Option<string?> from = OptionText.Create<string?>(
        "--from",
        "S",
        "Start at this second, or at a time such as 00:01:30."
    );
    private readonly Option<string?> to = OptionText.Create<string?>("--to", "S", "End at this second or time.");
    private readonly Option<string[]> exclude = OptionText.Create<string[]>(
        "--exclude",
        "A:B",
        "Leave out these seconds. Repeatable."
    );
    private readonly Option<bool> samePatient = new("--same-patient")
    {
        Description = "Join the files even though they seem to be of different patients.",
    };
    private readonly Option<string?> unit = OptionText.Create<string?>(
        "--unit",
        "uV",
        "The unit of the EEG, where the header's is wrong."
    );
    private readonly Option<string?> encoding = RecordingArgument.EncodingOption();
    private readonly Option<string?> band = OptionText.Create<string?>(
        "--band",
        "LO:HI|none",
        "The pass band in Hz. Default: 1.6:35, and none for stored averages."
    );
    private readonly Option<double?> notch = OptionText.Create<double?>(
        "--notch",
        "HZ",
        "Remove this mains frequency and its harmonics."
    );
    private readonly Option<string?> window = OptionText.Create<string?>(
        "--window",
        "A:B",
        "Milliseconds from the mark. Default: the spike from onset to just past its peak, or all after 0 of a stored average."
    );
    private readonly Option<string?> baseline = OptionText.Create<string?>(
        "--baseline",
        "A:B",
        "Subtract the mean of these milliseconds. Default: none after a high-pass filter, else all before 0."
    );
    private readonly Option<string?> align = OptionText.Create<string?>(
        "--align",
        "yes|no",
        "Line events up by cross-correlation. Default: yes, except for localize with --window."
    );
    private readonly Option<string?> group = OptionText.Create<string?>(
        "--group",
        "yes|no",
        "Split the marks of one label where their fields differ. Default: yes for analyze."
    );
    private readonly Option<string?> noise = OptionText.Create<string?>(
        "--noise",
        "FILE|white",
        "A FIF covariance, or one level for each kind of sensor. Default: estimated from the recording."
    );
    private readonly Option<string[]> methods = OptionText.Create<string[]>(
        "--method",
        "NAME",
        $"scan (default), {string.Join(", ", Inverse.InverseMethods.Names)}. Repeat it to compare methods."
    );
    private readonly Option<int?> maxSources = OptionText.Create<int?>(
        "--max-sources",
        "N",
        "The highest number of sources; up to 4 for the scan. Default: 3."
    );
    private readonly Option<string?> thresholds = OptionText.Create<string?>(
        "--thresholds",
        "calibrated|paper",
        "How the scan decides on the number of sources. Default: calibrated."
    );
    private readonly Option<bool> preselect = new("--preselect")
    {
        Description = "Scan for three or more sources only where a coarser grid found something.",
    };

    private enum Answer
    {
        Yes,
        No,
    }

    public void AddTo(Command command)
    {
        Array.ForEach<Option>(
            [
                marks,
                marksFile,
                condition,
                from,
                to,
                exclude,
                unit,
                encoding,
                band,
                notch,
                window,
                baseline,
                align,
                group,
                noise,
            ],
            command.Options.Add
        );
        command.Options.Add(samePatient);
        head.AddTo(command);
        overlays.AddTo(command);
        export.AddTo(command);
        Array.ForEach<Option>([methods, maxSources, thresholds, preselect], command.Options.Add);
        method.AddTo(command);
        statistics.AddTo(command);
    }

    public AnalysisOptions Read(Invocation call)
    {
        static Interval Stretch(string text, Option option, double unit)
        {
            double[] ends = OptionText.Numbers(text, option.Name, "A:B");
            return new(ends[0] * unit, ends[1] * unit);
        }

        Interval? Milliseconds(Option<string?> option) =>
            call.Get(option) is { } text ? Stretch(text, option, 0.001) : null;
        return new()
        {
            Head = head.Read(call) with { Overlays = overlays.Read(call) },
            Method = method.Read(call),
            Export = export.Read(call),
            Marks = call.Get(marks) ?? [],
            MarksFile = call.Get(marksFile),
            Condition = call.Get(condition),
            FromSeconds = call.Seconds(from),
            FromClock = call.Clock(from),
            ToSeconds = call.Seconds(to),
            ToClock = call.Clock(to),
            Exclude = [.. (call.Get(exclude) ?? []).Select(text => Stretch(text, exclude, 1))],
            SamePatient = call.Get(samePatient),
            Unit = call.Get(unit),
            Encoding = call.Get(encoding),
            Band = call.Get(band) is { } text ? BandOf(text) : null,
            NotchHz = call.Get(notch),
            Window = Milliseconds(window),
            Baseline = Milliseconds(baseline),
            Align = OptionText.Choice<Answer>(call.Get(align), align.Name) is { } answer ? answer == Answer.Yes : null,
            Group = OptionText.Choice<Answer>(call.Get(group), group.Name) is { } split ? split == Answer.Yes : null,
            Noise = call.Get(noise),
            Methods = call.Get(methods) ?? [],
            GivenMaxSources = call.Get(maxSources),
            Thresholds = OptionText.Choice<Thresholds>(call.Get(thresholds), thresholds.Name) ?? Thresholds.Calibrated,
            Preselect = call.Get(preselect),
            Statistics = statistics.Kinds(call),
            Resampling = statistics.Read(call),
            Seed = call.Seed,
        };
    }

    private Band BandOf(string text)
    {
        double[] edges = text.Equals("none", StringComparison.OrdinalIgnoreCase)
            ? [Band.None.LowHz, Band.None.HighHz]
            : OptionText.Numbers(text, band.Name, "LO:HI");
        return new(edges[0], edges[1]);
    }
}
