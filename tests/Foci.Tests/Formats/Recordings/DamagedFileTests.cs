using Foci.Formats;
using Foci.Formats.Nifti;
using Foci.Geometry;
using Foci.Recordings;
using Foci.Reports;
using Foci.Reports.Stored;
using Foci.Tests.Reports;

namespace Foci.Tests.Formats.Recordings;

/// <summary>A cut or corrupt file gives a result or an input error, and never a crash or a huge allocation.</summary>
public sealed class DamagedFileTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Theory]
    [InlineData("a.edf", "a.edf", 1800)]
    [InlineData("a.fif", "a.fif", 1600)]
    [InlineData("a.vhdr", "a.vhdr", 1000)]
    [InlineData("a.vhdr", "a.vmrk", 1000)]
    public void WhatFociWrites(string opened, string damaged, int headerBytes)
    {
        using Recording example = ExchangeTests.Example(paused: true);
        RecordingFile.Write(example, folder[opened]);
        Mutation.NeverCrashes(folder[damaged], headerBytes, 150, () => ReadAll(folder[opened]));
    }

    [TheoryNeeding(Need.Shared)]
    [InlineData("formats/edf", "test_bdf_stim_channel.bdf", "test_bdf_stim_channel.bdf", 1280, 60)]
    [InlineData("formats/eeglab", "test_raw_2021.set", "test_raw_2021.set", 77056, 100)]
    [InlineData("formats/eeglab", "test_epochs_onefile.set", "test_epochs_onefile.set", 8000, 60)]
    [InlineData("formats/eeglab", "test_raw_hdf5.set", "test_raw_hdf5.set", 6000, 3)]
    [InlineData("formats/nihon-kohden", "MB0400FU.EEG", "MB0400FU.EEG", 0x1920, 60)]
    [InlineData("formats/nihon-kohden", "MB0400FU.EEG", "MB0400FU.LOG", 0x470, 30)]
    [InlineData("ctf-somatosensory/somMDYO-18av.ds", "", "somMDYO-18av.res4", 12000, 30)]
    [InlineData("ctf-somatosensory/somMDYO-18av.ds", "", "somMDYO-18av.hc", 860, 10)]
    [InlineData("ctf-somatosensory", "somMDYO-18av-raw.fif", "somMDYO-18av-raw.fif", 60000, 30)]
    [InlineData("eeg-auditory", "level2_raw-ave.fif", "level2_raw-ave.fif", 23000, 12)]
    public void WhatOthersWrite(string source, string opened, string damaged, int headerBytes, int runs)
    {
        foreach (
            string file in Directory
                .GetFiles(Shared.Data(source))
                .Where(file =>
                    opened.Length == 0
                    || Path.GetFileNameWithoutExtension(file) == Path.GetFileNameWithoutExtension(opened)
                )
        )
        {
            File.WriteAllBytes(folder[Path.GetFileName(file)], File.ReadAllBytes(file));
        }

        Mutation.NeverCrashes(folder[damaged], headerBytes, runs, () => ReadAll(folder[opened]));
    }

    [TheoryNeeding(Need.Shared)]
    [InlineData("persyst", "*.lay", "*.lay", 100_000, 80)]
    [InlineData("curry", "*7.dat", "*7.dap", 100_000, 60)]
    [InlineData("curry", "*7.dat", "*7.rs3", 100_000, 40)]
    [InlineData("curry", "*8.cdt", "*8.cdt.dpa", 100_000, 60)]
    [InlineData("curry", "*8.cdt", "*8.cdt.cef", 100_000, 40)]
    [InlineData("neuroscan", "*.cnt", "*.cnt", 1200, 80)]
    [InlineData("kit", "*.con", "*.con", 2500, 60)]
    [InlineData(FurtherFormatTests.Paused, null, "signal1.bin", 2200, 30)]
    [InlineData(FurtherFormatTests.Paused, null, "epochs.xml", 500, 30)]
    [InlineData(FurtherFormatTests.Paused, null, "info.xml", 500, 15)]
    [InlineData("egi/test_egi_evoked.mff", null, "categories.xml", 500, 30)]
    public void FurtherFormats(string source, string? opened, string damaged, int headerBytes, int cases)
    {
        foreach (string file in Directory.GetFiles(Shared.MoreFormats(source)))
        {
            File.WriteAllBytes(folder[Path.GetFileName(file)], File.ReadAllBytes(file));
        }

        string path = opened is null ? folder.Root : Directory.GetFiles(folder.Root, opened)[0];
        Mutation.NeverCrashes(Directory.GetFiles(folder.Root, damaged)[0], headerBytes, cases, () => ReadAll(path));
    }

    [Fact]
    public void Micromed()
    {
        File.WriteAllBytes(folder["a.trc"], TrcBytes.Example());
        Mutation.NeverCrashes(folder["a.trc"], 1800, 200, () => ReadAll(folder["a.trc"]));
    }

    [Fact]
    public void ImagesAndStoredResults()
    {
        var lattice = new Lattice<Mri>(6, 6, 6, Transform.Identity<Voxel, Mri>());
        NiftiFile.Write(
            folder["a.nii"],
            new Volume<Mri>(lattice, [.. Enumerable.Range(0, lattice.Count).Select(voxel => (float)voxel)])
        );
        Mutation.NeverCrashes(folder["a.nii"], 352, 200, () => MriFile.Read(folder["a.nii"]));

        File.WriteAllText(folder["result.json"], ResultJson.Serialize(KnownResult.OnSphere));
        Mutation.NeverCrashes(folder["result.json"], 500, 100, () => StoredResult.Read(folder.Root));

        File.WriteAllText(
            folder["a_electrodes.tsv"],
            "name\tx\ty\tz\nFz\t0\t60\t70\nCz\t0\t0\t95\nT7\t-80\t0\t10\nT8\t80\t0\t10\nOz\t0\t-90\t20\n"
        );
        File.WriteAllText(
            folder["a_coordsystem.json"],
            """{"EEGCoordinateUnits":"mm","AnatomicalLandmarkCoordinates":{"NAS":[0,90,0],"LPA":[-80,0,0],"RPA":[80,0,0]}}"""
        );
        Mutation.NeverCrashes(folder["a_coordsystem.json"], 500, 200, () =>
            ElectrodeFile.Read(folder["a_electrodes.tsv"])
        );
    }

    [FactNeeding(Need.Shared)]
    public void FifFilesWithoutSignals()
    {
        (string File, Action<string> Read)[] cases =
        [
            ("sample-cov.fif", path => FifFile.ReadCovariance(path)),
            ("sample-trans.fif", path => FifFile.ReadTransform(path)),
            ("bem/sample-320-320-320-bem.fif", path => FifFile.ReadBemSurfaces(path)),
        ];
        foreach ((string file, Action<string> read) in cases)
        {
            File.WriteAllBytes(folder["a.fif"], File.ReadAllBytes(Shared.Data($"sample/{file}")));
            Assert.Contains(
                "without signals",
                Assert.Throws<InputException>(() => RecordingFile.Open(folder["a.fif"])).Message,
                StringComparison.Ordinal
            );
            Mutation.NeverCrashes(folder["a.fif"], 400, 30, () => read(folder["a.fif"]));
        }
    }

    [Fact]
    public void MissingEmptyAndForeignFilesGetOneLine()
    {
        File.WriteAllBytes(folder["empty.edf"], []);
        File.WriteAllText(folder["letter.edf"], "Dear colleague,");
        Assert.All((string[])["missing.edf", "empty.edf", "letter.edf", ""], name =>
        {
            Outcome outcome = Programs.Foci("info", folder[name]);
            Assert.Equal(2, outcome.Status);
            Assert.Contains(
                folder[name],
                Assert.Single(outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)),
                StringComparison.Ordinal
            );
        });
    }

    public void Dispose() => folder.Dispose();

    private static void ReadAll(string path)
    {
        using Recording recording = RecordingFile.Open(path);
        Assert.Equal(recording.Info.SampleCount, recording.Chunks().Sum(chunk => (long)chunk.Samples.Columns));
        Assert.All(
            recording
                .Info.Marks.Select(mark => mark.TimeSeconds)
                .Concat(recording.Info.Segments.Select(segment => segment.StartSeconds)),
            seconds => Assert.True(double.IsFinite(seconds))
        );
    }
}
