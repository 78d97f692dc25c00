using Foci.Anatomy;
using Foci.Geometry;

namespace Foci.Inverse.Scan;

/// <summary>Coarser grids made of a source space's own points, so that they need no lead field of their own.</summary>
internal static class Thinning
{
    private const double LeastGapMeters = 0.001;
    private const double GapGrowth = 1.1;

    /// <summary>The indices of evenly spread points, as many as fit.</summary>
    public static int[] ToAtMost(SourceSpace space, int count)
    {
        int[] kept = [.. Enumerable.Range(0, space.Points.Count)];
        double justOverSpacing = Math.Max(1.05 * space.Spacing.Meters, LeastGapMeters);
        for (double gap = justOverSpacing; kept.Length > count; gap *= GapGrowth)
        {
            var taken = new PointBins([], gap);
            List<int> apart = [];
            foreach ((int index, Point<Head> point) in space.Points.Index().Where(entry => !taken.AnyNear(entry.Item)))
            {
                taken.Add(point);
                apart.Add(index);
            }

            kept = [.. apart];
        }

        return kept;
    }
}
