using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Informed;
using Foci.Inverse.Linear;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Tests.Informed;

/// <summary>EEG and MEG together, from a patch on a bank of the sulcus.</summary>
public class InformedMethodTests
{
    private static readonly Vec3 Center = new(-0.003, 0.012, 0.036);
    private static readonly Lazy<InverseProblem> Given = new(() =>
        Problem(
            SourceSpace.FromPoints([.. Upper(CorticalSheet.Grid(FoldedHead.Head, Length.FromMillimeters(5))).Points])
        )
    );

    /// <summary>Against eq. 16b written out. With more active points than modes, the restricted prior is solved another way.</summary>
    [Theory]
    [InlineData(true, 0.02)]
    [InlineData(false, 0)]
    [InlineData(false, 0.02)]
    [InlineData(false, 0.7)]
    public void TheSolutionIsThatOfThePapersEquations(bool projected, double activeShare)
    {
        InverseProblem problem = Given.Value;
        var sheet = CorticalSheet.Of(FoldedHead.Head, problem.Sources);
        var basis = InformedBasis.FindOrCompute(sheet, Length.FromMillimeters(10), ContentCache.None, null);
        int count = problem.Sources.Points.Count;
        int[] active = [.. Enumerable.Range(10, (int)(activeShare * count))];
        Assert.Equal(activeShare > 0.5, active.Length > basis.Variances.Count);
        Matrix gain = InformedInverse.Oriented(problem, sheet.Sources).Rows;
        Matrix functions = basis.Functions;
        double[] variances =
        [
            .. Enumerable
                .Range(0, count)
                .Select(point => (active.Contains(point) ? 25 : 1) / gain.RowRange(point, 1).SumOfSquares()),
        ];
        Matrix InBasis(int power) =>
            Matrix
                .From(functions.Rows, count, (mode, point) =>
                    functions[mode, point] * Math.Pow(variances[point], power)
                )
                .TimesTranspose(functions);

        Matrix prior = projected ? InBasis(1) : LuFactors.Factor(InBasis(-1)).Inverse();
        Matrix reduced = functions * gain;
        Matrix atSensors = reduced.TransposeTimes(prior * reduced);
        Matrix noise = atSensors.Trace() / atSensors.Rows / 9 * Matrix.Identity(atSensors.Rows);
        Matrix coefficients = prior * reduced * LuFactors.Factor(atSensors + noise).Solve(problem.Data);
        var inverse = new InformedInverse(problem, basis, new() { Informed = new() { ProjectedPrior = projected } });
        Close.Equal(functions.TransposeTimes(coefficients), inverse.Amplitudes([new(problem.Data, active, 4)]), 1e-8);
    }

    [Fact]
    public void WithoutABasisTheStandardizedImagePeaksAtAnySingleDipole()
    {
        SourceGain gain = InformedInverse.Oriented(
            Given.Value,
            CorticalSheet.Of(FoldedHead.Head, Given.Value.Sources).Sources
        );
        var inverse = new InformedInverse(gain, null, new());
        double[] deviations = inverse.Deviations();
        Matrix images = inverse.Amplitudes([new(gain.Rows.Transposed(), [], 0)]);
        Assert.All(Enumerable.Range(0, gain.Count), source =>
            Assert.Equal(
                source,
                Enumerable.Range(0, gain.Count).MaxBy(point => Math.Abs(images[point, source]) / deviations[point])
            )
        );
    }

    [Fact]
    public void APriorInAnyVoxelOrderSharpensTheImage()
    {
        Volume<Mri> prior = Blob(Center);
        (int size, Transform<Voxel, Mri> place) = (prior.Lattice.SizeX, prior.Lattice.VoxelToWorld);
        var turned = prior.Lattice with
        {
            VoxelToWorld = new(place.YAxis, -place.XAxis, place.ZAxis, place.Origin + ((size - 1) * place.XAxis)),
        };
        SourceEstimate plain = Solve(new() { Amplitudes = true }),
            strong = Solve(new() { Prior = prior, PriorWeight = 4 });
        SourceEstimate fromTurned = Solve(
            new()
            {
                Prior = new(
                    turned,
                    [.. Enumerable.Range(0, turned.Count).Select(index => prior.Nearest(turned.CenterOf(index)))]
                ),
                PriorWeight = 4,
            }
        );
        double ShareNear(SourceEstimate estimate) =>
            estimate
                .Map!.Where(
                    (_, point) => (FoldedHead.FromCenter(Given.Value.Sources.Points[point]) - Center).Norm < 0.015
                )
                .Sum(value => value * value) / estimate.Map!.Sum(value => value * value);
        Assert.InRange(Error(plain), 0, 0.015);
        Assert.InRange(Error(strong), 0, 0.008);
        Assert.True(ShareNear(strong) > 1.3 * ShareNear(plain), $"{ShareNear(strong)} against {ShareNear(plain)}");
        Close.Equal(strong.Values!, fromTurned.Values!, 1e-9);
    }

