using System.CommandLine;
using System.Text;
using System.Text.Json;
using Foci.Formats.Storage;
using Foci.Geometry;
using Foci.Recordings;
using static System.FormattableString;

namespace Foci.Cli;

internal sealed class InfoCommand : FociCommand
{
    private const int MostListed = 30;

    private readonly RecordingArgument input = new();
    private readonly Option<bool> json = new("--json")
    {
        Description = "Print every channel, segment and mark as JSON.",
    };

    public InfoCommand()
        : base(
            "info",
            "Show what was read from a recording, and how each channel was understood.",
            "foci info night.edf",
            "foci info night.edf --json"
        )
    {
        input.AddTo(this);
        Add(json);
    }

    public override void Run(Invocation call)
    {
        using FileRecording recording = input.Open(call);
        if (call.Get(json))
        {
            call.Out.WriteLine(Json(recording.Stored));
            return;
        }

        call.Out.Write(
            string.Concat(
                Summary(recording.Stored)
                    .Concat(ChannelTable(recording.Info.Sensors))
                    .Select(line => CommandLine.OneLine(line).TrimEnd() + call.Out.NewLine)
            )
        );
    }

    private static string KindOf(Channel channel) =>
        channel.Kind switch
        {
            ChannelKind.Magnetometer or ChannelKind.PlanarGradiometer => "meg",
            ChannelKind.MegReference => "meg-reference",
            var kind => kind.ToString().ToLowerInvariant(),
        };

    private static Vec3? Millimeters(Channel channel, SensorArray sensors) =>
        (
            channel.Coil is { } coil ? sensors.DeviceToHead?.Apply(coil.Center) : channel.Electrode?.Position
        )?.Millimeters;

    private static IEnumerable<(string Name, int Trials, Epoch First)> Conditions(StoredRecording stored) =>
        stored.IsAveraged
            ? stored.Epochs.Select(epoch => (epoch.Condition, epoch.TrialCount, epoch))
            : stored
                .Epochs.GroupBy(epoch => epoch.Condition)
                .Select(group => (group.Key, group.Count(), group.First()));

    private static IEnumerable<string> Summary(StoredRecording stored)
    {
        RecordingInfo info = stored.Info;
        SensorArray sensors = info.Sensors;
        string length = Invariant(
            $"{info.SampleCount / info.RateHz:0.###} s: {info.SampleCount} samples at {info.RateHz:0.###} Hz"
        );
        IEnumerable<string> kinds = sensors.Channels.CountBy(KindOf).Select(kind => $"{kind.Value} {kind.Key}");
        string[] gradient = sensors.Compensation is { } compensation ? [$"grade {compensation.Grade}"] : [];
        string[] megRank = sensors.MegRank is { } rank ? [$"{rank}"] : [];
        return
        [
            .. Listed("Format", [stored.Format]),
            .. Listed("Length", [length]),
            .. Listed("Channels", [string.Join(", ", kinds)]),
            .. Listed("Gradient", gradient),
            .. Listed("SSS rank", megRank),
            .. Listed("Projections", sensors.Projections.Select(projection => projection.Name)),
            .. Listed("Segments", SegmentLines(stored)),
            .. Listed("Conditions", ConditionLines(stored)),
            .. Listed("Marks", MarkLines(info).DefaultIfEmpty("none")),
            "",
        ];
    }

    /// <summary>A line for each item, and the title before the first.</summary>
    private static IEnumerable<string> Listed(string title, IEnumerable<string> items)
    {
        string[] all = [.. items];
        string[] rest = all.Length > MostListed ? [$"and {all.Length - MostListed} more; --json lists all"] : [];
        return all.Take(MostListed).Concat(rest).Select((item, index) => $"{(index == 0 ? title : ""), -12}{item}");
    }

    private static IEnumerable<string> SegmentLines(StoredRecording stored)
    {
        RecordingInfo info = stored.Info;
        bool hasPauses = info.Segments.Count != 1 && stored.Epochs.Count == 0;
        string Line(Segment segment) =>
            Invariant($"{segment.SampleCount / info.RateHz:0.###} s from {segment.StartSeconds:0.###} s");
        return hasPauses ? info.Segments.Select(Line) : [];
    }

