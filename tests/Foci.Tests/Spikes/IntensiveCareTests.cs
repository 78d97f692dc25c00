using Foci.Inverse;
using Foci.Workflows;

namespace Foci.Tests.Spikes;

/// <summary>Real periodic discharges, without marks.</summary>
public class IntensiveCareTests
{
    [FactNeeding(Need.Shared)]
    public void GeneralizedDischargesThatAreLopsidedAtTheirPeakAreNoFocus()
    {
        IReadOnlyList<Focus> foci = Analysis.Analyze(Shared.People("intensive-care/GPD_sample2.edf")).Foci;
        Assert.NotEmpty(foci);
        Assert.All(foci, focus => Assert.Equal(Distribution.Generalized, focus.Distribution));
    }

    [FactNeeding(Need.Shared)]
    public void TheLaterWavesOfADischargeAreNoEventsOfTheirOwn()
    {
        AnalysisResult result = Analysis.Analyze(Shared.People("intensive-care/LPD_sample1.edf"));
        Assert.InRange(Assert.Single(result.Foci).Spikes.Count, 35, 45);
        Assert.InRange(result.IsolatedSpikes.Count, 0, 2);
    }
}
