using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Scan;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using Foci.Simulation;
using MathNet.Numerics.Distributions;

namespace Foci.Tests.Inverse.Scan;

public class DipoleScanTests
{
    private static readonly PlacedHead Head = SensorPlacement.OnSphere(SensorArrays.Eeg(43));
    private static readonly LeadField Field = LeadField.Compute(
        ForwardModel.Create(Head),
        SourceSpace.Grid(Head, Length.FromMillimeters(20))
    );
    private static readonly Point<Head>[] Central =
    [
        .. new[] { -0.045, 0.045 }.Select(x =>
            Field.Sources.Points.MinBy(point => (point - (Head.Sphere.Center + new Vec3(x, 0, 0.05))).Norm)
        ),
    ];
    private static readonly ScanOptions Paper = new() { Thresholds = Thresholds.Paper };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ThePapersIdealizedPairPeaksInTheTwoSourceMapAndTheThreeSourceMapIsBlank(bool preselect)
    {
        DipoleMaps maps = new DipoleScan(Paper with { Preselect = preselect }).Solve(Problem(Central, 10, 1000, 1));
        Assert.Equal(
            Central.ToHashSet(),
            maps.Orders[1].Peaks.Take(2).Select(point => Field.Sources.Points[point]).ToHashSet()
        );
        Assert.Equal(Central.ToHashSet(), maps.Sources.Select(source => source.Position).ToHashSet());
        Assert.All(maps.Orders[2].Scores, score => Assert.Equal(0, score));
        long n = Field.Sources.Points.Count;
        Assert.Equal(!preselect, maps.Combinations == n + (n * (n - 1) / 2) + (n * (n - 1) * (n - 2) / 6));
    }

    [Fact]
    public void TheFittedDistributionRecoversKnownDegreesOfFreedomAndItsFarTail()
    {
        var random = new SeededRandom(4);
        FDistribution fitted = HistogramFit.Closest(
            [.. Enumerable.Range(0, 20_000).Select(_ => FisherSnedecor.Sample(random, 12, 30)).Order()],
            new(120, 1500)
        );
        Close.Equal(12, fitted.Numerator, 0.15);
        Close.Equal(30, fitted.Denominator, 0.3);

        // With a numerator of 2 the tail is (1 + 2f/d)^(−d/2).
        Close.Equal(20 * (Math.Pow(1e-18, -1.0 / 20) - 1), new FDistribution(2, 40).Exceeded(1e-18), 1e-6);
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(12_000)]
    public void CalibratedThresholdsCountNoneOneAndTwoSourcesOffTheGrid(int backgroundSamples)
    {
        Point<Head>[] truth = [.. Central.Select(point => point + new Vec3(0.006, -0.007, -0.005))];
        foreach (int count in new[] { 0, 1, 2 })
        {
            var log = new RunLog();
            DipoleMaps maps = new DipoleScan().Solve(Problem(truth[..count], 30, backgroundSamples, count), log);
            Assert.Equal(count, maps.Sources.Count);
            Assert.Equal(count + 1, maps.Orders.Count);
            Assert.All(truth[..count], center =>
                Assert.Contains(maps.Sources, source =>
                    source.Position.DistanceTo(center).Millimeters < 4 && source.Confidence!.Contains(center)
                )
            );
            Assert.All(maps.Orders, map => Assert.Equal(map.Order <= count, map.Peaks.Count > 0));
            Assert.Equal(
                backgroundSamples == 1000,
                log.Warnings.Any(warning => warning.Contains("too little background", StringComparison.Ordinal))
            );
        }
    }

    [Fact]
    public void TheThreadCountChangesNothing()
    {
        (Point<Head>, double, double) On(int threads)
        {
            using var workers = Workers.Use(threads);
            DipoleMaps maps = new DipoleScan(new() { MaxSources = 1 }).Solve(Problem(Central[..1], 10, 12_000, 5));
            return (maps.Sources[0].Position, maps.Sources[0].Confidence!.VolumeCm3, maps.Map!.Sum());
        }

        Assert.Equal(On(1), On(3));
    }

    [Fact]
    public void NoOrderIsOfferedThatLeavesTooFewDegreesOfFreedom()
    {
        PlacedHead sparse = Head with
        {
            Sensors = new([.. Head.Sensors.Channels.Select((channel, index) => channel with { IsBad = index >= 9 })]),
        };
        var random = new SeededRandom(6);
        var problem = InverseProblem.Prepare(
            new Average(sparse.Sensors, random.Gaussian(43, 10), 200),
            Background.Of(random.Gaussian(43, 1000), 200),
            LeadField.Compute(ForwardModel.Create(sparse), Field.Sources)
        );
        var log = new RunLog();
        Assert.Single(new DipoleScan(Paper).Solve(problem, log).Orders);
        Assert.Contains(log.Warnings, warning => warning.Contains("no more than 1 source", StringComparison.Ordinal));
    }

    [Fact]
    public void EvenWithoutNoiseARegionAllowsForTheErrorThatNoMisfitShows()
    {
        Point<Head> place = Head.Sphere.Center + new Vec3(0.04, 0, 0.02);
        InverseProblem problem = Problem([place], snr: 1000, backgroundSamples: 20_000, seed: 8);
        EstimatedSource source = new DipoleScan(new() { MaxSources = 1 }).Solve(problem).Sources[0];

        var error = new Foci.Inverse.Calibration.ModelError(Field.Model, problem.Whitener);
        var random = new SeededRandom(9);
        int held = Enumerable
            .Range(0, 400)
            .Count(_ => source.Confidence!.Contains(place + error.HiddenShift(place, random)));
        Assert.InRange(held, 360, 400);
    }

    /// <summary>Synchronous radial dipoles in noise from the whole grid, with a little of the sensors' own.</summary>
    private static InverseProblem Problem(Point<Head>[] sources, double snr, int backgroundSamples, int seed)
    {
        var random = new SeededRandom(seed);
        Matrix mixing = SymmetricEigen
            .Decompose(Field.Gain.TimesTranspose(Field.Gain))
            .Apply(value => Math.Sqrt(Math.Max(value, 0) + (1e-4 * Field.Gain.SumOfSquares())));
        Matrix data = mixing * random.Gaussian(43, 40);
        if (sources.Length > 0)
        {
            Matrix signal =
                Field.Model.Gain(sources)
                * Matrix.From(3 * sources.Length, 40, (row, sample) =>
                    (sources[row / 3] - Head.Sphere.Center).Unit[row % 3] * Math.Sin(Math.PI * sample / 40)
                );
            data += Math.Sqrt(snr * data.SumOfSquares() / signal.SumOfSquares()) * signal;
        }

        return InverseProblem.Prepare(
            new Average(Head.Sensors, data, 200),
            Background.Of(mixing * random.Gaussian(43, backgroundSamples), 200),
            Field
        );
    }
}
