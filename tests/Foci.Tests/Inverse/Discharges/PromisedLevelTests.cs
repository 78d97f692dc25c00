using Foci.Inverse;
using Foci.Inverse.Discharges;
using static Foci.Tests.Inverse.Discharges.SickPatient;

namespace Foci.Tests.Inverse.Discharges;

/// <summary>The levels that the manual promises, which a few simulated runs are too coarse to check.</summary>
public class PromisedLevelTests
{
    [Fact]
    public void ARegionHolds95PercentOfTheProbability()
    {
        var density = new CenterDensity([new(LeftTemporal.Center, 1)], TrueHead, PlaceSettings.Default);
        ConfidenceRegion region = density.Region();
        double held = density.Image.Values.Zip(region.Mask.Values, (probability, inside) => probability * inside).Sum();
        Assert.InRange(held / density.Image.Values.Sum(), 0.95, 0.96);
    }

    [Theory]
    [InlineData(0.01, true)]
    [InlineData(0.051, false)]
    public void NoDischargeIsClaimedAboveFivePercent(double pValue, bool exists) =>
        Assert.Equal(exists, Presence.Tested(pValue, "").Exists);
}
