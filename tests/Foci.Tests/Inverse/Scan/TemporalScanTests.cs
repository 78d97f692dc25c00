using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Scan;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using Foci.Simulation;
using Foci.Workflows;
using MathNet.Numerics.Statistics;

namespace Foci.Tests.Inverse.Scan;

/// <summary>One dipole on the grid, in noise whose covariance in time is known: ρ to the power of the lag.</summary>
public class TemporalScanTests
{
    private const int Channels = 19;
    private const int Samples = 20;
    private const double RateHz = 200;
    private const double Rho = 0.9;

    private static readonly PlacedHead Head = SensorPlacement.OnSphere(SensorArrays.Eeg(Channels));
    private static readonly LeadField Field = LeadField.Compute(
        ForwardModel.Create(Head),
        SourceSpace.Grid(Head, Length.FromMillimeters(30))
    );
    private static readonly Matrix Pattern = Field.Gain.ColumnRange(3 * (Field.Sources.Points.Count - 2), 1);
    private static readonly ScanOptions OneSource = new() { Thresholds = Thresholds.Paper, MaxSources = 1 };

    [Fact]
    public void InWhiteNoiseTheResidualOfTheTrueModelHasTheMomentsOfItsChiSquare()
    {
        const int Runs = 400;
        const int Freedom = (Channels - 1 - 3) * Samples;
        ResidualTest[] tests = Workers.Map(Runs, run =>
            Scan(WithKnownNoise(Signal() + Noise(Samples, 0, run))).Residual!
        );
        double[] sums = [.. tests.Select(test => test.ChiSquare)];
        Assert.All(tests, test => Assert.Equal(Freedom, test.DegreesOfFreedom));
        Close.Equal(Freedom, sums.Mean(), 0.012);
        Close.Equal(2 * Freedom, sums.Variance(), 0.2);
        Assert.InRange(tests.Count(test => test.PValue <= 0.05), 10, 32);
    }

    [Fact]
    public void TheTestRejectsAModelThatLacksASourceAndKnowsATabulatedTail()
    {
        Matrix second = Signal(Field.Gain.ColumnRange(0, 1));
        Assert.InRange(Scan(WithKnownNoise(Signal() + second + Noise(Samples, 0, 1))).Residual!.PValue, 0, 1e-6);
        Close.Equal(0.05, new ResidualTest(124.342, 100).PValue, 1e-4);
    }

    /// <summary>The exact whitener of this noise is its own recursion, e(t) − ρ·e(t − 1).</summary>
    [Fact]
    public void WhiteningFromTheBackgroundGivesTheStatisticsOfTheExactWhitener()
    {
        Matrix data = Signal() + Noise(Samples, Rho, 2);
        OrderMap exact = Scan(WithKnownNoise(data * ExactWhitener()));
        OrderMap estimated = Scan(WithBackground(data), new() { Whiten = true });
        Assert.Equal(exact.BestSet, estimated.BestSet);
        Close.Equal(exact.BestF, estimated.BestF, 0.06);
        Close.Equal(exact.Residual!.ChiSquare, estimated.Residual!.ChiSquare, 0.03);
    }

    [Fact]
    public void OnlyWithWhiteningIsTheBootstrapAsNarrowAsTheTheory()
    {
        InverseProblem problem = WithBackground(Signal() + Noise(Samples, Rho, 3));
        double Widening(TemporalOptions temporal)
        {
            BootstrapNull found = Scan(problem, temporal).Null!;
            FDistribution theory = found.Theoretical;
            var white = new MathNet.Numerics.Distributions.FisherSnedecor(theory.Numerator, theory.Denominator);
            return found.Draws.StandardDeviation() / white.StdDev;
        }

        Assert.InRange(Widening(new()), 2, 4);
        Assert.InRange(Widening(new() { Whiten = true }), 0.93, 1.07);
    }

