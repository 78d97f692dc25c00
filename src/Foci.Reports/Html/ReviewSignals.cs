using System.Numerics.Tensors;
using Foci.Anatomy;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Reports.Figures;
using Foci.Signals;

namespace Foci.Reports.Html;

/// <summary>The montages that an event can be shown in, as the page has them.</summary>
/// <param name="Set">Their index in the page's list.</param>
/// <param name="Channels">The channels that their rows count in.</param>
internal sealed record ReviewLayout(int Set, int[] Channels);

/// <summary>One event's signals: a signed byte a sample, with a scale for each channel.</summary>
/// <param name="Map">Its scalp map, as a signed byte for each of <see cref="ReviewSignals.Sensors"/>.</param>
internal sealed record EventSignals(int Montages, double Start, double Step, float[] Scales, byte[] Samples, byte[] Map)
{
    /// <summary>About as many as it takes in the page.</summary>
    public int CountCharacters() => (4 * (Samples.Length + Map.Length) / 3) + (12 * Scales.Length);
}

/// <summary>Packs events' signals for traces.js and scalp.js.</summary>
internal sealed class ReviewSignals
{
    private const int MostSideChannels = 3;
    private const double EventHalfWidth = 0.06;

    private readonly PlacedHead head;
    private readonly SensorSubspace subspace;
    private readonly List<object> montageSets = [];

    /// <summary>The average reference and projections, for the channels in use.</summary>
    private readonly Matrix projector;

    /// <summary>ECG and EOG, which help to tell artifacts, and pass as they are.</summary>
    private readonly int[] sideChannels;

    /// <summary>Of the first kind of sensor; null without any.</summary>
    private readonly SensorField? scalp;

    public ReviewSignals(PlacedHead head, SensorSubspace subspace)
    {
        this.head = head;
        this.subspace = subspace;
        projector = subspace.Basis.TransposeTimes(subspace.Basis);
        sideChannels =
        [
            .. head
                .Sensors.IndicesWhere(channel => channel.Kind is ChannelKind.Ecg or ChannelKind.Eog)
                .Take(MostSideChannels),
        ];
        IGrouping<ChannelKind, int>? first = subspace
            .Channels.GroupBy(index => head.Sensors.Channels[index].Kind)
            .MinBy(kind => kind.Key);
        scalp = first is null ? null : SensorField.ForChannels(head, first.Key, [.. first]);
    }

    public bool HasChannels => scalp is not null;

    public IReadOnlyList<object> MontageSets => montageSets;

    /// <summary>The places of the scalp map's values, with the head's widest level at a radius of one.</summary>
    public double[][] Sensors =>
        [
            .. (scalp?.Directions ?? [])
                .Select(ScalpMaps.Flatten)
                .Select(place => (double[])[Math.Round(place.X, 3), Math.Round(place.Y, 3)]),
        ];

    /// <summary>For an event of no group: with the channels on which it is largest, where there are too many to show.</summary>
    public ReviewLayout AddLayout(Average snippet) =>
        AddLayout(Montage.All(head, subspace.Channels, AroundEvent(snippet)));

    public ReviewLayout AddLayout(Montage[] montages)
    {
        IEnumerable<Derivation> rows = montages.SelectMany(montage => montage.Rows);
        int[] channels =
        [
            .. rows.SelectMany(row => (int[])[row.Plus, row.Minus ?? row.Plus]).Concat(sideChannels).Distinct(),
        ];
        montageSets.Add(Array.ConvertAll(montages, montage => Describe(montage, channels)));
        return new(montageSets.Count - 1, channels);
    }

    public EventSignals Pack(Average snippet, ReviewLayout layout)
    {
        Matrix referenced = projector.SelectRows(layout.Channels) * snippet.Data;
        var bytes = new byte[referenced.Data.Length];
        var scales = new float[referenced.Rows];
        foreach ((int row, int channel) in layout.Channels.Index())
        {
            ReadOnlySpan<double> trace = sideChannels.Contains(channel)
                ? snippet.Data.Row(channel)
                : referenced.Row(row);
            double step = Quantize(trace, bytes.AsSpan(row * trace.Length, trace.Length));
            scales[row] = (float)(head.Sensors.Channels[channel].Kind.Display().PerSi * step);
        }

        return new(layout.Set, snippet.StartSeconds, 1 / snippet.RateHz, scales, bytes, MapAtPeak(snippet));
    }

    /// <returns>The size of a step, which is under 1% of the largest value.</returns>
    private static double Quantize(ReadOnlySpan<double> values, Span<byte> bytes)
    {
        double step = Math.Abs(TensorPrimitives.MaxMagnitude(values)) / sbyte.MaxValue;
        if (!double.IsNormal(step))
        {
            return 0;
        }

        for (int index = 0; index < values.Length; index++)
        {
            bytes[index] = (byte)(sbyte)Math.Round(values[index] / step);
        }

        return step;
    }

    private Matrix AroundEvent(Average snippet)
    {
        int last = snippet.Data.Columns - 1;
        int from = Math.Clamp(snippet.SampleAt(-EventHalfWidth), 0, last);
        int to = Math.Clamp(snippet.SampleAt(EventHalfWidth), from, last);
        return projector * snippet.Data.ColumnRange(from, to - from + 1);
    }

    private byte[] MapAtPeak(Average snippet)
    {
        Matrix around = AroundEvent(snippet);
        IEnumerable<double[]> maps = Enumerable
            .Range(0, around.Columns)
            .Select(sample => scalp!.ValuesOf(around.Column(sample)));
        double[] largest = maps.MaxBy(map => TensorPrimitives.SumOfSquares<double>(map))!;
        var bytes = new byte[largest.Length];
        Quantize(largest, bytes);
        return bytes;
    }

    private object Describe(Montage montage, int[] channels)
    {
        object Row(Derivation row, double line) =>
            new
            {
                row.Label,
                Line = Math.Round(line, 2),
                Color = row.Color.ToString(),
                Plus = Array.IndexOf(channels, row.Plus),
                Minus = Array.IndexOf(channels, row.Minus ?? -1),
            };

        return new
        {
            montage.Name,
            montage.Kind.Display().Unit,
            NegativeUp = montage.Kind == ChannelKind.Eeg,
            Rows = montage.Rows.Zip(TraceFigure.Lines(montage), Row),
            SideRows = sideChannels.Select(channel => new
            {
                head.Sensors.Channels[channel].Label,
                Plus = Array.IndexOf(channels, channel),
            }),
        };
    }
}
