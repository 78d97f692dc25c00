using Foci.Formats.Electrodes;
using Foci.Geometry;
using Foci.Recordings;

namespace Foci.Formats;

/// <summary>Electrode positions from a digitizer or a cap's maker: .tsv, .csv, .txt, .sfp, .elc, .elp, .locs, .ced, .xyz, .bvct, .bvef, .hpts, .pos, .csd, EGI's coordinates.xml, or a FIF.</summary>
public static class ElectrodeFile
{
    private const int FewestElectrodes = 4;

    /// <summary>The sensors with the file's positions in place of their own, in the head frame if the file has landmarks.</summary>
    public static SensorArray Apply(string path, SensorArray sensors, RunLog? log = null)
    {
        string name = Path.GetFileName(path);
        SensorArray cap = Read(path, log);
        NamedPosition[] electrodes = [.. NamedPositions(cap, sensors, name, log)];
        RequireSameSystem(
            [.. electrodes.Select(electrode => electrode.Name)],
            [.. sensors.Channels.Select(channel => channel.Electrode?.Name ?? channel.Label)],
            path
        );
        var lookup = new ElectrodeLookup(electrodes, path);
        Channel[] channels = [.. sensors.Channels.Select(channel => Placed(channel, lookup))];
        string[] missing =
        [
            .. channels
                .Where(channel => channel.Kind == ChannelKind.Eeg && !channel.IsPlaced)
                .Select(channel => channel.Label),
        ];
        if (!channels.Any(channel => channel is { Kind: ChannelKind.Eeg, IsPlaced: true }))
        {
            throw new InputException(
                $"No electrode of {path} ({Some(cap.Channels.Select(channel => channel.Label))}) is an EEG channel of the recording ({Some(sensors.Channels.Select(channel => channel.Label))}). Name them alike."
            );
        }

        if (missing.Length > 0)
        {
            log?.Warn(
                $"{name} has no position for {missing.Length} EEG channel{(missing.Length == 1 ? "" : "s")}: {Some(missing)}."
            );
        }

        // MEG sensors are tied to the recording's own head frame, which must then stay.
        bool hasMeg = channels.Any(channel => channel.IsMeg);
        if (hasMeg && cap.Fiducials is null)
        {
            log?.Warn($"{name} has no landmarks, so its positions were taken to be in the head frame of the MEG.");
        }

        return sensors with
        {
            Channels = channels,
            Fiducials = hasMeg ? sensors.Fiducials ?? cap.Fiducials : cap.Fiducials,
            HeadShape = hasMeg ? [.. sensors.HeadShape, .. cap.HeadShape] : cap.HeadShape,
        };
    }

    /// <summary>One EEG channel for each electrode of the file, in its order.</summary>
    public static SensorArray Read(string path, RunLog? log = null)
    {
        Digitization file = StructuredDigitizations.Read(path) ?? ReadText(path);

        // An electrode at the origin is one that was not measured.
        file = file with
        {
            Points = [.. file.Points.Except(file.Electrodes.Where(point => point.Position == default))],
        };
        if (file.Electrodes.Count() < FewestElectrodes)
        {
            throw new InputException(
                $"{path} holds {file.Electrodes.Count()} electrode positions that Foci can read. Give at least {FewestElectrodes}, for example under the header 'name x y z'."
            );
        }

        if (file.Points.FirstOrDefault(point => !(point.Position.Norm < 1e6)) is { } far)
        {
            throw new InputException(
                $"{path} puts {TextTable.Shortened(far.Name)} at {far.Position}, far from any head. Repair or remove it."
            );
        }

        Transform<DigitizationFrame, Head> toHead = DigitizationFrame.ToHead(file, Path.GetFileName(path), log);
        Point<Head> InHead(Vec3 position) => toHead.Apply(new Point<DigitizationFrame>(position));
        return new([
            .. file.Electrodes.Select(point => new Channel(point.Name, ChannelKind.Eeg)
            {
                Electrode = new(point.Name, InHead(point.Position)),
            }),
        ])
        {
            Fiducials = file.Landmarks is (Vec3 nasion, Vec3 left, Vec3 right)
                ? new(InHead(nasion), InHead(left), InHead(right))
                : null,
            HeadShape = [.. file.HeadShape.Select(InHead)],
        };
    }

