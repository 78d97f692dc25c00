using System.CommandLine;
using Foci.Forward;
using Foci.Geometry;
using Foci.Workflows;

namespace Foci.Cli;

/// <summary>The options of <c>--model fem</c>.</summary>
internal sealed class FemArguments
{
    private readonly Option<string?> size = OptionText.Create<string?>(
        "--element-size",
        "MM",
        "For fem: the edge of an element. Default: 3."
    );
    private readonly Option<int?> tissues = OptionText.Create<int?>(
        "--tissues",
        "3|4|5",
        "For fem: brain, skull and scalp; with CSF; and with white matter. Default: all that the head has."
    );
    private readonly Option<string?> csf = OptionText.Create<string?>(
        "--csf-conductivity",
        "S/M",
        "For fem. Default: 1.79."
    );
    private readonly Option<string?> white = OptionText.Create<string?>(
        "--white-conductivity",
        "S/M",
        "For fem. Default: 0.14."
    );
    private readonly Option<string?> anisotropy = OptionText.Create<string?>(
        "--skull-anisotropy",
        "RATIO",
        "For fem: how many times better the skull conducts along itself than across. Default: 1."
    );
    private readonly Option<string?> defect = OptionText.Create<string?>(
        "--skull-defect",
        "MASK",
        "For fem: an image that is not zero where the skull is open."
    );
    private readonly Option<string?> filling = OptionText.Create<string?>(
        "--defect-conductivity",
        "S/M",
        "For fem: of what fills the opening. Default: the scalp's."
    );
    private readonly Option<string?> tensors = OptionText.Create<string?>(
        "--tensors",
        "NIFTI",
        "For fem: six volumes of conductivity tensors in S/m."
    );

    public IEnumerable<Option> Options => [size, tissues, csf, white, anisotropy, defect, filling, tensors];

    /// <summary>Head options of which only those for finite elements are set.</summary>
    public HeadOptions Read(Invocation call)
    {
        double? Number(Option<string?> option) =>
            call.Get(option) is { } text ? OptionText.Numbers(text, option.Name, option.HelpName!)[0] : null;
        var usual = new FemOptions();
        return new()
        {
            SkullDefect = call.Get(defect),
            Tensors = call.Get(tensors),
            Fem = new()
            {
                ElementSize = Length.FromMillimeters(Number(size) ?? usual.ElementSize.Millimeters),
                Tissues = call.Get(tissues),
                CsfConductivity = Number(csf) ?? usual.CsfConductivity,
                WhiteMatterConductivity = Number(white) ?? usual.WhiteMatterConductivity,
                SkullAnisotropy = Number(anisotropy) ?? usual.SkullAnisotropy,
                DefectConductivity = Number(filling),
            },
        };
    }
}
