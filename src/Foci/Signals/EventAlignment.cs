using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Signals;

/// <summary>Lines events up by cross-correlating each with the mean of the others (Woody 1967), on whitened signals.</summary>
internal static class EventAlignment
{
    // In seconds: how far an event may move, and how much on each side of it is compared.
    private const double LongestShift = 0.06;
    private const double HalfWidth = 0.08;
    private const double HighestRateHz = 1000;
    private const int Passes = 4;

    /// <summary>Noise that is lined up averages to something, so the plain mean must first stand this far above its own noise in power.</summary>
    private const double LeastEvidence = 3;

    /// <summary>The times, each moved to fit the others. The median shift is zero.</summary>
    public static IReadOnlyList<double> Align(Recording recording, IReadOnlyList<double> seconds, Whitener whitener)
    {
        RecordingInfo info = recording.Info;
        int step = (int)Math.Ceiling(info.RateHz / HighestRateHz);
        int reach = (int)Math.Round(LongestShift * info.RateHz / step);
        int half = (int)Math.Round(HalfWidth * info.RateHz / step);
        if (seconds.Count < 2 || reach == 0)
        {
            return seconds;
        }

        // Samples × dimensions, so that a shifted event is one run of memory.
        int margin = half + reach;
        int size = ((2 * half) + 1) * whitener.Rank;
        double[][] events = Workers.Map(seconds.Count, index =>
        {
            Matrix around = ReadAround(recording, seconds[index], margin, step);
            return whitener.Apply(around).Transposed().Data;
        });
        ReadOnlySpan<double> Shifted(int index, int shift) =>
            events[index].AsSpan((reach + shift) * whitener.Rank, size);

        var sum = new double[size];
        double power = 0;
        for (int index = 0; index < events.Length; index++)
        {
            TensorPrimitives.Add(sum, Shifted(index, 0), sum);
            power += TensorPrimitives.SumOfSquares(Shifted(index, 0));
        }

        double common = TensorPrimitives.SumOfSquares<double>(sum) / events.Length;
        double needed = LeastEvidence * (power - common) / (events.Length - 1);
        bool standsOut = common > needed;
        if (!standsOut)
        {
            return seconds;
        }

        int[] shifts = new int[events.Length];
        int[] candidates = [.. Enumerable.Range(-reach, (2 * reach) + 1).OrderBy(Math.Abs)];
        for (int turn = 0; turn < Passes * events.Length; turn++)
        {
            int index = turn % events.Length;
            TensorPrimitives.Subtract(sum, Shifted(index, shifts[index]), sum);
            shifts[index] = candidates.MaxBy(shift => TensorPrimitives.Dot(sum, Shifted(index, shift)));
            TensorPrimitives.Add(sum, Shifted(index, shifts[index]), sum);
        }

        int median = shifts.Order().ElementAt(shifts.Length / 2);
        double Moved(double time, int shift)
        {
            int samples = (shift - median) * step;
            double moved = time + (samples / info.RateHz);
            bool isRecorded = info.SampleAt(moved) is not null;
            return isRecorded ? moved : time;
        }

        return [.. seconds.Zip(shifts, Moved)];
    }

    /// <summary>One sample in every <paramref name="step"/>, so many on each side of the event, less each channel's mean.</summary>
    private static Matrix ReadAround(Recording recording, double seconds, int eachSide, int step)
    {
        int length = (2 * eachSide) + 1;
        Matrix all = EventAverage.Read(recording, seconds, -eachSide * step, length * step);
        int[] kept = [.. Enumerable.Range(0, length).Select(sample => sample * step)];
        return Baseline.Subtract(all.SelectColumns(kept), 0, length);
    }
}
