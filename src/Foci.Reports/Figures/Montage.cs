using System.Numerics.Tensors;
using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Reports.Figures;

/// <summary>One trace: a channel, less another if <paramref name="Minus"/> is given.</summary>
/// <param name="Chain">A gap is drawn where this changes.</param>
internal sealed record Derivation(string Label, int Plus, int? Minus, Rgb Color, int Chain)
{
    public double[] Trace(Matrix data)
    {
        double[] trace = data.Row(Plus).ToArray();
        if (Minus is { } minus)
        {
            TensorPrimitives.Subtract(trace, data.Row(minus), trace);
        }

        return trace;
    }
}

/// <summary>Traces of one kind of sensor, in the order of a clinical page.</summary>
internal sealed record Montage(string Name, ChannelKind Kind, IReadOnlyList<Derivation> Rows)
{
    public const string Longitudinal = "Longitudinal bipolar";

    private const int MostEegRows = 34;
    private const int MostMegRows = 24;
    private const int FewestBipolarRows = 6;

    private static readonly (string Name, string[] Chains)[] Bipolar =
    [
        (
            Longitudinal,
            [
                "Fp1 F7 T7 P7 O1",
                "Fp2 F8 T8 P8 O2",
                "Fp1 F9 T9 P9 O1",
                "Fp2 F10 T10 P10 O2",
                "Fp1 F3 C3 P3 O1",
                "Fp2 F4 C4 P4 O2",
                "Fz Cz Pz",
            ]
        ),
        (
            "Transverse bipolar",
            ["Fp1 Fp2", "F9 F7 F3 Fz F4 F8 F10", "T9 T7 C3 Cz C4 T8 T10", "P9 P7 P3 Pz P4 P8 P10", "O1 O2"]
        ),
    ];

    /// <param name="used">The good, placed channels.</param>
    /// <param name="data">After the average reference. Where there are too many channels to show, it picks the largest.</param>
    public static Montage[] All(PlacedHead head, int[] used, Matrix data)
    {
        List<Montage> montages = [];
        var kinds = used.GroupBy(index => head.Sensors.Channels[index].Kind);
        foreach (IGrouping<ChannelKind, int> kind in kinds.OrderBy(kind => kind.Key))
        {
            int[] channels = [.. kind];
            montages.Add(Direct(head, kind.Key, channels, data));
            foreach ((string name, string[] chains) in Bipolar)
            {
                Derivation[] rows = [.. chains.SelectMany((chain, index) => Pairs(head, channels, chain, index))];
                if (rows.Length >= FewestBipolarRows)
                {
                    montages.Add(new(name, kind.Key, rows));
                }
            }
        }

        return [.. montages];
    }

    private static Montage Direct(PlacedHead head, ChannelKind kind, int[] channels, Matrix data)
    {
        Channel At(int index) => head.Sensors.Channels[index];
        bool asRecorded = channels.Any(index => At(index).Reference is not null);
        Derivation Row(int index)
        {
            Vec3 direction = head.DirectionOf(At(index));
            int chain = asRecorded ? 0 : SensorLayout.Chain(direction);
            Rgb color = SensorLayout.SideColor(direction);
            return new(LabelOf(At(index)), index, Minus: null, color, chain);
        }

        int[] shown = Largest(channels, data, kind == ChannelKind.Eeg ? MostEegRows : MostMegRows);
        IEnumerable<Derivation> rows = shown.Select(Row);
        if (!asRecorded)
        {
            double Forward(Derivation row) => head.DirectionOf(At(row.Plus)).Y;
            rows = rows.OrderBy(row => row.Chain).ThenByDescending(Forward);
        }

        string eegName = asRecorded ? "As recorded" : "Average reference";
        string name = kind == ChannelKind.Eeg ? eegName : kind.Display().Name;
        if (shown.Length < channels.Length)
        {
            name += FormattableString.Invariant($", largest {shown.Length}");
        }

        return new(name, kind, [.. rows]);
    }

    /// <summary>In the recording's order.</summary>
    private static int[] Largest(int[] channels, Matrix data, int most)
    {
        double Power(int index) => TensorPrimitives.SumOfSquares<double>(data.Row(index));
        return [.. channels.OrderByDescending(Power).Take(most).Order()];
    }

    private static string LabelOf(Channel channel) =>
        channel switch
        {
            { IsMeg: true } => channel.Label,
            { Reference: { } reference } => $"{channel.Electrode!.Name}–{reference.Name}",
            _ => channel.Electrode!.Name,
        };

    /// <summary>Neighbours in the chain among the electrodes that are there. A chain that lacks most of its inner ones is left out.</summary>
    private static IEnumerable<Derivation> Pairs(PlacedHead head, int[] channels, string chain, int chainIndex)
    {
        Channel At(int index) => head.Sensors.Channels[index];
        IEnumerable<int> FirstNamed(string name) => channels.Where(index => IsAt(At(index), name)).Take(1);

        string[] names = chain.Split(' ');
        int[] present = [.. names.SelectMany(FirstNamed)];
        if (2 * present.Length <= names.Length)
        {
            yield break;
        }

        foreach ((int plus, int minus) in present.Zip(present.Skip(1)))
        {
            Channel first = At(plus);
            Channel second = At(minus);
            if (first.Reference?.Name == second.Reference?.Name)
            {
                string label = $"{first.Electrode!.Name}–{second.Electrode!.Name}";
                Vec3 middle = 0.5 * (head.DirectionOf(first) + head.DirectionOf(second));
                yield return new(label, plus, minus, SensorLayout.SideColor(middle), chainIndex);
            }
        }
    }

    private static bool IsAt(Channel channel, string site) =>
        channel.Electrode is { } electrode && ElectrodeNames.Canonical(electrode.Name) == site;
}
