using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Inverse.Scan;

/// <summary>
/// Whole windows of a problem's background, whitened in space and averaged as the events were. The paper's bootstrap
/// joins blocks of 100 ms, and whitening in time would take the joints for signal.
/// </summary>
internal sealed class WindowNoise(Background whitened, Average like, int samples, SeededRandom random)
{
    private const int CovarianceDraws = 1000;
    private const int NullDraws = 5000;

    /// <summary>Null if no stretch of background is as long as the window.</summary>
    public static WindowNoise? ForProblem(InverseProblem problem, int seed)
    {
        // The background that the whitener was fitted to is whiter than the noise in the data.
        Background? background = problem.HeldOut ?? problem.Seen;
        int samples = problem.Data.Columns;
        return background is not null && background.Holds(samples / problem.Average.RateHz)
            ? new(background.Map(problem.Whitener.Apply), problem.Average, samples, new(seed))
            : null;
    }

    /// <summary>Σ_T of Bénar 2005, section II-A: samples × samples, as a mean over the channels.</summary>
    public Matrix CovarianceInTime()
    {
        SeededRandom stream = random.Fork(0);
        var covariance = new Matrix(samples, samples);
        for (int index = 0; index < CovarianceDraws; index++)
        {
            Matrix draw = Draw(stream);
            covariance.AddScaled(1.0 / (CovarianceDraws * draw.Rows), draw.TransposeTimes(draw));
        }

        return covariance;
    }

    /// <summary>Eq. 14 for windows that pass through <paramref name="transform"/>, as the data do.</summary>
    public BootstrapNull Null(ScanBasis basis, int[] smaller, int[] best, Matrix transform, FDistribution theoretical)
    {
        SetSpan before = basis.Span(smaller);
        SetSpan after = basis.Span(best);
        double StatisticOf(int index)
        {
            Matrix draw = Draw(random.Fork(1).Fork(index)) * transform;
            var test = new OrderTest(draw.SumOfSquares(), draw.Rows, before.Fit(draw));
            return test.F(after.Fit(draw));
        }

        double[] draws = [.. Workers.Map(NullDraws, StatisticOf).Order()];
        return new(draws, HistogramFit.Closest(draws, theoretical), theoretical);
    }

    private Matrix Draw(SeededRandom stream) => whitened.Draw(stream, like.TrialCount, like.RateHz, samples);
}
