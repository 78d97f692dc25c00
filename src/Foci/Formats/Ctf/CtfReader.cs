using Foci.Formats.Storage;
using Foci.Geometry;
using Foci.Recordings;

namespace Foci.Formats.Ctf;

/// <summary>Reads a CTF dataset, which is a folder, usually named .ds.</summary>
internal static class CtfReader
{
    private const int SignatureBytes = 8;

    /// <summary>Either of the dataset's two binary files stands for its folder.</summary>
    public static bool Recognizes(BinaryFile file) =>
        file.Start(SignatureBytes) is [(byte)'M', (byte)'E', (byte)'G', (byte)'3' or (byte)'4', _, _, _, 0];

    public static StoredRecording Read(BinaryFile file, ReadContext context) =>
        Read(Path.GetDirectoryName(file.Path) ?? "", context);

    public static StoredRecording Read(string folder, ReadContext context)
    {
        string[] found =
        [
            .. OpenFiles.In(folder).Where(path => path.EndsWith(".res4", StringComparison.OrdinalIgnoreCase)),
        ];
        string path =
            found.Length == 1
                ? found[0]
                : OpenFiles.Find(
                    folder,
                    Path.GetFileNameWithoutExtension(Path.TrimEndingDirectorySeparator(folder)) + ".res4"
                )
                    ?? throw new InputException(
                        $"{folder} is a folder with {found.Length} .res4 files, so it is not a CTF dataset. Give a recording's file, or a whole .ds folder. Only foci analyze takes a folder of recordings."
                    );
        var resources = new CtfResources(context.Files.Open(path));
        var notes = new CtfNotes(folder, path);
        SensorArray sensors = ReadSensors(resources, notes, context.Log);
        SampleBlocks samples = OpenTrials(path, resources, sensors, context);

        double rateHz = resources.RateHz;
        int length = resources.SamplesPerTrial;
        double TimeOf(int trial, double seconds) =>
            ((((double)trial * length) + resources.SamplesBeforeEvent) / rateHz) + seconds;
        Mark[] marks =
        [
            .. notes.Markers.Select(marker => new Mark(TimeOf(marker.Trial, marker.Seconds), marker.Name)),
            .. notes.BadSegments.Select(bad => new Mark(
                TimeOf(bad.Trial, bad.Start),
                "bad",
                Math.Max(0, bad.End - bad.Start)
            )),
        ];

        // A continuous recording is stored as trials too, which follow each other without a gap.
        int trials = (int)(samples.SampleCount / length);
        bool averaged = resources.AveragedTrials > 0;
        if (!averaged && (resources.SamplesBeforeEvent == 0 || trials == 1))
        {
            return new(
                "CTF",
                new(sensors, rateHz, [new(0, RecordedSamples(resources, samples), 0)])
                {
                    Marks = marks,
                    StartClock = resources.StartClock,
                },
                samples.Read
            )
            {
                StartDate = resources.StartDate,
            };
        }

        ILookup<int, string> classes = notes.ClassesOfTrials;
        Epoch[] epochs =
        [
            .. Enumerable
                .Range(0, trials)
                .Select(trial => new Epoch(
                    classes[trial].FirstOrDefault(averaged ? $"trial {trial + 1}" : "trials"),
                    (long)trial * length,
                    length,
                    -resources.SamplesBeforeEvent / rateHz,
                    Math.Max(1, resources.AveragedTrials)
                )),
        ];
        var stored = StoredRecording.OfEpochs(
            averaged ? "CTF averages" : "CTF trials",
            sensors,
            rateHz,
            epochs,
            samples.Read
        );
        return stored with
        {
            Info = stored.Info with { Marks = marks },
            IsAveraged = averaged,
            Epochs =
            [
                .. epochs.Where(
                    (_, trial) =>
                        !classes[trial].Any(name => name.StartsWith("BAD", StringComparison.OrdinalIgnoreCase))
                ),
            ],
        };
    }

