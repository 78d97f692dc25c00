using Foci.Formats;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Tests.Formats.Recordings;

public class AgreementWithMneTests
{
    // MNE refuses this file or misreads its pause; HospitalEdfTests has them.
    private static readonly string[] BeyondMne =
    [
        "decimal-commas-colon-clock.edf",
        "pause-of-300-s.edf",
        "fast-ecg-and-flat-channel.edf",
    ];

    private static readonly string[] Folders =
    [
        "ctf-somatosensory",
        "eeg-attention",
        "eeg-auditory",
        "formats",
        "hybrid",
        "patient-routine",
        "patient-temporal",
        "sample",
    ];

    private static string[] Recordings() =>
        [
            .. Folders
                .SelectMany(name =>
                    Directory.EnumerateFileSystemEntries(Shared.Data(name), "*", SearchOption.AllDirectories)
                )
                .Order(StringComparer.Ordinal)
                .Where(path =>
                    Path.GetExtension(path) is ".edf" or ".EDF" or ".bdf" or ".vhdr" or ".set" or ".ds" or ".EEG"
                    || (
                        path.Contains(".fif", StringComparison.Ordinal)
                        && (
                            Path.GetFileName(path).Contains("raw", StringComparison.Ordinal)
                            || path.Contains("-ave", StringComparison.Ordinal)
                        )
                    )
                ),
        ];

    [FactNeeding(Need.Shared | Need.Python)]
    public void EveryRecordingGivesMnesValuesRatesMarksAndPositions()
    {
        using var folder = new TempFolder();
        string[] paths =
        [
            .. Recordings().Where(path => !BeyondMne.Contains(Path.GetFileName(path))),
            CtfInPartsWithMarkers(folder["somMDYO-18av.ds"]),
        ];
        Assert.True(paths.Length >= 35);
        Assert.All(paths.Zip(MneReading.Of(paths), (path, mne) => new Case(path, mne)), each =>
        {
            using Recording recording = RecordingFile.Open(each.Path);
            Close.Equal(each.Mne.RateHz, recording.Info.RateHz, 1e-9);
            CompareValues(each, recording);
            CompareMarks(each, recording.Info);
            CompareSensors(each, recording.Info.Sensors);
        });
    }

    [FactNeeding(Need.Shared)]
    public void CtfGradientWeightsAreThoseOfItsFifCopy()
    {
        using Recording dataset = RecordingFile.Open(Shared.Data("ctf-somatosensory/somMDYO-18av.ds")),
            copy = RecordingFile.Open(Shared.Data("ctf-somatosensory/somMDYO-18av-raw.fif"));
        (Compensation ours, Compensation theirs) = (
            dataset.Info.Sensors.Compensation!,
            copy.Info.Sensors.Compensation!
        );
        Assert.Equal((3, 3), (ours.Grade, theirs.Grade));
        Assert.Equal(theirs.ChannelLabels, ours.ChannelLabels);
        Close.Equal(
            theirs.Weights,
            ours.Weights.SelectColumns([
                .. theirs.ReferenceLabels.Select(label => ours.ReferenceLabels.ToList().IndexOf(label)),
            ]),
            1e-5
        );
    }

    [FactNeeding(Need.Shared)]
    public void StoredAveragesKeepTheirNamesCountsAndTimes()
    {
        static IEnumerable<(string, int, int, int)> Read(string path) =>
            RecordingFile
                .ReadAverages(Shared.Data(path))
                .Select(average => (average.Name, average.TrialCount, average.SampleAt(0), average.Data.Columns));

        Assert.Equal(
            [
                ("Left Auditory", 3, 120, 421),
                ("Right Auditory", 6, 120, 421),
                ("Left visual", 6, 120, 421),
                ("Right visual", 6, 120, 421),
            ],
            Read("sample/sample-ave.fif.gz")
        );
        Assert.Equal(
            [("Average", 302, 62, 313), ("PlusMinus", 302, 62, 313)],
            Read("ctf-somatosensory/somMDYO-18av.ds")
        );
        Assert.Equal(4, Read("formats/eeglab/test_epochs_onefile.set").Sum(condition => condition.Item2));
        Assert.Empty(Read("hybrid/faint.edf"));
    }

    [FactNeeding(Need.Shared)]
    public void SssRankIsThatOfTheData()
    {
        using Recording recording = RecordingFile.Open(Shared.Data("formats/fif/sample_audvis_trunc_raw_sss.fif"));
        Matrix magnetometers = recording
            .All()
            .SelectRows(recording.Info.Sensors.IndicesWhere(channel => channel.Kind == ChannelKind.Magnetometer));
        double[] values = [.. ThinSvd.Decompose(magnetometers).Values.SkipLast(5)];
        Assert.Equal(
            Enumerable.Range(1, values.Length - 1).MaxBy(rank => values[rank - 1] / values[rank]),
            recording.Info.Sensors.MegRank
        );
    }

