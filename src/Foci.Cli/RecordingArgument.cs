using System.CommandLine;
using Foci.Formats;
using Foci.Formats.Storage;
using Foci.Formats.Text;

namespace Foci.Cli;

/// <summary>The recording of a command that only reads it.</summary>
internal sealed class RecordingArgument
{
    private readonly Argument<string> file = new("FILE")
    {
        Description = "An EEG or MEG recording in any format that Foci reads.",
    };
    private readonly Option<string?> unit = OptionText.Create<string?>(
        "--unit",
        "uV",
        "The unit of the EEG, where the header's is wrong."
    );
    private readonly Option<string?> encoding = EncodingOption();

    public static Option<string?> EncodingOption() =>
        OptionText.Create<string?>(
            "--encoding",
            "NAME",
            "The code page of marks and text files that are not in Unicode, such as gbk. Default: windows-1252."
        );

    public void AddTo(Command command)
    {
        command.Add(file);
        command.Add(unit);
        command.Add(encoding);
    }

    /// <summary>Passes on the reader's warnings.</summary>
    public FileRecording Open(Invocation call)
    {
        using IDisposable codePage = CodePage.Use(call.Get(encoding));
        FileRecording recording = RecordingFile.OpenFile(call.Get(file), new() { Unit = call.Get(unit) });
        recording.Info.Warnings.ToList().ForEach(call.Log.Warn);
        return recording;
    }
}
