using System.Diagnostics;
using Foci.Bench;

Benchmark[] all =
[
    .. typeof(Benchmark)
        .Assembly.GetTypes()
        .Where(type => type.IsSubclassOf(typeof(Benchmark)) && !type.IsAbstract)
        .Select(type => (Benchmark)Activator.CreateInstance(type)!)
        .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal),
];
string[] flags = [.. args.Where(arg => arg.StartsWith('-'))];
string[] names = [.. args.Except(flags)];
if (names.Except(all.Select(benchmark => benchmark.Name)).Concat(flags.Except(["--large", "--child"])).Any())
{
    Console.Error.WriteLine(
        $"usage: bench/run [--large] [{string.Join(" | ", all.Select(benchmark => benchmark.Name))}]..."
    );
    return 2;
}

Benchmark[] chosen = [.. all.Where(benchmark => names.Length == 0 || names.Contains(benchmark.Name))];
if (flags.Contains("--child"))
{
    chosen[0].Scratch = Directory.CreateTempSubdirectory("foci-bench-").FullName;
    try
    {
        foreach (Measurement row in chosen[0].Run(flags.Contains("--large")))
        {
            double peakMiB = Process.GetCurrentProcess().PeakWorkingSet64 / 1048576.0;
            Console.WriteLine(
                $"| {row.Job} | {row.Seconds:G3} | {peakMiB:F0} | {row.Peer} | {row.PeerSeconds:G3} | {row.PeerSeconds / row.Seconds:0.0#} | {row.Note} |"
            );
        }
    }
    finally
    {
        Directory.Delete(chosen[0].Scratch, recursive: true);
    }

    return 0;
}

Console.WriteLine("| Job | Foci, s | Peak MiB | Peer | Peer, s | Peer ÷ Foci | Note |\n|---|--:|--:|---|--:|--:|---|");
int status = 0;
foreach (Benchmark benchmark in chosen)
{
    // A process of its own gives each job its own peak memory.
    using var child = Process.Start(Environment.ProcessPath!, ["--child", benchmark.Name, .. flags]);
    child.WaitForExit();
    status = Math.Max(status, child.ExitCode);
}

return status;
