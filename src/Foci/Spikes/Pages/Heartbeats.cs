using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Spikes.Pages;

/// <summary>The beats in a page's ECG channel, which tell what in the EEG is the heart's field or the pulse.</summary>
internal sealed class Heartbeats(IReadOnlyList<int> beats)
{
    private const int FewestBeats = 6;
    private const double ShortestBeatSeconds = 0.27;

    /// <summary>A channel whose peaks are lower than this many times its background holds no usable ECG.</summary>
    private const double LeastHeight = 4;

    /// <summary>A wave is the heart's if most other beats bring at least this share of it.</summary>
    private const double LockedShare = 0.4;

    /// <summary>The heart's field can come this long before the peak in the ECG lead.</summary>
    private const double LeadSeconds = 0.1;

    public static Heartbeats Find(double[]? ecg)
    {
        if (ecg is null)
        {
            return new([]);
        }

        double[] sharp = Kernel.Sharp.Apply(ecg);
        if (sharp.Sum(value => value * value * value) < 0)
        {
            VectorMath.Scale(sharp, -1);
        }

        double least = LeastHeight * Robust.Level(sharp);
        List<int> peaks = Vectors.Peaks(sharp, 0, sharp.Length, Page.Samples(ShortestBeatSeconds), least);
        double usual = Robust.Quantile(peaks.Select(at => sharp[at]), 0.7);
        peaks.RemoveAll(at => sharp[at] < usual / 2);
        return new(peaks.Count >= FewestBeats ? peaks : []);
    }

    public bool AreKnown => beats.Count > 0;

    /// <summary>The sample of the beat that a sample belongs to; null before the first.</summary>
    public int? BeatOf(int at) => beats.Cast<int?>().LastOrDefault(beat => beat <= at + Page.Samples(LeadSeconds));

    /// <summary>Whether a peak of a time course comes again at the same moment of the other beats.</summary>
    public bool Explain(double[] course, int at)
    {
        if (BeatOf(at) is not { } own)
        {
            return false;
        }

        int[] echoes =
        [
            .. beats.Select(beat => beat + at - own).Where(echo => echo != at && echo > 0 && echo < course.Length - 1),
        ];
        int alike = echoes.Count(echo =>
            TensorPrimitives.Max<double>(course.AsSpan(echo - 1, 3)) > LockedShare * course[at]
        );
        return echoes.Length >= FewestBeats - 2 && 3 * alike >= 2 * echoes.Length;
    }
}
