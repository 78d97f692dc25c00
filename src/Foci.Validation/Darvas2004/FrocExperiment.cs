using Foci.Anatomy;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Linear;
using Foci.Inverse.Scanning;
using Foci.Numerics;
using Foci.Simulation;
using Foci.Statistics;
using static System.FormattableString;

namespace Foci.Validation.Darvas2004;

/// <summary>Figure 4: LCMV, MUSIC and the minimum norm on pairs of uncorrelated patches.</summary>
internal sealed class FrocExperiment(Helmet helmet, StudyOptions options)
{
    private const int Samples = 300;
    private const double MedianPower = 0.1;
    private const double FewFalse = 0.01;
    private const double ToleranceMm = 10;
    private const double PatchRadius = 0.008;

    private readonly SourceSpace space = helmet.Cortex.Sources;
    private readonly CortexSites sites = new(helmet.Model);
    private readonly SeededRandom random = new SeededRandom(options.Seed).Fork(1);
    private readonly double[] lambdas = options.Quick ? [0.01, 1] : [0.0001, 0.01, 1, 100];
    private readonly int count = Math.Max(3, options.Runs ?? (options.Quick ? 18 : 300));

    public StudySection Run(RunLog log)
    {
        FrocCurve[] curves = Curves(log);
        string text =
            Invariant(
                $"{count} data sets of {Samples} samples on 151 gradiometers and {space.Points.Count} cortical sources: a third white noise alone, the rest with two uncorrelated patches of {1000 * PatchRadius:0} mm radius at random. "
            )
            + Invariant(
                $"The paper gives no amplitude, patch size or distance; here the median patch has {MedianPower} of the noise's power, and a hit lies within {ToleranceMm} mm. "
            )
            + "Areas are the mean true fraction up to 1% false positives. The paper draws its curves and gives no figures.";
        return Section(text, lcmv: curves[0], music: curves[1], norms: curves[2..]);
    }

    private static Matrix Course(int patch) =>
        Matrix.From(1, Samples, (_, sample) =>
            Math.Sqrt(2) * Math.Sin(2 * Math.PI * (7 + (5 * patch)) * sample / Samples)
        );

    private static StudySeries Series(string name, FrocCurve curve) =>
        new(
            name,
            [.. curve.Points.Where(point => point.FalseFraction < FewFalse), (FewFalse, curve.TrueFractionAt(FewFalse))]
        );

    private static StudyPlot Plot(string title, IEnumerable<StudySeries> series) =>
        new(title, "false positive fraction", "true positive fraction", [.. series]);

    /// <summary>Of LCMV, of MUSIC, and of the minimum norm at each λ.</summary>
    private FrocCurve[] Curves(RunLog log)
    {
        var patches = new SimulatedSource[count][];
        for (int set = 0; set < count; set++)
        {
            patches[set] = 3 * set < count ? [] : [DrawPatch(), DrawPatch()];
        }

        Matrix[][] patterns = Workers.Map(count, set => patches[set].Select(helmet.Pattern).ToArray());
        double scale = CommonScale([.. patterns.SelectMany(pair => pair)]);
        InverseProblem shape = helmet.Problem([helmet.Noise(Samples, random)]);
        Func<InverseProblem, SourceEstimate>[] methods =
        [
            problem => new Lcmv().Solve(problem),
            problem => new Music(new() { SignalRank = 2 }).Solve(problem),
            .. lambdas.Select(lambda =>
                new MinimumNorm(MinimumNormKind.Dspm, new() { Snr = 1 / Math.Sqrt(lambda), Depth = 0 }).Prepare(shape)
            ),
        ];
        FrocCase[] Score(int set)
        {
            log.Progress("FROC analysis", (double)set / count);
            Matrix data = helmet.Noise(Samples, random.Fork(set));
            foreach ((int patch, Matrix pattern) in patterns[set].Index())
            {
                data += scale * pattern * Course(patch);
            }

            InverseProblem problem = shape.WithData(data);
            IReadOnlyList<int>[] blobs = [.. patches[set].Select(patch => helmet.PointsNear(patch, ToleranceMm))];
            return [.. methods.Select(method => new FrocCase(method(problem).Map!, blobs))];
        }

        FrocCase[][] cases = Workers.Map(count, Score);
        return [.. methods.Select((_, method) => Froc.Curve([.. cases.Select(set => set[method])]))];
    }

    private SimulatedSource DrawPatch()
    {
        Point<Head> center = sites.Vertices[random.Next(sites.Vertices.Count)].Position;
        IEnumerable<CurrentElement> elements = sites
            .Patch(center)
            .Where(vertex => (vertex.Position - center).Norm <= PatchRadius)
            .Select(vertex => new CurrentElement(vertex.Position, 1e-9 * vertex.Moment));
        return new([.. elements]);
    }

    /// <summary>One current density for all patches, so that deep and radial ones are faint.</summary>
    private double CommonScale(Matrix[] patterns)
    {
        Matrix median = patterns.OrderBy(pattern => pattern.SumOfSquares()).ElementAt(patterns.Length / 2);
        return Math.Sqrt(helmet.AtPower(median, MedianPower).SumOfSquares() / median.SumOfSquares());
    }

    private StudySection Section(string text, FrocCurve lcmv, FrocCurve music, FrocCurve[] norms)
    {
        int best = Enumerable.Range(0, norms.Length).MaxBy(index => norms[index].Area(FewFalse));
        StudyRow BelowLcmv(string name, FrocCurve curve) =>
            Compare.Claim(
                $"Area of {name}",
                "below LCMV's",
                Invariant($"{curve.Area(FewFalse):F3} against {lcmv.Area(FewFalse):F3}"),
                "smaller",
                curve.Area(FewFalse) < lcmv.Area(FewFalse)
            );
        StudyRow[] rows =
        [
            BelowLcmv("MUSIC", music),
            BelowLcmv("the minimum norm at its best λ", norms[best]),
            Compare.NotComparable(
                "That λ",
                "1e-9",
                Invariant($"{lambdas[best]} of the mean eigenvalue"),
                "no unit given"
            ),
        ];
        return new("FROC of three methods (figure 4)", text, rows)
        {
            Plots =
            [
                Plot(
                    "Minimum norm by λ",
                    lambdas.Zip(norms, (lambda, curve) => Series(Invariant($"λ = {lambda}"), curve))
                ),
                Plot(
                    "Three methods",
                    [Series("LCMV", lcmv), Series("MUSIC", music), Series("minimum norm", norms[best])]
                ),
            ],
        };
    }
}
