using Foci.Formats.BrainVision;
using Foci.Formats.Edf;
using Foci.Formats.Fif;
using Foci.Formats.Numpy;
using Foci.Formats.Storage;
using Foci.Recordings;

namespace Foci.Formats;

/// <summary>Chooses a writer by the extension, and says what its format loses.</summary>
internal static class RecordingExport
{
    /// <summary>Every file that writing to <paramref name="path"/> makes.</summary>
    public static string[] Files(string path) => Extension(path) == ".VHDR" ? BrainVisionWriter.Files(path) : [path];

    public static void Write(Recording recording, string path, RunLog log)
    {
        string extension = Extension(path);
        if (recording is FileRecording source && Files(path).FirstOrDefault(source.Files.Holds) is { } input)
        {
            throw new InputException(
                $"{input} is a file of the recording itself, and is never replaced. Give another --out."
            );
        }

        Action write = extension switch
        {
            ".EDF" => () => EdfWriter.Write(recording, path, log),
            ".VHDR" => () => BrainVisionWriter.Write(recording, path),
            ".FIF" => () => FifWriter.Write(recording, path),
            _ => () => NpyWriter.Write(recording, path),
        };
        write();
        string[] lost = extension == ".NPY" ? [] : Losses(recording.Info, extension);
        if (lost.Length > 0)
        {
            log.Warn($"A {Path.GetExtension(path)} file does not keep: {string.Join("; ", lost)}.");
        }
    }

    private static string Extension(string path)
    {
        string extension = Path.GetExtension(path).ToUpperInvariant();
        return extension is ".NPY" or ".EDF" or ".VHDR" or ".FIF"
            ? extension
            : throw new InputException(
                $"The extension of '{path}' names no format that Foci writes. End it in .edf, .vhdr, .fif or .npy."
            );
    }

    private static string[] Losses(RecordingInfo info, string extension)
    {
        SensorArray sensors = info.Sensors;
        bool isFif = extension == ".FIF";
        bool hasMeg = sensors.Channels.Any(channel => channel.IsMeg);
        bool hasPositions = sensors.Channels.Any(channel => channel.Electrode?.Position is not null);
        bool hasJoints = info.Segments.Zip(info.Segments.Skip(1), info.Touch).Contains(true);
        bool hasProjections = sensors.Projections.Any(projection => !projection.IsImplied);
        bool hasBadChannels = sensors.Channels.Any(channel => channel.IsBad);
        (string What, bool Lost)[] losses =
        [
            ("the MEG sensors, without which MEG cannot be localized", !isFif && hasMeg),
            ("the electrode positions", extension == ".EDF" && hasPositions),
            ("the fiducials", !isFif && sensors.Fiducials is not null),
            ("the projections", !isFif && hasProjections),
            ("which channels are bad", !isFif && hasBadChannels),
            ("the rank that SSS left", sensors.MegRank is not null),
            ("the mark of internal active shielding", !isFif && sensors.IsShielded),
            ("the joints between epochs or pieces", extension != ".VHDR" && hasJoints),
        ];
        return [.. losses.Where(loss => loss.Lost).Select(loss => loss.What)];
    }
}
