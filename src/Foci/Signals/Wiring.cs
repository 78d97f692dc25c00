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
            (string Name, double Weight)[] terms = channel is { Kind: ChannelKind.Eeg, Reference: { } reference }
                ? [(channel.Electrode!.Name, 1), (reference.Name, -1)]
                : [($"\n{index}", 1)];
            foreach ((string name, double weight) in terms)
            {
                if (inputs.TryAdd(name, inputs.Count))
                {
                    kinds.Add(channel.Kind);
                }

                entries.Add((index, inputs[name], weight));
            }
        }

        var weights = new Matrix(sensors.Channels.Count, inputs.Count);
        entries.ForEach(entry => weights[entry.Channel, entry.Input] += entry.Weight);
        return new(weights, [.. kinds], entries.Any(entry => entry.Weight < 0));
    }

    /// <summary>Inputs × all channels: the smallest inputs that give these channels.</summary>
    public Matrix Unmixing() => HasDifferences ? ThinSvd.Decompose(Weights).PseudoInverse(1e-9) : Weights.Transposed();

    /// <summary>The covariance of the channels when the inputs are independent, with one variance for each kind.</summary>
    public Matrix Covariance(Func<ChannelKind, double> variance)
    {
        double[] variances = [.. Kinds.Select(variance)];
        return Matrix
            .From(Weights.Rows, Weights.Columns, (row, input) => Weights[row, input] * variances[input])
            .TimesTranspose(Weights);
    }

    /// <summary>The mean square of each kind's inputs.</summary>
    public Dictionary<ChannelKind, double> Power(Matrix channelData)
    {
        Matrix inputs = Unmixing() * channelData;
        return Enumerable
            .Range(0, Kinds.Length)
            .GroupBy(input => Kinds[input])
            .ToDictionary(
                kind => kind.Key,
                kind => inputs.SelectRows([.. kind]).SumOfSquares() / (kind.Count() * inputs.Columns)
            );
    }
}
