using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Episodes;

/// <summary>One trace of a <see cref="SurveyMontage"/>: a site, less a neighbour in EEG.</summary>
internal readonly record struct SurveyTrace(int Plus, int? Minus);

/// <summary>
/// The traces that are searched for rhythms: differences of neighbouring electrodes as a reader has them, whatever
/// montage was recorded, or MEG sensors as they are. Of a dense array, an even sample is enough.
/// </summary>
internal sealed class SurveyMontage
{
    private const int FewestSites = 4;
    private const int MostElectrodes = 24;
    private const int MostMegSensors = 48;
    private const int Neighbours = 4;

    /// <summary>With fewer electrodes than this, MEG is searched if there is any.</summary>
    private const int ElectrodesToPreferEeg = 16;

    private static readonly string[] TenTwenty = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".Split(
        ' '
    );

    private readonly string[] names;

    private SurveyMontage(IReadOnlyList<Site> sites, bool isEeg)
    {
        int channelCount = sites[0].Weights.Length;
        Channels = [.. Enumerable.Range(0, channelCount).Where(channel => sites.Any(site => site.Reads(channel)))];
        Mixing = Matrix.From(sites.Count, Channels.Length, (site, channel) => sites[site].Weights[Channels[channel]]);
        Directions = [.. sites.Select(site => site.Direction)];
        names = [.. sites.Select(site => site.Name)];
        IsEeg = isEeg;
        Traces = isEeg ? NeighbourPairs(Directions) : [.. sites.Select((_, site) => new SurveyTrace(site, null))];
    }

    public bool IsEeg { get; }

    /// <summary>The recording's channels that the sites are made from.</summary>
    public int[] Channels { get; }

    /// <summary>Sites × <see cref="Channels"/>.</summary>
    public Matrix Mixing { get; }

    /// <summary>Of each site, as a unit vector from the head's centre.</summary>
    public Vec3[] Directions { get; }

    public SurveyTrace[] Traces { get; }

    /// <summary>Null if too few sensors are good and placed.</summary>
    public static SurveyMontage? ForHead(PlacedHead head)
    {
        List<Site> electrodes = Electrodes(head);
        List<Site> coils = Coils(head);
        if (electrodes.Count < ElectrodesToPreferEeg && coils.Count > electrodes.Count)
        {
            return coils.Count < FewestSites ? null : new(Spread(coils, MostMegSensors), isEeg: false);
        }

        return electrodes.Count < FewestSites ? null : new(Spread(electrodes, MostElectrodes), isEeg: true);
    }

    /// <summary>The middle of a trace's sites.</summary>
    public Vec3 DirectionOf(SurveyTrace trace) =>
        0.5 * (Directions[trace.Plus] + Directions[trace.Minus ?? trace.Plus]);

    /// <summary>The signal of one trace, as a row.</summary>
    /// <param name="channels">All the recording's channels × samples.</param>
    public Matrix SignalOf(SurveyTrace trace, Matrix channels)
    {
        Matrix weights = Mixing.SelectRows([trace.Plus]);
        if (trace.Minus is { } minus)
        {
            weights.AddScaled(-1, Mixing.SelectRows([minus]));
        }

        return weights * channels.SelectRows(Channels);
    }

    /// <param name="channels">All the recording's channels × samples.</param>
    public SurveyTrace LargestIn(Matrix channels) => Traces.MaxBy(trace => SignalOf(trace, channels).SumOfSquares());

    /// <summary>Such as "F7–T7".</summary>
    public string NameOf(SurveyTrace trace) =>
        trace.Minus is { } minus ? $"{names[trace.Plus]}–{names[minus]}" : names[trace.Plus];

    private static List<Site> Electrodes(PlacedHead head)
    {
        Channel[] eegOnly =
        [
            .. head.Sensors.Channels.Select(channel => channel with { IsBad = channel.IsBad || channel.IsMeg }),
        ];
        Channel[] good = [.. eegOnly.Where(channel => channel.IsPlaced && !channel.IsBad)];
        if (good.Length == 0)
        {
            return [];
        }

        var wiring = Wiring.FromSensors(head.Sensors with { Channels = eegOnly });
        Matrix unmixing = wiring.Unmixing();
        List<Site> sites = [];
        for (int input = 0; input < unmixing.Rows; input++)
        {
            double[] uses = wiring.Weights.Column(input);
            int channel = Array.FindIndex(uses, weight => weight != 0);
            if (channel < 0)
            {
                continue;
            }

            Electrode electrode = uses[channel] > 0 ? eegOnly[channel].Electrode! : eegOnly[channel].Reference!;
            Vec3 direction = (electrode.Position!.Value - head.Sphere.Center).Unit;
            bool isStandard = TenTwenty.Contains(ElectrodeNames.Canonical(electrode.Name));
            sites.Add(new(electrode.Name, direction, unmixing.Row(input).ToArray(), isStandard));
        }

        return sites;
    }

    private static List<Site> Coils(PlacedHead head)
    {
        IReadOnlyList<Channel> channels = head.Sensors.Channels;
        Transform<Device, Head> toHead = head.Sensors.DeviceToHead ?? Transform.Identity<Device, Head>();
        int[] good = head.Sensors.IndicesWhere(channel => channel is { IsMeg: true, IsPlaced: true, IsBad: false });
        List<Site> sites = [];
        foreach (int index in good.GroupBy(index => channels[index].Kind).MinBy(kind => kind.Key)?.ToArray() ?? [])
        {
            var weights = new double[channels.Count];
            weights[index] = 1;
            Vec3 direction = (toHead.Apply(channels[index].Coil!.Center) - head.Sphere.Center).Unit;
            sites.Add(new(channels[index].Label, direction, weights, IsStandard: false));
        }

        return sites;
    }

    /// <summary>The standard sites, and then each time the one that lies farthest from all that are chosen.</summary>
    private static List<Site> Spread(List<Site> sites, int most)
    {
        if (sites.Count <= most)
        {
            return sites;
        }

        List<Site> chosen = [.. sites.Where(site => site.IsStandard).Take(most)];
        if (chosen.Count == 0)
        {
            chosen.Add(sites.MaxBy(site => site.Direction.Z)!);
        }

        while (chosen.Count < most)
        {
            chosen.Add(sites.MaxBy(site => chosen.Min(other => (site.Direction - other.Direction).Norm))!);
        }

        return chosen;
    }

    private static SurveyTrace[] NeighbourPairs(Vec3[] directions)
    {
        List<SurveyTrace> pairs = [];
        for (int site = 0; site < directions.Length; site++)
        {
            IEnumerable<int> nearest = Enumerable
                .Range(0, directions.Length)
                .Where(other => other != site)
                .OrderBy(other => (directions[site] - directions[other]).Norm)
                .Take(Neighbours);
            pairs.AddRange(nearest.Select(other => new SurveyTrace(Math.Min(site, other), Math.Max(site, other))));
        }

        return [.. pairs.Distinct()];
    }

    /// <param name="Weights">How its signal is made from all the recording's channels.</param>
    private sealed record Site(string Name, Vec3 Direction, double[] Weights, bool IsStandard)
    {
        public bool Reads(int channel) => Math.Abs(Weights[channel]) > 1e-9;
    }
}
