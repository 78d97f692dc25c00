using Foci.Formats.Numpy;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Scan;
using Foci.Inverse.Scanning;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Tests.Forward;

namespace Foci.Tests.Inverse.Methods;

public class ScanningTests
{
    private static readonly Scene Eeg = Scene.Eeg;
    private static readonly TrueDipole Left = new(Eeg.Near(-55, 10, 30), new(10, 40, 5), Scene.Early);
    private static readonly TrueDipole Right = new(Eeg.Near(55, -10, 30), new(-5, -30, 25), Scene.Late);
    private static readonly TrueDipole Twin = Right with { Course = Scene.Early };

    [Fact]
    public void MusicIsOneAtIndependentSourcesAndBelowElsewhere()
    {
        SourceEstimate estimate = new Music().Solve(Eeg.Clean(Left, Right));
        Assert.Equal(2, estimate.Sources.Count);
        Assert.Equal(0, Scene.Error(estimate, Left, Right));
        Assert.Equal(2, estimate.Map!.Count(correlation => correlation > 0.99999));
    }

    [Fact]
    public void MusicMissesASynchronousPairThatTheScanAndPairedRapMusicFind()
    {
        InverseProblem problem = Eeg.Noisy(Left, Twin);
        Assert.InRange(Scene.Error(new Music().Solve(problem), Left, Twin), 20, 200);
        Assert.Equal(
            new[] { Eeg.IndexNear(Left.Position), Eeg.IndexNear(Twin.Position) }.Order(),
            DipoleScan.BestSet(problem, 2).Order()
        );
        SourceEstimate paired = new RapMusic().Solve(problem);
        Assert.Equal(1, paired.Details["pairs"]);
        Assert.InRange(Scene.Error(paired, Left, Twin), 0, 3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RapMusicLeavesTheGridAndDoesNotOvercountInTooLargeASubspace(bool meg)
    {
        TrueDipole[] truth =
        [
            Left with
            {
                Position = Scene.At(-47, 11, 33),
            },
            Right with
            {
                Position = Scene.At(52, -9, 28),
            },
        ];
        SourceEstimate estimate = new RapMusic(new() { SignalRank = 6, MaxSources = 6 }).Solve(
            (meg ? Scene.Meg : Eeg).Noisy(truth)
        );
        Assert.Equal(2, estimate.Sources.Count);
        Assert.InRange(Scene.Error(estimate, truth), 0, 3);
    }

    [Fact]
    public void LcmvHasUnitGainAndTheLeastVarianceOfSuchFilters()
    {
        InverseProblem problem = Events(Eeg, Left, Right);
        Matrix covariance = problem.Data.TimesTranspose(problem.Data) + Matrix.Identity(problem.Data.Rows);
        Matrix filters = new Lcmv(new() { Loading = 0 }).Filters(problem, covariance).Filters;
        for (int point = 0; point < Eeg.Points.Count; point += 17)
        {
            Matrix own = filters.RowRange(3 * point, 3),
                gain = problem.Gain.ColumnRange(3 * point, 3),
                plain = ThinSvd.Decompose(gain).PseudoInverse(1e-9);
            Close.Equal(Matrix.Identity(3), own * gain, 1e-8);
            Assert.True(
                (own * covariance).TimesTranspose(own).Trace() < (plain * covariance).TimesTranspose(plain).Trace()
            );
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void LcmvFindsTwoSourcesFromTheirSingleEvents(bool meg)
    {
        var log = new RunLog();
        Assert.Equal(0, Scene.Error(new Lcmv().Solve(Events(meg ? Scene.Meg : Eeg, Left, Right), log), Left, Right));
        Assert.Empty(log.Warnings);
    }

    [Fact]
    public void LcmvRefusesTooFewSamples() =>
        Assert.Contains(
            "too few samples",
            Assert.Throws<InputException>(() => new Lcmv().Solve(Eeg.Noisy(Left))).Message
        );

    [FactNeeding(Need.Python)]
    public void LcmvAndRapMusicAgreeWithMne()
    {
        static Matrix Rows(IEnumerable<Point<Head>> points) =>
            RowSpace.Stack(
                3,
                points.Select(point => point - Phantoms.Scalp.Center).Select(at => new Matrix(1, 3, [at.X, at.Y, at.Z]))
            );
        InverseProblem problem = Eeg.Problem(
            Eeg.Signals(
                200,
                Left with
                {
                    Course = Scene.Wave,
                },
                Right with
                {
                    Course = sample => Math.Cos(0.4 * sample),
                }
            ),
            noiseSeed: 2
        );
        using var folder = new TempFolder();
        NpyFile.Write(
            folder["electrodes.npy"],
            Rows(Eeg.Sensors.Channels.Select(channel => channel.Electrode!.Position!.Value))
        );
        NpyFile.Write(folder["points.npy"], Rows(Eeg.Points));
        NpyFile.Write(folder["data.npy"], problem.Average.Data);
        Python.Run("scanning.py", folder.Root, "1e-7");

        Matrix filters = new Lcmv().Filters(problem, 1.0 / 200 * problem.Data.TimesTranspose(problem.Data)).Filters;
        Close.Equal(NpyFile.Read(folder["lcmv.npy"]), filters * problem.Data, 0.03);
        Matrix theirs = NpyFile.Read(folder["rap-music.npy"]);
        IReadOnlyList<EstimatedSource> ours = new RapMusic(new() { MaxSources = 2 }) { Refine = false }
            .Solve(problem)
            .Sources;
        Assert.Equal(2, ours.Count);
        Assert.All(ours, source =>
        {
            int row = Enumerable
                .Range(0, 2)
                .Single(row =>
                    (
                        Phantoms.Scalp.Center
                        + new Vec3(theirs[row, 0], theirs[row, 1], theirs[row, 2])
                        - source.Position
                    ).Norm < 1e-6
                );
            Close.Equal(theirs[row, 3], Math.Sqrt(source.Moments.SumOfSquares()), 0.02);
        });
    }

    private static InverseProblem Events(Scene scene, params TrueDipole[] dipoles)
    {
        var random = new SeededRandom(5);
        Matrix signals = scene.Signals(Scene.Samples, dipoles);
        Matrix[] trials =
        [
            .. Enumerable
                .Range(0, 40)
                .Select(_ => signals + (scene.NoiseLevel * random.Gaussian(signals.Rows, signals.Columns))),
        ];
        return scene.Problem(
            new Average(scene.Sensors, 1.0 / 40 * trials.Aggregate((a, b) => a + b), 1000, 0, 40) { Trials = trials }
        );
    }
}
