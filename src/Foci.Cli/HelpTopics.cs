namespace Foci.Cli;

/// <summary>Options that are listed together.</summary>
internal sealed record HelpTopic(string Title, string[] Options);

/// <summary>How the help is arranged. An option that is not named here is listed by <c>--help-all</c>, under the last title.</summary>
internal static class HelpTopics
{
    public const string OtherTitle = "Other options";

    public static IReadOnlyList<HelpTopic> All { get; } =
    [
        Topic(
            "Events, times and channels",
            "--marks --marks-file --seizure --group --condition --from --to --exclude --bad --sensors --same-patient"
        ),
        Topic("The cohort", "--participant-label --session-label --task --join-runs --dry-run --slurm --sbatch"),
        Topic(
            "The recording",
            "--array --seconds --rate --background --autoregressive --blinks --mark --unit --encoding"
        ),
        Topic(
            "The foci",
            "--at --at-mni --orientation --area --peak-ratio --peak-uv --moment --per-minute --spikes --waveform"
        ),
        Topic("Signals", "--band --notch --window --baseline --align --group --noise --paper-detection"),
        Topic("The head", "--mri --head --series --electrodes --trans --overlay --repair-surfaces"),
        Topic("The forward model", "--model --conductivities --origin"),
        Topic(
            "Finite elements",
            "--element-size --tissues --csf-conductivity --white-conductivity --skull-anisotropy --skull-defect --defect-conductivity --tensors"
        ),
        Topic("Sources", "--method --space --grid --points --max-sources --thresholds --preselect"),
        Topic(
            "Settings of the methods",
            "--snr --depth --regularization --dipole --search --criteria --signal-rank --correlation --loading --sparsity --norm --compound-weights --continuity --no-focusing --temporal-whitening --temporal-basis --basis-width --prior --prior-weight --prior-threshold --prior-space --projected-prior --amplitudes"
        ),
        Topic("Statistics", "--statistics --resamples --alpha --smooth --power-band --power-filter"),
        Topic("The result", "--out --overwrite --export --dicom-source"),
    ];

    /// <summary>What most people need of each command that has many options. The others always list all of theirs.</summary>
    private static readonly Dictionary<string, string> EverydayOptions = new()
    {
        ["analyze"] =
            "--marks --marks-file --seizure --from --to --bad --mri --head --electrodes --overlay --out --overwrite --export",
        ["localize"] =
            "--marks --condition --window --noise --mri --head --trans --overlay --method --out --overwrite --export",
        ["batch"] =
            "--marks --participant-label --session-label --task --dry-run --slurm --head --overlay --overwrite --export",
        ["simulate"] =
            "--array --seconds --background --mark --at-mni --area --peak-uv --per-minute --seizure --head --out --overwrite",
        ["leadfield"] = "--sensors --head --electrodes --trans --model --grid --points --out --overwrite",
    };

    /// <summary>For the short help, where the option's own description would take several lines.</summary>
    private static readonly Dictionary<string, string> Summaries = new()
    {
        ["--marks"] = "Use the reader's marks with this label. Repeatable.",
        ["--marks-file"] = "Use the marks in this table, such as a reviewed list.",
        ["--seizure"] = "Also map the seizure at this time or label. Repeatable.",
        ["--condition"] = "The stored average to take, by name or number.",
        ["--window"] = "The milliseconds to fit, from the mark.",
        ["--noise"] = "A noise covariance, in place of the estimated one.",
        ["--mri"] = "The patient's T1: a NIfTI file or a DICOM folder.",
        ["--head"] = "A head from 'foci head' or FreeSurfer, or a built-in one.",
        ["--electrodes"] = "Measured positions, in place of the standard ones.",
        ["--trans"] = "The coregistration, as a -trans.fif file.",
        ["--overlay"] = "Compare with a lesion, resection or PET. Repeatable.",
        ["--method"] = "scan (default), dipole, sloreta and others. Repeatable.",
        ["--export"] = "Also write a DICOM series, or files for MNE.",
    };

    /// <summary>Null for a command that has no short help.</summary>
    public static string[]? Everyday(string command) => EverydayOptions.GetValueOrDefault(command)?.Split(' ');

    public static string? Summary(string option) => Summaries.GetValueOrDefault(option);

    private static HelpTopic Topic(string title, string options) => new(title, options.Split(' '));
}
