using Foci.Recordings;

namespace Foci.Formats.Studies;

/// <summary>
/// Makes a channel of another montage from the good channels of one file. An EEG channel is the difference of two
/// electrodes, and follows from any chain of the file's channels that links them.
/// </summary>
internal sealed class Derivations
{
    /// <summary>Stands for the common reference. No electrode has this name.</summary>
    private const string Common = "\n";

    private readonly IReadOnlyList<Channel> channels;
    private readonly int[] eeg;
    private readonly Dictionary<string, int> byLabel = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, Potential> potentials = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The electrode that stands in for a common reference. That only shifts all channels alike.</summary>
    private readonly string? standIn;

    public Derivations(SensorArray sensors)
    {
        channels = sensors.Channels;
        eeg = sensors.IndicesWhere(channel => IsEeg(channel) && !channel.IsBad);
        foreach (int row in sensors.IndicesWhere(channel => !IsEeg(channel) && !channel.IsBad))
        {
            byLabel.TryAdd(Key(channels[row]), row);
        }

        foreach (int row in eeg)
        {
            SpreadFrom(Minus(channels[row]));
        }

        var chains = potentials.Values.GroupBy(known => known.Root);
        string? largest = chains.MaxBy(linked => linked.Count())?.Key;
        standIn = potentials.ContainsKey(Common) ? Common : largest;
    }

    /// <summary>Null if this file does not hold the channel.</summary>
    public ChannelTerm[]? Derive(Channel wanted) => IsEeg(wanted) ? DeriveEeg(wanted) : FindOther(wanted);

    private static bool IsEeg(Channel channel) => channel is { Kind: ChannelKind.Eeg, Electrode: not null };

    private static string Plus(Channel channel) => Site(channel.Electrode!);

    private static string Minus(Channel channel) => channel.Reference is null ? Common : Site(channel.Reference);

    private static string Site(Electrode electrode) => ElectrodeNames.Canonical(electrode.Name) ?? electrode.Name;

    private static string Key(Channel channel) => channel.Label.Replace(" ", "", StringComparison.Ordinal);

    private static IEnumerable<ChannelTerm> Negated(IEnumerable<ChannelTerm> terms) =>
        terms.Select(term => term with { Weight = -term.Weight });

    private ChannelTerm[]? FindOther(Channel wanted)
    {
        if (byLabel.TryGetValue(Key(wanted), out int row))
        {
            return [new(row, 1)];
        }

        // "ECG" in one export is "EKG1" in the next.
        int[] hearts = [.. byLabel.Values.Where(index => channels[index].Kind == ChannelKind.Ecg)];
        return wanted.Kind == ChannelKind.Ecg && hearts.Length == 1 ? [new(hearts[0], 1)] : null;
    }

    private ChannelTerm[]? DeriveEeg(Channel wanted)
    {
        string plusName = Plus(wanted);
        string minusName = Minus(wanted);
        foreach (int row in eeg)
        {
            if (Plus(channels[row]) == plusName && Minus(channels[row]) == minusName)
            {
                return [new(row, 1)];
            }
        }

        Potential? plus = potentials.GetValueOrDefault(plusName);
        Potential? minus = potentials.GetValueOrDefault(minusName == Common ? standIn ?? Common : minusName);
        if (plus is null || minus is null || plus.Root != minus.Root)
        {
            return null;
        }

        // Where the two chains share their first steps, those cancel.
        var added = plus.Terms.Except(minus.Terms);
        var subtracted = minus.Terms.Except(plus.Terms);
        return [.. added, .. Negated(subtracted)];
    }

    /// <summary>Gives every electrode that a chain of channels links to this one its potential against it.</summary>
    private void SpreadFrom(string root)
    {
        if (!potentials.TryAdd(root, new(root, [])))
        {
            return;
        }

        Queue<string> reached = new([root]);
        while (reached.TryDequeue(out string? known))
        {
            foreach (int row in eeg)
            {
                string plus = Plus(channels[row]);
                string minus = Minus(channels[row]);
                bool isMinus = minus.Equals(known, StringComparison.OrdinalIgnoreCase);
                bool isPlus = plus.Equals(known, StringComparison.OrdinalIgnoreCase);
                string next = isMinus ? plus : minus;
                if ((isMinus || isPlus) && !potentials.ContainsKey(next))
                {
                    var step = new ChannelTerm(row, isMinus ? 1 : -1);
                    potentials[next] = new(root, [.. potentials[known].Terms, step]);
                    reached.Enqueue(next);
                }
            }
        }
    }

    /// <summary>An electrode's voltage against <paramref name="Root"/>, as a sum of channels.</summary>
    private sealed record Potential(string Root, ChannelTerm[] Terms);
}
