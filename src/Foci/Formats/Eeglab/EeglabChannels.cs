using Foci.Formats.Electrodes;
using Foci.Formats.Matlab;
using Foci.Formats.Storage;
using Foci.Geometry;
using Foci.Recordings;

namespace Foci.Formats.Eeglab;

/// <summary>The labels, types and positions in an EEGLAB dataset.</summary>
internal static class EeglabChannels
{
    public static SensorArray Read(MatValue set, int count, string path, RunLog log)
    {
        MatValue? locations = set.Field("chanlocs");
        MatValue? info = set.Field("chaninfo");
        string[] stored = Texts(locations, "labels");
        string[] types = Texts(locations, "type");
        if (stored.Length < count)
        {
            log.Warn(
                stored.Length == 0
                    ? "The dataset has no channel labels, so its channels are numbered."
                    : $"The dataset has {stored.Length} labels for {count} channels. They were left out, and the channels numbered."
            );
            stored = [];
            types = [];
            locations = null;
        }

        string[] labels =
        [
            .. Enumerable
                .Range(0, count)
                .Select(index =>
                    stored.ElementAtOrDefault(index) is { Length: > 0 } label ? label : $"EEG {index:000}"
                ),
        ];
        Channel[] channels = ChannelLabels.Parse(labels, index => KindOf(types.ElementAtOrDefault(index) ?? ""));
        MatValue? landmarks = info?.Field("nodatchans");
        bool noseOnX = info?.Field("nosedir")?.Text?.ToUpperInvariant() is not "+Y";
        return StoredPositions.Apply(
            channels,
            Points(locations, labels).Concat(Points(landmarks, Texts(landmarks, "labels"))),
            noseOnX,
            metersPerUnit: null,
            path,
            log
        );
    }

    private static string[] Texts(MatValue? locations, string field) =>
        [.. (locations?.Fields(field) ?? []).Select(value => value.Text?.Trim() ?? "")];

    private static ChannelKind? KindOf(string type) =>
        type.ToUpperInvariant() switch
        {
            "EOG" or "HEOG" or "VEOG" => ChannelKind.Eog,
            "ECG" or "EKG" => ChannelKind.Ecg,
            "EMG" => ChannelKind.Emg,
            "STIM" or "TRIG" => ChannelKind.Stimulus,
            "MISC" or "FID" or "RESP" or "GSR" or "ECOG" or "SEEG" or "DBS" or "MEG" or "MEGMAG" or "MEGPLANAR" =>
                ChannelKind.Other,
            _ => null,
        };

    private static IEnumerable<NamedPoint> Points(MatValue? locations, string[] labels)
    {
        double?[] Numbers(string field) =>
            [.. (locations?.Fields(field) ?? []).Select(value => value.Number).Concat(new double?[labels.Length])];
        double?[] x = Numbers("X");
        double?[] y = Numbers("Y");
        double?[] z = Numbers("Z");
        return from index in Enumerable.Range(0, labels.Length)
            where x[index] + y[index] + z[index] is not null
            select new NamedPoint(labels[index], new Vec3(x[index]!.Value, y[index]!.Value, z[index]!.Value));
    }
}
