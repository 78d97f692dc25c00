using Foci.Forward;
using Foci.Inverse;
using Foci.Recordings;
using Foci.Workflows;
using static System.FormattableString;

namespace Foci.Bench;

/// <summary>Every method with its defaults, on a fine grid with free orientations.</summary>
internal sealed class MethodsBenchmark : Benchmark
{
    public override string Name => "methods";

    public override IEnumerable<Measurement> Run(bool large)
    {
        var sample = new SampleAverage(
            Shared("data/sample"),
            large ? new() { Head = "sphere", Sensors = SensorChoice.Eeg } : SampleAverage.MegSphere
        );
        var field = LeadField.Compute(sample.Model, sample.Grid(large ? 80_000 : 8000));

        // Informed basis functions need a segmented head, and have a benchmark of their own.
        foreach (string method in InverseMethods.Names.Where(name => name != "ibf"))
        {
            InverseProblem problem = sample.Problem(field, method == "lcmv" ? null : new Interval(0.06, 0.16));
            var log = new RunLog();
            double seconds = Time(() => InverseMethods.Create(method, new()).Solve(problem, log));
            string state = log.Warnings.Any(warning => warning.Contains("converged", StringComparison.Ordinal))
                ? "; not converged"
                : "";
            yield return new(
                $"Method {method}",
                seconds,
                Note: Invariant(
                    $"{field.Sources.Points.Count} sources, rank {problem.Data.Rows}, {problem.Data.Columns} samples{state}"
                )
            );
        }
    }
}
