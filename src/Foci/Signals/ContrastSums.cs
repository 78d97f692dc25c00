using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Signals;

/// <summary>Sums the terms of an <see cref="InfomaxContrast"/> in single precision, with the components along the lanes.</summary>
internal sealed unsafe class ContrastSums<T>
    where T : unmanaged, ILanes<T, float>
{
    private const int Tile = WhiteSamples.Tile;

    /// <summary>Beyond this, exp(−|y|) is lost beside one in a float.</summary>
    private const double Saturated = 18;

    private readonly int rank;
    private readonly int width;
    private readonly float* transposedUnmixing;
    private readonly float* unmixed;
    private readonly float* scores;
    private readonly float* moments;
    private readonly float* slopes;
    private readonly float* powers;
    private readonly float* curvatures;
    private readonly float* tileSizes;
    private readonly float* tileProducts;
    private double loss;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ContrastSums(Matrix unmixing, AlignedMemory memory)
    {
        // The product's kernel reads and writes whole steps of rows, so its operands have some to spare.
        rank = unmixing.Rows;
        width = (rank + T.Count - 1) / T.Count * T.Count;
        transposedUnmixing = memory.Take<float>(rank * width);
        unmixed = memory.Take<float>(Tile * width);
        scores = memory.Take<float>((Tile * width) + ProductKernel.Rows);
        moments = memory.Take<float>((rank + ProductKernel.Rows) * width);
        slopes = memory.Take<float>(width);
        powers = memory.Take<float>(width);
        curvatures = memory.Take<float>(width);
        tileSizes = memory.Take<float>(width);
        tileProducts = memory.Take<float>(width);
        for (int row = 0; row < rank; row++)
        {
            for (int column = 0; column < rank; column++)
            {
                transposedUnmixing[(column * width) + row] = (float)unmixing[row, column];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTile(WhiteSamples data, int firstSample)
    {
        int count = Math.Min(Tile, data.Count - firstSample);
        new Span<float>(unmixed, Tile * width).Clear();
        fixed (float* samples = data.Values.AsSpan(firstSample * rank, Tile * rank))
        {
            AddProduct(Tile, rank, new(samples, rank), transposedUnmixing, unmixed);
        }

        for (int component = 0; component < width; component += T.Count)
        {
            Score(component, count);
        }

        // The line search compares losses that differ in the seventh digit, so tiles are added up in doubles.
        for (int component = 0; component < rank; component++)
        {
            loss += tileSizes[component] + (2 * Math.Log(tileProducts[component]));
        }

        AddProduct(rank, count, new(scores, 1, width), unmixed, moments);
    }

    /// <summary>The sums so far, divided by the number of all samples.</summary>
    public InfomaxContrast Over(int samples)
    {
        var meanMoments = new Matrix(rank, rank);
        for (int row = 0; row < rank; row++)
        {
            Means(moments + (row * width), samples).CopyTo(meanMoments.Row(row));
        }

        return new(
            loss / samples,
            meanMoments,
            Means(slopes, samples),
            Means(powers, samples),
            Means(curvatures, samples)
        );
    }

    /// <summary>exp(−x) − 1 to within a float's rounding: a short series at x/16, doubled four times.</summary>
    [MethodImpl(Lanes.Inline)]
    private static T DecayLessOne(T x)
    {
        T small = T.Min(x, T.All(Saturated)) * T.All(-1.0 / 16);
        T series = T.MultiplyAdd(small, T.All(1.0 / 720), T.All(1.0 / 120));
        series = T.MultiplyAdd(small, series, T.All(1.0 / 24));
        series = T.MultiplyAdd(small, series, T.All(1.0 / 6));
        series = T.MultiplyAdd(small, series, T.All(1.0 / 2));
        series = T.MultiplyAdd(small * small, series, small);
        return Doubled(Doubled(Doubled(Doubled(series))));
    }

    /// <summary>From eˣ − 1 to e²ˣ − 1.</summary>
    [MethodImpl(Lanes.Inline)]
    private static T Doubled(T lessOne) => T.MultiplyAdd(lessOne, lessOne, lessOne + lessOne);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Means(float* sums, int samples)
    {
        var means = new double[rank];
        for (int component = 0; component < rank; component++)
        {
            means[component] = (double)sums[component] / samples;
        }

        return means;
    }

    /// <summary>C += A·B, where B and C have a column for each component.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProduct(int rows, int depth, PinnedBlock<float> a, float* b, float* c)
    {
        // Even strips, since the kernel is slow on a last one of a single vector.
        int strips = ((width - 1) / ProductKernel<T, float>.MostColumns) + 1;
        int strip = ((((width / T.Count) - 1) / strips) + 1) * T.Count;
        for (int column = 0; column < width; column += strip)
        {
            int columns = Math.Min(strip, width - column);
            for (int row = 0; row < rows; row += ProductKernel.Rows)
            {
                var target = new PinnedBlock<float>(c + (row * width) + column, width);
                ProductKernel<T, float>.Add(columns, depth, 1, a.From(row, 0), new(b + column, width), target);
            }
        }
    }

    // With e = exp(−|y|), −log p = |y| + 2·log(1 + e) and |ψ| = (1 − e)/(1 + e). A tile's logarithms are taken as one, of
    // a product, which is at most 2⁹⁶ and so fits a float.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Score(int component, int count)
    {
        T half = T.All(0.5);
        T product = T.All(1);
        T sumOfSizes = default;
        T sumOfSlopes = default;
        T sumOfPowers = default;
        T sumOfCurvatures = default;
        for (nint at = component; at < count * width; at += width)
        {
            T value = T.Load(unmixed + at);
            T size = T.Abs(value);
            T lessOne = DecayLessOne(size);
            T plusOne = lessOne + T.All(2);
            T negativeScore = lessOne / plusOne;
            T slope = T.MultiplySubtract(half * negativeScore, negativeScore, half);
            T power = value * value;
            T.Select(T.Above(value, default), -negativeScore, negativeScore).Store(scores + at);
            product *= plusOne;
            sumOfSizes += size;
            sumOfSlopes += slope;
            sumOfPowers += power;
            sumOfCurvatures = T.MultiplyAdd(slope, power, sumOfCurvatures);
        }

        product.Store(tileProducts + component);
        sumOfSizes.Store(tileSizes + component);
        (T.Load(slopes + component) + sumOfSlopes).Store(slopes + component);
        (T.Load(powers + component) + sumOfPowers).Store(powers + component);
        (T.Load(curvatures + component) + sumOfCurvatures).Store(curvatures + component);
    }
}
