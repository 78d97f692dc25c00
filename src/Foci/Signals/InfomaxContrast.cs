using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Signals;

/// <summary>
/// The data's part of the Infomax likelihood at one unmixing matrix W, with y = Wx and the logistic density of
/// Ossadtchi 2004, eq. 2, whose score is ψ(y) = tanh(y/2). Everything is a mean over samples.
/// </summary>
/// <param name="Loss">Σᵢ −log p(yᵢ).</param>
/// <param name="Moments">ψ(y)·yᵀ.</param>
/// <param name="Slopes">ψ′(yᵢ).</param>
/// <param name="Powers">yᵢ².</param>
/// <param name="Curvatures">ψ′(yᵢ)·yᵢ².</param>
internal sealed record InfomaxContrast(
    double Loss,
    Matrix Moments,
    double[] Slopes,
    double[] Powers,
    double[] Curvatures
)
{
    /// <summary>Samples that are unmixed, scored and multiplied while they are in the cache.</summary>
    private const int Tile = 256;

    /// <summary>Fixed, so that sums are taken in the same order on any number of threads.</summary>
    private const int Parts = 16;

    /// <summary>The plain twin of <see cref="Evaluate"/>.</summary>
    public static InfomaxContrast Plain(Matrix unmixing, Matrix data)
    {
        Matrix y = unmixing * data;
        Matrix score = Matrix.From(y.Rows, y.Columns, (row, sample) => Math.Tanh(y[row, sample] / 2));
        double[] Mean(Func<double, double> term) =>
            [.. Enumerable.Range(0, y.Rows).Select(row => y.Row(row).ToArray().Average(term))];
        static double Slope(double value) => 0.5 / Math.Pow(Math.Cosh(value / 2), 2);
        return new(
            Mean(value => 2 * Math.Log(2 * Math.Cosh(value / 2))).Sum(),
            1.0 / y.Columns * score.TimesTranspose(y),
            Mean(Slope),
            Mean(value => value * value),
            Mean(value => Slope(value) * value * value)
        );
    }

    public static InfomaxContrast Evaluate(Matrix unmixing, Matrix data)
    {
        int size = unmixing.Rows;
        int tiles = (data.Columns + Tile - 1) / Tile;
        var parts = Workers.Map(Parts, part =>
            SumTiles(unmixing, data, tiles * part / Parts, tiles * (part + 1) / Parts)
        );
        Matrix moments = new(size, size);
        Matrix sums = new(size, 4);
        foreach (var part in parts)
        {
            moments.AddScaled(1.0 / data.Columns, part.Moments);
            sums.AddScaled(1.0 / data.Columns, part.Sums);
        }

        // The zeros that fill the last tile each added log 4 to the loss and a half to the slope.
        double filler = ((double)tiles * Tile / data.Columns) - 1;
        return new(
            sums.Column(0).Sum() - (size * filler * Math.Log(4)),
            moments,
            Array.ConvertAll(sums.Column(1), slope => slope - (filler / 2)),
            sums.Column(2),
            sums.Column(3)
        );
    }

    private static (Matrix Moments, Matrix Sums) SumTiles(Matrix unmixing, Matrix data, int firstTile, int endTile)
    {
        int size = unmixing.Rows;
        Matrix y = new(size, Tile);
        Matrix score = new(size, Tile);
        Matrix moments = new(size, size);
        Matrix sums = new(size, 4);
        for (int tile = firstTile; tile < endTile; tile++)
        {
            int count = Math.Min(Tile, data.Columns - (tile * Tile));
            Array.Clear(y.Data);
            MatrixProduct.Accumulate(
                1,
                unmixing.View,
                data.View.Block(0, tile * Tile, data.Rows, count),
                y.View.Block(0, 0, size, count)
            );
            for (int row = 0; row < size; row++)
            {
                if (Lanes.Use512)
                {
                    ScoreRow<Lanes512>(y.Row(row), score.Row(row), sums.Row(row));
                }
                else
                {
                    ScoreRow<LanesNative>(y.Row(row), score.Row(row), sums.Row(row));
                }
            }

            MatrixProduct.Accumulate(1, score.View, y.View.Transposed, moments.View);
        }

        return (moments, sums);
    }

    // With e = exp(−|y|), −log p = |y| + 2·log(1 + e) and |ψ| = (1 − e)/(1 + e). A tile's logarithms are taken as one, of a product.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ScoreRow<T>(ReadOnlySpan<double> y, Span<double> score, Span<double> sums)
        where T : unmanaged, ILanes<T>
    {
        T zero = T.All(0);
        T one = T.All(1);
        T half = T.All(0.5);
        T product = one;
        T sizes = zero;
        T slopes = zero;
        T powers = zero;
        T curvatures = zero;
        for (int at = 0; at < Tile; at += T.Count)
        {
            T value = T.Load(in y[at]);
            T size = T.Abs(value);
            T decay = T.Exp(-T.Min(size, T.All(40)));
            T tanh = (one - decay) / (one + decay);
            T slope = T.MultiplySubtract(half * tanh, tanh, half);
            T power = value * value;
            T.Select(T.Above(zero, value), -tanh, tanh).Store(ref score[at]);
            product *= one + decay;
            sizes += size;
            slopes += slope;
            powers += power;
            curvatures = T.MultiplyAdd(slope, power, curvatures);
        }

        sums[0] += sizes.Sum() + (2 * T.Log(product).Sum());
        sums[1] += slopes.Sum();
        sums[2] += powers.Sum();
        sums[3] += curvatures.Sum();
    }
}
