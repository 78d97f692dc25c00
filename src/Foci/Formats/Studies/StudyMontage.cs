using Foci.Formats.Storage;
using Foci.Recordings;
using Foci.Signals;
using static System.FormattableString;

namespace Foci.Formats.Studies;

/// <summary>A file seen in the channels and at the rate of its study.</summary>
internal sealed record MatchedFile(StudyFile File, Recording Signals);

/// <summary>Gives all files of a study the same channels and rate.</summary>
internal sealed class StudyMontage
{
    /// <summary>
    /// A channel that is absent or dead for more of the time than this is left out throughout. Below it, it is estimated
    /// where it is absent: else each loose electrode of a long stay would cost the whole study a channel.
    /// </summary>
    private const double MostEstimatedTime = 0.1;

    /// <summary>A file that lacks more of the channels than this is another kind of recording, such as a calibration.</summary>
    private const double MostEstimatedChannels = 0.25;

    private readonly IReadOnlyList<StudyFile> files;

    /// <summary>For each file, how it makes each channel of the study; null where it cannot.</summary>
    private readonly ChannelTerm[]?[][] sums;

    /// <summary>The rows of the EEG and MEG channels that enough of the study holds.</summary>
    private readonly int[] kept;

    private StudyMontage(StudyFile lead, IReadOnlyList<StudyFile> files, IEnumerable<Derivations> derivations)
    {
        Lead = lead;
        this.files = files;
        sums = [.. derivations.Select(file => Channels.Select(file.Derive).ToArray())];
        double allowed = MostEstimatedTime * files.Sum(file => file.RecordedSeconds);
        double SecondsWithout(int row) => Lacking(row).Sum(file => file.RecordedSeconds);
        kept = Array.FindAll(BrainRows, row => SecondsWithout(row) <= allowed);
    }

    /// <summary>The file whose labels, order and positions the study takes.</summary>
    public StudyFile Lead { get; }

    private IReadOnlyList<Channel> Channels => Lead.Info.Sensors.Channels;

    private int[] BrainRows => Lead.Info.Sensors.IndicesWhere(IsBrain);

    /// <summary>Takes the montage of which the files can make the most channels, and of such the first with positions.</summary>
    public static StudyMontage Choose(IReadOnlyList<StudyFile> files)
    {
        Derivations[] derivations = [.. files.Select(file => new Derivations(file.Info.Sensors))];
        static IEnumerable<Channel> ChannelsOf(StudyFile file) => file.Info.Sensors.Channels;
        static int Placed(StudyFile file) => ChannelsOf(file).Count(channel => channel.IsPlaced);
        static string Montage(StudyFile file) => string.Join('\n', ChannelsOf(file).Select(channel => channel.Label));
        return files
            .OrderByDescending(Placed)
            .DistinctBy(Montage)
            .Select(lead => new StudyMontage(lead, files, derivations))
            .MaxBy(montage => (montage.kept.Length, montage.BrainRows.Length))!;
    }

    public static bool IsBrain(Channel channel) => channel.Kind == ChannelKind.Eeg || channel.IsMeg;

    public List<MatchedFile> Apply(RunLog log)
    {
        if (kept.Length == 0)
        {
            throw new InputException(
                $"The files have no EEG or MEG channel in common ({Names(files)}). Give the files of one study; 'foci info' lists the channels of each."
            );
        }

        SensorArray sensors = Sensors();
        double rateHz = LeadingRate();
        int[] usable = [.. Enumerable.Range(0, files.Count).Where(HasEnoughChannels)];
        WarnOfChannels(usable, log);
        WarnOfRates(rateHz, log);
        MatchedFile Match(int file)
        {
            var mixed = new MixedRecording(files[file].Recording, sensors, Completed(file, sensors));
            return new(files[file], ResampledRecording.AtRate(mixed, rateHz));
        }

        return [.. usable.Select(Match)];
    }

    private static string Names(IEnumerable<StudyFile> files) => HeaderText.List(files.Select(file => file.Name));

    private IEnumerable<StudyFile> Lacking(int row) => files.Where((_, file) => sums[file][row] is null);

    private int[] Missing(int file) => [.. kept.Where(row => sums[file][row] is null)];

    private bool HasEnoughChannels(int file) => Missing(file).Length <= MostEstimatedChannels * kept.Length;

    /// <summary>The rate of most of the time, so that least is resampled; of two such, the lower.</summary>
    private double LeadingRate() =>
        files
            .GroupBy(file => file.Info.RateHz)
            .MaxBy(rate => (Math.Round(rate.Sum(file => file.RecordedSeconds)), -rate.Key))!
            .Key;

