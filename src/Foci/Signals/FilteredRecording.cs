using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Signals;

/// <summary>A recording seen through a filter. Any window equals that slice of the filtered whole; no pause is crossed.</summary>
/// <param name="info">The source's, or a narrower account of it: other bad channels, positions or marks.</param>
internal sealed class FilteredRecording(
    Recording source,
    ZeroPhaseFilter filter,
    RecordingInfo info,
    RunLog? log = null
) : Recording
{
    public override RecordingInfo Info => info;

    public Band Band => filter.Band;

    /// <summary>The recording without the filter.</summary>
    public Recording Source => source;

    protected override Matrix ReadSamples(long firstSample, int count)
    {
        var result = new Matrix(info.Sensors.Channels.Count, count);
        long end = firstSample + count;
        foreach (
            Segment segment in info.Segments.Where(segment =>
                segment.FirstSample < end && segment.EndSample > firstSample
            )
        )
        {
            long from = Math.Max(firstSample, segment.FirstSample);
            long to = Math.Min(end, segment.EndSample);
            long readFrom = Math.Max(segment.FirstSample, from - filter.SettlingSamples);
            long readTo = Math.Min(segment.EndSample, to + filter.SettlingSamples);
            Matrix block = source.Read(readFrom, (int)(readTo - readFrom));
            BridgeGaps(block);
            filter.Apply(block);
            for (int row = 0; row < block.Rows; row++)
            {
                block
                    .Row(row)
                    .Slice((int)(from - readFrom), (int)(to - from))
                    .CopyTo(result.Row(row)[(int)(from - firstSample)..]);
            }
        }

        return result;
    }

    /// <summary>One sample that is not a number would spread through the filter, and then through every channel.</summary>
    private void BridgeGaps(Matrix block)
    {
        for (int row = 0; row < block.Rows; row++)
        {
            Span<double> signal = block.Row(row);
            if (double.IsFinite(TensorPrimitives.Sum<double>(signal)))
            {
                continue;
            }

            log?.Warn("Some samples are not numbers. Each was replaced by the last one before it that is.");
            double last = signal.ToArray().FirstOrDefault(double.IsFinite);
            foreach (ref double sample in signal)
            {
                sample = double.IsFinite(sample) ? sample : last;
                last = sample;
            }
        }
    }
}
