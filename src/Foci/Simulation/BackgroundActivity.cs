using Foci.Forward;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using static System.FormattableString;

namespace Foci.Simulation;

/// <summary>What a simulated recording holds besides its spikes.</summary>
public abstract record BackgroundActivity
{
    private protected const double DefaultRateHz = 250;
    private const double DefaultSeconds = 300;
    private const double StretchSeconds = 4;
    private const int MostStretches = 15;

    /// <summary>No background and no noise.</summary>
    public static BackgroundActivity None { get; } = new RandomDipoleBackground { Count = 0 };

    /// <summary>The band in which the background's RMS is measured.</summary>
    private protected virtual Band LevelBand => Band.None;

    internal abstract Recording Create(IForwardModel model, SimulationOptions options, SeededRandom random);

    /// <summary>Each channel's RMS: the root of the median power of up to 15 stretches of 4 s, so that an artifact does not set it.</summary>
    internal double[] Levels(Recording background)
    {
        RecordingInfo info = background.Info;
        var filtered = new FilteredRecording(background, new ZeroPhaseFilter(info.RateHz, LevelBand), info);
        int length = (int)Math.Min(info.SampleCount, StretchSeconds * info.RateHz);
        int count = (int)Math.Min(MostStretches, info.SampleCount / length);
        long spacing = info.SampleCount / count;
        double[][] stretches = Workers.Map(count, index =>
        {
            Matrix samples = filtered.Read(index * spacing, length);
            return ChannelLevels.Rms(ChannelLevels.AverageReferenced(samples, info.Sensors));
        });
        double Median(int channel) => stretches.Select(levels => levels[channel]).Order().ElementAt(count / 2);
        return [.. Enumerable.Range(0, info.Sensors.Channels.Count).Select(Median)];
    }

    private protected static RecordingInfo Continuous(IForwardModel model, SimulationOptions options, double rateHz)
    {
        double seconds = options.Seconds ?? DefaultSeconds;
        long samples = (long)Math.Round(seconds * rateHz);
        return new(model.Head.Sensors, rateHz, [new(0, samples, 0)]);
    }

    private protected static void RequireSame(
        IForwardModel model,
        SimulationOptions options,
        SensorArray sensors,
        double rateHz
    )
    {
        if (
            !model
                .Head.Sensors.Channels.Select(channel => channel.Label)
                .SequenceEqual(sensors.Channels.Select(channel => channel.Label))
        )
        {
            throw new InputException(
                "The background has other channels than the head model. Build the model on the background's sensors."
            );
        }

        if (options.RateHz is { } asked && asked != rateHz)
        {
            throw new InputException(
                Invariant($"The background was recorded at {rateHz:0.##} Hz, not {asked} Hz. Leave the rate out.")
            );
        }
    }
}

/// <summary>A real recording, with its pauses and marks. It must stay open while the simulation is read.</summary>
public sealed record RecordedBackground(Recording Recording) : BackgroundActivity
{
    // Raw recordings have offsets and drifts that no reader would count as background.
    private protected override Band LevelBand => Band.Spikes;

    internal override Recording Create(IForwardModel model, SimulationOptions options, SeededRandom random)
    {
        RecordingInfo info = Recording.Info;
        RequireSame(model, options, info.Sensors, info.RateHz);
        long end = options.Seconds is { } seconds ? (long)Math.Round(seconds * info.RateHz) : info.SampleCount;
        if (end > info.SampleCount || end == 0)
        {
            throw new InputException(
                Invariant(
                    $"The background lasts {info.SampleCount / info.RateHz:0.#} s. Ask for no more than that, or fit an autoregressive background to it."
                )
            );
        }

        Segment[] kept =
        [
            .. info
                .Segments.Where(segment => segment.FirstSample < end)
                .Select(segment =>
                    segment with
                    {
                        SampleCount = Math.Min(segment.EndSample, end) - segment.FirstSample,
                    }
                ),
        ];
        return new SimulatedRecording(
            info with
            {
                Sensors = model.Head.Sensors,
                Segments = kept,
                Marks = [.. info.Marks.Where(mark => mark.TimeSeconds <= info.TimeOf(end - 1))],
            },
            Recording,
            []
        );
    }
}
