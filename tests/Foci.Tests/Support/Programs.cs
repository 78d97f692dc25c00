using System.Diagnostics;
using Foci.Cli;

namespace Foci.Tests.Support;

internal sealed record Outcome(int Status, string Out, string Error)
{
    public Outcome Succeeded()
    {
        Assert.True(Status == 0, $"Exit status {Status}:\n{Error}\n{Out}");
        return this;
    }
}

internal static class Programs
{
    /// <summary>Runs the foci command in this process.</summary>
    public static Outcome Foci(params string[] args)
    {
        using StringWriter output = new(),
            errors = new();
        int status = CommandLine.Run(args, output, errors);
        return new(status, output.ToString(), errors.ToString());
    }

    public static Outcome Run(string program, params string[] args) => RunIn(workingFolder: "", program, args);

    public static Outcome RunIn(string workingFolder, string program, params string[] args)
    {
        var start = new ProcessStartInfo(program, args)
        {
            WorkingDirectory = workingFolder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new(process.ExitCode, output, errors.Result);
    }

    public static string? Find(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(Path.Exists);
}

/// <summary>MNE, nibabel and NumPy as independent oracles.</summary>
internal static class Python
{
    public static string? SkipReason =>
        Directory.Exists("/usr/lib/python3/dist-packages/mne") ? null : "needs Debian's python3-mne";

    /// <summary>Runs a script from tests/oracles and returns what it printed.</summary>
    public static string Run(string script, params string[] args) =>
        Programs
            .Run("/usr/bin/python3", [Path.Combine(Shared.Repository, "tests", "oracles", script), .. args])
            .Succeeded()
            .Out;
}
