using System.Text.Json;
using System.Text.Json.Nodes;
using Foci.Anatomy;
using Foci.Formats;
using Foci.Geometry;
using Foci.Recordings;
using Foci.Signals;
using Foci.Simulation;

namespace Foci.Reports;

/// <summary>The folder that <c>foci simulate</c> writes: the recording, its electrodes, and the truth.</summary>
internal static class SimulationFolder
{
    public const string TruthName = "truth.json";

    private static readonly JsonSerializerOptions Readable = new() { WriteIndented = true, NewLine = "\n" };

    public static string RecordingName(SensorArray sensors) =>
        sensors.Channels.Any(channel => channel.IsMeg) ? "recording.fif" : "recording.edf";

    public static void Write(
        SimulationResult simulation,
        SimulationOptions options,
        string path,
        bool overwrite,
        RunLog log
    )
    {
        void Fill(string folder)
        {
            SensorArray sensors = simulation.Truth.Head.Sensors;

            // What an EDF cannot keep is in electrodes.tsv, so the writer's warning of that would only mislead.
            RecordingFile.Write(
                simulation.Recording,
                Path.Combine(folder, RecordingName(sensors)),
                new RunLog(onProgress: log.Progress)
            );
            WriteSpikes(Path.Combine(folder, "spikes.tsv"), simulation.Truth);
            WriteElectrodes(Path.Combine(folder, "electrodes.tsv"), sensors);
            File.WriteAllText(
                Path.Combine(folder, TruthName),
                Describe(simulation, options).ToJsonString(Readable) + "\n"
            );
        }

        StagedOutput.WriteFolder(path, overwrite, TruthName, Fill, log);
    }

    private static void WriteSpikes(string path, SimulatedTruth truth)
    {
        IEnumerable<Mark> spikes = truth.Foci.SelectMany(focus =>
            focus.SpikeTimesSeconds.Select(time => new Mark(time, focus.Name))
        );
        IEnumerable<string> rows = spikes
            .OrderBy(spike => spike.TimeSeconds)
            .Select(spike => $"{Tsv.Number(spike.TimeSeconds)}\t0\t{spike.Label}");
        Tsv.WriteLines(path, rows.Prepend("onset\tduration\ttrial_type"));
    }

    private static void WriteElectrodes(string path, SensorArray sensors)
    {
        Electrode[] electrodes =
        [
            .. sensors
                .Channels.SelectMany(channel => (Electrode?[])[channel.Electrode, channel.Reference])
                .OfType<Electrode>()
                .Where(electrode => electrode.Position is not null)
                .DistinctBy(electrode => electrode.Name),
        ];
        if (electrodes.Length == 0)
        {
            return;
        }

        Electrode[] landmarks = sensors.Fiducials is { } at
            ? [new("NAS", at.Nasion), new("LPA", at.Left), new("RPA", at.Right)]
            : [];
        IEnumerable<string> rows = electrodes
            .Concat(landmarks)
            .Select(electrode => $"{Tsv.Text(electrode.Name)}\t{Tsv.Millimeters(electrode.Position)}");
        Tsv.WriteLines(path, rows.Prepend("name\tx_mm\ty_mm\tz_mm"));
    }

    private static JsonObject Describe(SimulationResult simulation, SimulationOptions options)
    {
        (Recording recording, SimulatedTruth truth) = simulation;
        return new()
        {
            ["format"] = 1,
            ["version"] = ResultJson.Version,
            ["seed"] = options.Seed,
            ["head"] = truth.Head.Anatomy?.Name ?? "sphere",
            ["rate_hz"] = recording.Info.RateHz,
            ["samples"] = recording.Info.SampleCount,
            ["foci"] = new JsonArray([.. truth.Foci.Select(focus => Describe(focus, truth.Head))]),
            ["seizures"] = new JsonArray([.. options.Seizures.Select(seizure => Describe(seizure, truth.Head))]),
            ["blink_times_s"] = Numbers(truth.BlinkTimesSeconds),
            ["autoregressive"] = options.Background is AutoregressiveBackground fitted ? Describe(fitted) : null,
        };
    }

    private static JsonObject Describe(SimulatedSeizure seizure, PlacedHead head) =>
        new()
        {
            ["onset_s"] = seizure.Span.Start,
            ["end_s"] = seizure.Span.End,
            ["first_hz"] = seizure.FirstHz,
            ["last_hz"] = seizure.LastHz,
            ["head_mm"] = Triple(seizure.Patch.Center.Millimeters),
            ["mni_mm"] = Triple(head.ToMni(seizure.Patch.Center)?.Millimeters),
            ["lobe"] = seizure.Patch.Lobe,
            ["area_cm2"] = Math.Round(seizure.Patch.AreaCm2, 2),
        };

    private static JsonObject Describe(TrueFocus focus, PlacedHead head) =>
        new()
        {
            ["name"] = focus.Name,
            ["head_mm"] = Triple(focus.Source.Position.Millimeters),
            ["mri_mm"] = Triple(head.ToMri(focus.Source.Position)?.Millimeters),
            ["mni_mm"] = Triple(head.ToMni(focus.Source.Position)?.Millimeters),
            ["region"] = head.RegionAt(focus.Source.Position),
            ["area_cm2"] = Math.Round(focus.Source.AreaCm2, 2),
            ["moment_nam"] = Math.Round(1e9 * focus.Source.Moment.Norm, 3),
            ["orientation_head"] = Triple(focus.Source.Moment.Unit),
            ["best_channel"] = head.Sensors.Channels[focus.BestChannel].Label,
            ["peak_si"] = focus.PeakAmplitude,
            ["peak_to_background"] = double.IsFinite(focus.PeakToBackground)
                ? Math.Round(focus.PeakToBackground, 3)
                : null,
            ["spike_times_s"] = Numbers(focus.SpikeTimesSeconds),
        };

    private static JsonObject Describe(AutoregressiveBackground model)
    {
        Numerics.Matrix transfer = model.DirectedTransfer(Band.Spikes);
        return new()
        {
            ["components"] = model.Components,
            ["order"] = model.Order,
            ["prediction_errors"] = Numbers(model.PredictionErrors),
            ["normality_p_values"] = Numbers(model.NormalityPValues),
            ["directed_transfer"] = new JsonArray([
                .. Enumerable.Range(0, transfer.Rows).Select(row => Numbers(transfer.Row(row).ToArray())),
            ]),
        };
    }

    private static JsonArray? Triple(Vec3? vector) => vector is { } known ? Numbers([known.X, known.Y, known.Z]) : null;

    private static JsonArray Numbers(IEnumerable<double> values) =>
        new([.. values.Select(value => JsonValue.Create(Math.Round(value, 6)))]);
}
