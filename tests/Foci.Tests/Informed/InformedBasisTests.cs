using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse.Informed;
using Foci.Numerics;

namespace Foci.Tests.Informed;

public class InformedBasisTests
{
    private static readonly Length Width = Length.FromMillimeters(10);
    private static readonly Lazy<CorticalSheet> Sheet = new(() =>
        CorticalSheet.Of(FoldedHead.Head, CorticalSheet.Grid(FoldedHead.Head, Length.FromMillimeters(6)))
    );

    [Fact]
    public void DipolesPointOutOfTheWhiteMatter()
    {
        var sources = Sheet.Value.Sources;
        var dipoles = sources
            .Points.Zip(sources.Orientations!, (point, normal) =>
                (At: FoldedHead.FromCenter(point), Normal: FoldedHead.Head.HeadToMri!.Apply(normal))
            )
            .ToArray();
        var onTheBall = dipoles.Where(dipole => Math.Abs(dipole.At.X) > 0.015).ToArray();
        Assert.InRange(onTheBall.Length, 500, 2000);
        Assert.All(onTheBall, dipole => Assert.InRange(dipole.Normal.Dot(dipole.At.Unit), 0.95, 1.0001));
    }

    [Fact]
    public void TheBanksOfASulcusFaceEachOtherAndAreNotJoined()
    {
        Point<Head> At(double x, double y) => FoldedHead.Head.HeadToMri!.Inverse().Apply(new Point<Mri>(x, y, 0.045));
        var sheet = CorticalSheet.Of(
            FoldedHead.Head,
            new([At(-0.003, 0), At(0.003, 0), At(-0.003, 0.004)], Length.FromMillimeters(4))
        );
        Assert.Equal(
            [1, -1, 1],
            sheet.Sources.Orientations!.Select(normal => Math.Round(FoldedHead.Head.HeadToMri!.Apply(normal).X, 1))
        );
        Assert.Equal(
            [(0, 0), (2, 0.004)],
            sheet.Within(0, Length.FromMillimeters(30)).Select(path => (path.Point, Math.Round(path.Length, 4)))
        );
    }

    [Fact]
    public void AParabolasLengthIsItsIntegral()
    {
        // y = x² from −½ to ½: its normal turns by a right angle.
        Close.Equal(
            MathNet.Numerics.Integrate.OnClosedInterval(x => Math.Sqrt(1 + (4 * x * x)), -0.5, 0.5),
            CorticalSheet.ArcOverChord(0),
            1e-8
        );
        Close.Equal(1, CorticalSheet.ArcOverChord(1), 1e-9);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(70)]
    public void TheLeadingEigenvectorsAreMathNetsAlsoWhereValuesAreEqual(int size)
    {
        Matrix axes = ThinSvd.Decompose(new SeededRandom(size).Gaussian(size, size)).U;
        Matrix symmetric = Matrix
            .From(size, size, (row, column) => axes[row, column] * (5.25 - (column / 3 * 0.5)))
            .TimesTranspose(axes);
        var plain = SymmetricEigen.Decompose(symmetric);
        var leading = LeadingEigen.Above(symmetric.Copy(), 1);
        Close.Equal(
            plain.Apply(value => value > 1 ? value : 0),
            leading.Rows.TransposeTimes(
                Matrix.From(leading.Rows.Rows, size, (row, column) => leading.Values[row] * leading.Rows[row, column])
            ),
            1e-9
        );
        Close.Equal(Matrix.Identity(leading.Values.Length), leading.Rows.TimesTranspose(leading.Rows), 1e-10);
    }

    [Fact]
    public void TheIteratedBasisIsTheDirectOne()
    {
        var covariance = new Coherence(Sheet.Value, Width);
        Assert.InRange(covariance.Size, 1001, 1500);
        Close.Equal(covariance.Size, covariance.DenseRoot().SumOfSquares(), 1e-9);
        LeadingEigen direct = PrincipalModes.Directly(covariance);
        var basis = InformedBasis.FindOrCompute(Sheet.Value, Width, ContentCache.None, null);
        Assert.InRange(basis.Variances.Count, direct.Values.Length - 1, direct.Values.Length);
        Assert.All(basis.Variances.Zip(direct.Values), pair => Close.Equal(pair.Second, pair.First, 0.005));
        Close.Equal(Matrix.Identity(basis.Variances.Count), basis.Functions.TimesTranspose(basis.Functions), 1e-5);
        Assert.InRange(basis.Functions.TimesTranspose(direct.Rows).SumOfSquares() / direct.Values.Length, 0.99, 1.0001);
    }

    [Fact]
    public void RemlFindsTheWeightsThatMadeTheData()
    {
        var random = new SeededRandom(3);
        Matrix a = random.Gaussian(20, 5),
            b = random.Gaussian(20, 8),
            unused = random.Gaussian(20, 4);
        Matrix data =
            (0.5 * random.Gaussian(20, 3000)) + (2 * a * random.Gaussian(5, 3000)) + (b * random.Gaussian(8, 3000));
        var fit = VarianceComponents.Fit(
            [Matrix.Identity(20), a.TimesTranspose(a), b.TimesTranspose(b), unused.TimesTranspose(unused)],
            data,
            leastNoise: 0.01
        );
        Assert.True(fit.Converged);
        Assert.All(fit.Weights.Zip([0.25, 4, 1]), pair => Close.Equal(pair.Second, pair.First, 0.05));
        Assert.InRange(fit.Weights[3], 0, 0.005);
    }
}
