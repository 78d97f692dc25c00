using Foci.Formats.Storage;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Formats;

/// <summary>Reads and writes EEG and MEG recordings. A format is recognized by content, whatever the file is called.</summary>
public static class RecordingFile
{
    private const int MaxKeptTrialValues = 1 << 26;

    /// <summary>Opens a recording for streaming. Epochs and stored averages come end to end, as one segment each.</summary>
    /// <exception cref="InputException">The file is missing, damaged, or in no format that Foci reads.</exception>
    public static Recording Open(string path, ReadOptions? options = null) => OpenFile(path, options);

    /// <summary>The file's stored averages, or the mean of its epochs for each condition. Empty for continuous data.</summary>
    public static IReadOnlyList<Average> ReadAverages(string path, ReadOptions? options = null)
    {
        using FileRecording recording = OpenFile(path, options);
        IReadOnlyList<Epoch> epochs = recording.Stored.Epochs;
        long keptValues = epochs.Sum(epoch => (long)epoch.SampleCount) * recording.Info.Sensors.Channels.Count;
        int keepEvery = 1 + (int)(keptValues / MaxKeptTrialValues);
        return recording.Stored.IsAveraged
            ?
            [
                .. epochs.Select(epoch =>
                    AverageOf(recording, epoch, recording.Read(epoch.FirstSample, epoch.SampleCount), epoch.TrialCount)
                ),
            ]
            :
            [
                .. epochs
                    .GroupBy(epoch => epoch.Condition)
                    .Select(condition => MeanOf(recording, [.. condition], keepEvery)),
            ];
    }

    /// <summary>Writes EDF+ (.edf), BrainVision (.vhdr), FIF (.fif) or a NumPy matrix (.npy), whole or not at all, in place of any earlier file.</summary>
    /// <param name="log">Is told what the format cannot hold.</param>
    public static void Write(Recording recording, string path, RunLog? log = null) =>
        RecordingExport.Write(recording, path, log ?? new());

    internal static FileRecording OpenFile(string path, ReadOptions? options)
    {
        var context = new ReadContext(options ?? new(), new OpenFiles(), new RunLog());
        try
        {
            StoredRecording stored = RecordingFormats.Read(path, context);
            if (stored.Info.SampleCount == 0)
            {
                throw new InputException($"{path} holds no samples. Copy or export it again.");
            }

            stored = context.Options.Amend?.Invoke(path, stored, context.Log) ?? stored;
            stored = ChannelReview.Apply(stored, context.Log);
            return new(
                stored with
                {
                    Info = stored.Info with
                    {
                        Marks = MarksInside(stored.Info, context.Log),
                        Warnings = context.Log.Warnings,
                    },
                },
                context.Files
            );
        }
        catch
        {
            context.Files.Dispose();
            throw;
        }
    }

    private static Mark[] MarksInside(RecordingInfo info, RunLog log)
    {
        double sample = 1 / info.RateHz;
        double end = info.TimeOf(info.SampleCount - 1) + sample;
        Mark[] inside =
        [
            .. info
                .Marks.Where(mark =>
                    mark.TimeSeconds + mark.DurationSeconds >= -sample
                    && mark.TimeSeconds <= end
                    && double.IsFinite(mark.DurationSeconds)
                )
                .OrderBy(mark => mark.TimeSeconds),
        ];
        if (inside.Length < info.Marks.Count)
        {
            log.Warn(
                $"Marks that lie outside the recording were left out: {info.Marks.Count - inside.Length} of {info.Marks.Count}."
            );
        }

        return inside;
    }

    private static Average MeanOf(FileRecording recording, Epoch[] epochs, int keepEvery)
    {
        var sum = new Matrix(recording.Info.Sensors.Channels.Count, epochs[0].SampleCount);
        List<Matrix> trials = [];
        foreach ((int index, Epoch epoch) in epochs.Index())
        {
            Matrix trial = recording.Read(epoch.FirstSample, epoch.SampleCount);
            sum.AddScaled(1.0 / epochs.Length, trial);
            if (index % keepEvery == 0)
            {
                trials.Add(trial);
            }
        }

        return AverageOf(recording, epochs[0], sum, epochs.Length) with
        {
            Trials = trials,
        };
    }

    private static Average AverageOf(FileRecording recording, Epoch epoch, Matrix data, int trialCount) =>
        new(recording.Info.Sensors, data, recording.Info.RateHz, epoch.StartSeconds, trialCount)
        {
            Name = epoch.Condition,
        };
}
