using Foci.Anatomy;
using Foci.Formats;
using Foci.Recordings;
using Foci.Signals;
using Foci.Simulation;
using Foci.Workflows;

namespace Foci.Validation;

internal sealed record PlacedBackground(PlacedHead Head, MemoryRecording Background);

/// <summary>Filtered EEG without spikes, and the head that it is placed on.</summary>
internal static class EegBackground
{
    private const double LeastSeconds = 60;
    private const double MostValues = 6e7;

    /// <summary>The longest run of <c>--background</c> between <c>--from</c> and <c>--to</c>, or else four simulated minutes on these sensors.</summary>
    public static PlacedBackground Load(
        StudyOptions options,
        HeadOptions headOptions,
        SensorArray sensors,
        double rateHz,
        RunLog log
    )
    {
        if (options.BackgroundPath is not null)
        {
            return Recorded(options, headOptions, log);
        }

        PlacedHead head = HeadSetup.Place(sensors, headOptions);
        var simulation = new SimulationOptions
        {
            Seconds = 240,
            RateHz = rateHz,
            BlinksPerMinute = 6,
            Seed = options.Seed,
        };
        using Recording simulated = Simulator.Run(HeadSetup.Model(head, headOptions, log), simulation, log).Recording;
        Numerics.Matrix filtered = Band.Spikes.Filter(simulated).Read(0, (int)simulated.Info.SampleCount);
        return new(head, new(head.Sensors, rateHz, filtered));
    }

    /// <summary>The mean square over the good channels, against their average.</summary>
    public static double Power(SensorArray sensors, Numerics.Matrix data)
    {
        int[] rows =
        [
            .. Enumerable.Range(0, data.Rows).Where(row => sensors.Channels[row] is { IsPlaced: true, IsBad: false }),
        ];
        return Enumerable
            .Range(0, data.Columns)
            .Average(sample =>
                rows.Average(row => Math.Pow(data[row, sample], 2))
                - Math.Pow(rows.Average(row => data[row, sample]), 2)
            );
    }

    /// <summary>The longest run without a pause between <c>--from</c> and <c>--to</c>, or as much of it as memory allows.</summary>
    public static MemoryRecording LongestRun(Recording recording, SensorArray placed, StudyOptions options)
    {
        RecordingInfo info = recording.Info;
        long Offset(Segment segment, double seconds) =>
            (long)Math.Clamp((seconds - segment.StartSeconds) * info.RateHz, 0, segment.SampleCount);
        long Start(Segment segment) => Offset(segment, options.FromSeconds ?? 0);
        long Count(Segment segment) => Offset(segment, options.ToSeconds ?? double.MaxValue) - Start(segment);

        Segment longest = info.Segments.MaxBy(Count);
        if (Count(longest) < LeastSeconds * info.RateHz)
        {
            throw new InputException(
                "The background has less than a minute without a pause. Give a longer one, or widen --from and --to."
            );
        }

        int samples = (int)Math.Min(Count(longest), MostValues / info.Sensors.Channels.Count);
        return new(placed, info.RateHz, recording.Read(longest.FirstSample + Start(longest), samples));
    }

    private static PlacedBackground Recorded(StudyOptions options, HeadOptions headOptions, RunLog log)
    {
        using Recording recording = RecordingFile.Open(options.BackgroundPath!);
        HeadOptions ofEeg = headOptions with { Electrodes = options.ElectrodesPath, Sensors = SensorChoice.Eeg };
        PlacedHead head = HeadSetup.Place(recording.Info.Sensors, ofEeg, log);
        return new(head, LongestRun(Band.Spikes.Filter(recording), head.Sensors, options));
    }
}