    private static string CtfInPartsWithMarkers(string folder)
    {
        Directory.CreateDirectory(folder);
        foreach (string file in Directory.GetFiles(Shared.Data("ctf-somatosensory/somMDYO-18av.ds")))
        {
            File.WriteAllBytes(Path.Combine(folder, Path.GetFileName(file)), File.ReadAllBytes(file));
        }

        string data = Path.Combine(folder, "somMDYO-18av.meg4");
        byte[] both = File.ReadAllBytes(data);
        int middle = 8 + ((both.Length - 8) / 2);
        File.WriteAllBytes(data, both[..middle]);
        File.WriteAllBytes(Path.ChangeExtension(data, ".1_meg4"), [.. both[..8], .. both[middle..]]);
        File.WriteAllText(
            Path.Combine(folder, "MarkerFile.mrk"),
            "PATH OF DATASET:\n/a.ds\n\n\nNUMBER OF MARKERS:\n1\n\n\nCLASSGROUPID:\n3\nNAME:\nspike\nCOMMENT:\n\nCOLOR:\nblue\nEDITABLE:\nYes\nCLASSID:\n1\nNUMBER OF SAMPLES:\n2\n"
                + "LIST OF SAMPLES:\nTRIAL NUMBER\t\tTIME FROM SYNC POINT (in seconds)\n   +0\t\t   +0.02\n   +1\t\t   -0.004\n\n\n"
        );
        return folder;
    }

    private static void CompareValues(Case each, Recording recording)
    {
        Matrix ours = recording.All();
        Assert.Equal((each.Mne.Data.Rows, each.Mne.Data.Columns), (ours.Rows, ours.Columns));

        // Foci resamples by interpolation, so that any window equals that slice of the whole; MNE by a Fourier transform.
        bool mixedRates = recording.Info.Warnings.Any(warning =>
            warning.StartsWith("Resampled", StringComparison.Ordinal)
        );
        int[] rows = recording.Info.Sensors.IndicesWhere(channel =>
            !mixedRates || channel is { Kind: ChannelKind.Eeg, IsBad: false }
        );
        Assert.NotEmpty(rows);
        Assert.Empty(
            rows.Where(row => !(Samples.Error(each.Mne.Data, ours, row) < 1e-5))
                .Select(row => $"{each.Mne.Labels[row]} {Samples.Error(each.Mne.Data, ours, row)}")
        );
    }

    private static void CompareMarks(Case each, RecordingInfo info)
    {
        // The vendor's own export gives the second mark at 1.14 s. MNE drops the fraction, and reads the export's stamps as labels.
        Mark[]? expected = each.Name switch
        {
            "MB0400FU.EEG" => [new(0, "REC START ALLE EEG"), new(1.14, "A1+A2 OFF")],
            "MB0400FU.EDF" => [new(0, "Segment: REC START ALLE EEG"), new(1.14, "A1+A2 OFF")],
            _ => each.Mne.Marks,
        };
        if (expected is not null)
        {
            Samples.AssertSame(expected, info.Marks, 1e-5);
        }
    }

    private static void CompareSensors(Case each, SensorArray sensors)
    {
        Assert.Equal(each.Mne.Projections, sensors.Projections.Count);
        Assert.Subset(
            sensors.Channels.Where(channel => channel.IsBad).Select(channel => channel.Label).ToHashSet(),
            each.Mne.Bad.ToHashSet()
        );
        foreach ((int row, Channel channel) in sensors.Channels.Index())
        {
            // MNE numbers the channels of one label, and those of none.
            Assert.StartsWith(channel.Label, each.Mne.Labels[row], StringComparison.Ordinal);
            if (
                each.Mne.Positions[row] is not [var x, var y, var z]
                || (channel.Coil is null && !channel.IsMeg && channel.Kind != ChannelKind.Eeg)
            )
            {
                continue;
            }

            var expected = new Vec3(x, y, z);
            Vec3 actual = channel.Coil is { } coil
                ? sensors.DeviceToHead?.Apply(coil.Center).Offset ?? coil.Center.Offset
                : channel.Electrode!.Position!.Value.Offset;

            // MNE leaves EEGLAB's unit sphere as a head of one millimetre.
            Assert.InRange(
                expected.Norm < 0.002 ? (expected.Unit - actual.Unit).Norm : (expected - actual).Norm,
                0,
                1e-6
            );
            if (channel.Coil is not null)
            {
                Assert.Equal(
                    each.Mne.CoilTypes[row],
                    channel.Coil.Type | ((channel.IsMeg ? sensors.Compensation?.Grade ?? 0 : 0) << 16)
                );
                Assert.InRange(
                    (
                        channel.Coil.ZAxis
                        - new Vec3(each.Mne.Normals[row][0], each.Mne.Normals[row][1], each.Mne.Normals[row][2])
                    ).Norm,
                    0,
                    1e-4
                );
            }
        }
    }

    private sealed record Case(string Path, MneReading Mne)
    {
        public string Name => System.IO.Path.GetFileName(Path);

        public override string ToString() => Name;
    }
}