    /// <summary>Against the normal equations of generalized least squares, with the noise's true covariance.</summary>
    [Theory]
    [InlineData(false, 1e-9)]
    [InlineData(true, 0.01)]
    public void TimeCoursesInABasisAreThoseOfGeneralizedLeastSquares(bool whiten, double tolerance)
    {
        const int Functions = 4;
        InverseProblem problem = WithBackground(Signal() + Noise(Samples, Rho, 4));
        var scan = new DipoleScan(OneSource)
        {
            Temporal = new() { Whiten = whiten, BasisSize = Functions },
        };
        DipoleMaps maps = scan.Solve(problem);

        Matrix basis = Matrix.From(Samples, Functions, (t, k) => Math.Cos(Math.PI * k * (t + 0.5) / Samples));
        Matrix precision = whiten ? ExactWhitener().TimesTranspose(ExactWhitener()) : Matrix.Identity(Samples);
        Matrix gain = problem.Gain.ColumnRange(3 * maps.Orders[0].BestSet[0], 3);
        Matrix free = LuFactors.Factor(gain.TransposeTimes(gain)).Solve(gain.TransposeTimes(problem.Data));
        Matrix inverse = LuFactors.Factor(basis.TransposeTimes(precision * basis)).Inverse();
        Close.Equal((free * precision * basis * inverse).TimesTranspose(basis), maps.Sources[0].Moments, tolerance);
        Matrix ordinary = free * basis * LuFactors.Factor(basis.TransposeTimes(basis)).Inverse();
        double gap = (ordinary.TimesTranspose(basis) - maps.Sources[0].Moments).SumOfSquares() / free.SumOfSquares();
        Assert.Equal(whiten, Math.Sqrt(gap) > 2 * tolerance);
        Assert.Equal((Channels - 1 - 3) * Functions, maps.Orders[0].Residual!.DegreesOfFreedom);
    }

    [Fact]
    public void WhatCannotApplyIsRefusedWithItsRemedy()
    {
        InverseProblem problem = WithKnownNoise(Signal());
        var whitening = new TemporalOptions { Whiten = true };
        static string Refusal(Action act) => Assert.Throws<InputException>(act).Message;

        Assert.Contains("needs background", Refusal(() => Scan(problem, whitening)));
        Assert.Contains("has 20 samples", Refusal(() => Scan(problem, new() { BasisSize = 21 })));
        Assert.Contains("--thresholds paper", Refusal(() => new DipoleScan { Temporal = whitening }.Solve(problem)));
        var analysis = new AnalysisOptions { Method = new() { Temporal = whitening } };
        Assert.Contains("--thresholds paper", Refusal(() => analysis.CreateMethods()));
    }

    private static OrderMap Scan(InverseProblem problem, TemporalOptions? temporal = null) =>
        new DipoleScan(OneSource) { Temporal = temporal ?? new() }
            .Solve(problem)
            .Orders[0];

    private static Matrix Signal(Matrix? pattern = null)
    {
        pattern ??= Pattern;
        Matrix course = Matrix.From(1, Samples, (_, sample) => 30 * Math.Sin(Math.PI * sample / Samples));
        return 1 / Math.Sqrt(pattern.SumOfSquares()) * pattern * course;
    }

    private static Matrix Noise(int samples, double rho, int seed)
    {
        Matrix noise = new SeededRandom(seed).Gaussian(Channels, samples);
        for (int row = 0; row < Channels; row++)
        {
            for (int sample = 1; sample < samples; sample++)
            {
                noise[row, sample] = (rho * noise[row, sample - 1]) + (Math.Sqrt(1 - (rho * rho)) * noise[row, sample]);
            }
        }

        return noise;
    }

    private static Matrix ExactWhitener()
    {
        var whitener = new Matrix(Samples, Samples) { [0, 0] = 1 };
        for (int sample = 1; sample < Samples; sample++)
        {
            whitener[sample, sample] = 1 / Math.Sqrt(1 - (Rho * Rho));
            whitener[sample - 1, sample] = -Rho * whitener[sample, sample];
        }

        return whitener;
    }

    private static InverseProblem WithKnownNoise(Matrix data)
    {
        var white = new NoiseCovariance(
            [.. Head.Sensors.Channels.Select(channel => channel.Label)],
            Matrix.Identity(Channels)
        );
        return InverseProblem.Prepare(new Average(Head.Sensors, data, RateHz), white, Field);
    }

    private static InverseProblem WithBackground(Matrix data) =>
        InverseProblem.Prepare(
            new Average(Head.Sensors, data, RateHz),
            Background.Of(Noise(40_000, Rho, 99), RateHz),
            Field
        );
}
