using Foci.Geometry;
using MathNet.Numerics;

namespace Foci.Spikes;

/// <summary>How surprising a cluster of dipoles is if they all fall at random in the brain (Ossadtchi 2004, appendix B).</summary>
public static class ClusterSignificance
{
    /// <summary>The chance that some sphere of this radius holds <paramref name="count"/> or more of <paramref name="total"/> dipoles (eq. B.2 and B.3).</summary>
    public static double PValue(int count, int total, Length radius, Length brainRadius)
    {
        Require.InRange(count, 1, total, "The number of dipoles in a cluster");
        double ratio =
            Require.Positive(radius.Meters, "The cluster's radius")
            / Require.Positive(brainRadius.Meters, "The brain's radius");
        double places = Math.Max(1, 4 * Math.PI / 3 * Math.Pow((1 / ratio) - 1, 3));
        double atOnePlace = AtLeast(count, total, Math.Min(1, Math.Pow(ratio, 3)));
        return atOnePlace < 1e-12 ? places * atOnePlace : 1 - Math.Pow(1 - atOnePlace, places);
    }

    /// <summary>The upper tail of the binomial distribution.</summary>
    internal static double AtLeast(int count, int total, double chance) =>
        count == 0 ? 1 : SpecialFunctions.BetaRegularized(count, total - count + 1, chance);
}
