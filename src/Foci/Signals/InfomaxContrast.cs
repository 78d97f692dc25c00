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
    // The parts depend on the data alone, so that sums are taken in the same order on any number of threads.
    private const int MostParts = 16;
    private const int LeastTilesInPart = 24;

    /// <summary>The plain twin of <see cref="Evaluate(Matrix, WhiteSamples)"/>.</summary>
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

    public static InfomaxContrast Evaluate(Matrix unmixing, WhiteSamples data) =>
        Lanes.Use512 ? Evaluate<Singles512>(unmixing, data) : Evaluate<SinglesNative>(unmixing, data);

    public static InfomaxContrast Evaluate<T>(Matrix unmixing, WhiteSamples data)
        where T : unmanaged, ILanes<T, float>
    {
        int tiles = (data.Count + WhiteSamples.Tile - 1) / WhiteSamples.Tile;
        int partCount = Math.Clamp(tiles / LeastTilesInPart, 1, MostParts);
        InfomaxContrast[] parts = Workers.Map(partCount, part =>
        {
            using var memory = new AlignedMemory();
            var sums = new ContrastSums<T>(unmixing, memory);
            for (int tile = tiles * part / partCount; tile < tiles * (part + 1) / partCount; tile++)
            {
                sums.AddTile(data, tile * WhiteSamples.Tile);
            }

            return sums.Over(data.Count);
        });
        return parts.Aggregate((total, part) => total.Add(part));
    }

    /// <summary>Adds to this one's arrays.</summary>
    private InfomaxContrast Add(InfomaxContrast other)
    {
        VectorMath.AddScaled(Moments.Data, 1, other.Moments.Data);
        VectorMath.AddScaled(Slopes, 1, other.Slopes);
        VectorMath.AddScaled(Powers, 1, other.Powers);
        VectorMath.AddScaled(Curvatures, 1, other.Curvatures);
        return this with { Loss = Loss + other.Loss };
    }
}
