using System.Buffers;
using System.Runtime.CompilerServices;
using Foci.Formats.Storage;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Formats.Edf;

/// <summary>Reads any window of an EDF file at one rate. A sample depends only on its place, never on the window.</summary>
internal sealed class EdfSamples(
    BinaryFile file,
    EdfHeader header,
    EdfSignal[] signals,
    Scaling[] scalings,
    RecordingInfo info,
    int samplesPerRecord
)
{
    private const int ChunkBytes = 1 << 18;

    // BioSemi's Status has the trigger in bits 0 to 15 and the start of an epoch in bit 16; above those is the amplifier's state.
    private const long TriggerBits = (1 << 17) - 1;

    private readonly SampleCoding coding = header.Coding;

    public Matrix Read(long firstSample, int count)
    {
        var samples = Matrix.Uninitialized(signals.Length, count);
        bool recordsAreSmall = header.RecordBytes <= ChunkBytes;
        if (recordsAreSmall && count > 0)
        {
            ReadWholeRecords(firstSample, samples);
        }

        for (int row = 0; row < signals.Length; row++)
        {
            if (signals[row].SamplesPerRecord != samplesPerRecord)
            {
                Resample(row, firstSample, samples.Row(row));
            }
            else if (!recordsAreSmall)
            {
                ReadSignal(row, firstSample, samples.Row(row));
            }

            if (header.HoldsBits(info.Sensors.Channels[row]))
            {
                KeepTriggerBits(samples.Row(row));
            }
        }

        return samples;
    }

    private static void KeepTriggerBits(Span<double> status)
    {
        foreach (ref double sample in status)
        {
            sample = (long)sample & TriggerBits;
        }
    }

    /// <summary>In even chunks, as many for each thread, unless one holds them all.</summary>
    private void ReadWholeRecords(long firstSample, Matrix into)
    {
        long firstRecord = firstSample / samplesPerRecord;
        long endRecord = (firstSample + into.Columns + samplesPerRecord - 1) / samplesPerRecord;
        int records = (int)(endRecord - firstRecord);
        int mostInChunk = (int)(ChunkBytes / header.RecordBytes);
        int threads = records > mostInChunk ? Workers.Count : 1;
        int chunks = threads * (((records - 1) / (mostInChunk * threads)) + 1);
        int inChunk = ((records - 1) / chunks) + 1;
        Workers.ForRanges(records, inChunk, (first, count) => ReadChunk(firstRecord + first, count, firstSample, into));
    }

    private void ReadChunk(long firstRecord, int records, long firstSample, Matrix into)
    {
        int recordBytes = (int)header.RecordBytes;
        byte[] buffer = ArrayPool<byte>.Shared.Rent(ChunkBytes);
        file.Read(header.StartOf(firstRecord), buffer.AsSpan(0, records * recordBytes));
        for (int index = 0; index < records; index++)
        {
            int column = (int)(((firstRecord + index) * samplesPerRecord) - firstSample);
            DecodeRecord(buffer.AsSpan(index * recordBytes, recordBytes), into, column);
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }

    /// <param name="column">Of the record's first sample; negative if the window begins within the record.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DecodeRecord(ReadOnlySpan<byte> record, Matrix into, int column)
    {
        int from = Math.Max(0, column);
        int count = Math.Min(column + samplesPerRecord, into.Columns) - from;
        int skippedBytes = (from - column) * coding.Width;
        for (int row = 0; row < signals.Length; row++)
        {
            if (signals[row].SamplesPerRecord == samplesPerRecord)
            {
                ReadOnlySpan<byte> stored = record[((int)signals[row].Offset + skippedBytes)..];
                coding.Decode(stored, stride: 1, scalings[row], into.Row(row).Slice(from, count));
            }
        }
    }

    /// <param name="first">Counted at the signal's own rate.</param>
    private void ReadSignal(int row, long first, Span<double> into)
    {
        EdfSignal signal = signals[row];
        int width = coding.Width;
        byte[] buffer = ArrayPool<byte>.Shared.Rent(ChunkBytes);
        for (int done = 0; done < into.Length; )
        {
            (long record, long skip) = Math.DivRem(first + done, signal.SamplesPerRecord);
            int inRecord = (int)Math.Min(signal.SamplesPerRecord - skip, into.Length - done);
            int count = Math.Min(inRecord, ChunkBytes / width);
            file.Read(header.StartOf(record) + signal.Offset + (skip * width), buffer.AsSpan(0, count * width));
            coding.Decode(buffer, stride: 1, scalings[row], into.Slice(done, count));
            done += count;
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }

    private void Resample(int row, long firstSample, Span<double> into)
    {
        if (signals[row].SamplesPerRecord == 0)
        {
            into.Clear();
            return;
        }

        double ratio = (double)signals[row].SamplesPerRecord / samplesPerRecord;
        double mostAtOnce = Math.Max(1, ChunkBytes / ratio);
        for (int done = 0; done < into.Length; )
        {
            long first = firstSample + done;
            Segment segment = info.SegmentOf(first);
            long inSegment = Math.Min(segment.EndSample - first, into.Length - done);
            int count = (int)Math.Min(inSegment, mostAtOnce);
            ResampleWithin(segment, row, first, into.Slice(done, count));
            done += count;
        }
    }

    /// <summary>A triangular kernel as wide as the slower of the two rates: linear interpolation upward, a low-pass downward.</summary>
    private void ResampleWithin(Segment segment, int row, long first, Span<double> into)
    {
        long own = signals[row].SamplesPerRecord;
        double Place(long sample)
        {
            (long record, long within) = Math.DivRem(sample, samplesPerRecord);
            return (record * own) + ((double)(within * own) / samplesPerRecord);
        }

        double reach = Math.Max(1, (double)own / samplesPerRecord);
        long start = (long)Math.Max(Place(segment.FirstSample), Place(first) - reach);
        long end = (long)Math.Min(Place(segment.EndSample), Place(first + into.Length) + reach + 1);
        var stored = new double[end - start];
        ReadSignal(row, start, stored);

        bool holdsCodes = info.Sensors.Channels[row].Kind == ChannelKind.Stimulus;
        for (int index = 0; index < into.Length; index++)
        {
            double place = Place(first + index) - start;
            into[index] = holdsCodes ? Largest(stored, (int)place, reach) : WeightedMean(stored, place, reach);
        }
    }

    private static double Largest(double[] stored, int from, double reach)
    {
        int count = (int)Math.Min(reach, stored.Length - from);
        return new ArraySegment<double>(stored, from, count).Max();
    }

    private static double WeightedMean(double[] stored, double place, double reach)
    {
        int from = Math.Max(0, (int)Math.Ceiling(place - reach));
        double until = Math.Min(stored.Length, place + reach);
        double sum = 0;
        double weights = 0;
        for (int at = from; at < until; at++)
        {
            double weight = reach - Math.Abs(at - place);
            sum += weight * stored[at];
            weights += weight;
        }

        return sum / weights;
    }
}
