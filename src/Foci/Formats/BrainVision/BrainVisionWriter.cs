using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Foci.Formats.Storage;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;
using static System.FormattableString;

namespace Foci.Formats.BrainVision;

/// <summary>Writes BrainVision's Core Data Format 1.0: a header, a marker file, and multiplexed 32-bit floats.</summary>
internal static class BrainVisionWriter
{
    private static readonly string[] MarkerTypes =
    [
        "Stimulus",
        "Response",
        "Event",
        "Trigger",
        "SyncStatus",
        "Optic",
        "Scanner",
        "Bad Interval",
        "Time 0",
    ];

    // Pauses can only be told by dates. This is EDF+'s placeholder for one that is withheld.
    private static readonly DateTime NoDate = new(1985, 1, 1);

    public static string[] Files(string header) =>
        [header, Path.ChangeExtension(header, ".vmrk"), Path.ChangeExtension(header, ".eeg")];

    /// <summary>No file takes its place before all three are written, and the header comes last.</summary>
    public static void Write(Recording recording, string path)
    {
        string[] files = Files(path);
        string dataFile = $"DataFile={Path.GetFileName(files[2])}";
        StagedOutput.WriteFile(path, header =>
        {
            WriteLines(header, HeaderLines(recording.Info, dataFile, Path.GetFileName(files[1])));
            StagedOutput.WriteFile(files[1], markers =>
            {
                WriteLines(markers, MarkerLines(recording.Info, dataFile));
                StagedOutput.WriteFile(files[2], data => WriteSamples(recording, data));
            });
        });
    }

    private static void WriteLines(Stream stream, IEnumerable<string> lines)
    {
        stream.Write(Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => line + "\r\n"))));
        stream.Flush();
    }

    private static string Escaped(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter))
            .Replace(",", @"\1", StringComparison.Ordinal);

    private static IEnumerable<string> HeaderLines(RecordingInfo info, string dataFile, string markerFile)
    {
        IReadOnlyList<Channel> channels = info.Sensors.Channels;
        static string Unit(Channel channel) =>
            VoltageUnit.ForWriting(channel).Name switch
            {
                "uV" => "µV",
                "" => "n/a",
                var name => name,
            };
        static string Reference(Channel channel) =>
            channel.Reference is { } reference && ElectrodeNames.Canonical(channel.Label) is not null
                ? reference.Name
                : "";
        return
        [
            "Brain Vision Data Exchange Header File Version 1.0",
            "",
            "[Common Infos]",
            "Codepage=UTF-8",
            dataFile,
            $"MarkerFile={markerFile}",
            "DataFormat=BINARY",
            "DataOrientation=MULTIPLEXED",
            $"NumberOfChannels={channels.Count}",
            Invariant($"SamplingInterval={1e6 / info.RateHz:R}"),
            "",
            "[Binary Infos]",
            "BinaryFormat=IEEE_FLOAT_32",
            "",
            "[Channel Infos]",
            .. channels.Select(
                (channel, index) =>
                    $"Ch{index + 1}={Escaped(channel.Label)},{Escaped(Reference(channel))},1,{Unit(channel)}"
            ),
            .. channels.Any(channel => Position(channel) is not null)
                ?
                [
                    "",
                    "[Coordinates]",
                    .. channels.Select((channel, index) => $"Ch{index + 1}={Polar(Position(channel) ?? default)}"),
                ]
                : (string[])[],
        ];
    }

    private static Vec3? Position(Channel channel) =>
        channel is { Kind: ChannelKind.Eeg, Reference: null } ? channel.Electrode?.Position?.Millimeters : null;

    private static string Polar(Vec3 place)
    {
        int side = place.X < 0 ? -1 : 1;
        double theta = side * Math.Atan2(double.Hypot(place.X, place.Y), place.Z);
        double phi = Math.Atan2(side * place.Y, Math.Abs(place.X));
        return Invariant(
            $"{place.Norm:0.####},{double.RadiansToDegrees(theta):0.####},{double.RadiansToDegrees(phi):0.####}"
        );
    }

    private static IEnumerable<string> MarkerLines(RecordingInfo info, string dataFile)
    {
        (long, string) Joint(Segment segment) =>
            (
                segment.FirstSample,
                Invariant($"{BrainVisionMarkers.NewSegment},,{segment.FirstSample + 1},1,0,")
                    + (NoDate + (info.StartClock ?? TimeSpan.Zero))
                        .AddSeconds(segment.StartSeconds)
                        .ToString(BrainVisionMarkers.DateFormat, CultureInfo.InvariantCulture)
            );

        // A mark in a pause goes to the first sample after it.
        (long, string) Marker(Mark mark)
        {
            long sample = info.SampleAt(mark.TimeSeconds)
                ?? info.Segments.Where(segment => segment.StartSeconds > mark.TimeSeconds)
                    .Select(segment => segment.FirstSample)
                    .FirstOrDefault(info.SampleCount - 1);
            (string type, string text) =
                mark.Label.Split('/', 2) is [var first, var rest] && MarkerTypes.Contains(first)
                    ? (first, rest)
                    : ("Comment", mark.Label);
            return (
                sample,
                Invariant($"{type},{Escaped(text)},{sample + 1},{Math.Round(mark.DurationSeconds * info.RateHz):0},0")
            );
        }

        IEnumerable<(long Sample, string Text)> entries = info
            .Segments.Select(Joint)
            .Concat(info.Marks.Where(mark => mark.Label != $"{BrainVisionMarkers.NewSegment}/").Select(Marker));
        return
        [
            "Brain Vision Data Exchange Marker File, Version 1.0",
            BrainVisionMarkers.PlainComments,
            "",
            "[Common Infos]",
            "Codepage=UTF-8",
            dataFile,
            "",
            "[Marker Infos]",
            .. entries.OrderBy(entry => entry.Sample).Select((entry, index) => $"Mk{index + 1}={entry.Text}"),
        ];
    }

    private static void WriteSamples(Recording recording, Stream stream)
    {
        double[] gains = [.. recording.Info.Sensors.Channels.Select(channel => 1 / VoltageUnit.ForWriting(channel).Si)];
        foreach ((_, Matrix samples) in recording.Chunks())
        {
            stream.Write(MemoryMarshal.AsBytes(SampleBlocks.Multiplex(samples, gains).AsSpan()));
        }
    }
}
