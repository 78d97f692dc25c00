using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Dipoles;
using Foci.Numerics;
using Foci.Tests.Forward;

namespace Foci.Tests.Inverse.Methods;

public class DipoleTests
{
    private static readonly TrueDipole Left = new(Scene.At(-47, 11, 33), new(10, 40, 5), Scene.Early);
    private static readonly TrueDipole Right = new(Scene.At(52, -9, 28), new(-5, 30, 25), Scene.Late);
    private static readonly TrueDipole Front = new(Scene.At(4, 48, 41), new(30, 0, -3), Scene.Wave);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ADipoleBetweenGridPointsIsFoundExactly(bool meg)
    {
        var random = new SeededRandom(3);
        foreach (Point<Head> position in Phantoms.Sources(0.5, 4).Concat(Phantoms.Sources(0.9, 5)))
        {
            Vec3 tangential =
                30
                * (position - Phantoms.Scalp.Center)
                    .Cross(new(random.Gaussian(), random.Gaussian(), random.Gaussian()))
                    .Unit;
            var truth = new TrueDipole(position, tangential, Scene.Early);
            var log = new RunLog();
            EstimatedSource found = Assert.Single(
                new DipoleFit().Solve((meg ? Scene.Meg : Scene.Eeg).Clean(truth), log).Sources
            );
            Assert.InRange(found.Position.DistanceTo(position).Millimeters, 0, 0.05);
            Assert.InRange(((1e9 * found.PeakMoment) - tangential).Norm, 0, 0.1);
            Assert.Equal(6, found.PeakSample);
            Assert.Empty(log.Warnings);
        }
    }

    [Fact]
    public void OnlyARotatingDipoleFollowsATurningMoment()
    {
        InverseProblem problem = Scene.Eeg.Clean(Left, Left with { Moment = new(20, -5, 0), Course = Scene.Late });
        EstimatedSource rotating = new DipoleFit().Solve(problem).Sources[0],
            steady = new DipoleFit(new() { DipoleModel = DipoleModel.Fixed }).Solve(problem).Sources[0];
        Assert.InRange(rotating.GoodnessOfFit, 0.99999, 1);
        Assert.Equal(1, ThinSvd.Decompose(steady.Moments).Rank(1e-6));

        // No single topography explains more than the first singular vector, and here that one is a dipole's.
        Close.Equal(
            Math.Pow(ThinSvd.Decompose(problem.Data).Values[0], 2) / problem.Data.SumOfSquares(),
            steady.GoodnessOfFit,
            1e-5
        );
    }

    [Fact]
    public void AMovingDipoleFollowsItsPath()
    {
        TrueDipole[] path =
        [
            .. Enumerable
                .Range(0, 6)
                .Select(step => new TrueDipole(Scene.At(-40 + (7 * step), 10, 40), new(0, 30, 10), sample =>
                    sample == step ? 1 : 0
                )),
        ];
        var moving = (MovingDipole)
            new DipoleFit(new() { DipoleModel = DipoleModel.Moving }).Solve(
                Scene.Eeg.Problem(Scene.Eeg.Signals(7, path))
            );
        Assert.All(path.Zip(moving.Track), pair =>
            Assert.InRange(pair.First.Position.DistanceTo(pair.Second.Position).Millimeters, 0, 0.05)
        );
        Assert.Equal(0, moving.Track[6].PeakMoment.Norm);
        Assert.Equal(moving.Track[moving.Sources[0].PeakSample].Position, moving.Sources[0].Position);
    }

    [Fact]
    public void AnElectrodePopEndsAtTheBestPlaceOnTheBoundaryAndIsFlagged()
    {
        InverseProblem problem = Scene.Eeg.Problem(
            Matrix.From(64, 1, (channel, _) => channel == 20 ? 1e-4 : 0),
            noiseSeed: 1
        );
        var log = new RunLog();
        SourceEstimate estimate = new DipoleFit().Solve(problem, log);
        Point<Head> found = estimate.Sources[0].Position,
            center = Phantoms.Scalp.Center;
        Assert.True(Scene.Eeg.Field.Model.Allows(found));
        Assert.Equal(1, estimate.Details["on_boundary"]);
        Assert.Contains("boundary", Assert.Single(log.Warnings));
        Assert.All(Phantoms.Cap(12), direction =>
        {
            Point<Head> beside = center + ((found - center).Norm * (found + (0.002 * direction) - center).Unit);
            Assert.True(problem.FitMoments([beside])[0].GoodnessOfFit < estimate.Sources[0].GoodnessOfFit + 1e-5);
        });
    }

    [Theory]
    [InlineData(DipoleSearch.Multistart, DipoleModel.Rotating)]
    [InlineData(DipoleSearch.Annealing, DipoleModel.Rotating)]
    [InlineData(DipoleSearch.Scan, DipoleModel.Rotating)]
    [InlineData(DipoleSearch.Multistart, DipoleModel.Fixed)]
    public void ThreeDipolesAreFoundFromEveryStart(DipoleSearch search, DipoleModel model)
    {
        var log = new RunLog();
        SourceEstimate estimate = new MultiDipoleFit(new() { Search = search, DipoleModel = model }).Solve(
            Scene.Eeg.Clean(Left, Right, Front),
            log
        );
        Assert.InRange(Scene.Error(estimate, Left, Right, Front), 0, 0.2);
        Assert.Empty(log.Warnings);
    }

    [Fact]
    public void ADipoleTooManyDrawsAWarning()
    {
        var log = new RunLog();
        SourceEstimate estimate = new MultiDipoleFit().Solve(Scene.Eeg.Noisy(Left, Right), log);
        Assert.Contains(log.Warnings, warning => warning.Contains("--max-sources", StringComparison.Ordinal));
        Assert.InRange(Scene.Error(estimate, Left, Right), 0, 5);
    }

    [Theory]
    [InlineData("variance_criterion")]
    [InlineData("energy_criterion")]
    [InlineData("separation_criterion")]
    public void WeightOnACriterionLowersItAtThePriceOfResidual(string criterion)
    {
        TrueDipole opposed = new(Scene.At(-25, 20, 40), -0.8 * Left.Moment, sample =>
            Scene.Early(sample) + (0.4 * Scene.Late(sample))
        );
        InverseProblem problem = Scene.Eeg.Noisy(Left, opposed).Slice(2, 9);
        DipoleCriteria weights = criterion[0] switch
        {
            'v' => new() { Variance = 5 },
            'e' => new() { Energy = 1 },
            _ => new() { Separation = 1 },
        };
        var plain = new MultiDipoleFit(new() { MaxSources = 2 }).Solve(problem).Details;
        var weighted = new MultiDipoleFit(new() { MaxSources = 2, Criteria = weights }).Solve(problem).Details;
        Assert.True(weighted[criterion] < 0.95 * plain[criterion], $"{weighted[criterion]} against {plain[criterion]}");
        Assert.True(weighted["residual_variance"] > plain["residual_variance"]);
    }
}
