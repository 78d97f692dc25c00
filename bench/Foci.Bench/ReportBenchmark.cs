using Foci.Recordings;
using Foci.Reports;
using Foci.Simulation;
using Foci.Workflows;
using static System.FormattableString;

namespace Foci.Bench;

/// <summary>Writes the demo's result with three foci (thirty if large), and opens its report in Chromium.</summary>
internal sealed class ReportBenchmark : Benchmark
{
    public override string Name => "report";

    public override IEnumerable<Measurement> Run(bool large)
    {
        using Recording recording = DemoPatient.Simulate().Recording;
        AnalysisResult found = Analysis.Analyze(recording, new() { MaxSources = 2 });
        int count = large ? 30 : 3;
        AnalysisResult result = found with
        {
            Foci =
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(index =>
                        found.Foci[index % found.Foci.Count] with
                        {
                            Name = Invariant($"focus-{index + 1}"),
                        }
                    ),
            ],
        };
        string folder = Path.Combine(Scratch, "result");
        string report = Path.Combine(folder, ResultFolder.ReportName);
        string blank = Path.Combine(Scratch, "blank.html");

        // The first write is timed, with its compilation, because a run of the tool has only that one.
        double writing = Time(() => ResultFolder.Write(result, folder));
        yield return new(
            Invariant($"Write the result folder, {count} foci"),
            writing,
            Note: Invariant($"report.html is {new FileInfo(report).Length / 1e6:0.0} MB")
        );
        File.WriteAllText(blank, "<!DOCTYPE html>");
        yield return new(
            Invariant($"Start Chromium, load the report and draw its first screen, {count} foci"),
            Time(() => Photograph(report), runs: 3),
            Note: Invariant($"an empty page takes {Time(() => Photograph(blank), runs: 3):0.00} s")
        );
    }

    private void Photograph(string page) =>
        Execute(
            "chromium",
            [
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--log-level=3",
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : (string[])[],
                $"--user-data-dir={Path.Combine(Scratch, "profile")}",
                $"--screenshot={Path.Combine(Scratch, "page.png")}",
                "--window-size=1100,900",
                new Uri(page).AbsoluteUri,
            ]
        );
}