    [Fact]
    public void RemlTrustsARightPriorAndNotAWrongOne()
    {
        SourceEstimate right = Solve(new() { Prior = Blob(Center) }, Regularization.Reml),
            wrong = Solve(new() { Prior = Blob(new(0.04, -0.02, 0.036)) }, Regularization.Reml);
        Assert.InRange(right.Details["prior_share"], 0.7, 1);
        Assert.InRange(wrong.Details["prior_share"], 0, 0.1);
        Assert.InRange(Error(wrong), 0, 0.015);
    }

    [Fact]
    public void OnlyAPeakAwayFromThePriorDrawsAWarning()
    {
        static bool Warns(Vec3 center)
        {
            var log = new RunLog();
            new InformedBasisFunctions(new() { Informed = new() { Prior = Blob(center) } }).Solve(Given.Value, log);
            return log.Warnings.Any(warning => warning.Contains("away from the prior", StringComparison.Ordinal));
        }

        Assert.True(Warns(new(0.04, -0.02, 0.036)));
        Assert.False(Warns(Center));
    }

    [Fact]
    public void ACoarseGridShowsTheSolutionOfAFineOne()
    {
        InverseProblem problem = Problem(Upper(SourceSpace.BrainGrid(FoldedHead.Head, Length.FromMillimeters(12))));
        SourceEstimate estimate = new InformedBasisFunctions().Solve(problem);
        Assert.Equal(problem.Sources.Points.Count, estimate.Values!.Rows);
        Assert.InRange(Error(estimate), 0, 0.015);
        Assert.InRange(
            problem
                .Sources.Points[problem.Sources.LocalMaxima(estimate.Map!)[0]]
                .DistanceTo(estimate.Sources[0].Position)
                .Millimeters,
            0,
            11
        );
    }

    [Fact]
    public void WhatDoesNotApplyIsExplained()
    {
        Assert.Contains(
            "no positive value",
            Assert.Throws<InputException>(() => Solve(new() { Prior = Blob(default) })).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "--prior-threshold",
            Assert.Throws<InputException>(() => Solve(new() { Prior = Blob(Center), PriorThreshold = 50 })).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "grey and white",
            Assert
                .Throws<InputException>(() =>
                    CorticalSheet.Of(FoldedHead.Head with { Anatomy = null, HeadToMri = null }, Given.Value.Sources)
                )
                .Message,
            StringComparison.Ordinal
        );
    }

    private static SourceSpace Upper(SourceSpace sources) =>
        sources.Where(point => FoldedHead.FromCenter(point).Z > 0.026);

    private static Volume<Mri> Blob(Vec3 center) =>
        FoldedHead.Image(at =>
            (at - center).Norm is < 0.02 and var distance ? 7.3 * (1 - (distance / 0.0201)) : double.NaN
        );

    private static double Error(SourceEstimate estimate) =>
        (FoldedHead.FromCenter(estimate.Sources[0].Position) - Center).Norm;

    private static SourceEstimate Solve(InformedOptions options, Regularization regularization = Regularization.Snr) =>
        new InformedBasisFunctions(new() { Informed = options, Regularization = regularization }).Solve(Given.Value);

    private static InverseProblem Problem(SourceSpace sources)
    {
        IForwardModel model = ForwardModel.Create(FoldedHead.Head, new() { Kind = ForwardKind.Sphere });
        Transform<Mri, Head> toHead = FoldedHead.Head.HeadToMri!.Inverse();
        Vec3 moment = 2e-8 * toHead.Apply(Vec3.UnitX);
        Matrix pattern =
            Enumerable
                .Range(0, 9)
                .Select(step =>
                    model.Gain([
                        Forward.Phantoms.Scalp.Center
                            + toHead.Apply(Center + (0.004 * new Vec3(0, (step % 3) - 1, (step / 3) - 1))),
                    ])
                )
                .Aggregate((a, b) => a + b) * new Matrix(3, 1, [moment.X, moment.Y, moment.Z]);
        var channels = model.Head.Sensors.Channels;
        Matrix deviations = Matrix.From(channels.Count, channels.Count, (row, column) => row != column ? 0
            : channels[row].IsMeg ? 1e-14
            : 3e-7);
        Matrix data =
            (pattern * new Matrix(1, 5, [0.2, 0.6, 1, 0.5, -0.3]))
            + (deviations * new SeededRandom(1).Gaussian(channels.Count, 5));
        return InverseProblem.Prepare(
            new(model.Head.Sensors, data, 200),
            new NoiseCovariance([.. channels.Select(channel => channel.Label)], deviations * deviations),
            LeadField.Compute(model, sources)
        );
    }
}
