using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Formats.Studies;

/// <summary>Tells from the samples whether two files, in the same channels and at the same rate, repeat or continue each other.</summary>
internal static class SignalMatch
{
    /// <summary>Headers round a start to the second, so two of them can be this far off.</summary>
    public const double ClockSlackSeconds = 1.1;

    /// <summary>A shorter overlap cannot be compared at every shift, and is taken to be what the headers say.</summary>
    public const double LeastOverlapSeconds = 4;

    private const double ComparedSeconds = 4;

    /// <summary>Copies through other filters and rates correlate above 0.95; different stretches of EEG stay below 0.5.</summary>
    private const double LeastCorrelation = 0.8;

    /// <summary>A few channels decide as surely as hundreds.</summary>
    private const int MostChannels = 16;

    private const double SeamSeconds = 0.5;

    /// <summary>A jump across a seam may be this many times the largest step beside it.</summary>
    private const double LargestJump = 1.5;

    /// <summary>Without the drift and the mains, which any two stretches have in common.</summary>
    private static readonly Band Distinctive = new(3, 20);

    /// <summary>When the later file really begins, in the earlier one's time; null if it holds other signals.</summary>
    /// <param name="stated">When it begins by the headers.</param>
    /// <param name="overlap">What both then hold, in the earlier one's time.</param>
    public static double? TrueStart(Recording earlier, Recording later, double stated, Interval overlap)
    {
        double rateHz = earlier.Info.RateHz;
        double seconds = Math.Min(ComparedSeconds, overlap.End - overlap.Start - (2 * ClockSlackSeconds));
        int length = (int)(seconds * rateHz);
        int slack = (int)(ClockSlackSeconds * rateHz) - 1;
        double from = (overlap.Start + overlap.End - seconds) / 2;
        long inEarlier = earlier.Info.SampleAt(from)!.Value;
        long inLater = later.Info.SampleAt(from - stated)!.Value;
        Matrix wide = Excerpt(earlier, inEarlier - slack, length + (2 * slack));
        Matrix narrow = Excerpt(later, inLater, length);

        // An amplifier that was off in both is the same silence.
        if (wide.SumOfSquares() == 0 && narrow.SumOfSquares() == 0)
        {
            return stated;
        }

        var shifts = Enumerable.Range(0, (2 * slack) + 1);
        int best = shifts.MaxBy(shift => Correlation(wide, shift, narrow));
        double start = earlier.Info.TimeOf(inEarlier - slack + best) - later.Info.TimeOf(inLater);
        return Correlation(wide, best, narrow) >= LeastCorrelation ? start : null;
    }

    /// <summary>Whether no channel jumps between the pieces by more than it does on either side of them.</summary>
    public static bool Continues(RecordingPiece before, RecordingPiece after)
    {
        long seam = (long)Math.Max(2, SeamSeconds * before.Source.Info.RateHz);
        long shorter = Math.Min(before.Run.SampleCount, after.Run.SampleCount);
        int count = (int)Math.Min(seam, shorter);
        Matrix end = before.Source.Read(before.Run.EndSample - count, count);
        Matrix start = after.Source.Read(after.Run.FirstSample, count);
        bool IsSmooth(int row)
        {
            double jump = Math.Abs(start[row, 0] - end[row, count - 1]);
            double stepBefore = LargestStep(end.Row(row));
            double stepAfter = LargestStep(start.Row(row));
            return jump <= LargestJump * Math.Max(stepBefore, stepAfter);
        }

        return GoodRows(before.Source).All(IsSmooth);
    }

    private static int[] GoodRows(Recording recording) =>
        recording.Info.Sensors.IndicesWhere(channel => StudyMontage.IsBrain(channel) && !channel.IsBad);

    private static double LargestStep(ReadOnlySpan<double> signal)
    {
        double largest = 0;
        for (int sample = 1; sample < signal.Length; sample++)
        {
            largest = Math.Max(largest, Math.Abs(signal[sample] - signal[sample - 1]));
        }

        return largest;
    }

    /// <summary>Differences of channels, which do not depend on the reference.</summary>
    private static Matrix Excerpt(Recording recording, long first, int count)
    {
        RecordingInfo info = recording.Info;
        using var filtered = new FilteredRecording(recording, new(info.RateHz, Distinctive), info);
        Matrix samples = filtered.Read(first, count);
        int[] good = GoodRows(recording);
        int pairs = Math.Clamp(good.Length - 1, 0, MostChannels);
        int Row(int pair) => good[pair * (good.Length - 1) / pairs];
        return Matrix.From(pairs, count, (pair, column) => samples[Row(pair + 1), column] - samples[Row(pair), column]);
    }

    /// <summary>The mean over the rows, so that neither one artifact nor the kind of sensor decides.</summary>
    private static double Correlation(Matrix wide, int shift, Matrix narrow)
    {
        double sum = 0;
        for (int row = 0; row < narrow.Rows; row++)
        {
            double cosine = TensorPrimitives.CosineSimilarity<double>(
                wide.Row(row).Slice(shift, narrow.Columns),
                narrow.Row(row)
            );
            sum += double.IsFinite(cosine) ? cosine : 0;
        }

        return sum / narrow.Rows;
    }
}
