using System.Diagnostics;
using System.Text.Json;

namespace Foci.Bench;

/// <param name="Peer">What ran beside Foci; null if nothing did.</param>
/// <param name="Note">Sizes, rates, and how well the two results agree.</param>
internal sealed record Measurement(
    string Job,
    double Seconds,
    string? Peer = null,
    double? PeerSeconds = null,
    string Note = ""
);

/// <summary>A job timed beside its peer. Each subclass in this assembly is one, and runs in a process of its own.</summary>
internal abstract class Benchmark
{
    public abstract string Name { get; }

    /// <summary>A folder for files that the job shares with its peer, removed afterwards.</summary>
    public string Scratch { get; set; } = "";

    /// <summary>The foci command, for timing whole calls with their start-up.</summary>
    protected static string Tool => Path.GetFullPath("foci");

    /// <param name="large">Ten times the usual size.</param>
    public abstract IEnumerable<Measurement> Run(bool large);

    protected static string Shared(string path) => Path.GetFullPath(Path.Combine("..", "shared", path));

    /// <summary>The shortest of the runs. Peers take theirs in the same way.</summary>
    protected static double Time(Action job, int runs = 1) => TimeEach(job, runs).Min();

    /// <summary>The seconds of each run. The first includes compiling, on either side.</summary>
    protected static double[] TimeEach(Action job, int runs)
    {
        var seconds = new double[runs];
        for (int run = 0; run < runs; run++)
        {
            long start = Stopwatch.GetTimestamp();
            job();
            seconds[run] = Stopwatch.GetElapsedTime(start).TotalSeconds;
        }

        return seconds;
    }

    protected static string FirstRuns(double[] seconds, Dictionary<string, double> peer) =>
        FormattableString.Invariant($"first runs {seconds[0]:G3} and {peer["first"]:G3} s");

    /// <summary>Runs a script of bench/peers, whose last line is a JSON object of numbers.</summary>
    protected static Dictionary<string, double> Peer(string script, params string[] args)
    {
        string python = Environment.GetEnvironmentVariable("FOCI_PEER_PYTHON") ?? "/usr/bin/python3";
        string output = Execute(python, [Path.Combine("bench", "peers", script), .. args]);
        string lastLine = output.Trim().Split('\n')[^1];
        return JsonSerializer.Deserialize<Dictionary<string, double>>(lastLine)!;
    }

    protected static string Execute(string program, params string[] args)
    {
        using var process = Process.Start(new ProcessStartInfo(program, args) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException(
                $"{program} {string.Join(' ', args)} ended with status {process.ExitCode}."
            );
    }
}
