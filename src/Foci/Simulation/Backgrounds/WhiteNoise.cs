using Foci.Numerics;

namespace Foci.Simulation.Backgrounds;

/// <summary>Endless rows of standard normal noise, of which any window can be read, also before sample 0.</summary>
internal sealed class WhiteNoise(int rows, SeededRandom random)
{
    private const int ChunkBits = 8;
    private const int Chunk = 1 << ChunkBits;

    public Matrix Read(long first, int count)
    {
        var noise = new Matrix(rows, count);
        Span<double> values = stackalloc double[Chunk];
        for (long chunk = first >> ChunkBits; chunk * Chunk < first + count; chunk++)
        {
            SeededRandom stream = random.Fork(chunk);
            long start = Math.Max(first, chunk * Chunk);
            long end = Math.Min(first + count, (chunk + 1) * Chunk);
            for (int row = 0; row < rows; row++)
            {
                Fill(values, stream);
                values
                    .Slice((int)(start - (chunk * Chunk)), (int)(end - start))
                    .CopyTo(noise.Row(row)[(int)(start - first)..]);
            }
        }

        return noise;
    }

    /// <summary>Marsaglia's polar method, which gives two values for one logarithm.</summary>
    private static void Fill(Span<double> values, SeededRandom stream)
    {
        for (int at = 0; at < values.Length; )
        {
            double u = (2 * stream.NextDouble()) - 1;
            double v = (2 * stream.NextDouble()) - 1;
            double square = (u * u) + (v * v);
            if (square is > 0 and < 1)
            {
                double factor = Math.Sqrt(-2 * Math.Log(square) / square);
                values[at++] = factor * u;
                values[at++] = factor * v;
            }
        }
    }
}
