using Foci.Geometry;
using Foci.Inverse;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Simulation;
using Foci.Tests.Inverse.Discharges;
using Foci.Workflows;
using static Foci.Tests.Inverse.Discharges.SickPatient;

namespace Foci.Tests.Spikes;

/// <summary>Detection as a whole analysis sees it: leads, runs, sides and cropping.</summary>
public class WholeSearchTests
{
    [Fact]
    public void TwoSwapsAndABridgeAreNamed()
    {
        Recording recording = Background(60);
        int Row(string name) => recording.Info.Sensors.IndicesWhere(channel => channel.Electrode!.Name == name)[0];
        IEnumerable<string> Faults(Func<Matrix, Matrix> change) =>
            Analysis
                .Analyze(recording.With(change))
                .LeadFaults.Select(fault =>
                    $"{fault.Kind} {string.Join(' ', new[] { fault.First, fault.Second }.Order())}"
                )
                .Order();

        int[] sockets = [.. Enumerable.Range(0, 19)];
        (sockets[Row("F3")], sockets[Row("P4")], sockets[Row("T7")], sockets[Row("T8")]) = (
            Row("P4"),
            Row("F3"),
            Row("T8"),
            Row("T7")
        );
        Assert.Equal(["Swap F3 P4", "Swap T7 T8"], Faults(data => data.SelectRows(sockets)));

        Matrix gel = Matrix.Identity(19);
        (gel[Row("C3"), Row("C3")], gel[Row("C3"), Row("P3")], gel[Row("P3"), Row("C3")], gel[Row("P3"), Row("P3")]) = (
            0.51,
            0.49,
            0.49,
            0.51
        );
        Assert.Equal(["Bridge C3 P3"], Faults(data => gel * data));
        Assert.Empty(Faults(data => data));
    }

    [Fact]
    public void TenSecondsOfPeriodicDischargesAreNamedWithTheirFrequency()
    {
        Recording recording = TemplateCortex
            .AddTo(Background(10), [Firing(LeftTemporal) with { Train = SpikeTrain.Periodic(1.3) }])
            .Recording;
        Focus focus = Assert.Single(Analysis.Analyze(recording).Foci);
        Assert.Equal((Distribution.Focal, Side.Left), (focus.Distribution, focus.Side));
        Assert.Equal(1.3, focus.FrequencyHz!.Value, 0.15);
    }

    [Fact]
    public void ALoudRunOfGeneralizedDischargesIsNoBadStretch()
    {
        SickPatch sheet = TemplateCortex.BothHemispheres(GeneralizedField.Frontal, 1, new(1));
        SickFocus run = Firing(sheet) with { Train = SpikeTrain.Periodic(1.8, new(60, 90)), PeakToBackground = 70 };
        Recording recording = TemplateCortex.AddTo(Background(180), [run]).Recording;
        Assert.NotEmpty(
            Foci.Spikes.Quality.ChannelQuality.Assess(Foci.Signals.Band.Spikes.Filter(recording)).BadStretches
        );

        Focus focus = Analysis.Analyze(recording).Foci[0];
        Assert.Equal(Distribution.Generalized, focus.Distribution);
        Assert.InRange(focus.Spikes.Count, 45, 58);
    }

    [Fact]
    public void AFocusBesideGeneralizedDischargesMayBeTheirFragment()
    {
        SickPatch sheet = TemplateCortex.BothHemispheres(GeneralizedField.Frontal, 1, new(1));
        Recording recording = TemplateCortex
            .AddTo(Background(120), [Firing(sheet, 20), Firing(LeftTemporal, 20)])
            .Recording;
        ILookup<bool, Distribution?> byDoubt = Analysis
            .Analyze(recording)
            .Foci.ToLookup(
                focus => focus.Doubts.Any(doubt => doubt.Contains("fragments")),
                focus => (Distribution?)focus.Distribution
            );
        Assert.Equal([Distribution.Focal], byDoubt[true].Distinct());
        Assert.Equal([Distribution.Generalized], byDoubt[false].Distinct());
    }

    [Fact]
    public void EachSidesCountSurvivesCropping()
    {
        SickRecording sick = TemplateCortex.AddTo(
            Background(200),
            [Firing(RightFrontal, 48), Firing(LeftTemporal, 14)]
        );
        int Count(AnalysisResult result, Side side) =>
            result.Foci.SelectMany(focus => focus.Spikes).Count(spike => spike.Side == side && spike.TimeSeconds < 137);

        AnalysisResult whole = Analysis.Analyze(sick.Recording);
        AnalysisResult cropped = Analysis.Analyze(sick.Recording, new() { ToSeconds = 138 });
        Assert.All(sick.Truths, truth =>
        {
            Side side = truth.Focus.Patch.Side!.Value;
            Assert.Equal(truth.TimesSeconds.Count(time => time < 137), Count(whole, side), 2.0);
            Assert.Equal(Count(whole, side), Count(cropped, side), 2.0);
        });
    }

    [Fact]
    public void SpikesWithTheFieldOfVertexWavesAreDoubted()
    {
        SickFocus atVertex = Firing(PatchAt(6, -22, 76)) with { Shape = new() { DurationSeconds = 0.06 } };
        Assert.Contains(Assert.Single(Analysis.Analyze(Record(atVertex)).Foci).Doubts, doubt =>
            doubt.Contains("sleep")
        );
        Assert.DoesNotContain(Analysis.Analyze(Record(Firing(LeftTemporal))).Foci[0].Doubts, doubt =>
            doubt.Contains("sleep")
        );
    }

    [Theory]
    [InlineData(Mimic.Blink)]
    [InlineData(Mimic.EyeMovement)]
    [InlineData(Mimic.Heart)]
    [InlineData(Mimic.VertexWave)]
    [InlineData(Mimic.KComplex)]
    [InlineData(Mimic.Spindle)]
    [InlineData(Mimic.OccipitalTransient)]
    [InlineData(Mimic.Wicket)]
    public void AMimicMakesNoFocus(Mimic kind) =>
        Assert.Empty(Analysis.Analyze(Mimics.AddTo(Background(60), TemplateCortex.Model, kind)).Foci);
}