    private static Digitization ReadText(string path)
    {
        string[] lines = TextFile.ReadLines(path);
        if (SectionedFiles.Read(path, lines) is { } sectioned)
        {
            return sectioned;
        }

        bool mayBeTable = !path.EndsWith(".csd", StringComparison.OrdinalIgnoreCase);
        TextTable? table = mayBeTable ? TextTable.Parse(path, lines, ElectrodeTable.Columns) : null;
        return table is not null && ElectrodeTable.Reads(table)
            ? ElectrodeTable.Read(table)
            : ElectrodeList.Read(path, lines);
    }

    private static IEnumerable<NamedPosition> NamedPositions(
        SensorArray cap,
        SensorArray sensors,
        string name,
        RunLog? log
    )
    {
        IEnumerable<string> names = cap.Channels.Select(channel => channel.Label);
        if (names.All(string.IsNullOrEmpty))
        {
            names =
            [
                .. sensors
                    .Channels.Where(channel => channel.Kind == ChannelKind.Eeg)
                    .Select(channel => channel.Electrode?.Name ?? channel.Label),
            ];
            if (names.Count() != cap.Channels.Count || sensors.Channels.Any(channel => channel.Reference is not null))
            {
                throw new InputException(
                    $"{name} has {cap.Channels.Count} positions without names, which do not pair with the recording's {names.Count()} EEG channels. Add a column 'name'."
                );
            }

            log?.Warn($"{name} has no names, so its rows were taken to be the EEG channels in their order.");
        }

        return names.Zip(cap.Channels, (own, channel) => new NamedPosition(own, channel.Electrode!.Position!.Value));
    }

    /// <summary>BioSemi's wires A1, C3 or F4 are not the 10-20 electrodes of those names, and must not take their places.</summary>
    private static void RequireSameSystem(string[] listed, string[] recorded, string path)
    {
        static bool IsTenTwenty(string[] names) =>
            names.Any(name => ElectrodeNames.Canonical(name) is "Cz" or "Fz" or "Pz" or "Fp1");
        static bool Clash(string[] wires, string[] sites) =>
            ElectrodeNames.AreWireNumbers(wires) && !ElectrodeNames.AreWireNumbers(sites) && IsTenTwenty(sites);
        if (Clash(listed, recorded) || Clash(recorded, listed))
        {
            throw new InputException(
                $"Of {path} and the recording, one numbers its wires (A1, A2, A3, ...) and the other has 10-20 names. Give a file that uses the recording's labels."
            );
        }
    }

    private static Channel Placed(Channel channel, ElectrodeLookup lookup)
    {
        // A label that meant nothing alone is an electrode once the file lists it. E1 and E2 are the eyes, except on a numbered net.
        bool isEeg =
            channel.Kind == ChannelKind.Eeg
            || (channel.Kind == ChannelKind.Other && lookup.Find(channel.Label) is not null)
            || (channel is { Kind: ChannelKind.Eog, Label: "E1" or "E2" } && lookup.Has("E3"));
        if (!isEeg)
        {
            return channel;
        }

        string name = channel.Electrode?.Name ?? channel.Label;
        return channel with
        {
            Kind = ChannelKind.Eeg,
            Electrode = new(name, channel.Reference is null ? lookup.Find(channel.Label, name) : lookup.Find(name)),
            Reference = channel.Reference is { } reference
                ? reference with
                {
                    Position = lookup.Find(reference.Name),
                }
                : null,
        };
    }

    private static string Some(IEnumerable<string> names) =>
        string.Join(", ", names.Take(6).Select(TextTable.Shortened)) + (names.Count() > 6 ? ", ..." : "");
}
