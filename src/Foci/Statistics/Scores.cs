using Foci.Anatomy;
using Foci.Geometry;

namespace Foci.Statistics;

/// <summary>How the clusters of an image compare with several true sources.</summary>
/// <param name="Errors">For each true source that was recovered, the distance to the nearest of its peaks.</param>
/// <param name="Spurious">The number of further peaks.</param>
public sealed record Recovery(IReadOnlyList<Length> Errors, int Spurious)
{
    public int Recovered => Errors.Count;
}

/// <summary>The papers' measures of an image against the truth. An image has one value, of either sign, for each source point.</summary>
public static class Scores
{
    /// <summary>From the image's largest value to the true source (Phillips 2002, eq. 25; ε max of Baillet 2001).</summary>
    public static Length LocalizationError(SourceSpace sources, IReadOnlyList<double> image, Point<Head> truth)
    {
        double[] sizes = Sizes(image, sources.Points.Count);
        return sources.Points[Array.IndexOf(sizes, sizes.Max())].DistanceTo(truth);
    }

    /// <summary>The norm of the difference, after each image is scaled to a largest value of one (Phillips 2002, eq. 26).</summary>
    public static double Rmse(IReadOnlyList<double> image, IReadOnlyList<double> truth)
    {
        double imageTop = Sizes(image, truth.Count).Max();
        double truthTop = Sizes(truth, truth.Count).Max();
        return Math.Sqrt(
            image.Zip(truth, (found, wanted) => Math.Pow((found / imageTop) - (wanted / truthTop), 2)).Sum()
        );
    }

    /// <summary>Thresholds the image at half its maximum and gives the peak of each cluster to the nearest true source (Phillips 2002).</summary>
    public static Recovery Recover(SourceSpace sources, IReadOnlyList<double> image, IReadOnlyList<Point<Head>> truth)
    {
        ArgumentOutOfRangeException.ThrowIfZero(truth.Count);
        Point<Head>[] peaks = [.. ClusterPeaks(sources, Sizes(image, sources.Points.Count))];
        Length[] errors =
        [
            .. peaks
                .GroupBy(peak => Enumerable.Range(0, truth.Count).MinBy(source => (truth[source] - peak).Norm))
                .OrderBy(own => own.Key)
                .Select(own => new Length(own.Min(peak => (truth[own.Key] - peak).Norm))),
        ];
        return new(errors, peaks.Length - errors.Length);
    }

    /// <summary>From the mean of the points, weighted by the size of their values, to the true source (Baillet 2001, eq. 11).</summary>
    public static Length CenterOfGravityError(SourceSpace sources, IReadOnlyList<double> image, Point<Head> truth)
    {
        double[] sizes = Sizes(image, sources.Points.Count);
        Vec3 moment = sources.Points.Zip(sizes, (point, size) => size * (point - truth)).Aggregate((a, b) => a + b);
        return new((moment / sizes.Sum()).Norm);
    }

    /// <summary>The share of the image's energy in its largest value (E max of Baillet 2001).</summary>
    public static double PeakEnergy(IReadOnlyList<double> image) =>
        Math.Pow(Sizes(image, image.Count).Max(), 2) / image.Sum(value => value * value);

    /// <summary>The share of the image's energy outside the true points (Baillet 2001).</summary>
    public static double SpuriousEnergy(IReadOnlyList<double> image, IEnumerable<int> truePoints)
    {
        double atTruth = truePoints.Distinct().Sum(point => image[point] * image[point]);
        return 1 - (atTruth / Sizes(image, image.Count).Sum(size => size * size));
    }

    private static double[] Sizes(IReadOnlyList<double> image, int count)
    {
        if (image.Count != count)
        {
            throw new InputException(
                $"The image has {image.Count} values for {count} source points. Give one value a point."
            );
        }

        if (!image.All(double.IsFinite) || image.All(value => value == 0))
        {
            throw new InputException(
                "The image is all zero or not finite, so it has no peak to score. Check the estimate."
            );
        }

        return [.. image.Select(Math.Abs)];
    }

    private static IEnumerable<Point<Head>> ClusterPeaks(SourceSpace sources, double[] sizes)
    {
        int[][] neighbors = sources.Neighbors();
        double half = sizes.Max() / 2;
        int[] above =
        [
            .. Enumerable
                .Range(0, sizes.Length)
                .Where(point => sizes[point] >= half)
                .OrderByDescending(point => sizes[point]),
        ];
        HashSet<int> unclaimed = [.. above];
        foreach (int peak in above)
        {
            if (unclaimed.Remove(peak))
            {
                ClaimCluster(peak, neighbors, unclaimed);
                yield return sources.Points[peak];
            }
        }
    }

    private static void ClaimCluster(int peak, int[][] neighbors, HashSet<int> unclaimed)
    {
        var front = new Stack<int>([peak]);
        while (front.TryPop(out int point))
        {
            foreach (int next in neighbors[point])
            {
                if (unclaimed.Remove(next))
                {
                    front.Push(next);
                }
            }
        }
    }
}
