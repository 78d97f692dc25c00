using System.CommandLine;
using Foci.Formats;
using Foci.Forward;
using Foci.Validation;
using Foci.Validation.People;

namespace Foci.Cli;

internal sealed class ValidateCommand : FociCommand
{
    private const int MostRuns = 1_000_000;
    private const string NeedsData =
        "needs real recordings, which do not come with Foci. Give their folder with --data; docs/people.md lists them.";
    private readonly Argument<string?> study = new("STUDY")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = $"One of: {Names}. Default: every paper's, and people.",
    };
    private readonly Option<bool> list = new("--list") { Description = "Name the studies, and run none." };
    private readonly Option<bool> quick = new("--quick")
    {
        Description = "Fewer and smaller runs of the same experiments.",
    };
    private readonly Option<int?> runs = OptionText.Create<int?>(
        "--runs",
        "N",
        "Repetitions of each case. Default: the study's own number."
    );
    private readonly Option<string?> background = OptionText.Create<string?>(
        "--background",
        "RECORDING",
        "A recording without spikes to take the background from. Default: simulated."
    );
    private readonly Option<double?> from = OptionText.Create<double?>(
        "--from",
        "S",
        "Start at this second of the background."
    );
    private readonly Option<double?> to = OptionText.Create<double?>(
        "--to",
        "S",
        "End at this second of the background."
    );
    private readonly Option<string?> electrodes = OptionText.Create<string?>(
        "--electrodes",
        "FILE",
        "Electrode positions for the background. Default: its own, else by name."
    );
    private readonly Option<string?> head = OptionText.Create<string?>(
        "--head",
        "PATH",
        "A head for the studies that simulate in one. Default: the template, and a sphere for ossadtchi2004."
    );
    private readonly Option<string?> data = OptionText.Create<string?>(
        "--data",
        "DIR",
        "The folder of real recordings, for the studies people and cortex."
    );
    private readonly Option<string?> half = OptionText.Create<string?>(
        "--half",
        "reporting|fitting",
        "Which half of the controls in --data to use. Default: reporting, which no default was set on."
    );
    private readonly Option<string?> section = OptionText.Create<string?>(
        "--section",
        "NAME",
        "Run one part of people, such as lobectomy, or one montage of cortex: 19, 32, 75 or meg."
    );
    private readonly Option<string?> cases = OptionText.Create<string?>(
        "--write-cases",
        "DIR",
        "Write the simulated recordings of cortex and their truth into this folder, and analyze none."
    );
    private readonly Option<string?> checkpoint = OptionText.Create<string?>(
        "--checkpoint",
        "FILE",
        "Where a long study keeps its finished runs. Default: in Foci's cache, until the study ends."
    );
    private readonly Option<string?> folder = OptionText.Create<string?>(
        "--out",
        "DIR",
        "Also write the tables and plots to validation.html and validation.json in this folder."
    );

    public ValidateCommand()
        : base(
            "validate",
            "Rerun the papers' experiments, and print the published figures beside ours. A shortfall is printed, and still exits 0.",
            "foci validate --quick",
            "foci validate people --data recordings",
            "foci validate benar2005 --out validation",
            "foci validate calibration --background normal.edf --to 500 --runs 200"
        )
    {
        Arguments.Add(study);
        Option[] options =
        [
            list,
            quick,
            runs,
            background,
            from,
            to,
            electrodes,
            head,
            data,
            half,
            section,
            cases,
            checkpoint,
            folder,
        ];
        foreach (Option option in options)
        {
            Options.Add(option);
        }
    }

    private static string Names => string.Join(", ", Study.All.Select(known => known.Name));

    public override void Run(Invocation call)
    {
        if (call.Get(list))
        {
            int width = Study.All.Select(known => known.Name.Length).DefaultIfEmpty().Max();
            call.Out.Write(string.Concat(Study.All.Select(known => $"{known.Name.PadRight(width)}  {known.Title}\n")));
            return;
        }

        Run(call, Choose(call.Parsed.GetValue(study), Study.All));
    }

    /// <summary>A whole name in any case, or the start of just one: <c>benar</c> is <c>benar2005</c>.</summary>
    internal static Study[] Choose(string? name, IReadOnlyList<Study> studies)
    {
        if (name is null or "all")
        {
            return [.. studies.Where(known => name is not null || known.IsPaper)];
        }

        string wanted = Letters(name);
        Study[] matches = [.. studies.Where(known => Letters(known.Name) == wanted)];
        if (matches.Length == 0 && wanted.Length > 0)
        {
            matches = [.. studies.Where(known => Letters(known.Name).StartsWith(wanted, StringComparison.Ordinal))];
        }

        string names = string.Join(", ", studies.Select(known => known.Name));
        return matches.Length == 1
            ? matches
            : throw new InputException($"'{name}' names no one study. Give one of: {names}; or all.");
    }

    internal void Run(Invocation call, Study[] chosen)
    {
        StudyOptions options = ReadOptions(call);
        RequireFitting(call, chosen, options);
        string? path = call.Get(folder);
        if (path is not null)
        {
            StagedOutput.CheckFolder(path, call.Overwrite, ValidationFiles.DataName);
        }

        List<StudyResult> results = [];
        foreach (Study next in chosen)
        {
            results.Add(new(next.Name, next.Title, RunStudy(call, next, options)));
            call.Out.Write(StudyText.Markdown(results[^1]));
        }

        call.Out.WriteLine(StudyText.Tally(results, options));
        if (path is not null)
        {
            StagedOutput.WriteFolder(path, call.Overwrite, ValidationFiles.DataName, staged =>
                ValidationFiles.Write(staged, results, options, call.Log.Warnings)
            );
            call.Out.WriteLine(
                $"Tables and plots: {CommandLine.OneLine(Path.Combine(path, ValidationFiles.PageName))}"
            );
        }
    }

    private static string Letters(string text) =>
        string.Concat(text.Replace('é', 'e').Where(char.IsLetterOrDigit)).ToUpperInvariant();

    private IReadOnlyList<StudySection> RunStudy(Invocation call, Study chosen, StudyOptions options)
    {
        if (chosen.NeedsData && options.DataPath is null)
        {
            return [new("Skipped", $"This study was skipped: it {NeedsData}", [])];
        }

        if (call.Get(cases) is { } path)
        {
            IReadOnlyList<StudySection> written = [];
            StagedOutput.WriteFolder(path, call.Overwrite, StudyOptions.CaseList, staged =>
                written = chosen.Run(options with { CasesFolder = staged }, call.Log)
            );
            return written;
        }

        string? kept = call.Get(checkpoint) ?? StudyCheckpoint.InCache(chosen, options);
        call.Log.Progress(File.Exists(kept) ? $"Resuming {chosen.Name} from {kept}" : $"Starting {chosen.Name}", 0);
        IReadOnlyList<StudySection> sections = chosen.Run(options with { CheckpointPath = kept }, call.Log);
        if (call.Get(checkpoint) is null && File.Exists(kept))
        {
            File.Delete(kept);
        }

        return sections;
    }

    /// <summary>Refuses, before any study runs, the options that those chosen cannot use.</summary>
    private void RequireFitting(Invocation call, Study[] chosen, StudyOptions options)
    {
        if (chosen is [{ NeedsData: true } only] && options.DataPath is null)
        {
            throw new InputException($"The study {only.Name} {NeedsData}");
        }

        if (options.Section is not null && chosen is not [{ NeedsData: true }])
        {
            throw new InputException("--section chooses a part of people or of cortex. Name one of those studies.");
        }

        if (call.Get(cases) is not null && chosen is not [{ Name: "cortex" }])
        {
            throw new InputException("--write-cases belongs to the study cortex. Name that study.");
        }

        if (options.DataPath is { } path)
        {
            _ = new DataFolder(path);
        }
    }

    private StudyOptions ReadOptions(Invocation call)
    {
        bool describesBackground =
            call.Get(from) is not null || call.Get(to) is not null || call.Get(electrodes) is not null;
        if (describesBackground && call.Get(background) is null)
        {
            throw new InputException(
                "--from, --to and --electrodes describe a background recording. Give it with --background."
            );
        }

        string?[] inputs = [call.Get(background), call.Get(electrodes), call.Get(data)];
        if (inputs.FirstOrDefault(input => input is not null && !Path.Exists(input)) is { } missing)
        {
            throw new InputException($"{missing} does not exist. Check the path.");
        }

        if (call.Get(checkpoint) is { } file)
        {
            StudyCheckpoint.Claim(file);
        }

        return new()
        {
            Quick = call.Get(quick),
            Seed = call.Seed,
            Runs = call.Get(runs) is { } count ? Require.InRange(count, 1, MostRuns, "--runs") : null,
            BackgroundPath = call.Get(background),
            FromSeconds = call.Get(from),
            ToSeconds = call.Get(to),
            ElectrodesPath = call.Get(electrodes),
            HeadPath = call.Get(head) is "template" ? null : call.Get(head),
            HeadIsGiven = call.Get(head) is not null,
            DataPath = call.Get(data),
            Half = OptionText.Choice<ControlHalf>(call.Get(half), "--half") ?? ControlHalf.Reporting,
            Section = call.Get(section)?.ToLowerInvariant(),
            CacheFolder = ContentCache.DefaultFolder(Environment.GetEnvironmentVariable),
        };
    }
}
