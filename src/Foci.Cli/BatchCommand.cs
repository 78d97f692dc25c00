using System.CommandLine;
using System.CommandLine.Parsing;
using Foci.Formats.Bids;
using Foci.Reports.Cohorts;
using Foci.Workflows;

namespace Foci.Cli;

internal sealed class BatchCommand : FociCommand
{
    private readonly Argument<string> dataset = new("BIDS_DIR") { Description = "The top folder of a BIDS dataset." };
    private readonly Argument<string> output = new("OUT_DIR")
    {
        Description = "The derivatives folder, such as BIDS_DIR/derivatives/foci.",
    };
    private readonly Argument<string> level = new Argument<string>("LEVEL")
    {
        Description = "participant analyzes each recording; group gathers the results into one table.",
    }.AcceptOnlyFromAmong("participant", "group");
    private readonly Option<string[]> participants = Labels(
        "--participant-label",
        "--participant_label",
        "Only these participants, with or without 'sub-'."
    );
    private readonly Option<string[]> sessions = Labels("--session-label", "--session_label", "Only these sessions.");
    private readonly Option<string[]> tasks = Labels("--task", "--task-label", "Only these tasks.");
    private readonly Option<bool> joinRuns = new("--join-runs")
    {
        Description = "Analyze the runs of each session and task as one study. Give it to the group level too.",
    };
    private readonly Option<bool> dryRun = new("--dry-run")
    {
        Description =
            "List what was found and analyze nothing. With --slurm, write the job scripts and submit nothing.",
    };
    private readonly Option<bool> slurm = new("--slurm")
    {
        Description = "Submit a job array, a task for each participant, and a group job that waits for it.",
    };
    private readonly Option<string[]> sbatch = OptionText.Create<string[]>(
        "--sbatch",
        "OPTION",
        "Pass this on to sbatch, as in --sbatch=--partition=short. Repeatable."
    );
    private readonly AnalysisArguments analysis = new();
    private readonly Option[] analysisOptions;

    public BatchCommand()
        : base(
            "batch",
            "Analyze every EEG and MEG recording of a BIDS dataset. Run it again to resume.",
            "foci batch study study/derivatives/foci participant",
            "foci batch study study/derivatives/foci participant --participant-label 01 02 --marks spike",
            "foci batch study study/derivatives/foci group",
            "foci batch study study/derivatives/foci participant --slurm --sbatch=--partition=short"
        )
    {
        Array.ForEach([dataset, output, level], Arguments.Add);
        Option[] own = [participants, sessions, tasks, joinRuns, dryRun, slurm, sbatch];
        Array.ForEach(own, Options.Add);
        analysis.AddTo(this);
        analysisOptions = [.. Options.Except(own)];
    }

    public override void Run(Invocation call)
    {
        AnalysisOptions options = analysis.Read(call);
        _ = options.CreateMethods();
        var bids = new BidsDataset(call.Get(dataset), call.Log);
        var folder = new CohortFolder(call.Get(output), bids);
        BidsRecording[] recordings = bids.Select(
            ("sub", call.Get(participants) ?? []),
            ("ses", call.Get(sessions) ?? []),
            ("task", call.Get(tasks) ?? [])
        );
        recordings = call.Get(joinRuns) ? BidsRecording.JoinRuns(recordings) : recordings;
        RefuseSharedFiles(options, recordings);
        if (call.Get(sbatch) is [_, ..] && !call.Get(slurm))
        {
            throw new InputException("--sbatch does nothing without --slurm. Add that, or leave it out.");
        }

        string[] typed = [.. Typed(call, analysisOptions), $"--seed={call.Seed}"];
        var run = new ParticipantRun(folder, options, typed, call.Overwrite, call.Log);
        CohortOverlays.Check(options.Head, recordings, run.UsesT1);
        if (call.Get(slurm))
        {
            Submit(call, bids, folder, recordings, typed);
        }
        else if (call.Get(dryRun))
        {
            Array.ForEach(recordings, recording => List(call.Out, recording, run.UsesT1(recording)));
        }
        else if (call.Get(level) == "group")
        {
            call.Out.WriteLine(
                $"Recordings: {string.Join(", ", GroupTable.Write(folder, recordings, call.Log).Select(count => $"{count.Value} {count.Key}"))}."
            );
            call.Out.WriteLine(
                $"Table: {Path.Combine(call.Get(output), GroupTable.Name)}\nPage:  {Path.Combine(call.Get(output), GroupTable.PageName)}"
            );
        }
        else
        {
            Analyze(call.Out, run, recordings);
        }
    }

