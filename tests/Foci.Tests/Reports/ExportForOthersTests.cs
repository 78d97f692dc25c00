using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Foci.Anatomy;
using Foci.Formats;
using Foci.Formats.Nifti;
using Foci.Geometry;
using Foci.Reports;
using Foci.Reports.Stored;
using Foci.Simulation;
using Foci.Tests.Inverse.Discharges;
using Foci.Workflows;

namespace Foci.Tests.Reports;

/// <summary>What other programs make of a result: MNE, pydicom, dciodvfy, dcm2niix, and a user's own.</summary>
public sealed class ExportForOthersTests : IDisposable
{
    private const string Pydicom = "/usr/lib/python3/dist-packages/pydicom";

    private static readonly JsonSerializerOptions Strict = new(StoredResult.Json)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    };

    private readonly TempFolder folder = new();

    public ExportForOthersTests() =>
        RecordingFile.Write(SickPatient.Record(SickPatient.Firing(SickPatient.LeftTemporal)), folder["a.edf"]);

    public void Dispose() => folder.Dispose();

    [FactNeeding(Need.Shared | Need.Python)]
    public void MnesDipoleOnTheExportedFilesIsOurs()
    {
        string[] dipole = ["--method", "dipole", "--export", "mne", "--grid", "15"];
        Analyze(
            "meg",
            [
                .. dipole,
                "--window",
                "90:90",
                "--sensors",
                "meg",
                "--head",
                Shared.Data("sample/bem/sample-1280-1280-1280-bem.fif"),
                "--trans",
                Shared.Data("sample/sample-trans.fif"),
            ],
            Shared.Data("sample/sample-ave.fif.gz")
        );
        Analyze("sphere", [.. dipole, "--marks", "spike", "--window", "0:0", "--head", "sphere"]);
        string[] lines = Python.Run("mne_export.py", folder["meg"], folder["sphere"]).Trim().Split('\n');
        JsonNode[] compared = Array.ConvertAll(lines, line => JsonNode.Parse(line)!);
        Assert.All(compared, mne => Assert.InRange((double)mne["dipole_mm"]!, 0, 3));
        Assert.All(compared, mne => Assert.InRange((double)mne["forward_error"]!, 0, 0.1));

        // MEG hardly sees a moment's radial part, so only EEG's moments can be compared.
        Assert.InRange((double)compared[1]["moment_ratio"]!, 0.85, 1.15);
    }

    [FactNeeding(Need.Python, "dcm2niix", "dciodvfy", Pydicom)]
    public void TheDicomSeriesIsValidAndKeepsLeftAndRight()
    {
        StoredResult result = Analyze("out", ["--marks", "spike", "--export", "dicom"]);
        Vec3 source = Vector(result.Foci[0].Sources[0].MriMm!);
        JsonNode read = JsonNode.Parse(Python.Run("dicom_export.py", folder["out/dicom"]))!;
        Assert.True(source.X < -30);
        Assert.InRange((Vector(read["source_mm"].Deserialize<double[]>()!) - source).Norm, 0, 1.5);
        Assert.True((bool)read["for_research"]!);
        Assert.Single(read["series"]!.AsArray());

        string verdict = Programs.Run("dciodvfy", folder["out/dicom/0050.dcm"]).Error;
        Assert.Contains("MRImage", verdict);
        Assert.DoesNotContain("Error", verdict);

        Volume<Mri> converted = MriFile.Read(folder["out/dicom"]);
        Assert.True(converted.Sample(new(source / 1000)) > 0.95 * converted.Values.Max());
        Assert.True(converted.Sample(new((source with { X = -source.X }) / 1000)) < 0.8 * converted.Values.Max());
    }

    [FactNeeding(Need.Python, "dcm2niix", Pydicom)]
    public void ASeriesJoinsThePatientOfItsOwnMriAndNoOther()
    {
        HeadAnatomy template = HeadTemplate.Load();
        HeadFolder.Write(template with { IsTemplate = false, Name = "patient" }, folder["head"]);
        NiftiFile.Write(folder["t1.nii"], template.T1!);
        Python.Run("nifti_to_dicom.py", folder["t1.nii"], folder["disc"]);
        string[] options = ["--marks", "spike", "--head", folder["head"], "--export", "dicom", "--dicom-source"];

        Assert.Contains(Analyze("out", [.. options, folder["disc"]]).Warnings, warning =>
            warning.Contains("identifies the patient", StringComparison.Ordinal)
        );
        JsonNode read = JsonNode.Parse(Python.Run("dicom_export.py", folder["out/dicom"]))!;
        Assert.Equal(
            ["ID4711", "1.2.3.4", "1.2.3.5"],
            ((string[])["patient", "study", "frame"]).Select(key => (string)read[key]!)
        );
        Assert.DoesNotContain("ID4711", File.ReadAllText(folder["out/report.html"]));

        Python.Run("dicom_series.py", folder["other"], "5:t1_mprage:40");
        Assert.Equal(
            2,
            Programs.Foci(["analyze", folder["a.edf"], "--out", folder["wrong"], .. options, folder["other"]]).Status
        );
    }

    [Fact]
    public void EveryKeyOfAResultHasItsProperty()
    {
        var seizure = new SimulatedSeizure(SickPatient.LeftTemporal, new(30, 55));
        RecordingFile.Write(
            SickPatient.TemplateCortex.AddSeizures(
                SickPatient.Record(SickPatient.Firing(SickPatient.LeftTemporal, 24)),
                [seizure]
            ),
            folder["a.edf"]
        );
        AnalysisResult result = Analysis.Analyze(
            folder["a.edf"],
            new()
            {
                Methods = ["scan", "sloreta"],
                Marks = ["spike"],
                Seizures = ["30"],
                Statistics = [StatisticKind.Bootstrap],
                Head = new() { Bad = ["O2"] },
            }
        );
        Assert.All([result, KnownResult.OnSphere], each =>
            Assert.NotEmpty(JsonSerializer.Deserialize<StoredResult>(ResultJson.Serialize(each), Strict)!.Foci)
        );

        var stored = StoredResult.From(result);
        Assert.Equal(result.Foci[0].Lobes[0].Name, stored.Foci[0].Lobes[0].Name);
        Assert.Equal(result.Episodes[0].Side, stored.Episodes[0].Side);
        Assert.Equal(result.DroppedChannels, stored.Channels.Dropped);
        Assert.Equal(result.Foci[0].Statistics[0].Figures["trials"], stored.Foci[0].Statistics[0].Figures["trials"]);
    }

    [Fact]
    public void AResultOfTheFirstReleaseIsRead()
    {
        string path = Directory.GetFiles(
            Path.Combine(Shared.Repository, "tests", "fixtures", "format-1"),
            "result.json",
            SearchOption.AllDirectories
        )[0];
        JsonNode source = JsonNode.Parse(File.ReadAllText(path))!["foci"]![0]!["sources"]![0]!;
        Assert.Equal(source["head_mm"].Deserialize<double[]>(), StoredResult.Read(path).Foci[0].Sources[0].HeadMm);
        Assert.Equal(1, JsonSerializer.Deserialize<StoredResult>(File.ReadAllText(path), Strict)!.Format);
    }

    private static Vec3 Vector(IReadOnlyList<double> xyz) => new(xyz[0], xyz[1], xyz[2]);

    private StoredResult Analyze(string name, string[] options, string? average = null)
    {
        string[] input = average is null
            ? ["analyze", folder["a.edf"]]
            : ["localize", average, "--condition", "Right Auditory", "--noise", Shared.Data("sample/sample-cov.fif")];
        Programs.Foci([.. input, "--out", folder[name], .. options]).Succeeded();
        return StoredResult.Read(folder[name]);
    }
}
