using Foci.Formats.Matlab;
using Foci.Formats.Storage;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Formats.Eeglab;

/// <summary>Reads an EEGLAB .set file, with its samples inside or in an .fdt file beside it.</summary>
internal static class EeglabReader
{
    public static StoredRecording Read(BinaryFile file, ReadContext context)
    {
        // Since 2021 the structure's fields are saved as variables of their own.
        var variables = MatValue.Open(file, context.Files);
        MatValue set = variables.Field("EEG") ?? variables;
        MatValue data =
            set.Field("data") is { } found && set.Field("srate") is not null
                ? found
                : throw new InputException(
                    $"{file.Path} is a MATLAB file without a whole EEGLAB dataset. Save it from EEGLAB as a .set file."
                );
        double rateHz = RecordingLimits.Rate(set.Field("srate")?.Number, file.Path);
        int channelCount = RecordingLimits.Channels(set.Field("nbchan")?.Number, file.Path);
        if (
            (set.Field("pnts")?.Number, set.Field("trials")?.Number ?? 1)
            is not
            (>= 1 and <= int.MaxValue and var points, >= 1 and <= 1e6 and var trials)
        )
        {
            throw file.Damaged("it gives no usable number of samples or trials");
        }

        SensorArray sensors = EeglabChannels.Read(set, channelCount, file.Path, context.Log);
        Scaling[] scalings =
        [
            .. sensors.Channels.Select(channel => new Scaling(context.Options.ToSi("uV", channel.Kind) ?? 1)),
        ];
        long count = (long)points * (long)trials;
        Func<long, int, Matrix> read = data.Text is { } name
            ? OpenDataFile(file.Path, name, scalings, ref count, mayBeCut: trials < 2, context)
            : data.AsSamples(scalings, count) ?? throw file.Damaged("its samples are not as many as its header gives");

        Mark[] marks = ReadMarks(set.Field("event"), rateHz);
        double start = set.Field("xmin")?.Number ?? 0;
        if (trials < 2 && start >= 0)
        {
            return new("EEGLAB", new(sensors, rateHz, SplitAtBoundaries(marks, count, rateHz)) { Marks = marks }, read);
        }

        // A trial belongs to the event at its time zero.
        var atSample = marks.ToLookup(mark => (long)Math.Round(mark.TimeSeconds * rateHz));
        Epoch[] epochs =
        [
            .. Enumerable
                .Range(0, (int)trials)
                .Select(trial => trial * (count / (long)trials))
                .Select(first => new Epoch(
                    atSample[first - (long)Math.Round(start * rateHz)].FirstOrDefault()?.Label ?? "epochs",
                    first,
                    (int)(count / (long)trials),
                    start
                )),
        ];
        var stored = StoredRecording.OfEpochs("EEGLAB epochs", sensors, rateHz, epochs, read);
        return marks.Length == 0 ? stored : stored with { Info = stored.Info with { Marks = marks } };
    }

    private static Func<long, int, Matrix> OpenDataFile(
        string path,
        string name,
        Scaling[] scalings,
        ref long count,
        bool mayBeCut,
        ReadContext context
    )
    {
        // The .dat files of early versions hold the transpose.
        bool transposed = name.EndsWith(".dat", StringComparison.OrdinalIgnoreCase);
        BinaryFile file = context.OpenCompanion(path, name, transposed ? ".dat" : ".fdt");
        long present = file.Length / (sizeof(float) * scalings.Length);
        if (present > count || (present < count && (transposed || !mayBeCut)))
        {
            throw new InputException(
                $"{file.Path} holds {present} samples, where {path} gives {count}. Copy the two again, from the same dataset."
            );
        }

        if (present < count)
        {
            context.Log.Warn(
                $"The data file is cut off: the header counts {count} samples, and {present} are there. Those were read."
            );
        }

        var samples = new SampleBlocks(scalings);
        samples.Add(
            file,
            0,
            count = present,
            new(SampleType.Float32),
            transposed ? SampleOrder.ByChannel : SampleOrder.Multiplexed
        );
        return samples.Read;
    }

    /// <summary>Latencies count samples from 1, through all trials.</summary>
    private static Mark[] ReadMarks(MatValue? events, double rateHz)
    {
        IReadOnlyList<MatValue> types = events?.Fields("type") ?? [];
        IReadOnlyList<MatValue> durations = events?.Fields("duration") ?? [];
        IReadOnlyList<MatValue> latencies = events?.Fields("latency") ?? [];
        List<Mark> marks = [];
        for (int index = 0; index < latencies.Count; index++)
        {
            if (latencies[index].Number is not { } latency)
            {
                continue;
            }

            MatValue? type = types.ElementAtOrDefault(index);
            string label = type?.Text ?? FormattableString.Invariant($"{type?.Number}");
            double samples = durations.ElementAtOrDefault(index)?.Number ?? 0;
            marks.Add(new((latency - 1) / rateHz, label, samples / rateHz));
        }

        return [.. marks];
    }

    /// <summary>A boundary lies between two samples, where data were cut out or joined. EEGLAB's clock runs on across it.</summary>
    private static Segment[] SplitAtBoundaries(Mark[] marks, long count, double rateHz)
    {
        long[] starts =
        [
            0,
            .. marks
                .Where(mark => mark.Label is "boundary" or "-99")
                .Select(mark => (long)Math.Ceiling((mark.TimeSeconds * rateHz) - 1e-6))
                .Where(sample => sample > 0 && sample < count)
                .Distinct()
                .Order(),
        ];
        return
        [
            .. starts.Zip([.. starts[1..], count], (start, end) => new Segment(start, end - start, start / rateHz)),
        ];
    }
}
