using Foci.Numerics;

namespace Foci.Recordings;

/// <param name="First">The sample of the recording that the first column holds.</param>
internal readonly record struct RecordingChunk(long First, Matrix Samples);

internal static class RecordingChunks
{
    private const int ValuesPerChunk = 1 << 18;

    /// <summary>The samples from <paramref name="first"/> up to <paramref name="end"/>, a few megabytes at a time.</summary>
    /// <param name="multipleOf">Every chunk but the last has a multiple of this many samples.</param>
    public static IEnumerable<RecordingChunk> Chunks(this Recording recording, long first, long end, int multipleOf = 1)
    {
        int samplesThatFit = ValuesPerChunk / recording.Info.Sensors.Channels.Count;
        int length = multipleOf * Math.Max(1, samplesThatFit / multipleOf);
        for (; first < end; first += length)
        {
            int count = (int)Math.Min(length, end - first);
            yield return new(first, recording.Read(first, count));
        }
    }

    public static IEnumerable<RecordingChunk> Chunks(this Recording recording) =>
        recording.Chunks(0, recording.Info.SampleCount);
}
