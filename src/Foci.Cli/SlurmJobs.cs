using Foci.Reports.Cohorts;

namespace Foci.Cli;

/// <summary>A cohort as a Slurm job array, a participant to each task, and a group job that waits for it.</summary>
/// <param name="folder">For the scripts and the logs.</param>
/// <param name="sbatchOptions">The user's, which override the scripts' own.</param>
internal sealed class SlurmJobs(string folder, IReadOnlyList<string> sbatchOptions)
{
    /// <summary>Slurm's default limit on an array. A larger cohort gives several participants to a task.</summary>
    private const int MostTasks = 1000;

    private readonly string run = Guid.NewGuid().ToString("N")[..8];

    /// <summary>This very program, however it was installed. The nodes must see it at the same path.</summary>
    private static string[] Self =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, Path.Combine(AppContext.BaseDirectory, "Foci.Cli.dll")]
            : [Environment.ProcessPath!];

    public static string Quoted(string word) => $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    /// <param name="arguments">For foci, without the participants.</param>
    /// <returns>The script's path.</returns>
    public string WriteArray(IEnumerable<string> arguments, IReadOnlyList<string> participants, int cores)
    {
        string[][] tasks = [.. participants.Chunk((participants.Count + MostTasks - 1) / MostTasks)];
        static string Case(string[] labels, int task) =>
            $"  {task}) set -- {string.Join(' ', labels.Select(label => Quoted($"--participant-label=sub-{label}")))} ;;";

        return Write(
            "participant",
            [
                $"--array=0-{tasks.Length - 1}",
                $"--cpus-per-task={cores}",
                .. Memory("6G"),
                "--time=4:00:00",
                "--output=%x-%A_%a.log",
            ],
            $"""
            case $SLURM_ARRAY_TASK_ID in
            {string.Join('\n', tasks.Select(Case))}
              *) exit 2 ;;
            esac
            {Command(arguments)} --threads "$SLURM_CPUS_PER_TASK" "$@"
            """
        );
    }

    public string WriteGroup(IEnumerable<string> arguments) =>
        Write("group", [.. Memory("1G"), "--time=30:00", "--output=%x-%j.log"], Command(arguments));

    /// <param name="after">A job that must end first, well or badly: a failed participant is a row of the group's table.</param>
    /// <returns>The job's number.</returns>
    public string Submit(string script, string? after = null)
    {
        (int status, string output, string errors) = ExternalProgram.Run(
            "sbatch",
            SubmitArguments(script, after),
            "--slurm needs sbatch, which is not on PATH. Run this on the cluster's login node, or leave --slurm out."
        );
        string job = output.Trim().Split('\n')[^1].Split(';')[0];
        if (status == 0 && job.Length > 0 && job.All(char.IsAsciiDigit))
        {
            return job;
        }

        string queued = after is null ? "" : $" The array, job {after}, is queued.";
        throw new InputException(
            $"sbatch refused {script}: {errors.Trim()} Set what the cluster needs with --sbatch, as in --sbatch=--partition=short.{queued}"
        );
    }

    /// <inheritdoc cref="Submit"/>
    public string[] SubmitArguments(string script, string? after)
    {
        string[] own = after is null
            ? [.. sbatchOptions]
            : [.. sbatchOptions.Where(option => !IsArray(option)), $"--dependency=afterany:{after}"];
        return ["--parsable", $"--chdir={folder}", .. own, script];
    }

    /// <summary>The group job is one job, whatever array the participants have.</summary>
    private static bool IsArray(string option) =>
        option.StartsWith("--array", StringComparison.Ordinal) || option.StartsWith("-a", StringComparison.Ordinal);

    /// <summary>sbatch refuses --mem beside --mem-per-cpu or --mem-per-gpu.</summary>
    private string[] Memory(string amount)
    {
        bool isGiven = sbatchOptions.Any(option => option.StartsWith("--mem-per-", StringComparison.Ordinal));
        return isGiven ? [] : [$"--mem={amount}"];
    }

    private static string Command(IEnumerable<string> arguments) =>
        $"exec {string.Join(' ', Self.Concat(arguments).Select(Quoted))}";

    private string Write(string level, string[] directives, string body)
    {
        string path = Path.Combine(folder, $"{level}-{run}.sh");
        CohortFolder.Write(
            path,
            $"""
            #!/bin/sh
            #SBATCH --job-name=foci-{level}
            {string.Join('\n', directives.Select(directive => $"#SBATCH {directive}"))}
            set -eu
            cd {Quoted(Environment.CurrentDirectory)}
            {body}

            """
        );
        return path;
    }
}
