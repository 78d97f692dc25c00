using Foci.Numerics;

namespace Foci.Tests.Numerics;

public class LinearAlgebraTests
{
    private static Matrix PlainProduct(Matrix a, Matrix b) =>
        Matrix.From(a.Rows, b.Columns, (row, column) =>
            Enumerable.Range(0, a.Columns).Sum(k => a[row, k] * b[k, column])
        );

    [Fact]
    public void ProductEqualsItsDefinitionAtEveryEdgeAndWidth()
    {
        var random = new SeededRandom(1);
        for (int run = 0; run < 80; run++)
        {
            int largest = run < 76 ? 40 : 320;
            Matrix a = random.Gaussian(random.Next(1, largest), random.Next(1, 2 * largest)),
                b = random.Gaussian(a.Columns, random.Next(1, largest));
            Matrix expected = PlainProduct(a, b),
                narrow = new(a.Rows, b.Columns),
                wide = new(a.Rows, b.Columns);
            MatrixProduct.Accumulate<LanesNative>(1, a.View, b.View, narrow.View);
            MatrixProduct.Accumulate<Lanes512>(1, a.View, b.View, wide.View);
            Assert.All([narrow, wide, a.Transposed().TransposeTimes(b), a.TimesTranspose(b.Transposed())], actual =>
                Close.Equal(expected, actual, 1e-13)
            );
        }
    }

    [Fact]
    public void ProductIsTheSameToTheBitOnAnyNumberOfThreads()
    {
        Matrix a = new SeededRandom(2).Gaussian(301, 517),
            b = new SeededRandom(3).Gaussian(517, 277);
        double[] On(int threads)
        {
            using var scope = Workers.Use(threads);
            return (a * b).Data;
        }

        Assert.Equal(On(1), On(3));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(17)]
    [InlineData(33)]
    [InlineData(601)]
    public void FactorizationsSolveTheirSystems(int size)
    {
        var random = new SeededRandom(size);
        Matrix a = random.Gaussian(size, size),
            x = random.Gaussian(size, 5),
            positive = a.TimesTranspose(a) + Matrix.Identity(size);
        Close.Equal(x, LuFactors.Factor(a).Solve(a * x), 1e-9);
        Close.Equal(x, LuFactors.Factor(a).SolveTransposed(a.TransposeTimes(x)), 1e-9);
        var cholesky = CholeskyFactor.Factor(positive);
        Close.Equal(positive, cholesky.Upper.TransposeTimes(cholesky.Upper), 1e-13);
        Close.Equal(x, cholesky.Solve(positive * x), 1e-10);
    }

    [Fact]
    public void SingularAndIndefiniteMatricesAreRefused()
    {
        Assert.Throws<ArithmeticException>(() => LuFactors.Factor(new Matrix(2, 2, [1, 2, 2, 4])));
        Assert.Null(CholeskyFactor.TryOf(new Matrix(2, 2, [1, 2, 2, 1])));
    }

    [Theory]
    [InlineData(30, 7)]
    [InlineData(3, 1)]
    [InlineData(4, 50)]
    public void DecompositionsRebuildMatricesOfFemtoteslas(int rows, int columns)
    {
        Matrix a = 1e-15 * new SeededRandom(4).Gaussian(rows, columns),
            gram = a.TimesTranspose(a);
        var svd = ThinSvd.Decompose(a);
        var eigen = SymmetricEigen.Decompose(gram);
        Close.Equal(a, a * svd.PseudoInverse(1e-10) * a, 1e-12);
        Close.Equal(gram, eigen.Apply(value => value), 1e-12);
        Close.Equal(eigen.Values[0], svd.Values[0] * svd.Values[0], 1e-12);
    }
}
