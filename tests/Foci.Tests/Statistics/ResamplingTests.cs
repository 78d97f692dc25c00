using System.Text.Json;
using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Dipoles;
using Foci.Inverse.Scanning;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Simulation;
using Foci.Statistics;

namespace Foci.Tests.Statistics;

public class ResamplingTests
{
    private const int Channels = 32,
        Before = 3,
        Side = 41;

    private static readonly Lazy<LeadField> Shell = new(() =>
    {
        PlacedHead head = SensorPlacement.OnSphere(SensorArrays.Eeg(Channels));
        Mesh<Head> unit = Icosphere.Of(new Sphere<Head>(default, new(1)), 2);
        var space = new SourceSpace(
            [.. unit.Vertices.Select(vertex => head.Sphere.Center + (0.06 * vertex.Offset))],
            new(0.018)
        )
        {
            Triangles = unit.Triangles,
            Orientations = [.. unit.Vertices.Select(vertex => vertex.Offset)],
        };
        return LeadField.Compute(ForwardModel.Create(head), space);
    });

    private static int Top =>
        Enumerable
            .Range(0, Shell.Value.Sources.Points.Count)
            .MaxBy(point => Shell.Value.Sources.Points[point].Offset.Z);

    [Fact]
    public void MapTestsKeepTheirFamilyWiseErrorAndUseIt()
    {
        const int Runs = 400;
        var random = new SeededRandom(1);
        InverseProblem problem = Problem(Trials(12, 0, random));
        var options = new StatisticsOptions { Resamples = 39, Alpha = 0.1 };
        (PermutationTest permutation, RandomFieldTest field) = (new(problem, options), new(problem, options));
        SignificanceMap[][] maps = Workers.Map(Runs, run =>
        {
            Matrix[] trials = Trials(12, 0, random.Fork(run));
            PermutationResult result = permutation.Run(trials);
            return (SignificanceMap[])[result.Space, result.SpaceAndTime, field.Run(trials)];
        });

        // 40 are expected, with a standard deviation of 6. The random-field threshold may be cautious.
        int[] alarms = [.. Enumerable.Range(0, 3).Select(test => maps.Count(run => run[test].SignificantCount > 0))];
        Assert.All(alarms[..2], count => Assert.InRange(count, 22, 58));
        Assert.InRange(alarms[2], 8, 58);
        Assert.All(maps.SelectMany(run => run), map =>
            Assert.Equal(map.PValue <= 0.1 + 1e-9, map.SignificantCount > 0)
        );
    }

    [Fact]
    public void MapTestsFindASourceWhereItIsOnAnyNumberOfThreads()
    {
        InverseProblem problem = Problem(Trials(30, 1, new(2)));
        var test = new PermutationTest(problem, new() { Resamples = 199 });
        PermutationResult result = test.Run();
        Assert.All((SignificanceMap[])[result.Space, result.SpaceAndTime, new RandomFieldTest(problem).Run()], map =>
        {
            Assert.True(map.Significant[Top] > 0);
            Assert.InRange(map.SignificantCount, 1, map.Values.Count / 2);
        });
        using (Workers.Use(1))
        {
            Assert.Equal(result.SpaceAndTime.Threshold, test.Run().SpaceAndTime.Threshold);
        }
    }

    [Fact]
    public void SmoothingHasItsWidthAndTheFieldItsResels()
    {
        // On a plane, white noise smoothed to a width w has a Lipschitz-Killing area of 4 ln 2 · area / w² (Worsley 1996).
        const double Width = 0.006,
            Step = 0.001;
        Point<Head>[] points =
        [
            .. Enumerable
                .Range(0, Side * Side)
                .Select(index => new Point<Head>(
                    Step * ((index % Side) + (0.5 * (index / Side))),
                    Step * Math.Sqrt(0.75) * (index / Side),
                    0
                )),
        ];
        Triangle[] Cells(int margin) =>
            [
                .. Enumerable
                    .Range(0, Side * Side)
                    .Where(at =>
                        Math.Min(at % Side, at / Side) >= margin && Math.Max(at % Side, at / Side) < Side - 1 - margin
                    )
                    .SelectMany(at => (Triangle[])[new(at, at + 1, at + Side), new(at + 1, at + Side + 1, at + Side)]),
            ];
        Matrix field = SmoothedKernel.Smooth(
            new SeededRandom(3).Gaussian(points.Length, 150),
            new(points, new(Step)) { Triangles = Cells(0) },
            new(Width)
        );
        var rows = new SourceGain(field, 1);
        Matrix residuals = rows.ScaleEach([.. rows.Powers(field).Select(power => 1 / Math.Sqrt(power))], field);

        var inner = StudentField.FromResiduals(residuals, Cells(8), 149);
        double perMeter = Math.Sqrt(4 * Math.Log(2)) / Width,
            side = Step * (Side - 17);
        Close.Equal(perMeter * perMeter * side * side * Math.Sqrt(0.75), inner.Area, 0.1);
        Close.Equal(perMeter * 2 * side, inner.HalfBoundary, 0.1);
    }

