using CsCheck;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Discharges;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Simulation;
using Foci.Workflows;
using static Foci.Tests.Inverse.Discharges.SickPatient;

namespace Foci.Tests.Inverse.Discharges;

/// <summary>What must not change an answer, and what must change it in a known way.</summary>
public class DischargeLawTests
{
    private static readonly AnalysisOptions One = Marked with { MaxSources = 1 };
    private static readonly Lazy<Recording> Patient = new(() => Record(Firing(LeftTemporal)));
    private static readonly Lazy<Focus> Usual = new(() => Analysis.Analyze(Patient.Value, One).Foci[0]);

    [Fact]
    public void ScaleAndPolarityChangeNothing() =>
        Gen.Select(Gen.Int[-6, 6], Gen.Bool, (power, isInverted) => (isInverted ? -1 : 1) * Math.Pow(10, power))
            .Hold(3, factor => AssertUsual(Patient.Value.With(data => factor * data)));

    [Fact]
    public void TheReferenceChangesNothing() =>
        Gen.Select(Gen.Int[0, 18], Gen.Int[1, 18])
            .Hold(3, linked =>
            {
                double Reference(Matrix data, int sample) =>
                    (data[linked.Item1, sample] + data[(linked.Item1 + linked.Item2) % 19, sample]) / 2;
                AssertUsual(
                    Patient.Value.With(data =>
                        Matrix.From(data.Rows, data.Columns, (row, sample) =>
                            data[row, sample] - (0.9 * Reference(data, sample))
                        )
                    )
                );
            });

    [Fact]
    public void TheOrderOfChannelsChangesNothing() =>
        Gen.Shuffle(Enumerable.Range(0, 19).ToArray())
            .Hold(3, order =>
            {
                var sensors = new SensorArray([.. order.Select(row => SensorArrays.TenTwenty.Channels[row])]);
                AssertUsual(Patient.Value.With(data => data.SelectRows(order), sensors));
            });

    /// <summary>On a sphere, which is its own mirror image as no brain is.</summary>
    [Fact]
    public void MirroringTheHeadMirrorsTheAnswer()
    {
        AnalysisOptions onSphere = One with
        {
            Head = new() { Head = "sphere", Grid = Length.FromMillimeters(15) },
        };
        Vec3[] places = [.. TrueHead.Sensors.Channels.Select(channel => channel.Electrode!.Position!.Value.Offset)];
        int[] mirrors =
        [
            .. places.Select(place =>
                Array.IndexOf(places, places.MinBy(other => (other - (place with { X = -place.X })).Norm))
            ),
        ];
        Gen.Select(Gen.Int[35, 60], Gen.Int[-70, 30], Gen.Int[0, 50])
            .Hold(3, mni =>
            {
                Recording recording = Record(Firing(PatchAt(mni.Item1, mni.Item2, mni.Item3)));
                Focus focus = Analysis.Analyze(recording, onSphere).Foci[0];
                Focus mirrored = Analysis.Analyze(recording.With(data => data.SelectRows(mirrors)), onSphere).Foci[0];
                Vec3 place = focus.Sources[0].Position.Millimeters;
                Assert.Equal((Side.Right, Side.Left), (focus.Side, mirrored.Side));
                Assert.InRange((mirrored.Sources[0].Position.Millimeters - (place with { X = -place.X })).Norm, 0, 1);
            });
    }

    [Fact]
    public void TheThreadCountChangesNothing()
    {
        using IDisposable threads = Workers.Use(3);
        Assert.Equal(Usual.Value.Lobes, Analysis.Analyze(Patient.Value, One).Foci[0].Lobes);
    }

    [Fact]
    public void AMapsScoreIsThatOfTheWholeGaussian() =>
        Gen.Int[0, 1000]
            .Hold(10, seed =>
            {
                var random = new SeededRandom(seed);
                Matrix map = 3 * random.Gaussian(9, 1);
                Matrix patterns = random.Gaussian(3, 9);
                double[] weights = [1, 0.5, 0.2];
                Misfit misfit = new FieldScorer(new(Matrix.Identity(9), map.Data), []).Score(patterns.Data, weights);

                Matrix weighted = Matrix.From(3, 9, (row, column) => weights[row] * patterns[row, column]);
                Matrix covariance =
                    Matrix.Identity(9)
                    + (map.SumOfSquares() / weighted.SumOfSquares() * weighted.TransposeTimes(weighted));
                var factor = CholeskyFactor.Factor(covariance);
                Close.Equal(factor.Whiten(map).SumOfSquares(), misfit.Residual, 1e-9);
                Close.Equal(factor.LogDeterminant, misfit.Complexity, 1e-9);
            });

    private static void AssertUsual(Recording recording)
    {
        Focus focus = Assert.Single(Analysis.Analyze(recording, One).Foci);
        EstimatedSource usual = Usual.Value.Sources[0];
        Assert.InRange(focus.Sources[0].Position.DistanceTo(usual.Position).Millimeters, 0, 0.5);
        Close.Equal(usual.Confidence!.VolumeCm3, focus.Sources[0].Confidence!.VolumeCm3, 0.05);
        Close.Equal(Usual.Value.Lobes[0].Probability, focus.Lobes[0].Probability, 0.01);
    }
}
