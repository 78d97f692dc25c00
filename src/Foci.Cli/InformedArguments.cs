using System.CommandLine;
using Foci.Formats;
using Foci.Geometry;
using Foci.Inverse.Informed;

namespace Foci.Cli;

/// <summary>The options of informed basis functions.</summary>
internal sealed class InformedArguments
{
    private readonly Option<double?> width = OptionText.Create<double?>(
        "--basis-width",
        "MM",
        "ibf: the σ of coherence along the cortex. Default: 10."
    );
    private readonly Option<string?> prior = OptionText.Create<string?>(
        "--prior",
        "NIFTI",
        "ibf: a map of where activity is expected, such as an fMRI contrast."
    );
    private readonly Option<double?> weight = OptionText.Create<double?>(
        "--prior-weight",
        "BETA",
        "ibf: 1 for a weak prior, 4 for a strong one. Default: 1; --regularization reml estimates it."
    );
    private readonly Option<double?> threshold = OptionText.Create<double?>(
        "--prior-threshold",
        "VALUE",
        "ibf: the least value of the map that counts as active. Default: half of its largest."
    );
    private readonly Option<string?> space = OptionText.Create<string?>(
        "--prior-space",
        "mri|mni",
        "ibf: whose coordinates the map has. Default: those of the head's MRI."
    );
    private readonly Option<bool> amplitudes = new("--amplitudes")
    {
        Description =
            "ibf: show amplitudes as published, not divided by their standard deviations. A prior implies it.",
    };

    private readonly Option<bool> projected = new("--projected-prior")
    {
        Description =
            "ibf: project the prior's covariance on the basis (eq. 21), in place of restricting its norm to it.",
    };

    private enum PriorSpace
    {
        Mri,
        Mni,
    }

    public IEnumerable<Option> Options => [width, prior, weight, threshold, space, amplitudes, projected];

    public InformedOptions Read(Invocation call)
    {
        if (
            call.Get(prior) is null
            && (call.Get(weight) is not null || call.Get(threshold) is not null || call.Get(space) is not null)
        )
        {
            throw new InputException(
                "--prior-weight, --prior-threshold and --prior-space describe a map. Give it with --prior."
            );
        }

        var defaults = new InformedOptions();
        return new()
        {
            Width = call.Get(width) is { } millimeters ? Length.FromMillimeters(millimeters) : defaults.Width,
            PriorWeight = call.Get(weight) ?? defaults.PriorWeight,
            Amplitudes = call.Get(amplitudes),
            ProjectedPrior = call.Get(projected),
            PriorThreshold = call.Get(threshold),
            PriorIsMni = OptionText.Choice<PriorSpace>(call.Get(space), space.Name) == PriorSpace.Mni,
            Prior = call.Get(prior) is { } path ? MriFile.Read(path, call.Log) : null,
        };
    }
}
