using Foci.Forward;
using Foci.Inverse;
using Foci.Inverse.Scan;
using Foci.Numerics;
using Foci.Recordings;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Foci.Validation.Benar2005;

/// <summary>The χ² test and the temporal steps of section II, which the paper describes and does not run.</summary>
internal static class ResidualSection
{
    private const double Level = 0.05;
    private const double Snr = 100;
    private const int Functions = 8;

    public static StudySection Run(LeadField leadField, Recording background, StudyOptions options, SeededRandom random)
    {
        int runs = options.Runs ?? (options.Quick ? 2 : 40);
        InverseProblem[] problems = Workers.Map(runs, run =>
            BenarCase.OnTheGrid(leadField, background, Snr, random.Fork(run))
        );
        StudyRow Row(string name, TemporalOptions temporal)
        {
            var scan = new DipoleScan(
                new()
                {
                    Thresholds = Thresholds.Paper,
                    MaxSources = 1,
                    Seed = options.Seed,
                }
            )
            {
                Temporal = temporal,
            };
            return Summary(name, Workers.Map(runs, run => scan.Solve(problems[run]).Orders[0]));
        }

        StudyRow[] rows =
        [
            Row("Whitened in space, as published", new()),
            Row("And in time", new() { Whiten = true }),
            Row($"And within {Functions} cosines", new() { Whiten = true, BasisSize = Functions }),
        ];
        string method = Invariant(
            $"Not run in the paper. {runs} averages of one dipole on the grid at SNR {Snr}, so that the one-source model is right: its χ² should equal its degrees of freedom, and reject it in {100 * Level}%."
        );
        return new("The χ² test, and whitening in time", method, rows);
    }

    private static StudyRow Summary(string name, OrderMap[] maps)
    {
        double ratio = maps.Average(map => map.Residual!.ChiSquare / map.Residual.DegreesOfFreedom);
        int rejected = maps.Count(map => map.Residual!.PValue <= Level);
        double widening = maps.Average(BenarRows.Widening);
        double f = maps.Select(map => map.BestF).Median();
        return new(
            name,
            "",
            Invariant(
                $"χ²/df {ratio:F2}, rejected in {rejected}; bootstrap {widening:F2} times as wide; median F {f:F0}"
            )
        );
    }
}
