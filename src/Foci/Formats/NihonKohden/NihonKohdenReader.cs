using System.Globalization;
using System.Text;
using Foci.Formats.Storage;
using Foci.Recordings;

namespace Foci.Formats.NihonKohden;

/// <summary>Reads a Nihon Kohden .EEG file, with the electrode names of its .21E file and the marks of its .LOG file.</summary>
internal static class NihonKohdenReader
{
    private const int ChannelTable = 0x27;
    private const int ChannelEntryBytes = 10;
    private const int Zero = 0x8000;

    private static readonly string[] Systems = ["EEG-1100", "EEG-1200", "EEG-2100", "QI-403A", "DAE-2100"];

    private static readonly string[] FactoryNames =
        "Fp1 Fp2 F3 F4 C3 C4 P3 P4 O1 O2 F7 F8 T3 T4 T5 T6 Fz Cz Pz E PG1 PG2 A1 A2 T1 T2 X1 X2 X3 X4 X5 X6 X7 X8 X9 X10 X11".Split(
            ' '
        );

    public static bool Recognizes(BinaryFile file)
    {
        string start = Encoding.ASCII.GetString(file.Start(16));
        return Systems.Any(system => start.StartsWith(system, StringComparison.Ordinal));
    }

    public static StoredRecording Read(BinaryFile file, ReadContext context)
    {
        // The .LOG and .PNT files begin alike.
        if (
            Path.GetExtension(file.Path).ToUpperInvariant() is ".LOG" or ".PNT"
            && OpenFiles.Sibling(file.Path, ".EEG") is { } signals
        )
        {
            file = context.Files.Open(signals);
        }

        if (file.Start(9).AsSpan().SequenceEqual("EEG-1200A"u8) && BitConverter.ToInt32(file.Read(0x3EE, 4)) != 0)
        {
            throw new InputException(
                $"{file.Path} has the extended layout of the EEG-1200A, which Foci does not read. Export it as EDF+ from the Nihon Kohden viewer."
            );
        }

        Block[] blocks =
        [
            .. Addresses(file, 0x91)
                .SelectMany(control => Addresses(file, control + 17))
                .Distinct()
                .Select(address => ReadBlock(file, address)),
        ];
        if (
            blocks.Length == 0
            || blocks.Any(block => block.RateHz != blocks[0].RateHz || !block.Codes.SequenceEqual(blocks[0].Codes))
        )
        {
            throw blocks.Length == 0
                ? file.Damaged("it lists no signals")
                : new InputException(
                    $"{file.Path} changes its channels or its rate on the way. Export each part as EDF+."
                );
        }

        int[] codes = blocks[0].Codes;
        double rateHz = blocks[0].RateHz;
        Channel[] channels = ChannelLabels.Parse(Labels(file.Path, codes, context.Log), index =>
            IsDirectCurrent(codes[index]) ? ChannelKind.Other : null
        );

        // Each sample ends with a word of event bits, which is read as one more channel and then dropped.
        var samples = new SampleBlocks([
            .. codes.Zip(channels, (code, channel) => ScalingOf(code, channel, context.Options)),
            default,
        ]);
        Segment[] segments = Join(file, blocks, samples, context.Log);
        var info = new RecordingInfo(new(channels), rateHz, segments)
        {
            Marks = OpenFiles.Sibling(file.Path, ".LOG") is { } log
                ? NihonKohdenLog.Read(log, blocks[0].Start, context.Log)
                : [],
            StartClock = blocks[0].Start?.TimeOfDay,
        };
        return new("Nihon Kohden", info, (first, count) => samples.Read(first, count).Block(0, 0, codes.Length, count))
        {
            StartDate = HeaderDate.DayOf(blocks[0].Start),
            Patient = NihonKohdenPatient.Read(file.Path),
        };
    }

    /// <summary>A count of one byte, then entries of 20 bytes that each begin with an address.</summary>
    public static IEnumerable<long> Addresses(BinaryFile file, long at) =>
        Enumerable
            .Range(0, file.Read(at, 1)[0])
            .Select(index => (long)BitConverter.ToUInt32(file.Read(at + 1 + (20 * index), 4)));

