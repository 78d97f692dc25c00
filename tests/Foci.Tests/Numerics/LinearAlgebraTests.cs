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

    [Theory]
    [InlineData(1, 1)]
    [InlineData(255, 37)]
    [InlineData(2100, 270)]
    public void GramEqualsTheProductAndIgnoresThreads(int rows, int columns)
    {
        Matrix a = new SeededRandom(rows).Gaussian(rows, columns);
        Matrix On(int threads, MatrixView tall)
        {
            using var scope = Workers.Use(threads);
            return Gram.OfColumns(tall);
        }

        Close.Equal(a.TransposeTimes(a), On(1, a.View), 1e-13);
        Assert.Equal(On(1, a.View).Data, On(3, a.Transposed().View.Transposed).Data);
    }

    [Theory]
    [InlineData(3, 2)]
    [InlineData(67, 130)]
    [InlineData(1030, 1021)]
    public void TransposingMovesEveryEntry(int rows, int columns)
    {
        Matrix counting = Matrix.From(rows, columns, (row, column) => (row * columns) + column);
        Matrix expected = Matrix.From(columns, rows, (row, column) => counting[column, row]);
        Assert.True(expected.Data.SequenceEqual(counting.Transposed().Data));
    }

    [Fact]
    public void VectorSumsEqualTheirDefinitionsAtEveryLength()
    {
        static void Check<T>(int length)
            where T : unmanaged, ILanes<T>
        {
            Matrix pair = new SeededRandom(length).Gaussian(2, length);
            double dot = Enumerable.Range(0, length).Sum(at => pair[0, at] * pair[1, at]);
            Close.Equal(dot, VectorMath.Dot<T>(pair.Row(0), pair.Row(1)), 1e-12);

            Matrix changed = pair.Copy();
            VectorMath.Rotate<T>(changed.Row(0), changed.Row(1), 0.6, 0.8);
            Close.Equal(PlainProduct(new(2, 2, [0.6, 0.8, -0.8, 0.6]), pair), changed, 1e-15);

            changed = pair.Copy();
            VectorMath.AddScaled<T>(changed.Row(0), 3, changed.Row(1));
            Close.Equal(PlainProduct(new(2, 2, [1, 3, 0, 1]), pair), changed, 1e-15);
        }

        for (int length = 1; length < 40; length++)
        {
            Check<LanesNative>(length);
            Check<Lanes512>(length);
        }
    }

    [Theory]
    [InlineData("full")]
    [InlineData("graded")]
    [InlineData("low rank")]
    [InlineData("constant")]
    [InlineData("identity")]
    [InlineData("zero")]
    public void LargeSymmetricMatricesGetOrthonormalEigenvectors(string kind)
    {
        const int Size = 203;
        Matrix noise = new SeededRandom(5).Gaussian(Size, Size);
        Matrix root = kind switch
        {
            "full" => noise,
            "graded" => Matrix.From(Size, Size, (row, column) => noise[row, column] * Math.Pow(0.9, row)),
            "low rank" => 1e-13 * noise.ColumnRange(0, 5),
            "constant" => Matrix.From(Size, 1, (_, _) => 0.1),
            "identity" => Matrix.Identity(Size),
            _ => new Matrix(Size, 1),
        };
        Matrix symmetric = root.TimesTranspose(root);
        var eigen = SymmetricEigen.Decompose(symmetric);
        Close.Equal(Matrix.Identity(Size), eigen.Vectors.TransposeTimes(eigen.Vectors), 1e-13);
        Assert.InRange((symmetric - eigen.Apply(value => value)).SumOfSquares(), 0, 1e-26 * symmetric.SumOfSquares());
        Assert.Equal(eigen.Values.OrderDescending(), eigen.Values);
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
