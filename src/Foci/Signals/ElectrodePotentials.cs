using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Signals;

/// <summary>The good EEG as a potential at each electrode, whatever its reference or montage.</summary>
/// <param name="Rows">The channels that are used, among all.</param>
/// <param name="FromRows">Electrodes × those channels.</param>
/// <param name="Projector">Onto what the channels can show of the potentials.</param>
internal sealed record ElectrodePotentials(Electrode[] Electrodes, int[] Rows, Matrix FromRows, Matrix Projector)
{
    /// <summary>Whether only the common reference is unknown. Separate chains of a bipolar montage each have their own.</summary>
    public bool IsComplete => Math.Round(Projector.Trace()) >= Electrodes.Length - 1;

    /// <summary>Null with fewer electrodes than these.</summary>
    public static ElectrodePotentials? From(SensorArray sensors, int fewestElectrodes)
    {
        int[] rows = sensors.IndicesWhere(channel =>
            channel is { Kind: ChannelKind.Eeg, IsPlaced: true, IsBad: false }
        );
        Channel[] channels = Array.ConvertAll(rows, row => sensors.Channels[row]);
        IEnumerable<Electrode?> named = channels.SelectMany(channel =>
            (Electrode?[])[channel.Electrode, channel.Reference]
        );
        Electrode[] electrodes = [.. named.OfType<Electrode>().DistinctBy(electrode => electrode.Name)];
        if (electrodes.Length < fewestElectrodes)
        {
            return null;
        }

        double Weight(int channel, int electrode)
        {
            string name = electrodes[electrode].Name;
            int asActive = channels[channel].Electrode!.Name == name ? 1 : 0;
            int asReference = channels[channel].Reference?.Name == name ? 1 : 0;
            return asActive - asReference;
        }

        Matrix referencing = SensorSubspace.FromSensors(sensors with { Channels = channels }).Basis;
        Matrix seen = referencing * Matrix.From(channels.Length, electrodes.Length, Weight);
        Matrix unmixing = ThinSvd.Decompose(seen).PseudoInverse(1e-9);
        return new(electrodes, rows, unmixing * referencing, unmixing * seen);
    }
}
