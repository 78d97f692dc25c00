using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Reports.Exports;

/// <summary>
/// The channels that were used, in the form that MNE can localize. MNE needs an average reference, so a bipolar montage
/// is given as its electrodes. Each chain's own mean is unknown, and is projected out.
/// </summary>
internal sealed class MneChannels
{
    /// <summary>MNE knows its average reference by this name.</summary>
    private const string AverageReference = "Average EEG reference";
    private const double RankTolerance = 1e-9;

    private readonly SensorArray recorded;
    private readonly List<Channel> channels = [];

    /// <summary>For each of <see cref="channels"/>, the weight of each recorded channel.</summary>
    private readonly List<double[]> weights = [];
    private readonly List<Projection> chainMeans = [];

    public MneChannels(SensorArray recorded, SensorSubspace used)
    {
        this.recorded = recorded;
        bool IsEeg(int index) => recorded.Channels[index].Kind == ChannelKind.Eeg;
        bool IsDifference(int index) => recorded.Channels[index].Reference is not null;
        int[] eeg = [.. used.Channels.Where(IsEeg)];
        int[] meg = [.. used.Channels.Except(eeg)];
        int[] differences = [.. eeg.Where(IsDifference)];

        Array.ForEach(meg, Keep);
        Array.ForEach([.. eeg.Except(differences)], Keep);
        AddElectrodes(differences);
        ModelledCount = channels.Count;
        bool isCompensated = meg.Length > 0 && recorded.Compensation is not null;
        if (isCompensated)
        {
            Array.ForEach(recorded.IndicesWhere(channel => channel.Kind == ChannelKind.MegReference), Keep);
        }

        Sensors = recorded with
        {
            Channels = channels,

            // MNE wants a device even for EEG, and gives its own the identity.
            DeviceToHead = meg.Length > 0 ? recorded.DeviceToHead : Transform.Identity<Device, Head>(),
            Projections = [.. Projections(used)],
            Compensation = isCompensated ? recorded.Compensation : null,
            MegRank = meg.Length > 0 ? recorded.MegRank : null,
        };
    }

    /// <summary>MEG, then EEG, then the references of compensated MEG.</summary>
    public SensorArray Sensors { get; }

    /// <summary>Without the references, which have neither gain nor noise.</summary>
    public SensorArray Modelled => Sensors with { Channels = channels[..ModelledCount] };

    private int ModelledCount { get; }

    /// <summary>From a row for each recorded channel to one for each of <see cref="Sensors"/>.</summary>
    public Matrix ToSensors(Matrix rows) => Mix(rows, channels.Count);

    public Matrix ToModelled(Matrix rows) => Mix(rows, ModelledCount);

    private Matrix Mix(Matrix rows, int count)
    {
        // A channel that is left out may hold values that are not numbers, which a weight of zero would not remove.
        bool IsRead(int row) => weights.Take(count).Any(own => own[row] != 0);
        int[] read = [.. Enumerable.Range(0, rows.Rows).Where(IsRead)];
        Matrix mixing = Matrix.From(count, read.Length, (channel, index) => weights[channel][read[index]]);
        return mixing * rows.SelectRows(read);
    }

    private void Keep(int index)
    {
        var own = new double[recorded.Channels.Count];
        own[index] = 1;
        Add(recorded.Channels[index], own);
    }

    /// <summary>MNE tells channels apart by name alone, and lists names with colons between them.</summary>
    private string Add(Channel channel, double[] own)
    {
        string label = channel.Label.Replace(':', '_');
        while (label.Length == 0 || channels.Exists(earlier => earlier.Label == label))
        {
            label += "_";
        }

        channels.Add(channel with { Label = label, IsBad = false });
        weights.Add(own);
        return label;
    }

    private void AddElectrodes(int[] differences)
    {
        if (differences.Length == 0)
        {
            return;
        }

        Channel[] pairs = Array.ConvertAll(differences, index => recorded.Channels[index]);
        Electrode[] electrodes =
        [
            .. pairs.SelectMany(pair => (Electrode[])[pair.Electrode!, pair.Reference!]).DistinctBy(end => end.Name),
        ];
        static double Weight(Electrode? end, Electrode electrode) => end!.Name == electrode.Name ? 1 : 0;
        var montage = Matrix.From(pairs.Length, electrodes.Length, (pair, index) =>
            Weight(pairs[pair].Electrode, electrodes[index]) - Weight(pairs[pair].Reference, electrodes[index])
        );
        Matrix unmixing = ThinSvd.Decompose(montage).PseudoInverse(RankTolerance);
        List<string> labels = [];
        foreach ((int row, Electrode electrode) in electrodes.Index())
        {
            var own = new double[recorded.Channels.Count];
            foreach ((int pair, int index) in differences.Index())
            {
                own[index] = unmixing[row, pair];
            }

            var channel = new Channel(electrode.Name, ChannelKind.Eeg) { Electrode = electrode };
            string label = Add(channel, own);
            labels.Add(label);
        }

        // What the montage cannot see: this projector is nonzero between the electrodes of one chain.
        Matrix unseen = Matrix.Identity(electrodes.Length) - (unmixing * montage);
        int FirstOfChain(int row) =>
            Enumerable.Range(0, electrodes.Length).First(other => unseen[row, other] > RankTolerance);
        foreach (IGrouping<int, int> chain in Enumerable.Range(0, electrodes.Length).GroupBy(FirstOfChain))
        {
            string[] members = [.. chain.Select(row => labels[row])];
            chainMeans.Add(Mean($"Mean of the chain of {labels[chain.Key]}", members));
        }
    }

    private static Projection Mean(string name, string[] labels)
    {
        double weight = 1 / Math.Sqrt(labels.Length);
        Matrix pattern = Matrix.From(1, labels.Length, (_, _) => weight);
        return new(name, labels, pattern);
    }

    private IEnumerable<Projection> Projections(SensorSubspace used)
    {
        HashSet<string> labels = [.. channels.Select(channel => channel.Label)];
        IEnumerable<Projection> given = used
            .Projections.Where(projection => projection.Name != AverageReference)
            .Where(projection => projection.Labels.Any(labels.Contains))
            .DistinctBy(projection => (projection.Name, projection.Patterns.Data.Sum()));
        string[] eeg = [.. channels.Where(channel => channel.Kind == ChannelKind.Eeg).Select(channel => channel.Label)];
        if (eeg.Length == 0)
        {
            return given;
        }

        // If all electrodes are in chains, the last chain's mean follows from the others and the average reference.
        bool allAreChained = chainMeans.Sum(mean => mean.Labels.Count) == eeg.Length;
        return [.. given, Mean(AverageReference, eeg), .. chainMeans.SkipLast(allAreChained ? 1 : 0)];
    }
}
