using Foci.Formats;
using Foci.Numerics;
using Foci.Tests.Inverse.Discharges;
using Foci.Validation;
using Foci.Validation.Baillet2001;
using Foci.Validation.Ossadtchi2004;

namespace Foci.Tests.Reports;

public class StudySetupTests
{
    private static readonly StudyOptions Quick = new() { Quick = true };

    [Fact]
    public void TheSpikeStudyTakesItsSensorsAndRateFromTheGivenBackground()
    {
        using var folder = new TempFolder();
        using var given = SickPatient.Record();
        RecordingFile.Write(given, folder["rest.edf"]);
        StudyOptions options = Quick with { BackgroundPath = folder["rest.edf"] };
        var info = new SpikeScene(options, new()).Record(5).Filtered.Info;
        Assert.Equal(given.Info.Sensors.Channels.Count, info.Sensors.Channels.Count);
        Assert.Equal(given.Info.RateHz, info.RateHz);
        Assert.Throws<InputException>(() => new SpikeScene(options with { ToSeconds = 20 }, new()));
    }

    [Fact]
    public void TheSpikeStudyHasThePapersSphereUnlessAHeadIsNamed()
    {
        var plain = new SpikeScene(Quick, new());
        Assert.Null(plain.Head.Anatomy);
        Assert.InRange(plain.Background.Components, 43, 53);
        Assert.NotNull(new SpikeScene(Quick with { HeadIsGiven = true }, new()).Head.Anatomy);
    }

    /// <summary>The field is 4 parts of the model, 3 of what is orthogonal to it, and a shift of the reference.</summary>
    [Fact]
    public void ThePhantomsResidualIsARatioOfNormsAgainstTheAverage()
    {
        var model = new Matrix(4, 1, [1, -1, 0, 0]);
        var field = new Matrix(4, 1, [4 + 7, -4 + 7, 3 + 7, -3 + 7]);
        Close.Equal(60, Residuals.Percent(field, model), 1e-12);
        Close.Equal(0.5, PhantomFlaws.SizeThatLeaves(25, size => 100 * size * size), 1e-5);
    }
}
