using Foci.Inverse;
using Foci.Inverse.Calibration;
using Foci.Workflows;

namespace Foci.Bench;

/// <summary>Whole commands through ./foci, with their start-up and on a warm cache; and the calibration of one focus.</summary>
internal sealed class CommandBenchmark : Benchmark
{
    public override string Name => "commands";

    public override IEnumerable<Measurement> Run(bool large)
    {
        string hybrid = Shared("data/hybrid/two-foci-marked.edf");
        string grid = large ? "4.6" : "10";
        Measurement info = Command("foci info", 3, "info", hybrid);
        yield return info with
        {
            Peer = "MNE",
            PeerSeconds = Time(() => Execute("/usr/bin/python3", "bench/peers/info.py", hybrid), 2),
        };
        string[] result = ["--out", Path.Combine(Scratch, "result"), "--overwrite"];
        yield return Command(
            $"foci analyze, two marked foci, {grid} mm grid",
            2,
            ["analyze", hybrid, "--marks", "spike A", "--marks", "spike B", "--grid", grid, .. result]
        );
        if (!large)
        {
            yield return Command("foci demo", 2, ["demo", .. result]);
        }

        InverseProblem problem = Analysis
            .Localize(
                hybrid,
                new()
                {
                    Marks = ["spike A"],
                    Methods = ["dipole"],
                    Head = new() { Grid = Geometry.Length.FromMillimeters(large ? 4.6 : 10) },
                }
            )
            .Foci[0]
            .Problem;
        yield return new(
            $"Calibrating one focus, {problem.Sources.Points.Count} points",
            Time(() =>
            {
                var calibrator = new Calibrator(problem, 0);
                FreeSet one = calibrator.Test(calibrator.NoSources).Set;
                calibrator.Test(one);
                calibrator.WithRegions(calibrator.Problem, one.Positions);
            }),
            Note: "two orders tested and one region drawn, first call"
        );
    }

    private Measurement Command(string job, int runs, params string[] args)
    {
        string memory = Path.Combine(Scratch, "memory");
        double seconds = Time(() => Execute("/usr/bin/time", ["-f", "%M", "-o", memory, "./foci", .. args]), runs);
        return new(
            job,
            seconds,
            Note: $"the command's own peak is {long.Parse(File.ReadAllText(memory), System.Globalization.CultureInfo.InvariantCulture) / 1024} MiB"
        );
    }
}