    private static SensorArray ReadSensors(CtfResources resources, CtfNotes notes, RunLog log)
    {
        Fiducials<Device>? coils = notes.HeadCoils("measured");
        if (coils is null)
        {
            coils = notes.HeadCoils("sta");
            log.Warn(
                coils is null
                    ? "The dataset has no usable head-coil (.hc) file, so the head's place in the helmet is not known."
                    : "The head coils were not measured. Their standard places were taken, so positions in the head may be centimetres off."
            );
        }

        Transform<Device, Head>? deviceToHead = coils?.FromHead().Inverse();
        Fiducials<Head>? fiducials = deviceToHead is null ? null : coils!.To(deviceToHead);
        HashSet<string> bad = notes.BadChannels;
        Channel Describe(Channel channel, CtfSensor sensor) =>
            channel with
            {
                Label = sensor.Name,
                IsBad = bad.Contains(sensor.Stem),
                Coil = channel.IsMeg || channel.Kind == ChannelKind.MegReference ? sensor.ToCoil() : null,
                Electrode =
                    channel.Kind == ChannelKind.Eeg && fiducials is not null && sensor.ElectrodePosition is { } place
                        ? channel.Electrode! with
                        {
                            Position = InHead(place, fiducials),
                        }
                        : channel.Electrode,
            };

        // A serial number after the hyphen is no reference electrode.
        string[] labels =
        [
            .. resources.Sensors.Select(sensor =>
                sensor.Name.Split('-') is [var stem, var serial] && serial.All(char.IsAsciiDigit) ? stem : sensor.Name
            ),
        ];
        return new([
            .. ChannelLabels.Parse(labels, index => resources.Sensors[index].Kind).Zip(resources.Sensors, Describe),
        ])
        {
            DeviceToHead = deviceToHead,
            Fiducials = fiducials,
            Compensation = resources.ReadCompensation(),
        };
    }

    /// <summary>CTF's head frame has its origin midway between the ears, x through the nasion and y to the left.</summary>
    private static Point<Head> InHead(Vec3 place, Fiducials<Head> fiducials)
    {
        Point<Head> origin = Point.Mean([fiducials.Left, fiducials.Right]);
        Vec3 x = (fiducials.Nasion - origin).Unit;
        return origin + ((place.X * x) + (place.Y * Vec3.UnitZ.Cross(x)) + (place.Z * Vec3.UnitZ));
    }

    /// <summary>Whole trials fill name.meg4, and go on in name.1_meg4 and so on when it reaches 2 GB.</summary>
    private static SampleBlocks OpenTrials(
        string path,
        CtfResources resources,
        SensorArray sensors,
        ReadContext context
    )
    {
        var samples = new SampleBlocks([
            .. resources.Sensors.Zip(sensors.Channels, (sensor, channel) =>
                new Scaling(sensor.Calibration * (context.Options.ToSi("V", channel.Kind) ?? 1))
            ),
        ]);
        long trialBytes = (long)sizeof(int) * resources.SamplesPerTrial * resources.Sensors.Length;
        long trials = 0;
        for (
            int part = 0;
            trialBytes > 0 && OpenFiles.Sibling(path, part == 0 ? ".meg4" : $".{part}_meg4") is { } partPath;
            part++
        )
        {
            BinaryFile data = context.Files.Open(partPath);
            long offset = SignatureBytes;
            for (; offset + trialBytes <= data.Length && trials < ushort.MaxValue; offset += trialBytes, trials++)
            {
                samples.Add(
                    data,
                    offset,
                    resources.SamplesPerTrial,
                    new(SampleType.Int32, BigEndian: true),
                    SampleOrder.ByChannel
                );
            }

            if (offset != data.Length)
            {
                break;
            }
        }

        if (trials == 0)
        {
            throw new InputException(
                $"The .meg4 file beside {path} is missing, or holds no whole trial. Copy the whole .ds folder again."
            );
        }

        if (trials != resources.TrialCount)
        {
            context.Log.Warn(
                $"The header counts {resources.TrialCount} trials, and the .meg4 files hold {trials} whole ones. Those were read."
            );
        }

        return samples;
    }

    /// <summary>A recording that was stopped early is padded with zeros, which show on the system's clock channel.</summary>
    private static long RecordedSamples(CtfResources resources, SampleBlocks samples)
    {
        int clock = Array.FindIndex(resources.Sensors, sensor => sensor.Stem == "SCLK01");
        bool Running(long sample) => samples.Read(sample, 1)[clock, 0] != 0;
        if (clock < 0 || samples.SampleCount < 2 || Running(samples.SampleCount - 1) || !Running(1))
        {
            return samples.SampleCount;
        }

        long running = 1;
        long stopped = samples.SampleCount - 1;
        while (stopped - running > 1)
        {
            long middle = (running + stopped) / 2;
            (running, stopped) = Running(middle) ? (middle, stopped) : (running, middle);
        }

        return stopped;
    }
}
