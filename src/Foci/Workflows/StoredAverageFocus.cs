using System.Globalization;
using System.Numerics.Tensors;
using Foci.Anatomy;
using Foci.Inverse;
using Foci.Inverse.Discharges;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using MathNet.Numerics.Statistics;

namespace Foci.Workflows;

/// <summary>From an average that a file or a caller already has to its focus.</summary>
internal static class StoredAverageFocus
{
    /// <summary>A channel whose baseline varies this many times more than is usual for its kind is broken.</summary>
    private const double BrokenNoise = 6;
    private const int FewestBaselineSamples = 20;

    public static Average Choose(IReadOnlyList<Average> averages, AnalysisRun run)
    {
        string names = string.Join(", ", averages.Select(average => $"'{average.Name}'"));
        if (run.Options.Condition is not { } wanted)
        {
            if (averages.Count > 1)
            {
                run.Log.Warn(
                    WarningKind.Input,
                    $"The file has {averages.Count} averages ({names}), and the first was taken. Choose one with --condition."
                );
            }

            return averages[0];
        }

        bool isNumber = int.TryParse(wanted, CultureInfo.InvariantCulture, out int number);
        return averages.FirstOrDefault(average => average.Name == wanted)
            ?? averages.FirstOrDefault(average => average.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase))
            ?? (isNumber ? averages.ElementAtOrDefault(number - 1) : null)
            ?? throw new InputException(
                $"No stored average is called '{wanted}'.{Spelling.Suggestion(wanted, averages.Select(average => average.Name))} Give --condition one of {names}, or its number from 1."
            );
    }

    public static AnalysisResult Localize(Average stored, AnalysisRun run)
    {
        AnalysisOptions options = run.Options;
        if (options is not { FromSeconds: null, ToSeconds: null, Exclude.Count: 0 })
        {
            throw new InputException(
                "--from, --to and --exclude apply to a continuous recording, and this is an average. Choose its samples with --window."
            );
        }

        Interval window = options.Window ?? AllAfterZero(stored);
        InverseProblem.SamplesOf(stored, window);
        Range baseline = BaselineSamples(stored, window, options.Baseline);
        PlacedHead head = run.Place(WithoutBrokenChannels(stored, baseline, run));
        Average average = Cleaned(stored with { Sensors = head.Sensors }, run);
        NoiseModel noise = run.NoiseOf(head.Sensors, Quiet(average, baseline), average.TrialCount, () => average.Data);

        var search = StoredResponses.Find(average, baseline, options.Window);
        bool choosesWindow = options.Window is null && run.Methods[0] is DischargeScan;
        Response[] responses = choosesWindow ? search?.Clear() ?? [] : [];
        window = responses.Length > 0 ? responses[0].Window : window;
        run.Applied = run.Applied with { Condition = average.Name, Window = window };

        var problem = InverseProblem.Prepare(average, noise, HeadSetup.LeadField(head, options.Head, run.Log), window);
        Focus focus = FocusMapping.Map(problem with { Presence = PresenceOf(search, options) }, run) with
        {
            Name = "focus-1",
            Label = average.Name.Length > 0 ? average.Name : null,
            Responses = responses,
        };
        return run.Report(head, [focus]);
    }

    /// <summary>Null leaves the question to the noise model. One that the user gave may see more than a baseline does.</summary>
    private static Presence? PresenceOf(StoredResponses? search, AnalysisOptions options) =>
        search?.Presence.Exists == true || options.Noise is null ? search?.Presence : null;

    private static Interval AllAfterZero(Average average)
    {
        double end = average.TimeOf(average.Data.Columns - 1);
        return new(end < 0 ? average.StartSeconds : Math.Max(0, average.StartSeconds), end);
    }

    /// <summary>The given baseline, or else what precedes both the event and the window.</summary>
    private static Range BaselineSamples(Average average, Interval window, Interval? baseline)
    {
        if (baseline is not { } given)
        {
            return ..Math.Clamp(average.SampleAt(Math.Min(0, window.Start)), 0, average.Data.Columns);
        }

        (int first, int count) = Baseline.SamplesOf(average, given);
        return first..(first + count);
    }

    private static SensorArray WithoutBrokenChannels(Average average, Range baseline, AnalysisRun run)
    {
        SensorArray Without(SensorArray sensors, int[] rows, string reason)
        {
            if (rows.Length > 0)
            {
                string labels = string.Join(", ", rows.Select(row => sensors.Channels[row].Label));
                run.Log.Warn(WarningKind.Leads, $"Left out for {reason}: {labels}.");
            }

            return run.Dropped.Drop(sensors, rows, reason);
        }

        int[] notNumbers = [.. Enumerable.Range(0, average.Data.Rows).Where(row => !IsFinite(average.Data, row))];
        SensorArray sensors = Without(average.Sensors, notNumbers, "values that are not numbers");

        // A given covariance weighs a noisy channel by itself.
        int[] noisy = run.Options.Noise is null ? NoisyChannels(average with { Sensors = sensors }, baseline) : [];
        return Without(sensors, noisy, "a very noisy baseline");
    }

    private static bool IsFinite(Matrix data, int row) => double.IsFinite(TensorPrimitives.Sum<double>(data.Row(row)));

    private static int[] NoisyChannels(Average average, Range baseline)
    {
        if (baseline.GetOffsetAndLength(average.Data.Columns).Length < FewestBaselineSamples)
        {
            return [];
        }

        double Noise(int row) => TensorPrimitives.StdDev<double>(average.Data.Row(row)[baseline]);
        IEnumerable<int> FarAboveUsual(IEnumerable<int> kind)
        {
            double usual = kind.Select(Noise).Median();
            return kind.Where(row => usual > 0 && Noise(row) > BrokenNoise * usual);
        }

        return
        [
            .. average
                .Sensors.IndicesWhere(channel => !channel.IsBad && (channel.IsMeg || channel.Kind == ChannelKind.Eeg))
                .GroupBy(row => average.Sensors.Channels[row].Kind)
                .SelectMany(FarAboveUsual)
                .Order(),
        ];
    }

    /// <summary>Filtered, without its baseline's mean, and with zeros for channels that hold no numbers.</summary>
    private static Average Cleaned(Average average, AnalysisRun run)
    {
        ZeroPhaseFilter filter = run.SettleFilter(average.RateHz, byDefault: Band.None);
        int[] broken = [.. Enumerable.Range(0, average.Data.Rows).Where(row => !IsFinite(average.Data, row))];
        Matrix Filtered(Matrix data)
        {
            Matrix copy = data.Copy();
            foreach (int row in broken)
            {
                copy.Row(row).Clear();
            }

            filter.Apply(copy);
            return copy;
        }

        Average filtered = average with
        {
            Data = Filtered(average.Data),
            Trials = [.. average.Trials.Select(Filtered)],
        };
        return run.WithoutBaseline(filtered, filter.Band);
    }

    /// <summary>The baseline as background: that of each trial where the file has them.</summary>
    private static Background Quiet(Average average, Range baseline)
    {
        (int first, int count) = baseline.GetOffsetAndLength(average.Data.Columns);
        bool hasTrials = average.Trials.Count > 1;
        IReadOnlyList<Matrix> sources = hasTrials ? average.Trials : [average.Data];
        IEnumerable<Matrix> sections = count < 2 ? [] : sources.Select(source => source.ColumnRange(first, count));
        return Background.FromSections(sections, average.RateHz, hasTrials ? 1 : average.TrialCount);
    }
}
