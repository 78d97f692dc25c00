using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Discharges;
using Foci.Reports;
using Foci.Workflows;

namespace Foci.Tests.Reports;

/// <summary>The sentences that a reader takes to a conference.</summary>
public class WordingTests
{
    private static readonly PlaceOdds Temporal = new(
        Left: 0.99,
        NearMidline: 0,
        Lobes: [new("left temporal", 0.96), new("left frontal", 0.04)],
        Sublobes: [new("left lateral temporal", 0.9)]
    );

    private static readonly Focus Focal = KnownResult.OnSphere.Foci[0] with
    {
        PValue = 1e-5,
        Distribution = Distribution.Focal,
        Reading = new(Presence.Established) { Generalized = 0.1 },
        Odds = Temporal,
        Lobes = Temporal.Lobes,
        Sublobes = Temporal.Sublobes,
        Side = Side.Left,
    };

    private static readonly Focus Generalized = Focal with
    {
        Distribution = Distribution.Generalized,
        Reading = new(Presence.Established) { Generalized = 0.8 },
    };

    [Fact]
    public void ALobeHasOneProbabilityWhereverItIsNamed()
    {
        Assert.Contains("left temporal lobe with a probability of 86%", Letter.Text(With(Focal)));
        Assert.Contains("Lobes: left temporal 86%, left frontal 4%, generalized 10%.", Wording.Conclusions(Focal));
        Assert.Contains("Regions: left lateral temporal 81%.", Wording.Conclusions(Focal));
        Assert.Equal("1 focus found: left lateral temporal region (81%)", Wording.Headline(With(Focal)));
    }

    [Fact]
    public void GeneralizedGroupsShareOneAnswerAndSayHowSureItIs()
    {
        AnalysisResult result = With(Generalized with { FrequencyHz = 1.3 }, Generalized, Generalized);
        Assert.Equal("Discharges found: generalized, periodic at 1.3 Hz", Wording.Headline(result));
        Assert.Contains("(80%)", Wording.Remark(Generalized));
    }

    [Fact]
    public void SpikesOnlyBesideAnEpisodeAreNoSecondFinding()
    {
        AnalysisResult result = With(Focal with { IsPeriIctal = true });
        Assert.Equal("No focus of spikes away from an episode", Wording.Headline(result));
        Assert.Contains("no independent evidence", Letter.Text(result));
        Assert.DoesNotContain("no independent evidence", Letter.Text(With(Focal)));
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(0, false)]
    public void EventsOnTheOtherSideAreADoubt(int onTheRight, bool isDoubted)
    {
        SpikeEvent Mark(int number) => new(number) { Side = number < onTheRight ? Side.Right : Side.Left };
        Focus focus = Focal with { Spikes = [.. Enumerable.Range(0, 5).Select(Mark)] };
        IEnumerable<string> doubts = FocusDoubts.AboutEvents(focus, hasNormalField: false, arePlacedSpikes: true);
        Assert.Equal(isDoubted, doubts.Any(doubt => doubt.Contains("1 of the 5 events")));
    }

    private static AnalysisResult With(params Focus[] foci) => KnownResult.OnSphere with { Foci = foci };
}