    private SensorArray Sensors()
    {
        Channel Settled(Channel channel, int row) =>
            IsBrain(channel) ? channel with { IsBad = !kept.Contains(row) } : channel;

        // Each file's samples may already lack its own projections, so the study must do without all of them.
        SensorArray[] all = [.. files.Select(file => file.Info.Sensors)];
        HashSet<string> labels = [.. Channels.Select(channel => channel.Label)];
        IEnumerable<Projection> projections = all.SelectMany(own => own.Projections)
            .Where(projection => projection.Labels.Any(labels.Contains))
            .DistinctBy(projection => (projection.Name, projection.Patterns.Data.Sum()));
        return Lead.Info.Sensors with
        {
            Channels = [.. Channels.Select(Settled)],
            Projections = [.. projections],
            MegRank = all.Min(own => own.MegRank),
        };
    }

    /// <summary>The file's sums, with an estimate for each kept channel that it lacks.</summary>
    private ChannelTerm[][] Completed(int file, SensorArray sensors)
    {
        ChannelTerm[][] own = OwnSums(file);
        foreach (IGrouping<int, int> rows in Missing(file).GroupBy(row => TeacherFor(row, file)))
        {
            using var teacher = new MixedRecording(files[rows.Key].Recording, sensors, OwnSums(rows.Key));
            var estimate = new ChannelEstimate(teacher);
            int[] present = [.. kept.Except(Missing(file)).Except(Missing(rows.Key))];
            foreach (int row in rows)
            {
                ChannelTerm[] weights = estimate.Weights(row, present);
                own[row] = [.. weights.SelectMany(term => Scaled(own[term.Row], term.Weight))];
            }
        }

        return own;
    }

    private static IEnumerable<ChannelTerm> Scaled(ChannelTerm[] sum, double factor) =>
        sum.Select(term => term with { Weight = factor * term.Weight });

    private ChannelTerm[][] OwnSums(int file) => Array.ConvertAll(sums[file], sum => sum ?? []);

    /// <summary>Of the files that hold the channel, the most complete, and of those the nearest in the list.</summary>
    private int TeacherFor(int row, int pupil) =>
        Enumerable
            .Range(0, files.Count)
            .Where(file => sums[file][row] is not null)
            .MinBy(file => (Missing(file).Length, Math.Abs(file - pupil)));

    private void WarnOfChannels(int[] usable, RunLog log)
    {
        string Labels(IEnumerable<int> rows) => HeaderText.List(rows.Select(row => Channels[row].Label));

        // A channel that is bad in every file has been told of by the reader.
        IEnumerable<int> dropped = BrainRows.Except(kept).Where(row => Lacking(row).Count() < files.Count);
        foreach (IGrouping<string, int> rows in dropped.GroupBy(row => Names(Lacking(row))))
        {
            log.Warn(
                WarningKind.Leads,
                $"Left out of the whole study, as missing or bad in {rows.Key}: {Labels(rows)}."
            );
        }

        string[] strangers = ElectrodesBeyondTheLead();
        if (strangers.Length > 0)
        {
            log.Warn(
                WarningKind.Leads,
                $"Left out of the whole study, as missing in {Lead.Name}: {HeaderText.List(strangers)}."
            );
        }

        foreach (int file in Enumerable.Range(0, files.Count).Where(file => Missing(file).Length > 0))
        {
            string name = files[file].Name;
            string outcome = usable.Contains(file)
                ? "There they were estimated from the other channels, which flattens a discharge that peaks at them."
                : "The file was left out of the study.";
            log.Warn(WarningKind.Leads, $"Missing or bad in {name}: {Labels(Missing(file))}. {outcome}", name);
        }
    }

    private string[] ElectrodesBeyondTheLead()
    {
        static IEnumerable<string> Sites(StudyFile file) =>
            file
                .Info.Sensors.Channels.Where(IsBrain)
                .SelectMany(channel => (string?[])[channel.Electrode?.Name ?? channel.Label, channel.Reference?.Name])
                .OfType<string>();
        static string Key(string name) =>
            (ElectrodeNames.Canonical(name) ?? name).Replace(" ", "", StringComparison.Ordinal);

        var inLead = Sites(Lead).Select(Key);
        var inAll = files.SelectMany(Sites);
        return [.. inAll.ExceptBy(inLead, Key, StringComparer.OrdinalIgnoreCase)];
    }

    private void WarnOfRates(double rateHz, RunLog log)
    {
        var resampled = files.Where(file => file.Info.RateHz != rateHz);
        foreach (var others in resampled.GroupBy(file => file.Info.RateHz))
        {
            string change = Invariant($"Resampled from {others.Key:0.###} Hz to the study's rate of {rateHz:0.###} Hz");
            log.Warn(WarningKind.Input, $"{change}: {Names(others)}.");
        }
    }
}
