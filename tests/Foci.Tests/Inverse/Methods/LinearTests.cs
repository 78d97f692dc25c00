using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Linear;
using Foci.Numerics;
using Foci.Tests.Forward;

namespace Foci.Tests.Inverse.Methods;

public class LinearTests
{
    private static readonly Scene Eeg = Scene.Eeg;
    private static readonly TrueDipole Deep = new(Eeg.Near(20, 10, 25), new(10, 40, 5), Scene.Early);

    [Theory]
    [InlineData(MinimumNormKind.Sloreta, false)]
    [InlineData(MinimumNormKind.Sloreta, true)]
    [InlineData(MinimumNormKind.Eloreta, false)]
    [InlineData(MinimumNormKind.Eloreta, true)]
    public void StandardizedMethodsHaveNoErrorForANoiseFreePointSource(MinimumNormKind kind, bool meg)
    {
        Scene scene = meg ? Scene.Meg : Eeg;
        var random = new SeededRandom(4);
        InverseProblem first = scene.Problem(scene.Signals(1, Deep));
        Func<InverseProblem, SourceEstimate> solve = new MinimumNorm(kind).Prepare(first);
        foreach (Point<Head> point in scene.Points.Where((_, index) => index % 9 == 0))
        {
            TrueDipole truth = new(point, new(random.Gaussian(), random.Gaussian(), random.Gaussian()), _ => 1);
            Assert.Equal(point, solve(first.WithData(scene.Signals(1, truth))).Sources[0].Position);
        }
    }

    [Fact]
    public void MinimumNormIsTheRidgeRegressionOfTheData()
    {
        InverseProblem problem = Eeg.Over(Eeg.Field.Sources.Where(point => (point - Deep.Position).Norm < 0.04))
            .Noisy(Deep);
        Matrix gain = problem.Gain,
            ridge = gain.SumOfSquares() / gain.Rows / 25 * Matrix.Identity(gain.Columns);
        Matrix expected = LuFactors.Factor(gain.TransposeTimes(gain) + ridge).Solve(gain.TransposeTimes(problem.Data));
        Close.Equal(
            SourceGain.ForProblem(problem).Lengths(expected),
            new MinimumNorm(MinimumNormKind.Mne, new() { Snr = 5, Depth = 0 }).Solve(problem).Values!,
            1e-8
        );
    }

    [Fact]
    public void DepthWeightingFavoursDeepSources()
    {
        double Radius(double depth) =>
            new MinimumNorm(MinimumNormKind.Mne, new() { Depth = depth })
                .Solve(Scene.Meg.Clean(Deep))
                .Sources[0]
                .Position.DistanceTo(Phantoms.Scalp.Center)
                .Millimeters;
        Assert.True(Radius(1) < Radius(0) - 20);
    }

    [Fact]
    public void DspmOfNoiseHasUnitPowerAtEveryPoint() =>
        Assert.All(
            new MinimumNorm(MinimumNormKind.Dspm).Solve(Eeg.Problem(new Matrix(64, 1500), noiseSeed: 1)).Map!,
            value => Assert.InRange(value, 0.93, 1.07)
        );

    [Fact]
    public void LoretaSolvesThePapersNormalEquations()
    {
        InverseProblem problem = Eeg.Over(Eeg.Field.Sources.Where(point => (point - Deep.Position).Norm < 0.04))
            .Noisy(Deep);
        (Matrix gain, IReadOnlyList<Point<Head>> points) = (problem.Gain, problem.Sources.Points);
        Matrix penalty = Matrix.From(gain.Columns, gain.Columns, (a, b) => Math.Sqrt(
                gain.ColumnRange(b / 3 * 3, 3).SumOfSquares()
            )
            * (
                a == b ? 6
                : a % 3 == b % 3 && (points[a / 3] - points[b / 3]).Norm < 0.016 ? -1
                : 0
            ));
        double lambda = (gain * LuFactors.Factor(penalty).Inverse()).SumOfSquares() / gain.Rows / 9;
        Matrix expected = LuFactors
            .Factor(gain.TransposeTimes(gain) + (lambda * penalty.TransposeTimes(penalty)))
            .Solve(gain.TransposeTimes(problem.Data));
        Close.Equal(SourceGain.ForProblem(problem).Lengths(expected), new Loreta().Solve(problem).Values!, 1e-3);
    }

    [Theory]
    [InlineData(Regularization.Measured, 1.02)]
    [InlineData(Regularization.Reml, 1.15)]
    [InlineData(Regularization.Gcv, 1.6)]
    public void TheChosenRegularizationFollowsTheTrueSnr(Regularization rule, double tolerance)
    {
        foreach (double snr in new[] { 3.0, 10 })
        {
            Matrix signals = Eeg.Field.Gain * new SeededRandom(2).Gaussian(Eeg.Field.Gain.Columns, 100);
            double scale = snr * Math.Sqrt(63 * 100 / Eeg.Problem(signals).Data.SumOfSquares());
            var log = new RunLog();
            SourceEstimate estimate = new MinimumNorm(
                MinimumNormKind.Mne,
                new()
                {
                    Regularization = rule,
                    Depth = 0,
                    Snr = 1000,
                }
            ).Solve(Eeg.Problem(scale * signals, noiseSeed: 3), log);
            Assert.InRange(estimate.Details["snr"], snr / tolerance, snr * tolerance);
            Assert.Empty(log.Warnings);
        }
    }

    [Fact]
    public void NoSnrIsMeasuredInDataWeakerThanTheNoiseOrWithoutANoiseLevel()
    {
        var loreta = new Loreta(new() { Regularization = Regularization.Measured });
        var log = new RunLog();
        InverseProblem faint = Eeg.Problem(1e-3 * Eeg.Signals(5, Deep));
        Close.Equal(3, loreta.Solve(faint, log).Details["snr"], 1e-12);
        Assert.Contains("--snr 3", Assert.Single(log.Warnings));

        InverseProblem assumed = faint.WithWhitener(faint.Whitener with { IsAssumedWhite = true });
        Assert.Contains("--snr", Assert.Throws<InputException>(() => loreta.Solve(assumed)).Message);
    }

    [Fact]
    public void TheLCurveBendsWhereTheMisfitReachesTheNoise()
    {
        InverseProblem problem = Eeg.Noisy(Deep).Slice(6, 1);
        var log = new RunLog();
        SourceEstimate estimate = new MinimumNorm(
            MinimumNormKind.Mne,
            new() { Regularization = Regularization.LCurve }
        ).Solve(problem, log);
        Assert.Empty(log.Warnings);
        Assert.InRange(
            (1 - estimate.Sources[0].GoodnessOfFit) * problem.Data.SumOfSquares() / problem.Data.Rows,
            0.2,
            2
        );
    }

    [Fact]
    public void ARuleWithoutAnOptimumSaysSoAndUsesTheSnr()
    {
        var log = new RunLog();
        Close.Equal(
            3,
            new MinimumNorm(MinimumNormKind.Mne, new() { Regularization = Regularization.Reml })
                .Solve(Eeg.Clean(Deep), log)
                .Details["snr"],
            1e-12
        );
        Assert.Contains("no optimum", Assert.Single(log.Warnings));
    }
}
