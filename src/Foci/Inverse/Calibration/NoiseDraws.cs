using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Inverse.Calibration;

/// <summary>Whitened noise like that in a problem's window.</summary>
internal static class NoiseDraws
{
    /// <summary>The share of simulated noise that comes from the brain, and so looks like sources, by how well the noise is known.</summary>
    private const double BrainShareIfEstimated = 0.3;
    private const double BrainShareIfFromBaseline = 0.5;
    private const double BrainShareIfAssumedWhite = 0.75;

    /// <summary>What a measured covariance leaves of the brain's noise does not grow with the sensors: it is worth this many dimensions.</summary>
    private const double BrainDimensionsIfGiven = 20;
    private const int BrainDipoles = 12;
    private const int MostTimeCourses = 30;

    /// <summary>A covariance from under a second lacks most of the noise's directions, and new noise whitens to many times its level.</summary>
    public static bool RestsOnBaseline(InverseProblem problem) =>
        problem.Whitener.Shrinkage is not null && !(problem.Seen?.Seconds >= 1);

    /// <summary>The seconds that a draw from background must span.</summary>
    public static double SpanOf(InverseProblem problem) =>
        (SamplesOf(problem, problem.SpikeFinder is not null).Count - 1) / problem.Average.RateHz;

    /// <summary>Averages of background that the whitener has not seen, made as the events' average was.</summary>
    /// <param name="findWindow">Whether each draw looks for its own spike, as the data did.</param>
    public static Func<SeededRandom, Matrix> HeldOut(InverseProblem problem, Background background, bool findWindow)
    {
        Average average = problem.Average;
        Whitener? finder = findWindow ? problem.SpikeFinder : null;
        (int first, int count) = SamplesOf(problem, finder is not null);
        return random =>
        {
            Matrix draw = background.Draw(random, average.TrialCount, average.RateHz, count);
            if (average.Baseline is { } baseline && Baseline.SamplesOf(average, baseline) is var samples)
            {
                Baseline.Subtract(draw, samples.First - first, samples.Count);
            }

            return problem.Whitener.Apply(
                finder is not null
                && SpikeWindow.Find(finder.Apply(draw), average.SampleAt(0) - first, average.RateHz) is var found
                    ? draw.ColumnRange(found.Onset, found.Count)
                    : draw.ColumnRange(problem.FirstSample - first, problem.Data.Columns)
            );
        };
    }

    /// <summary>
    /// For want of background: the residual's own time courses with random maps (after Läuter 1996). Part of each map
    /// comes from a few dipoles, since a whitener from little data leaves some of the brain's noise unwhitened.
    /// </summary>
    /// <param name="power">The sum of squares that a draw has on average.</param>
    public static Func<SeededRandom, Matrix> Simulated(InverseProblem problem, Matrix residual, double power)
    {
        var svd = ThinSvd.Decompose(residual);
        int count = Math.Min(MostTimeCourses, svd.Values.Length);
        int rank = residual.Rows;
        double scale = Math.Sqrt(power / Math.Max(svd.Values.Take(count).Sum(value => value * value), double.Epsilon));
        Matrix courses = Matrix.From(count, residual.Columns, (course, sample) =>
            scale * svd.Values[course] * svd.V[sample, course]
        );
        double brainShare = problem.Whitener switch
        {
            { IsAssumedWhite: true } => BrainShareIfAssumedWhite,
            { Shrinkage: not null } => RestsOnBaseline(problem) ? BrainShareIfFromBaseline : BrainShareIfEstimated,
            _ => Math.Min(BrainShareIfEstimated, BrainDimensionsIfGiven / (BrainDimensionsIfGiven + rank)),
        };
        return random =>
        {
            Matrix gain = Matrix.JoinColumns([
                .. Enumerable
                    .Range(0, BrainDipoles)
                    .Select(_ => problem.Gain.ColumnRange(3 * random.Next(problem.Sources.Points.Count), 3)),
            ]);
            Matrix brain = gain * random.Gaussian(gain.Columns, count);
            return (Math.Sqrt((1 - brainShare) / rank) * random.Gaussian(rank, count)).AddScaled(
                    Math.Sqrt(brainShare * count / brain.SumOfSquares()),
                    brain
                ) * courses;
        };
    }

    private static (int First, int Count) SamplesOf(InverseProblem problem, bool findWindow)
    {
        Average average = problem.Average;
        int first = problem.FirstSample;
        int end = problem.FirstSample + problem.Data.Columns;
        if (findWindow)
        {
            first = Math.Max(0, average.SampleAt(-SpikeWindow.Extent));
            end = Math.Min(average.Data.Columns, average.SampleAt(SpikeWindow.Extent) + 1);
        }

        if (average.Baseline is { } baseline && Baseline.SamplesOf(average, baseline) is var samples)
        {
            first = Math.Min(first, samples.First);
            end = Math.Max(end, samples.First + samples.Count);
        }

        return (first, end - first);
    }
}
