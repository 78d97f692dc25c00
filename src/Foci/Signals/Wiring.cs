using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Signals;

/// <summary>
/// How channels are made from inputs. A bipolar channel is the difference of two electrodes; any other is its own input.
/// Errors that are independent arise at the inputs, so that the montage does not change an answer.
/// </summary>
/// <param name="Weights">All channels × inputs, zero for a channel that is bad or unplaced.</param>
internal sealed record Wiring(Matrix Weights, ChannelKind[] Kinds, bool HasDifferences)
{
    public static Wiring FromSensors(SensorArray sensors)
    {
        Dictionary<string, int> inputs = [];
        List<ChannelKind> kinds = [];
        List<(int Channel, int Input, double Weight)> entries = [];
        foreach (int index in sensors.IndicesWhere(channel => channel.IsPlaced && !channel.IsBad))
        {
            Channel channel = sensors.Channels[index];
            foreach ((string name, double weight) in Terms(channel, index))
            {
                if (inputs.TryAdd(name, inputs.Count))
                {
                    kinds.Add(channel.Kind);
                }

                entries.Add((index, inputs[name], weight));
            }
        }

        var weights = new Matrix(sensors.Channels.Count, inputs.Count);
        foreach ((int channel, int input, double weight) in entries)
        {
            weights[channel, input] += weight;
        }

        bool hasDifferences = entries.Any(entry => entry.Weight < 0);
        return new(weights, [.. kinds], hasDifferences);
    }

    /// <summary>Inputs × all channels: the smallest inputs that give these channels.</summary>
    public Matrix Unmixing() => HasDifferences ? ThinSvd.Decompose(Weights).PseudoInverse(1e-9) : Weights.Transposed();

    /// <summary>The covariance of the channels when the inputs are independent, with one variance for each kind.</summary>
    public Matrix Covariance(Func<ChannelKind, double> variance)
    {
        double[] variances = [.. Kinds.Select(variance)];
        double Scaled(int channel, int input) => Weights[channel, input] * variances[input];
        return Matrix.From(Weights.Rows, Weights.Columns, Scaled).TimesTranspose(Weights);
    }

    /// <summary>The mean square of each kind's inputs.</summary>
    public Dictionary<ChannelKind, double> Power(Matrix channelData)
    {
        Matrix signals = Unmixing() * channelData;
        Dictionary<ChannelKind, double> power = [];
        foreach (int[] inputs in InputsByKind())
        {
            Matrix ofKind = signals.SelectRows(inputs);
            ChannelKind kind = Kinds[inputs[0]];
            power[kind] = ofKind.SumOfSquares() / ofKind.Data.Length;
        }

        return power;
    }

    public int[][] InputsByKind()
    {
        var groups = Enumerable.Range(0, Kinds.Length).GroupBy(input => Kinds[input]);
        return [.. groups.Select(group => group.ToArray())];
    }

    private static (string Input, double Weight)[] Terms(Channel channel, int index)
    {
        if (channel is { Kind: ChannelKind.Eeg, Reference: { } reference })
        {
            return [(channel.Electrode!.Name, 1), (reference.Name, -1)];
        }

        // The line break keeps this name apart from any electrode's.
        return [($"\n{index}", 1)];
    }
}
