using Foci.Geometry;
using Foci.Inverse;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Reports;
using Foci.Simulation;
using Foci.Workflows;
using static Foci.Tests.Inverse.Discharges.SickPatient;

namespace Foci.Tests.Inverse.Discharges;

/// <summary>Is there a discharge, is it focal, where and how wide, and from how many sources?</summary>
public class FourQuestionsTests
{
    [Fact]
    public void APatchGetsItsSideLobePlaceAndArea()
    {
        Focus focus = Assert.Single(Analysis.Analyze(Record(Firing(LeftTemporal)), Marked).Foci);
        EstimatedSource source = Assert.Single(focus.Sources);
        Assert.Equal(
            (Distribution.Focal, Side.Left, "left temporal"),
            (focus.Distribution, focus.Side, focus.Lobes[0].Name)
        );
        Assert.Equal(1, focus.Lobes.Sum(lobe => lobe.Probability), 0.02);
        Assert.Equal(LeftTemporal.Sublobe, focus.Sublobes[0].Name);
        Assert.InRange(focus.ErrorMm(LeftTemporal), 0, 12);
        Assert.True(source.Confidence!.Contains(LeftTemporal.Center));
        Assert.InRange(source.Confidence.VolumeCm3, 8, 50);
        Assert.InRange(source.Extent!.AreaCm2, 7.5, 30);
        Assert.InRange(source.Extent.Map.Sample(LeftTemporal.Center), 0.3, 1);
    }

    [Fact]
    public void FewerSpikesAndTheHalfRiseGiveWiderRegions()
    {
        static Focus Of(int count) =>
            Analysis.Analyze(Record(Firing(RightFrontal, count) with { PeakToBackground = 4 }), Marked).Foci[0];
        static double Volume(IReadOnlyList<EstimatedSource> sources) => sources[0].Confidence!.VolumeCm3;

        Focus few = Of(6);
        Assert.True(Volume(few.Sources) > 1.3 * Volume(Of(25).Sources));
        Assert.True(Volume(few.HalfRise) > Volume(few.Sources));
    }

    [Theory]
    [InlineData(GeneralizedField.Frontal)]
    [InlineData(GeneralizedField.Posterior)]
    public void ADischargeOfBothHemispheresGetsNoSource(GeneralizedField kind)
    {
        Focus focus = Analysis.Analyze(Record(Firing(TemplateCortex.BothHemispheres(kind, 1.2, new(1)))), Marked).Foci[
            0
        ];
        Assert.Equal(Distribution.Generalized, focus.Distribution);
        Assert.Empty(focus.Sources);
        Assert.Empty(focus.Lobes);
        Assert.Null(focus.Side);
    }

    [Fact]
    public void APatchOnTheMidlineIsNotCalledGeneralized() =>
        Assert.Equal(
            Distribution.Focal,
            Analysis.Analyze(Record(Firing(PatchAt(-6, -20, 70))), Marked).Foci[0].Distribution
        );

