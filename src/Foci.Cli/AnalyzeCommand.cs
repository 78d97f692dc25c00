using System.CommandLine;
using Foci.Workflows;

namespace Foci.Cli;

internal sealed class AnalyzeCommand : ResultCommand
{
    private readonly Argument<string[]> recordings = new("RECORDING")
    {
        Description = "An EEG or MEG recording. Several files of one patient, or their folder, are one study.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<bool> asPublished = new("--paper-detection")
    {
        Description =
            "Detect with the chain of Ossadtchi 2004, which rejects no artifact and finds only what one dipole explains.",
    };
    private readonly Option<string[]> seizures = OptionText.Create<string[]>(
        "--seizure",
        "TIME|LABEL",
        "Also localize the onset of the seizure at this second, clock time or label. Repeatable. Labels such as 'seizure' need no option."
    );
    private readonly AnalysisArguments shared = new();

    public AnalyzeCommand()
        : base(
            "analyze",
            "Find the spikes in a recording, or take the marked ones, and report where they come from.",
            "NAME-foci in the current folder",
            "foci analyze night.edf",
            "foci analyze night.edf --marks spike --mri T1.nii.gz --out result",
            "foci analyze night.edf --marks-file night-foci/spikes.tsv --out reviewed"
        )
    {
        Arguments.Add(recordings);
        shared.AddTo(this);
        Options.Add(seizures);
        Options.Add(asPublished);
    }

    protected override string DefaultFolder(Invocation call) => FolderNamedAfter(call.Get(recordings)[0]);

    public override AnalysisResult Compute(Invocation call) =>
        Analysis.AnalyzeStudy(
            call.Get(recordings),
            shared.Read(call) with
            {
                Detection = new() { AsPublished = call.Get(asPublished) },
                Seizures = call.Get(seizures) ?? [],
            },
            call.Log
        );
}
