using System.Buffers;
using Foci.Numerics;

namespace Foci.Formats.Storage;

internal enum SampleOrder
{
    /// <summary>All channels of one sample, then those of the next.</summary>
    Multiplexed,

    /// <summary>All samples of one channel, then those of the next.</summary>
    ByChannel,
}

/// <summary>Samples that lie in one or more rectangular blocks of one or more files, read as one run.</summary>
internal sealed class SampleBlocks(IReadOnlyList<Scaling> channels)
{
    // Small enough to stay in the cache while each channel is picked out of it.
    private const int ChunkBytes = 1 << 17;

    private readonly List<Block> blocks = [];
    private readonly List<long> starts = [];

    public long SampleCount { get; private set; }

    /// <summary>The reverse of reading: a matrix as multiplexed floats, each channel times its gain.</summary>
    public static float[] Multiplex(Matrix samples, double[] gains)
    {
        var stored = new float[samples.Data.Length];
        for (int row = 0; row < samples.Rows; row++)
        {
            ReadOnlySpan<double> values = samples.Row(row);
            for (int column = 0; column < values.Length; column++)
            {
                stored[(column * samples.Rows) + row] = (float)(gains[row] * values[column]);
            }
        }

        return stored;
    }

    public void Add(BinaryFile file, long offset, long samples, SampleCoding coding, SampleOrder order)
    {
        file.Expect(offset, samples < 0 || samples > file.Length ? -1 : samples * channels.Count * coding.Width);
        if (samples > 0)
        {
            blocks.Add(new(file, offset, samples, coding, order));
            starts.Add(SampleCount);
            SampleCount += samples;
        }
    }

    public Matrix Read(long firstSample, int count)
    {
        var samples = new Matrix(channels.Count, count);
        byte[] buffer = ArrayPool<byte>.Shared.Rent(ChunkBytes);
        for (int done = 0; done < count; )
        {
            int found = starts.BinarySearch(firstSample + done);
            int index = found >= 0 ? found : ~found - 1;
            done += ReadChunk(blocks[index], firstSample + done - starts[index], samples, done, buffer);
        }

        ArrayPool<byte>.Shared.Return(buffer);
        return samples;
    }

    private int ReadChunk(Block block, long first, Matrix into, int column, byte[] buffer)
    {
        int width = block.Coding.Width;
        int stride = block.Order == SampleOrder.Multiplexed ? channels.Count : 1;
        int count = (int)
            Math.Min(Math.Min(block.Samples - first, into.Columns - column), ChunkBytes / (stride * width));
        Span<byte> bytes = buffer.AsSpan(0, count * stride * width);
        for (int channel = 0; channel < channels.Count; channel++)
        {
            if (channel == 0 || stride == 1)
            {
                block.File.Read(block.Offset + (((channel * block.Samples) + (first * stride)) * width), bytes);
                block.Coding.ToLittleEndian(bytes);
            }

            block.Coding.Decode(
                bytes[(stride == 1 ? 0 : channel * width)..],
                stride,
                channels[channel],
                into.Row(channel).Slice(column, count)
            );
        }

        return count;
    }

    private sealed record Block(BinaryFile File, long Offset, long Samples, SampleCoding Coding, SampleOrder Order);
}
