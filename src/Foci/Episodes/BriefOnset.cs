using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Episodes;

/// <summary>A marked clip or burst of a few seconds is too short to follow a rhythm through, and is judged as a whole.</summary>
internal sealed class BriefOnset
{
    private const double ShortestSeconds = 1;
    private const double LongestSeconds = 8;
    private const double StepHz = 0.25;

    /// <summary>A peak must stand this far above the mean level within an octave.</summary>
    private const double LeastProminenceDb = 4;

    /// <summary>One field dominates a frequency if it has this share of the power there. Noise gives about half as much.</summary>
    private const double DominantShare = 0.6;

    /// <summary>With less EEG before the mark, the recording is a clip that was cut out for its seizure.</summary>
    private const double ClipLeadSeconds = 2;

    /// <summary>Where peaks are looked for, and where the level is measured, to see whether it falls again.</summary>
    private static readonly Interval PeakHz = new(2, 30);
    private static readonly Interval MeasuredHz = new(2, 45);

    /// <summary>Above slowing and below muscle.</summary>
    private static readonly Interval IctalHz = new(3, 13);

    /// <summary>Traces × samples.</summary>
    private readonly Matrix traces;
    private readonly double rateHz;

    private BriefOnset(Matrix traces, double rateHz)
    {
        this.traces = traces;
        this.rateHz = rateHz;
    }

    /// <summary>Null if the span is longer, or nothing in it stands out.</summary>
    public static ClearStretch? Find(Recording recording, SurveyMontage montage, Interval span)
    {
        RecordingInfo info = recording.Info;
        Segment stretch = info.Around(span.Start, span);
        span = info.SpanOf(stretch);
        if (span.Length() is < ShortestSeconds or > LongestSeconds)
        {
            return null;
        }

        Matrix channels = recording.Read(stretch);
        Matrix[] columns = [.. montage.Traces.Select(trace => montage.SignalOf(trace, channels).Transposed())];
        var onset = new BriefOnset(Matrix.JoinColumns(columns).Transposed(), info.RateHz);
        bool isClip = span.Start - info.SegmentOf(stretch.FirstSample).StartSeconds < ClipLeadSeconds;
        double? found = onset.SpectralPeak() ?? (isClip ? onset.DominatedFrequency() : null);
        return found is { } hz ? new(span, hz, montage.Traces[onset.LargestTrace(hz)]) : null;
    }

    private IEnumerable<double> Steps(Interval hz)
    {
        double highest = Math.Min(hz.End, 0.45 * rateHz);
        return Enumerable.Range(0, 1 + (int)((highest - hz.Start) / StepHz)).Select(step => hz.Start + (step * StepHz));
    }

    private double? SpectralPeak()
    {
        // The EEG's power falls about as the frequency rises.
        double LevelAt(double hz) => TraceSpectrogram.Decibels(hz * Phasors.At(hz, traces, rateHz).Powers().Average());

        Dictionary<double, double> levels = Steps(MeasuredHz).ToDictionary(hz => hz, LevelAt);
        double peak = Steps(PeakHz).MaxBy(hz => levels[hz]);
        double around = levels.Where(level => Math.Abs(Math.Log2(level.Key / peak)) <= 1).Average(level => level.Value);
        return levels[peak] - around >= LeastProminenceDb ? peak : null;
    }

    /// <summary>An irregular or cleaned seizure has no peak, but still one field.</summary>
    private double? DominatedFrequency()
    {
        double LeadingShare(double hz)
        {
            Matrix parts = Phasors.At(hz, traces, rateHz).Parts;
            return Math.Pow(ThinSvd.Decompose(parts).Values[0], 2) / Math.Max(parts.SumOfSquares(), double.Epsilon);
        }

        double best = Steps(IctalHz).MaxBy(LeadingShare);
        return LeadingShare(best) >= DominantShare ? best : null;
    }

    private int LargestTrace(double hz)
    {
        Matrix parts = Phasors.At(hz, traces, rateHz).Parts;
        return Enumerable.Range(0, traces.Rows).MaxBy(trace => parts.SelectRows([trace]).SumOfSquares());
    }
}
