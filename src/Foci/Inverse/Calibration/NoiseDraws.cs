using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Inverse.Calibration;

/// <summary>Whitened noise like that in a problem's window: real background where there is enough, or else simulated.</summary>
internal static class NoiseDraws
{
    private const int BrainDipoles = 12;
    private const int MostTimeCourses = 30;

    /// <summary>Whether the covariance was estimated here. One that was given or assumed is used without shrinkage.</summary>
    public static bool IsEstimated(InverseProblem problem) => problem.Whitener.Shrinkage is not null;

    /// <summary>A covariance from under a second lacks most of the noise's directions, and new noise whitens to many times its level.</summary>
    public static bool RestsOnBaseline(InverseProblem problem)
    {
        bool hasSeenASecond = problem.Seen is { Seconds: >= 1 };
        return IsEstimated(problem) && !hasSeenASecond;
    }

    /// <summary>The seconds that a draw from background must span.</summary>
    public static double SpanSeconds(InverseProblem problem)
    {
        SampleRange needed = SamplesNeeded(problem, findWindow: problem.SpikeFinder is not null);
        return (needed.Count - 1) / problem.Average.RateHz;
    }

    /// <summary>Averages of background that the whitener has not seen, made as the events' average was.</summary>
    /// <param name="findWindow">Whether each draw looks for its own spike, as the data did.</param>
    public static Draw HeldOut(InverseProblem problem, Background background, bool findWindow)
    {
        Average average = problem.Average;
        Whitener? finder = findWindow ? problem.SpikeFinder : null;
        SampleRange drawn = SamplesNeeded(problem, finder is not null);

        Matrix WindowIn(Matrix noise)
        {
            if (finder is null)
            {
                int windowStart = problem.FirstSample - drawn.First;
                return noise.ColumnRange(windowStart, problem.Data.Columns);
            }

            int mark = average.SampleAt(0) - drawn.First;
            var spike = SpikeWindow.Find(finder.Apply(noise), mark, average.RateHz);
            return noise.ColumnRange(spike.Onset, spike.Count);
        }

        return random =>
        {
            Matrix noise = background.Draw(random, average.TrialCount, average.RateHz, drawn.Count);
            if (BaselineSamples(average) is { } baseline)
            {
                Baseline.Subtract(noise, baseline.First - drawn.First, baseline.Count);
            }

            return problem.Whitener.Apply(WindowIn(noise));
        };
    }

    /// <summary>
    /// For want of background: the residual's own time courses with random maps (after Läuter 1996). Part of each map
    /// comes from a few dipoles, since a whitener from little data leaves some of the brain's noise unwhitened.
    /// </summary>
    /// <param name="power">The sum of squares that a draw has on average.</param>
    public static Draw Simulated(InverseProblem problem, Matrix residual, double power)
    {
        Matrix courses = TimeCourses(residual, power);
        int count = courses.Rows;
        int rank = residual.Rows;
        double brainShare = BrainShares.Default.In(problem);

        // The two scales give each map a power of 1 on average.
        double whiteScale = Math.Sqrt((1 - brainShare) / rank);
        return random =>
        {
            Matrix brainMaps = DrawBrainMaps(problem, count, random);
            double brainScale = Math.Sqrt(brainShare * count / brainMaps.SumOfSquares());
            Matrix whiteMaps = whiteScale * random.Gaussian(rank, count);
            return whiteMaps.AddScaled(brainScale, brainMaps) * courses;
        };
    }

    /// <summary>The residual's strongest time courses, as rows, scaled to this sum of squares.</summary>
    private static Matrix TimeCourses(Matrix residual, double power)
    {
        var svd = ThinSvd.Decompose(residual);
        int count = Math.Min(MostTimeCourses, svd.Values.Length);
        double keptPower = svd.Values.Take(count).Sum(value => value * value);
        double scale = Math.Sqrt(power / Math.Max(keptPower, double.Epsilon));
        return Matrix.From(count, residual.Columns, (course, sample) =>
            scale * svd.Values[course] * svd.V[sample, course]
        );
    }

    /// <summary>A column for each map: a random mixture of the same few random dipoles.</summary>
    private static Matrix DrawBrainMaps(InverseProblem problem, int count, SeededRandom random)
    {
        var gains = new Matrix[BrainDipoles];
        for (int dipole = 0; dipole < gains.Length; dipole++)
        {
            int point = random.Next(problem.Sources.Points.Count);
            gains[dipole] = problem.Gain.ColumnRange(3 * point, 3);
        }

        Matrix gain = Matrix.JoinColumns(gains);
        return gain * random.Gaussian(gain.Columns, count);
    }

    /// <summary>The samples of the average that a draw must cover: the window, or all that is searched for one, and the baseline.</summary>
    private static SampleRange SamplesNeeded(InverseProblem problem, bool findWindow)
    {
        Average average = problem.Average;
        int first = problem.FirstSample;
        int end = problem.FirstSample + problem.Data.Columns;
        if (findWindow)
        {
            int firstSearched = average.SampleAt(-SpikeWindow.Extent);
            int lastSearched = average.SampleAt(SpikeWindow.Extent);
            first = Math.Max(0, firstSearched);
            end = Math.Min(average.Data.Columns, lastSearched + 1);
        }

        if (BaselineSamples(average) is { } baseline)
        {
            first = Math.Min(first, baseline.First);
            end = Math.Max(end, baseline.First + baseline.Count);
        }

        return new(first, end - first);
    }

    private static SampleRange? BaselineSamples(Average average) =>
        average.Baseline is { } baseline ? Baseline.SamplesOf(average, baseline) : null;
}
