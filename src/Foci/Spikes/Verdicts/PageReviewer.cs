using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Spikes.Pages;
using Foci.Spikes.Trains;
using Foci.Spikes.Transients;

namespace Foci.Spikes.Verdicts;

/// <summary>What one page holds.</summary>
/// <param name="Background">See <see cref="Snippet.Background"/>.</param>
/// <param name="Heartbeats">How many candidates the ECG explains. They are not among the findings.</param>
internal sealed record PageReview(List<Finding> Findings, Matrix Background, int Heartbeats, ModeSizes Sizes);

/// <summary>The largest and the mean size of each mode.</summary>
internal sealed record ModeSizes(double[] Largest, double[] Mean);

/// <summary>The third stage: gives each transient and each train of a page its verdict.</summary>
internal sealed class PageReviewer(FieldAtlas atlas, DetectionOptions options)
{
    /// <summary>A train of lower log odds is dropped.</summary>
    private const double PossibleTrain = -2;

    /// <summary>A train of these log odds stands for the transients at its events, so that a day of them fits in memory.</summary>
    private const double SureTrain = 6;
    private const double SameEventSeconds = 0.2;

    private readonly CandidateSearch search = new(atlas.Montage, options.CandidateThreshold);

    public static Finding Judge(Page page, Transient transient) => Judge(page, transient, Classifier.Transients);

    public static Finding Judge(Page page, Transient transient, Classifier classifier)
    {
        double logOdds = classifier.LogOdds(transient.Features);
        int peak = (int)Math.Round(transient.Peak);
        double height = transient.Candidate.Height;
        return new([page.TimeAt(peak)], logOdds, height, transient.Field, Snippet.Cut(page, peak), transient.Features)
        {
            PeakShift = (transient.Peak - peak) / Page.RateHz,
            AfterBeat = (peak - page.Heartbeats.BeatOf(peak)) / Page.RateHz,
        };
    }

    public PageReview Review(Page page)
    {
        List<Candidate> candidates = search.Search(page);
        int heartbeats = candidates.RemoveAll(candidate => IsHeartbeat(page, candidate));
        List<Finding> findings = [];
        if (BestTrain(page) is { } train)
        {
            findings.Add(train);
            bool IsInTrain(Candidate candidate) =>
                train.Times.Any(time => Math.Abs(time - page.TimeAt(candidate.Sample)) < SameEventSeconds);
            candidates.RemoveAll(candidate => train.LogOdds >= SureTrain && IsInTrain(candidate));
        }

        var measurer = new TransientMeasurer(page, atlas);
        findings.AddRange(candidates.Select(candidate => Judge(page, measurer.Measure(candidate))));
        return new(findings, Snippet.Background(page), heartbeats, Sizes(page));
    }

    private static bool IsHeartbeat(Page page, Candidate candidate) =>
        page.Heartbeats.AreKnown
        && page.Heartbeats.Explain(candidate.View.Signals.Mix(candidate.Filter), candidate.Sample);

    private static bool IsHeartbeat(Page page, MeasuredTrain train) =>
        2 * train.Peaks.Count(peak => page.Heartbeats.Explain(train.Course, peak)) > train.Peaks.Length;

    private static ModeSizes Sizes(Page page)
    {
        Matrix signals = page.Wide.Signals;
        var sizes = new ModeSizes(new double[signals.Rows], new double[signals.Rows]);
        for (int mode = 0; mode < signals.Rows; mode++)
        {
            ReadOnlySpan<double> course = signals.Row(mode)[page.First..page.End];
            sizes.Largest[mode] = Vectors.Largest(course);
            sizes.Mean[mode] = TensorPrimitives.SumOfMagnitudes(course) / course.Length;
        }

        return sizes;
    }

    public Finding? BestTrain(Page page)
    {
        var measurer = new TrainMeasurer(page, atlas);
        Finding? best = null;
        foreach (MeasuredTrain train in TrainSearch.Search(page).Select(measurer.Measure))
        {
            double logOdds = Classifier.Trains.LogOdds(train.Features);
            if (logOdds > (best?.LogOdds ?? PossibleTrain) && !IsHeartbeat(page, train))
            {
                double[] times = [.. train.Peaks.Select(peak => page.TimeAt(peak))];
                double height = train.Peaks.Average(peak => train.Course[peak]) / Robust.Level(train.Course);
                best = new(times, logOdds, height, train.Field, Snippet.Cut(page, train.Peaks), train.Features);
            }
        }

        return best;
    }
}