    private static IEnumerable<string> ConditionLines(StoredRecording stored)
    {
        foreach ((string name, int trials, Epoch first) in Conditions(stored))
        {
            double startMs = 1000 * first.StartSeconds;
            yield return Invariant($"{name}: {trials} trials, {first.SampleCount} samples from {startMs:0.#} ms");
        }
    }

    private static IEnumerable<string> MarkLines(RecordingInfo info) =>
        info
            .Marks.GroupBy(mark => mark.Label)
            .Select(marks =>
                Invariant($"{marks.Key}: {marks.Count()}, the first at {marks.First().TimeSeconds:0.###} s")
            );

    private static string Place(Channel channel, SensorArray sensors)
    {
        if (Millimeters(channel, sensors) is { } place)
        {
            return Invariant($"{place.X:F1}, {place.Y:F1}, {place.Z:F1}");
        }

        if (channel.Kind != ChannelKind.Eeg)
        {
            return "";
        }

        IEnumerable<string> names = sensors.Channels.Select(each => each.Electrode?.Name ?? "");
        bool isUnknown =
            ElectrodeNames.Canonical(channel.Electrode!.Name) is null || ElectrodeNames.AreWireNumbers(names);
        return isUnknown ? "needs --electrodes" : "by name";
    }

    private static IEnumerable<string> ChannelTable(SensorArray sensors)
    {
        string[][] rows =
        [
            ["Label", "Kind", "Electrode", "Minus", "Position (head mm)", ""],
            .. sensors.Channels.Select(channel =>
                (string[])
                    [
                        channel.Label,
                        KindOf(channel),
                        channel.Electrode?.Name ?? "",
                        channel.Reference?.Name ?? "",
                        Place(channel, sensors),
                        channel.IsBad ? "set aside" : "",
                    ]
            ),
        ];
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length) + 2)];
        return rows.Select(row => string.Concat(row.Zip(widths, (text, width) => text.PadRight(width))));
    }

    private static string Json(StoredRecording stored)
    {
        RecordingInfo info = stored.Info;
        using var bytes = new MemoryStream();
        using var json = new Utf8JsonWriter(bytes, new() { Indented = true });

        void List<T>(string name, IEnumerable<T> items, Action<T> write)
        {
            json.WriteStartArray(name);
            items.ToList().ForEach(write);
            json.WriteEndArray();
        }

        void Objects<T>(string name, IEnumerable<T> items, Action<T> write) => List(name, items, item =>
            {
                json.WriteStartObject();
                write(item);
                json.WriteEndObject();
            });

        json.WriteStartObject();
        json.WriteString("format", stored.Format);
        json.WriteNumber("rate_hz", info.RateHz);
        json.WriteNumber("samples", info.SampleCount);
        Objects("channels", info.Sensors.Channels, channel =>
        {
            json.WriteString("label", channel.Label);
            json.WriteString("electrode", channel.Electrode?.Name);
            json.WriteString("reference", channel.Reference?.Name);
            json.WriteString("kind", KindOf(channel));
            json.WriteBoolean("bad", channel.IsBad);
            if (Millimeters(channel, info.Sensors) is { } place)
            {
                List("head_mm", [place.X, place.Y, place.Z], json.WriteNumberValue);
            }
            else
            {
                json.WriteNull("head_mm");
            }
        });
        Objects("segments", info.Segments, segment =>
        {
            json.WriteNumber("start_s", segment.StartSeconds);
            json.WriteNumber("duration_s", segment.SampleCount / info.RateHz);
        });
        Objects("marks", info.Marks, mark =>
        {
            json.WriteNumber("time_s", mark.TimeSeconds);
            json.WriteString("label", mark.Label);
            json.WriteNumber("duration_s", mark.DurationSeconds);
        });
        Objects("conditions", Conditions(stored), condition =>
        {
            json.WriteString("name", condition.Name);
            json.WriteNumber("trials", condition.Trials);
            json.WriteNumber("start_s", condition.First.StartSeconds);
            json.WriteNumber("samples", condition.First.SampleCount);
        });
        List("warnings", info.Warnings, json.WriteStringValue);
        json.WriteEndObject();
        json.Flush();
        return Encoding.UTF8.GetString(bytes.ToArray());
    }
}
