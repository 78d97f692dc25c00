using System.Text;
using Foci.Formats;
using Foci.Numerics;
using Foci.Recordings;
using static System.FormattableString;

namespace Foci.Tests.Formats.Recordings;

public sealed class BrainVisionTests : IDisposable
{
    private static readonly Matrix Stored = Matrix.From(3, 1500, (row, column) =>
        Math.Round(100 * Math.Sin(row + (0.1 * column)))
    );

    private readonly TempFolder folder = new();

    [Theory]
    [InlineData("MULTIPLEXED", ".", "\r\n")]
    [InlineData("VECTORIZED", ",", "\n")]
    public void TextDataAreReadInAnyWindow(string orientation, string point, string lineEnd)
    {
        bool byChannel = orientation == "VECTORIZED";
        Matrix table = byChannel ? Stored : Stored.Transposed();
        IEnumerable<string> lines = Enumerable
            .Range(0, table.Rows)
            .Select(row =>
                (byChannel ? "Name  " : "")
                + string.Join(" \t", table.Row(row).ToArray().Select(value => Invariant($"{value}{point}0")))
            );
        File.WriteAllText(folder["a.eeg"], string.Join(lineEnd, byChannel ? lines : lines.Prepend("Fp1 Cz O2")));
        using Recording recording = Open(
            $"DataFormat=ASCII\nDataOrientation={orientation}\n[ASCII Infos]\nSkipLines={(byChannel ? 0 : 1)}\nSkipColumns={(byChannel ? 1 : 0)}"
        );
        Samples.AssertSame(0.5e-6 * Stored, recording.All(), 1e-12);
        Samples.AssertSame(0.5e-6 * Stored.ColumnRange(1033, 77), recording.Read(1033, 77), 1e-12);
    }

    [Fact]
    public void ARenamedHeaderFindsItsDataButNeverInAnotherFolder()
    {
        Directory.CreateDirectory(folder["other"]);
        File.WriteAllBytes(folder["other/old.eeg"], new byte[600]);
        Assert.Contains(
            "missing",
            Assert.Throws<InputException>(() => Open("DataFile=other/old.eeg")).Message,
            StringComparison.Ordinal
        );

        WriteBinary("A.EEG");
        using Recording recording = Open("DataFile=other/old.eeg\nMarkerFile=old.vmrk", Encoding.Unicode);
        Samples.AssertSame(0.5e-6 * Stored, recording.All(), 1e-12);
        Assert.Equal(2, recording.Info.Warnings.Count);
    }

    [Fact]
    public void MarkersCountFromOneAndKeepTheirTimesAcrossAPause()
    {
        WriteBinary("a.eeg");
        File.WriteAllText(
            folder["a.vmrk"],
            "[Marker Infos]\nMk1=New Segment,,1,1,0,20200101235959000000\nMk2=Comment,a\\1b,101,0,0\nMk3=New Segment,,1001,1,0,20200102000059000000\nMk4=\"Stimulus,S  1,1101,0,0\""
        );
        using Recording recording = Open("");
        Assert.Equal([new(0, 1000, 0), new Segment(1000, 500, 60)], recording.Info.Segments);
        Assert.Equal(
            [new(1, "Comment/a,b"), new Mark(61, "Stimulus/S  1")],
            recording.Info.Marks.Where(mark => mark.Label != "New Segment/")
        );
        Assert.Equal(61, Assert.Single(MarkLookup.Labelled("S  1", recording.Info.Marks)).TimeSeconds);
    }

    [Theory]
    [InlineData("\r\n \r\n", 1)]
    [InlineData("; Exported by the lab\r\n", 1)]
    [InlineData("\n  ; A BrainVision V-Amp header file and its marker file\n\n", 1)]
    [InlineData("; A long preamble\n\n", 100)]
    [InlineData("; ", 1)]
    public void TheTitleIsFoundAfterCommentsAndBlankLines(string lead, int repeats)
    {
        string above = string.Concat(Enumerable.Repeat(lead, repeats));
        WriteBinary("a.eeg");
        File.WriteAllText(
            folder["a.vmrk"],
            $"{above}Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\nMk1=Comment,spike,101,0,0"
        );
        Open("").Dispose();
        File.WriteAllBytes(
            folder["a.vhdr"],
            [.. Encoding.ASCII.GetBytes(above), .. File.ReadAllBytes(folder["a.vhdr"])]
        );

        using Recording recording = RecordingFile.Open(folder["a.vhdr"]);
        using Recording byMarkers = RecordingFile.Open(folder["a.vmrk"]);

        Samples.AssertSame(0.5e-6 * Stored, recording.All(), 1e-12);
        Assert.Equal([new Mark(1, "Comment/spike")], byMarkers.Info.Marks);
        Assert.Equal(byMarkers.Info.Marks, MarksFile.Read(folder["a.vmrk"], recording.Info));
    }

    [Fact]
    public void SegmentedDataAreAveragedByTheirEvent()
    {
        WriteBinary("a.eeg");
        File.WriteAllText(
            folder["a.vmrk"],
            "[Marker Infos]\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 3)
                        .Select(trial =>
                            $"Mk=New Segment,,{(500 * trial) + 1},1,0\nMk=Time 0,,{(500 * trial) + 51},1,0\nMk=Stimulus,S{trial % 2},{(500 * trial) + 51},1,0\n"
                        )
                )
        );
        Open("").Dispose();
        Average average = RecordingFile.ReadAverages(folder["a.vhdr"])[0];
        Assert.Equal(("Stimulus/S0", 2, -0.5), (average.Name, average.TrialCount, average.StartSeconds));
        Samples.AssertSame(0.25e-6 * (Stored.ColumnRange(0, 500) + Stored.ColumnRange(1000, 500)), average.Data, 1e-12);
    }

    [Fact]
    public void VectorizedDataThatAreCutOffAreRefused()
    {
        WriteBinary("a.eeg");
        Assert.Contains(
            "cut off",
            Assert.Throws<InputException>(() => Open("DataOrientation=VECTORIZED\nDataPoints=1600")).Message,
            StringComparison.Ordinal
        );
    }

    public void Dispose() => folder.Dispose();

    private void WriteBinary(string name) =>
        File.WriteAllBytes(
            folder[name],
            [.. Stored.Transposed().Data.SelectMany(value => BitConverter.GetBytes((short)value))]
        );

    private Recording Open(string entries, Encoding? encoding = null)
    {
        File.WriteAllText(
            folder["a.vhdr"],
            $"Brain Vision Data Exchange Header File Version 1.0\n[common infos]\nNumberOfChannels=3\nSamplingInterval=10000\n{entries}\n[Channel Infos]\nCh1=Fp1,,0.5,µV\nCh2=Cz,,0,5,µV\nCh3=O2,,500,nV\n",
            encoding ?? Encoding.Latin1
        );
        return RecordingFile.Open(folder["a.vhdr"]);
    }
}
