using System.CommandLine;
using Foci.Workflows;

namespace Foci.Cli;

/// <summary>The options that add files for other programs to the result folder.</summary>
internal sealed class ExportArguments
{
    private readonly Option<string[]> formats = OptionText.Create<string[]>(
        "--export",
        "dicom|mne",
        "Also write the MRI with the sources burnt in, as DICOM; or MNE's -ave, -cov, -trans, -bem and -fwd files. Repeatable."
    );
    private readonly Option<string?> dicomSource = OptionText.Create<string?>(
        "--dicom-source",
        "DIR",
        "The DICOM folder that the head was built from. The exported series joins its patient and study. Default: that of --mri."
    );

    private enum Format
    {
        Dicom,
        Mne,
    }

    public void AddTo(Command command) => command.AddOptions(formats, dicomSource);

    public ExportOptions Read(Invocation call)
    {
        IEnumerable<string> words = (call.Get(formats) ?? []).SelectMany(text => text.Split(','));
        Format?[] chosen = [.. words.Select(word => OptionText.Choice<Format>(word, formats.Name))];
        return new()
        {
            Dicom = chosen.Contains(Format.Dicom),
            Mne = chosen.Contains(Format.Mne),
            DicomSource = call.Get(dicomSource),
        };
    }
}