    public static DateTime? Date(string digits) =>
        DateTime.TryParseExact(
            digits,
            "yyMMddHHmmss",
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out DateTime date
        )
            ? date
            : null;

    private static bool IsDirectCurrent(int code) => code is (>= 42 and <= 73) or 76 or 77;

    /// <summary>The inputs span ±3200 µV, or ±12 V for the DC ones.</summary>
    private static Scaling ScalingOf(int code, Channel channel, ReadOptions options)
    {
        var centered = new Scaling(1, -Zero);
        if (IsDirectCurrent(code))
        {
            return centered.Times(12.0029 / Zero);
        }

        bool isStimulus = channel.Kind == ChannelKind.Stimulus;
        double microvolt = isStimulus ? VoltageUnit.Microvolt : options.ToSi("uV", channel.Kind) ?? 1;
        return centered.Times(3200.0 / Zero * microvolt);
    }

    private static Block ReadBlock(BinaryFile file, long address)
    {
        byte[] start = file.Read(address, ChannelTable);
        byte[] table = file.Read(
            address + ChannelTable,
            ChannelEntryBytes * RecordingLimits.Channels(start[0x26], file.Path)
        );
        double rateHz = RecordingLimits.Rate(BitConverter.ToUInt16(start, 0x1A) & 0x3FFF, file.Path);

        // The date is in binary-coded decimals, and the length in tenths of a second.
        return new(
            Date(Convert.ToHexString(start, 0x14, 6)),
            rateHz,
            (long)(BitConverter.ToUInt32(start, 0x1C) * rateHz / 10),
            [.. table.Chunk(ChannelEntryBytes).Select(entry => (int)entry[0])],
            address + ChannelTable + table.Length
        );
    }

    private static Segment[] Join(BinaryFile file, Block[] blocks, SampleBlocks samples, RunLog log)
    {
        List<Segment> segments = [];
        foreach (Block block in blocks)
        {
            long count = Math.Min(block.Samples, (file.Length - block.Offset) / (2 * (block.Codes.Length + 1)));
            if (count < block.Samples)
            {
                log.Warn(
                    $"The file is cut off: a block counts {block.Samples} samples, and {count} are there. Those were read."
                );
            }

            if (count > 0)
            {
                double unbroken =
                    segments.Count == 0 ? 0 : segments[^1].StartSeconds + (segments[^1].SampleCount / block.RateHz);
                segments.Add(
                    new(
                        samples.SampleCount,
                        count,
                        Math.Max(unbroken, (block.Start - blocks[0].Start)?.TotalSeconds ?? 0)
                    )
                );
                samples.Add(file, block.Offset, count, new(SampleType.UInt16), SampleOrder.Multiplexed);
            }
        }

        return [.. segments];
    }

    private static string[] Labels(string path, int[] codes, RunLog log)
    {
        string? names = OpenFiles.Sibling(path, ".21E");
        var table = new IniText(names is null ? [] : TextFile.ReadLines(names));
        string? Named(int code) =>
            (table["ELECTRODE", $"{code:0000}"] ?? table["REFERENCE", $"{code:0000}"]) is { Length: > 0 } name
                ? name
                : null;
        if (codes.Any(code => code < FactoryNames.Length && Named(code) is null))
        {
            log.Warn(
                "The .21E file is missing or incomplete, so inputs have their factory names. Some sites rewire them, even left for right: put the .21E file beside the recording before trusting a side."
            );
        }

        return
        [
            .. codes.Select(code =>
                Named(code)
                ?? FactoryNames.ElementAtOrDefault(code)
                ?? code switch
                {
                    76 => "$A1",
                    77 => "$A2",
                    _ => IsDirectCurrent(code) ? $"DC{code - 41:00}" : $"input {code}",
                }
            ),
        ];
    }

    private sealed record Block(DateTime? Start, double RateHz, long Samples, int[] Codes, long Offset);
}
