using Foci.Inverse.Discharges;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Simulation;
using Foci.Validation.People;
using Foci.Validation.SickCortex;
using Foci.Workflows;

namespace Foci.Training;

/// <param name="Clip">Null for a simulated case.</param>
/// <param name="Terms">See <see cref="FieldWitnesses.Terms"/>.</param>
internal sealed record FieldCase(string? Clip, bool IsGeneralized, double[] Terms);

/// <summary>Averages that are known to be focal or generalized: the periodic clips, whole and in pieces, and sick cortex.</summary>
internal static class FieldCases
{
    private const int PiecesOfClip = 5;
    private const double PieceSeconds = 10;
    private const int SimulatedFocal = 120;
    private const int SimulatedGeneralized = 30;

    /// <summary>Only the average is wanted, so the quickest method follows it.</summary>
    private static readonly AnalysisOptions Quick = new() { Methods = ["music"] };

    public static FieldCase[] Gather(string folder)
    {
        var data = new DataFolder(folder);
        return [.. Real(data), .. Simulated(data)];
    }

    private static IEnumerable<FieldCase> Real(DataFolder data)
    {
        string[] clips =
        [
            .. Directory.GetFiles(data.People("intensive-care"), "?PD_*.edf").Order(StringComparer.Ordinal),
        ];
        IEnumerable<AnalysisOptions> pieces = Enumerable
            .Range(0, PiecesOfClip)
            .Select(piece => Quick with { FromSeconds = piece * PieceSeconds, ToSeconds = (piece + 1) * PieceSeconds });
        AnalysisOptions[] parts = [Quick, .. pieces];

        FieldCase[] OfClip(string path)
        {
            string clip = Path.GetFileNameWithoutExtension(path);
            bool isGeneralized = clip.StartsWith("GPD", StringComparison.Ordinal);
            return [.. parts.SelectMany(part => Cases(Analysis.Analyze(path, part), clip, isGeneralized))];
        }

        return Workers.Map(clips.Length, index => OfClip(clips[index])).SelectMany(cases => cases);
    }

    private static IEnumerable<FieldCase> Simulated(DataFolder data)
    {
        var patient = new PatientHead(data, cacheFolder: null, new RunLog());
        Lazy<SimulatedCortex>[] sessions = patient.InSessions(Montage.All[0], PatientHead.Skulls, new SeededRandom(5));
        string[] controls = Controls.Paths(data, ControlHalf.Fitting);

        FieldCase[] Draw(int number)
        {
            SeededRandom random = new SeededRandom(11).Fork(number);
            SimulatedCortex cortex = sessions[number % sessions.Length].Value;
            bool isGeneralized = number >= SimulatedFocal;
            SickFocus drawn = isGeneralized ? cortex.DrawGeneralized(random) : cortex.DrawFocus(random);
            SickFocus focus = drawn with { Train = SpikeTrain.Counted(number % 2 == 0 ? 6 : 15, deadSeconds: 1) };

            var eeg = ControlEeg.Read(controls[number % controls.Length], random);
            SickRecording sick = cortex.AddTo(new RecordedBackgrounds().From(eeg, random), [focus], random.Next());
            using MemoryRecording marked = Marked.Copy(sick.Recording, sick.Truths[0].TimesSeconds);
            AnalysisResult result = Analysis.Analyze(marked, Quick with { Marks = [Marked.Label], Group = false });
            return [.. Cases(result, clip: null, isGeneralized)];
        }

        return Workers.Map(SimulatedFocal + SimulatedGeneralized, Draw).SelectMany(cases => cases);
    }

    private static IEnumerable<FieldCase> Cases(AnalysisResult result, string? clip, bool isGeneralized) =>
        result
            .Foci.Select(focus => new FieldReader(focus.Problem, PlaceSettings.Default, seed: 0).Witnesses.Terms)
            .OfType<double[]>()
            .Select(terms => new FieldCase(clip, isGeneralized, terms));
}