    private static void RefuseSharedFiles(AnalysisOptions options, BidsRecording[] recordings)
    {
        bool sharesMarks = recordings.Length > 1 && options.MarksFile is not null;
        bool hasSeveralPeople = recordings.DistinctBy(recording => recording.Participant).Count() > 1;
        if (sharesMarks || (hasSeveralPeople && (options.Head.Mri ?? options.Head.Trans) is not null))
        {
            throw new InputException(
                "--marks-file is one recording's, and --mri and --trans are one participant's. Choose that one with --participant-label, or put the files into the dataset."
            );
        }
    }

    private static Option<string[]> Labels(string name, string alias, string description) =>
        new(name, alias)
        {
            HelpName = "LABEL...",
            Description = description,
            AllowMultipleArgumentsPerToken = true,
        };

    /// <summary>These options as they were given, one word for each value.</summary>
    private static IEnumerable<string> Typed(Invocation call, params IEnumerable<Option> options) =>
        options
            .Select(call.Parsed.GetResult)
            .OfType<OptionResult>()
            .Where(given => !given.Implicit)
            .SelectMany(given =>
                given.Tokens.Select(token => $"{given.Option.Name}={token.Value}").DefaultIfEmpty(given.Option.Name)
            );

    private static void List(TextWriter output, BidsRecording recording, bool usesT1)
    {
        void Show(string what, string? path) =>
            output.WriteLine(CommandLine.OneLine($"  {what, -10}  {Path.GetFileName(path) ?? "none"}"));

        foreach (BidsRun run in recording.Runs)
        {
            output.WriteLine(CommandLine.OneLine(Path.Combine(recording.Folder, Path.GetFileName(run.Name.Path))));
            Show("channels", run.Channels);
            Show("events", run.Events);
        }

        Show("electrodes", recording.Electrodes);
        string? image = usesT1 ? recording.T1!.Path : null;
        Show("T1", recording.T1s.Count > 1 ? "several, so one must be named" : image);
    }

    private static void Analyze(TextWriter output, ParticipantRun run, BidsRecording[] recordings)
    {
        var failures = new List<Exception>();
        foreach (RecordingOutcome outcome in run.Run(recordings))
        {
            output.WriteLine(
                CommandLine.OneLine($"{Path.GetFileName(outcome.Recording.Name.Path)}: {outcome.Summary}")
            );
            failures.AddRange(outcome.Failure is { } failure ? [failure] : []);
        }

        if (failures.Count > 0)
        {
            throw failures.All(failure => failure is InputException)
                ? new InputException(
                    $"{failures.Count} of {recordings.Length} recordings failed, for the reasons listed. Mend them and run this again; those that are done are passed over."
                )
                : new AggregateException(failures.Where(failure => failure is not InputException));
        }
    }

    private void Submit(
        Invocation call,
        BidsDataset bids,
        CohortFolder folder,
        BidsRecording[] recordings,
        string[] typed
    )
    {
        if (call.Get(level) == "group")
        {
            throw new InputException(
                "--slurm goes with the participant level, and then queues the group level too. The group level alone takes seconds: run it without --slurm."
            );
        }

        if (call.Get(sbatch)?.FirstOrDefault(option => !option.StartsWith('-')) is { } stray)
        {
            throw new InputException(
                $"--sbatch is '{stray}'. Give one whole option of sbatch to each, as in --sbatch=--time=8:00:00."
            );
        }

        folder.Describe();
        string logs = Path.Combine(folder.Root, "logs");
        var jobs = new SlurmJobs(logs, call.Get(sbatch) ?? []);
        string[] labels = [.. recordings.Select(recording => recording.Participant).Distinct()];
        string[] start = ["batch", bids.Root, folder.Root];
        string array = jobs.WriteArray(
            [.. start, "participant", .. Typed(call, sessions, tasks, joinRuns, CommonOptions.Overwrite), .. typed],
            labels,
            call.Get(CommonOptions.Threads) ?? 2
        );
        string group = jobs.WriteGroup([.. start, "group", .. Typed(call, participants, sessions, tasks, joinRuns)]);
        if (call.Get(dryRun))
        {
            call.Out.WriteLine($"Nothing was submitted. The scripts are:\n{array}\n{group}");
            return;
        }

        string first = jobs.Submit(array);
        call.Out.WriteLine($"Job {first}: {labels.Length} participant{(labels.Length == 1 ? "" : "s")}.");
        call.Out.WriteLine(
            $"Job {jobs.Submit(group, after: first)}: the group table, once they have ended.\nLogs: {logs}"
        );
    }
}
