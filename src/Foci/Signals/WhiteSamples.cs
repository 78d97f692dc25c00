using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Signals;

/// <summary>
/// Whitened data in single precision, sample after sample. ICA passes over them dozens of times, and what it estimates
/// has a sampling error thousands of times a float's.
/// </summary>
/// <param name="Values">Zeros fill them up to a whole number of tiles.</param>
internal sealed record WhiteSamples(float[] Values, int Rank, int Count)
{
    /// <summary>Samples that are unmixed, scored and multiplied while they are in the cache.</summary>
    public const int Tile = 16 * ProductKernel.Rows;

    private const int SamplesPerTask = 10 * Tile;

    /// <param name="data">Rows × samples.</param>
    public static WhiteSamples Whiten(Matrix whiten, Matrix data)
    {
        WhiteSamples white = Zeros(whiten.Rows, data.Columns);
        int tasks = (data.Columns + SamplesPerTask - 1) / SamplesPerTask;
        Workers.For(
            tasks,
            () => new Matrix(SamplesPerTask, white.Rank),
            (task, space) =>
            {
                int first = task * SamplesPerTask;
                int count = Math.Min(SamplesPerTask, data.Columns - first);
                Array.Clear(space.Data);
                MatrixView samples = data.View.Transposed.RowRange(first, count);
                MatrixProduct.Accumulate(1, samples, whiten.View.Transposed, space.View.RowRange(0, count));
                VectorMath.Narrow(space.Data.AsSpan(0, count * white.Rank), white.Samples(first, count));
            }
        );
        return white;
    }

    public WhiteSamples Every(int step)
    {
        WhiteSamples kept = Zeros(Rank, Count / step);
        for (int sample = 0; sample < kept.Count; sample++)
        {
            Samples(step * sample, 1).CopyTo(kept.Samples(sample, 1));
        }

        return kept;
    }

    /// <summary>Each component's sum of cubes, which has the sign of its skewness.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] SumsOfCubes()
    {
        var sums = new double[Rank];
        for (int sample = 0; sample < Count; sample++)
        {
            ReadOnlySpan<float> values = Samples(sample, 1);
            for (int component = 0; component < sums.Length; component++)
            {
                float value = values[component];
                sums[component] += value * value * value;
            }
        }

        return sums;
    }

    private static WhiteSamples Zeros(int rank, int count) =>
        new(new float[checked((count + Tile - 1) / Tile * Tile * rank)], rank, count);

    private Span<float> Samples(int first, int count) => Values.AsSpan(first * Rank, count * Rank);
}
