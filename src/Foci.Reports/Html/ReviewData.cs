using Foci.Reports.Figures;
using Foci.Signals;
using Foci.Workflows;

namespace Foci.Reports.Html;

/// <summary>What review.js reads: every event, and the signals of as many as the page has room for.</summary>
internal static class ReviewData
{
    /// <summary>Rounding must not make a detection certain.</summary>
    private const double HighestScore = 0.99;

    /// <param name="room">How many characters of the page the signals may take.</param>
    /// <returns>Null if there is no event.</returns>
    public static object? Build(AnalysisResult result, IReadOnlyList<FocusSection> sections, int room)
    {
        static Group OfFocus(FocusSection section) =>
            new(
                Wording.Title(section.Focus),
                SpikeFiles.TrialType(section.Focus),
                section.Focus.Spikes,
                section.Signals.Montages
            )
            {
                HasSides = section.Focus.Side is not null,
            };

        Group[] all =
        [
            .. sections.Select(OfFocus),
            new(SpikeFiles.Isolated, SpikeFiles.Isolated, result.IsolatedSpikes, Montages: null),
        ];
        Group[] groups = Array.FindAll(all, group => group.Spikes.Count > 0);
        if (groups.Length == 0)
        {
            return null;
        }

        SensorSubspace subspace =
            result.Foci.Count > 0
                ? result.Foci[0].Problem.Whitener.Subspace
                : SensorSubspace.FromSensors(result.Head.Sensors);
        var packer = new ReviewSignals(result.Head, subspace);
        Dictionary<SpikeEvent, EventSignals> signals = Pack(groups, packer, room);
        object Describe(SpikeEvent spike, Group group) =>
            new
            {
                Onset = Tsv.Number(spike.TimeSeconds),
                Clock = When.Clock(result, spike.TimeSeconds),
                File = When.InFile(result, spike.TimeSeconds),
                Score = spike.Score is { } score ? Math.Min(HighestScore, Math.Round(score, 2)) : (double?)null,
                Side = group.HasSides ? ResultJson.Word(spike.Side) : null,
                spike.Electrode,
                Signals = signals.GetValueOrDefault(spike),
            };

        return new
        {
            Montages = packer.MontageSets,
            packer.Sensors,
            Groups = groups.Select(group => new
            {
                group.Title,
                TrialType = Tsv.Text(group.TrialType),
                Isolated = group.Montages is null,
                Events = group.Spikes.Select(spike => Describe(spike, group)),
            }),
        };
    }

    /// <summary>Groups take turns, each in its own order, so that none goes without signals for another's sake.</summary>
    private static Dictionary<SpikeEvent, EventSignals> Pack(Group[] groups, ReviewSignals packer, int room)
    {
        IEnumerable<Turn> TurnsOf(Group group)
        {
            ReviewLayout? layout = group.Montages is null ? null : packer.AddLayout(group.Montages);
            return group
                .Spikes.Where(spike => spike.Snippet is not null)
                .Select((spike, round) => new Turn(round, spike, layout));
        }

        Dictionary<SpikeEvent, EventSignals> signals = new(ReferenceEqualityComparer.Instance);
        foreach (Turn turn in groups.SelectMany(TurnsOf).OrderBy(turn => turn.Round).ToList())
        {
            if (room <= 0 || !packer.HasChannels)
            {
                break;
            }

            EventSignals packed = packer.Pack(
                turn.Spike.Snippet!,
                turn.Layout ?? packer.AddLayout(turn.Spike.Snippet!)
            );
            signals[turn.Spike] = packed;
            room -= packed.CountCharacters();
        }

        return signals;
    }

    /// <param name="Montages">Null for the isolated events, which each have their own.</param>
    private sealed record Group(string Title, string TrialType, IReadOnlyList<SpikeEvent> Spikes, Montage[]? Montages)
    {
        public bool HasSides { get; init; } = true;
    }

    private sealed record Turn(int Round, SpikeEvent Spike, ReviewLayout? Layout);
}
