using Foci.Anatomy;
using Foci.Formats;
using Foci.Recordings;
using Foci.Signals;
using Foci.Simulation;
using Foci.Workflows;

namespace Foci.Validation;

/// <summary>Filtered EEG without spikes, and the head that it is placed on.</summary>
internal static class EegBackground
{
    /// <summary>The longest run of <c>--background</c> between <c>--from</c> and <c>--to</c>, or else four simulated minutes on these sensors.</summary>
    public static (PlacedHead Head, MemoryRecording Background) Load(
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
        using Recording simulated = Simulator
            .Run(
                HeadSetup.Model(head, headOptions, log),
                new()
                {
                    Seconds = 240,
                    RateHz = rateHz,
                    BlinksPerMinute = 6,
                    Seed = options.Seed,
                },
                log
            )
            .Recording;
        return (
            head,
            new(head.Sensors, rateHz, Band.Spikes.Filter(simulated).Read(0, (int)simulated.Info.SampleCount))
        );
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

    private static (PlacedHead Head, MemoryRecording Background) Recorded(
        StudyOptions options,
        HeadOptions headOptions,
        RunLog log
    )
    {
        const double MostValues = 6e7;
        using Recording recording = RecordingFile.Open(options.BackgroundPath!);
        RecordingInfo info = recording.Info;
        PlacedHead head = HeadSetup.Place(
            info.Sensors,
            headOptions with
            {
                Electrodes = options.ElectrodesPath,
                Sensors = SensorChoice.Eeg,
            },
            log
        );
        long Offset(Segment segment, double seconds) =>
            (long)Math.Clamp((seconds - segment.StartSeconds) * info.RateHz, 0, segment.SampleCount);
        (long first, long count) = info
            .Segments.Select(segment =>
                (
                    First: segment.FirstSample + Offset(segment, options.FromSeconds ?? 0),
                    Count: Offset(segment, options.ToSeconds ?? double.MaxValue)
                        - Offset(segment, options.FromSeconds ?? 0)
                )
            )
            .MaxBy(run => run.Count);
        if (count < 60 * info.RateHz)
        {
            throw new InputException(
                "The background has less than a minute without a pause. Give a longer one, or widen --from and --to."
            );
        }

        return (
            head,
            new(
                head.Sensors,
                info.RateHz,
                Band.Spikes.Filter(recording)
                    .Read(first, (int)Math.Min(count, MostValues / info.Sensors.Channels.Count))
            )
        );
    }
}
