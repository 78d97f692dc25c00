using Foci.Anatomy;
using Foci.Numerics;

namespace Foci.Inverse.Scan;

/// <summary>Limits the scan of one order to the points that a coarser grid's maps favour (Bénar 2005, section IV-E).</summary>
internal sealed class Preselection(SourceSpace space, int order)
{
    /// <summary>A few minutes on two cores, and a table of about 1.5 GiB.</summary>
    private const double MostCombinations = 1.6e10;

    /// <summary>The paper's 311 coarse points for 836.</summary>
    private const double CoarseShare = 0.375;

    /// <summary>With fewer, the coarse grid would hardly hold a set.</summary>
    private const int LeastPointsPerSource = 10;

    private readonly int mostPoints = MostPoints(space.Points.Count, order);

    /// <summary>Whether the sets are too many to try.</summary>
    public bool IsNeeded => mostPoints < space.Points.Count;

    /// <summary>Single points and pairs are cheap on any grid.</summary>
    public bool IsUseful => order >= 3 && space.Points.Count >= LeastPointsPerSource * order;

    public int[] CoarsePoints() => Thinning.ToAtMost(space, (int)(CoarseShare * mostPoints));

    /// <summary>The points whose nearest coarse point scores in a map of two or more sources; the highest, if they are too many.</summary>
    /// <param name="smaller">The best set of the order before, which is always kept.</param>
    public int[] Choose(SourceSpace coarse, IReadOnlyList<OrderMap> coarseMaps, int[] smaller)
    {
        double EvidenceFor(int point)
        {
            double DistanceTo(int other) => (coarse.Points[other] - space.Points[point]).Norm;
            int nearest = Enumerable.Range(0, coarse.Points.Count).MinBy(DistanceTo);
            IEnumerable<OrderMap> ofSeveral = coarseMaps.Skip(1);
            bool isInABestSet = smaller.Contains(point) || ofSeveral.Any(map => map.BestSet.Contains(nearest));
            return isInABestSet ? double.MaxValue : ofSeveral.Max(map => map.Scores[nearest]);
        }

        double[] evidence = Workers.Map(space.Points.Count, EvidenceFor);
        IEnumerable<int> favoured = Enumerable.Range(0, evidence.Length).Where(point => evidence[point] > 0);
        return [.. favoured.OrderByDescending(point => evidence[point]).Take(mostPoints).Order()];
    }

    /// <summary>To within a hundredth.</summary>
    private static int MostPoints(int count, int order)
    {
        while (ExhaustiveScan.Combinations(count, order) > MostCombinations)
        {
            count -= 1 + (count / 100);
        }

        return count;
    }
}