    [Theory]
    [InlineData("scan", 0)]
    [InlineData("sloreta", 1)]
    [InlineData("dipole", 1)]
    public void EveryMethodSaysThatNoiseHoldsNoDischarge(string method, int doubts)
    {
        Recording noise = TemplateCortex
            .AddTo(Background(60), [Firing(LeftTemporal) with { PeakToBackground = 1e-6 }])
            .Recording;
        AnalysisResult result = Analysis.Analyze(noise, Marked with { Methods = [method] });
        Assert.Equal(Distribution.None, result.Foci[0].Distribution);
        Assert.Equal("No discharge at these marks", Wording.Headline(result));
        Assert.Equal(
            doubts,
            result.Foci[0].Doubts.Count(doubt => doubt.Contains("may be noise", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void TwoPatchesThatFireTogetherAreTwoSourcesAndMultiDipoleTakesThatCount()
    {
        SpikeTrain together = SpikeTrain.At([.. Enumerable.Range(1, 25).Select(index => 2.2 * index)]);
        SickFocus second = Firing(PatchAt(45, -60, 35)) with { Train = together, MarkLabel = null };
        Recording recording = Record(Firing(LeftTemporal) with { Train = together }, second);
        Assert.All(
            Analysis.Analyze(recording, Marked with { Methods = ["scan", "multi-dipole"] }).Foci[0].Estimates,
            estimate =>
                Assert.Equal([-1, 1], estimate.Sources.Select(source => Math.Sign(source.Position.Offset.X)).Order())
        );
    }

    [Fact]
    public void OneLabelWithTwoFieldsIsTwoFociUnlessTheUserSaysNo()
    {
        Recording recording = Record(Firing(RightFrontal, 24), Firing(LeftTemporal, 6));
        Assert.Equal(
            [(Side.Left, 6), (Side.Right, 24)],
            Analysis.Analyze(recording, Marked).Foci.Select(focus => (focus.Side!.Value, focus.Spikes.Count)).Order()
        );
        Assert.Equal(30, Assert.Single(Analysis.Analyze(recording, Marked with { Group = false }).Foci).Spikes.Count);
    }

    [Fact]
    public void OneSpikeInHalfASecondGetsAnAnswer()
    {
        Recording whole = Record(Firing(LeftTemporal) with { Train = SpikeTrain.At(10), PeakToBackground = 10 });
        var clip = new MemoryRecording(whole.Info.Sensors, 128, whole.Read(1280 - 32, 64), [new(0.25, Label)]);
        Assert.Equal(Side.Left, Analysis.Analyze(clip, Marked).Foci[0].Side);
    }

    [Fact]
    public void DataOfRankFourGetAnAnswer()
    {
        static Matrix Reduced(Matrix data)
        {
            Matrix kept = SymmetricEigen.Decompose(data.TimesTranspose(data)).Vectors.ColumnRange(0, 4);
            return kept * kept.TransposeTimes(data);
        }

        Recording recording = Record(Firing(LeftTemporal, 25) with { PeakToBackground = 15 }).With(Reduced);
        Assert.Equal("left temporal", Analysis.Analyze(recording, Marked).Foci[0].Lobes[0].Name);
    }

    [Fact]
    public void DischargesWithoutAGapArePeriodicAndPlaced()
    {
        Focus focus = Analysis
            .Analyze(Record(Firing(LeftTemporal) with { Train = SpikeTrain.Periodic(2.2) }), Marked)
            .Foci[0];
        Assert.Equal(2.2, focus.FrequencyHz!.Value, 0.15);
        Assert.InRange(focus.ErrorMm(LeftTemporal), 0, 15);
    }

    [Fact]
    public void WithoutAnatomyThereAreNoLobesAndTheWholeBrainCanStillBeSearched()
    {
        Recording recording = Record(Firing(LeftTemporal));
        Focus onSphere = Analysis.Analyze(recording, Marked with { Head = new() { Head = "sphere" } }).Foci[0];
        Assert.Equal(Side.Left, onSphere.Side);
        Assert.Empty(onSphere.Lobes);

        Focus anywhere = Analysis
            .Analyze(recording, Marked with { Head = new() { Space = SourceSpaceKind.Brain } })
            .Foci[0];
        Assert.Null(anywhere.Sources[0].Extent);
        Assert.InRange(anywhere.ErrorMm(LeftTemporal), 0, 20);
    }

    [Theory]
    [InlineData(0.8, 0.1, 0.1, 0, "left temporal pole (80%)")]
    [InlineData(0.5, 0.4, 0.1, 0, "left temporal lobe (90%)")]
    [InlineData(0.3, 0.3, 0.3, 0, "left hemisphere (90%)")]
    [InlineData(0.3, 0.2, 0.1, 0, "cannot be localized")]
    [InlineData(0.8, 0.1, 0.1, 0.4, "cannot be localized")]
    public void TheHeadlineIsNoFinerThanTheEvidence(
        double pole,
        double restOfLobe,
        double restOfSide,
        double generalized,
        string text
    )
    {
        Focus focus = Tests.Reports.KnownResult.OnSphere.Foci[0] with
        {
            Distribution = Distribution.Focal,
            Reading = new(Foci.Inverse.Discharges.Presence.Established) { Generalized = generalized },
            Odds = new(
                pole + restOfLobe + restOfSide,
                0,
                [new("left temporal", pole + restOfLobe)],
                [new("left temporal pole", pole)]
            ),
        };
        Assert.Equal(text, Answer.For(focus).Text);
    }
}
