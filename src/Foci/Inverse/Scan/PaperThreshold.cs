using Foci.Numerics;
using Foci.Signals;

namespace Foci.Inverse.Scan;

/// <summary>Moving-block bootstrap of the averaged background, and an F distribution fitted to the result (Bénar 2005, section III-D).</summary>
internal sealed class PaperThreshold
{
    public const double Significance = 0.05;
    private const int Draws = 5000;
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
        SetSpan before = basis.Span(smaller);
        SetSpan after = basis.Span(best);
        int dimensions = basis.Rows.Columns;

        // The degrees of freedom of eq. 6: 3p and (n − 1 − 3s)p.
        int freedomSpent = Math.Max(1, after.Rank - before.Rank) * samples;
        var theoretical = new FDistribution(freedomSpent, (dimensions - after.Rank) * samples);
        if (!HasBackground)
        {
            return new([], theoretical, theoretical);
        }

        // A draw's sums of squares are sums over its samples, so each sample is fitted once.
        double[] totals = [.. sections.SelectMany(section => SpikeWindow.PowerOf(section))];
        double[] ofSmaller = [.. sections.SelectMany(section => SpikeWindow.PowerOf(before.Rows * section))];
        double[] ofBest = [.. sections.SelectMany(section => SpikeWindow.PowerOf(after.Rows * section))];
        int[] starts = [.. BlockStarts()];
        var random = new SeededRandom(seed);
        var draws = new double[Draws];
        for (int draw = 0; draw < Draws; draw++)
        {
            int[] drawn = DrawSamples(starts, random);
            double Sum(double[] powers) => drawn.Sum(sample => powers[sample]);
            var test = new OrderTest(Sum(totals), dimensions, new(Sum(ofSmaller), before.Rank));
            draws[draw] = test.F(new(Sum(ofBest), after.Rank));
        }

        Array.Sort(draws);
        return new(draws, HistogramFit.Closest(draws, theoretical), theoretical);
    }

    /// <summary>Where a block may begin, with the sections' samples numbered end to end.</summary>
    private IEnumerable<int> BlockStarts()
    {
        int earlier = 0;
        foreach (Matrix section in sections)
        {
            for (int first = 0; first + block <= section.Columns; first++)
            {
                yield return earlier + first;
            }

            earlier += section.Columns;
        }
    }

    /// <summary>One realization of the noise: blocks drawn with replacement, and joined to the window's length.</summary>
    private int[] DrawSamples(int[] starts, SeededRandom random)
    {
        var drawn = new int[samples];
        for (int sample = 0; sample < samples; sample++)
        {
            drawn[sample] = sample % block == 0 ? starts[random.Next(starts.Length)] : drawn[sample - 1] + 1;
        }

        return drawn;
    }
}
