using Foci.Numerics;
using Foci.Signals;
using MathNet.Numerics.Optimization;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Foci.Inverse.Scan;

/// <summary>Moving-block bootstrap of the averaged background, and an F distribution fitted to the result.</summary>
internal sealed class PaperThreshold
{
    public const double Significance = 0.05;
    private const int Draws = 5000;
    private const int Bins = 50;
    private const double BlockSeconds = 0.1;
    private readonly Matrix[] sections;
    private readonly int samples;
    private readonly int block;
    private readonly int seed;

    public PaperThreshold(InverseProblem problem, int seed)
    {
        // Counted in the background's own samples, which may be fewer than the average's.
        Background? background = problem.Seen;
        double ratio = (background?.RateHz ?? problem.Average.RateHz) / problem.Average.RateHz;
        samples = Math.Max(1, (int)Math.Round(problem.Data.Columns * ratio));
        this.seed = seed;
        block = Math.Clamp((int)Math.Round(BlockSeconds * ratio * problem.Average.RateHz), 1, samples);
        sections =
        [
            .. (background?.Sections ?? [])
                .Where(section => section.Columns >= 2 * block)
                .Select(problem.Whitener.Apply),
        ];
    }

    public bool HasBackground => sections.Length > 0;

    /// <summary>Eq. 14: each draw is fitted at the sets that fit the data best.</summary>
    public BootstrapNull Null(ScanBasis basis, int[] smaller, int[] best)
    {
        (Matrix before, int rankBefore) = basis.Span(smaller);
        (Matrix after, int rank) = basis.Span(best);
        int dimensions = basis.Rows.Columns;
        var theoretical = new FDistribution(Math.Max(1, rank - rankBefore) * samples, (dimensions - rank) * samples);
        if (!HasBackground)
        {
            return new([], theoretical, theoretical);
        }

        // A draw's sums of squares are sums over its samples, so each sample is fitted once.
        (double[] Total, double[] Before, double[] After)[] powers =
        [
            .. sections.Select(section =>
                (
                    SpikeWindow.PowerOf(section),
                    SpikeWindow.PowerOf(before * section),
                    SpikeWindow.PowerOf(after * section)
                )
            ),
        ];
        (int Section, int First)[] starts =
        [
            .. sections.SelectMany(
                (section, index) => Enumerable.Range(0, section.Columns - block + 1).Select(first => (index, first))
            ),
        ];
        var random = new SeededRandom(seed);
        double[] draws =
        [
            .. Enumerable
                .Range(0, Draws)
                .Select(_ =>
                {
                    double total = 0;
                    double explainedBefore = 0;
                    double explained = 0;
                    int section = 0;
                    int first = 0;
                    for (int sample = 0; sample < samples; sample++)
                    {
                        (section, first) =
                            sample % block == 0 ? starts[random.Next(starts.Length)] : (section, first + 1);
                        total = total + powers[section].Total[first];
                        explainedBefore = explainedBefore + powers[section].Before[first];
                        explained = explained + powers[section].After[first];
                    }

                    return new OrderTest(total, dimensions, new(explainedBefore, rankBefore)).F(new(explained, rank));
                })
                .Order(),
        ];
        return new(draws, Fit(draws, theoretical), theoretical);
    }

    /// <summary>Least squares between the histogram and the density, by the simplex method.</summary>
    internal static FDistribution Fit(double[] sorted, FDistribution start)
    {
        double width = sorted[(int)(0.999 * (sorted.Length - 1))] / Bins;
        if (!(width > 0))
        {
            return start;
        }

        double[] shares =
        [
            .. Enumerable
                .Range(0, Bins)
                .Select(bin => (double)sorted.Count(f => f >= bin * width && f < (bin + 1) * width) / sorted.Length),
        ];
        static FDistribution At(Vector logs) =>
            new(Math.Exp(Math.Clamp(logs[0], -1, 12)), Math.Exp(Math.Clamp(logs[1], 0.5, 12)));
        (double Misfit, FDistribution Distribution) best = (double.PositiveInfinity, start);
        double Misfit(Vector logs)
        {
            FDistribution candidate = At(logs);
            double misfit = shares
                .Select(
                    (share, bin) =>
                        Math.Pow(share - (candidate.Tail(bin * width) - candidate.Tail((bin + 1) * width)), 2)
                )
                .Sum();
            best = misfit < best.Misfit ? (misfit, candidate) : best;
            return misfit;
        }

        try
        {
            // The start has the draws' spread, since the theoretical density may be too narrow to overlap them.
            double numerator = 2 / Math.Max(MathNet.Numerics.Statistics.Statistics.Variance(sorted), 1e-4);
            NelderMeadSimplex.Minimum(
                ObjectiveFunction.Value(Misfit),
                Vector.Build.Dense([Math.Log(numerator), Math.Log(numerator * start.Denominator / start.Numerator)]),
                Vector.Build.Dense(2, 0.5),
                1e-6,
                300
            );
        }
        catch (MaximumIterationsException)
        {
            // The misfit is flat in a large denominator, and the best point so far is as good as any.
        }

        return best.Distribution;
    }
}