    [Fact]
    public void WithManyTrialsTheThresholdIsThatOfAGaussianField()
    {
        double z = new StudentField(int.MaxValue, 1_000_000, 0, 0, 500).Threshold(0.05);
        Close.Equal(0.05, 2 * 500 * z * Math.Exp(-z * z / 2) / Math.Pow(2 * Math.PI, 1.5), 1e-3);
    }

    [Fact]
    public void TheBootstrapsSpreadIsThatOfRepeatedExperiments()
    {
        var random = new SeededRandom(4);
        Point<Head> truth = Shell.Value.Sources.Points[Top];
        InverseProblem[] experiments =
        [
            .. Enumerable.Range(0, 40).Select(run => Problem(Trials(30, 1, random.Fork(run)))),
        ];
        Point<Head>[] estimates = Workers.Map(experiments.Length, run =>
            new DipoleFit().Solve(experiments[run]).Sources[0].Position
        );
        BootstrapCluster[] clusters = Workers.Map(5, run =>
            DipoleBootstrap.Run(experiments[run], [estimates[run]], options: new() { Resamples = 60 })[0]
        );
        Close.Equal(
            Math.Sqrt(estimates.Average(place => Math.Pow((place - truth).Norm, 2))),
            Math.Sqrt(clusters.Average(cluster => cluster.Axes.Sum(axis => axis.Dot(axis)))),
            0.3
        );
        Assert.InRange(clusters.Count(cluster => cluster.Region!.Contains(truth)), 4, 5);
        Assert.Contains(
            "8 or more",
            Assert.Throws<InputException>(() => DipoleBootstrap.Run(Problem(Trials(3, 1, random)), [truth])).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void FrocCountsBlobsAndInactivePoints()
    {
        FrocCurve curve = Froc.Curve([
            new(
                [9, 1, 5, 0, 3],
                [
                    [0, 1],
                    [4],
                ]
            ),
            new([4, 2], []),
        ]);
        Assert.Equal([(0, 0), (0, 0.5), (0.5, 1), (1.0, 1.0)], curve.Points);
        Assert.Equal((0.75, 0.5, 0.5), (curve.Area(), curve.Area(0.5), curve.TrueFractionAt(0.49)));
        Assert.InRange(
            Froc.Of(new Music(new() { SignalRank = 2 }), Problem(Trials(30, 1, new(5))), new() { Resamples = 21 })
                .Area(0.05),
            0.9,
            1
        );
    }

    [FactNeeding(Need.Shared)]
    public void TheP300IsSignificantFromTheCommandLine()
    {
        using var folder = new TempFolder();
        Programs
            .Foci(
                "localize",
                Shared.Data("eeg-attention/eeglab_data.set"),
                "--marks",
                "square",
                "--window",
                "300:450",
                "--band",
                "0.5:30",
                "--method",
                "dipole",
                "--model",
                "sphere",
                "--grid",
                "15",
                "--statistics",
                "permutation,random-field",
                "--statistics",
                "bootstrap",
                "--resamples",
                "99",
                "--out",
                folder["p300"]
            )
            .Succeeded();
        JsonElement[] statistics =
        [
            .. JsonElement
                .Parse(File.ReadAllText(folder["p300/result.json"]))
                .GetProperty("foci")[0]
                .GetProperty("statistics")
                .EnumerateArray(),
        ];
        Assert.Equal(4, statistics.Length);
        Assert.All(statistics[..3], statistic =>
        {
            Assert.InRange(statistic.GetProperty("figures").GetProperty("p_value").GetDouble(), 0, 0.01);
            Assert.True(File.Exists(folder[$"p300/{statistic.GetProperty("map").GetString()}"]));
        });
        Assert.Contains(
            "Bootstrap of source 1",
            File.ReadAllText(folder["p300/report.html"]),
            StringComparison.Ordinal
        );
    }

    /// <summary>Unit noise, and after the event a radial source under the vertex with this root mean square over the channels.</summary>
    private static Matrix[] Trials(int count, double amplitude, SeededRandom random)
    {
        var pattern = new Matrix(
            Channels,
            1,
            SimulatedSource
                .Dipole(Shell.Value.Sources.Points[Top], Shell.Value.Sources.Orientations![Top])
                .Pattern(Shell.Value.Model)
        );
        Matrix response =
            amplitude
            * Math.Sqrt(Channels / pattern.SumOfSquares())
            * pattern
            * Matrix.From(1, 2 * Before, (_, sample) => sample < Before ? 0 : 1);
        return [.. Enumerable.Range(0, count).Select(_ => response + random.Gaussian(Channels, 2 * Before))];
    }

    private static InverseProblem Problem(Matrix[] trials)
    {
        SensorArray sensors = Shell.Value.Model.Head.Sensors;
        var average = new Average(
            sensors,
            1.0 / trials.Length * trials.Aggregate((a, b) => a + b),
            1,
            -Before,
            trials.Length
        )
        {
            Trials = trials,
        };
        return InverseProblem.Prepare(
            average,
            new NoiseCovariance([.. sensors.Channels.Select(channel => channel.Label)], Matrix.Identity(Channels)),
            Shell.Value,
            new(0, Before - 1)
        );
    }
}
