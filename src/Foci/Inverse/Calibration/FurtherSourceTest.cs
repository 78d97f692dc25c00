using Foci.Geometry;
using Foci.Inverse.Scan;
using Foci.Numerics;

namespace Foci.Inverse.Calibration;

/// <summary>Whether the data need one source more than a smaller model has.</summary>
/// <param name="Set">The best set of that size that the search found.</param>
/// <param name="Threshold">The F that draws of the smaller model seldom reach.</param>
/// <param name="PValue">
/// From the draws that were made. An overwhelming source ends the test after the first batch, so its value of 1/41 is an
/// upper bound, and may exceed that of a weaker source. One within the model's error gets a value above a half.
/// </param>
internal sealed record OrderVerdict(FreeSet Set, double F, double Threshold, double PValue, bool IsSupported);

/// <summary>
/// A Monte Carlo test of s sources against s − 1. The data, and draws that truly have s − 1 sources, each get the same
/// search for one more. That source is supported if few draws gain as much from it as the data do.
/// </summary>
/// <param name="smaller">The places of the s − 1 sources; none in the test for the first.</param>
/// <param name="level">The chance of claiming a source that is not there.</param>
internal sealed class FurtherSourceTest(SetSearch search, ModelDraws draws, Point<Head>[] smaller, double level)
{
    private static readonly CalibrationSettings Settings = CalibrationSettings.Default;

    /// <summary>The most draws that may beat the data: with k of n, the p-value is (k + 1) / (n + 1).</summary>
    private int Tolerated => (int)(level * (Settings.Draws + 1)) - 1;

    private bool IsFirstSource => smaller.Length == 0;

    private bool HasBackground => draws.HeldOut is not null;

    /// <param name="streams">Draw k takes fork k of it, so that no verdict depends on the threads.</param>
    public OrderVerdict Run(InverseProblem problem, SeededRandom streams)
    {
        Growth observed = AddSource(problem.Data);
        Draw draw = draws.Prepare(problem, smaller, caution: 1);
        List<Growth> nulls = DrawUntilSettled(draw, observed, streams);
        int beating = CountBeating(observed, nulls);

        // F is a ratio, and so can be large for a misfit that is far smaller than any head model's own error. A further
        // source must therefore also explain more than it does in the median draw.
        int addingMore = nulls.Count(growth => growth.Added >= observed.Added);
        bool isWithinModelError = !IsFirstSource && 2 * addingMore > nulls.Count;
        bool isSupported = beating <= Tolerated && !isWithinModelError;

        int against = isWithinModelError ? Math.Max(beating, addingMore) : beating;
        double pValue = (against + 1.0) / (nulls.Count + 1);
        return new(observed.Set, observed.F, CriticalF(observed, nulls), pValue, isSupported);
    }

    private static int CountBeating(Growth observed, List<Growth> nulls) =>
        nulls.Count(growth => growth.BoundedF >= observed.BoundedF);

    /// <summary>The threshold of Bénar 2005, eq. 12. The maps hold plain F, so the draws' bounded one is scaled to that.</summary>
    private double CriticalF(Growth observed, List<Growth> nulls)
    {
        int toleratedSoFar = Tolerated * nulls.Count / Settings.Draws;
        var highestFirst = nulls.Select(growth => growth.BoundedF).OrderDescending();
        double critical = highestFirst.ElementAt(toleratedSoFar);
        return observed.BoundedF > 0 ? critical * observed.F / observed.BoundedF : critical;
    }

    /// <summary>The null distribution: what a further source does for draws that have none.</summary>
    private List<Growth> DrawUntilSettled(Draw draw, Growth observed, SeededRandom streams)
    {
        List<Growth> nulls = [];
        do
        {
            int first = nulls.Count;
            Growth GrowDraw(int index) => AddSource(draw(streams.Fork(first + index)));
            nulls.AddRange(Workers.Map(Settings.DrawsAtOnce, GrowDraw));
        } while (nulls.Count < Settings.Draws && !IsSettled(observed, nulls));

        return nulls;
    }

    /// <summary>Besag and Clifford 1991: once too many draws have beaten the data, the rest cannot change the verdict.</summary>
    private bool IsSettled(Growth observed, List<Growth> nulls)
    {
        bool isRefuted = CountBeating(observed, nulls) > Tolerated;
        double highest = nulls.Max(growth => growth.BoundedF);
        bool isFarBeyond = HasBackground && observed.BoundedF > Settings.FarBeyond * highest;
        return isRefuted || isFarBeyond;
    }

    /// <summary>Fits the smaller set anew, adds the best source to it, and compares the two by Bénar 2005, eq. 6.</summary>
    private Growth AddSource(Matrix whitened)
    {
        var data = LeadingData.FromSamples(whitened);
        FreeSet without = search.Refine(data.Values, smaller);
        FreeSet with = search.Grow(data.Values, without);
        int rankWithout = smaller.Length * search.PointRank;
        int rankWith = rankWithout + search.PointRank;
        var fitWithout = new SetFit(without.Explained, rankWithout);
        var fitWith = new SetFit(with.Explained, rankWith);

        var plain = new OrderTest(data.Total, whitened.Rows, fitWithout);
        double boundedTotal = BoundedTotal(whitened, data.Total, with.Explained);
        OrderTest bounded = plain with { Total = boundedTotal };
        double added = with.Explained - without.Explained;
        return new(with, plain.F(fitWith), bounded.F(fitWith), added);
    }

    /// <summary>The sum of squares that the data would have, if their residual were capped for the first source, or raised to a floor for a further one.</summary>
    private double BoundedTotal(Matrix whitened, double total, double explained)
    {
        if (IsFirstSource)
        {
            // A residual far above the noise is other sources, which must not hide the first.
            double largestResidual = Settings.FirstSourceResidualCap * draws.NoisePower * whitened.Columns;
            return Math.Min(total, explained + largestResidual);
        }

        if (!HasBackground)
        {
            return total;
        }

        // A small residual is luck, which must not count for a further source. The whitener expects 1 for each value.
        double smallestResidual = Settings.FurtherSourceResidualFloor * whitened.Rows * whitened.Columns;
        return Math.Max(total, explained + smallestResidual);
    }

    /// <summary>What one source more does for the data, or for a draw.</summary>
    /// <param name="BoundedF">The test's statistic: F with the residual of <see cref="BoundedTotal"/>.</param>
    /// <param name="Added">The sum of squares that the source adds.</param>
    private sealed record Growth(FreeSet Set, double F, double BoundedF, double Added);
}
