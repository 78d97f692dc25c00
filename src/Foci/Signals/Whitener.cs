using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Signals;

/// <summary>
/// Bad channels, reference, projections and whitening as one linear operator with a known rank (Bénar 2005, eq. 10).
/// It is applied to data and lead field alike, so that no method handles any of them itself.
/// </summary>
/// <param name="Operator">Rank × all channels.</param>
/// <param name="Colorer">All channels × rank: takes whitened data back to the referenced, projected channels.</param>
internal sealed record Whitener(SensorSubspace Subspace, Matrix Operator, Matrix Colorer)
{
    // A cliff falls to this share of the variance before it, and ends below that share of the largest.
    private const double CliffDrop = 1e-3;
    private const double CliffFoot = 1e-6;
    private const double RoundingError = 1e-12;

    public int Rank => Operator.Rows;

    /// <summary>The share of white noise in an estimated covariance; null for one that was given.</summary>
    public double? Shrinkage { get; init; }

    /// <summary>Whether nothing is known of the noise but one level for each kind of sensor.</summary>
    public bool IsAssumedWhite { get; init; }

    /// <summary>For the mean of <paramref name="trials"/> trials. Channels that the covariance lists as bad are left out.</summary>
    public static Whitener FromCovariance(SensorArray sensors, NoiseCovariance noise, int trials)
    {
        var rows = noise
            .Labels.Index()
            .DistinctBy(entry => entry.Item)
            .ToDictionary(entry => entry.Item, entry => entry.Index);
        sensors = sensors with
        {
            Channels =
            [
                .. sensors.Channels.Select(channel =>
                    noise.BadLabels.Contains(channel.Label) ? channel with { IsBad = true } : channel
                ),
            ],
            Projections = [.. sensors.Projections, .. noise.Projections],
        };
        bool IsUncovered(Channel channel) => channel.IsPlaced && !channel.IsBad && !rows.ContainsKey(channel.Label);
        if (sensors.Channels.FirstOrDefault(IsUncovered) is { } missing)
        {
            throw new InputException(
                $"The noise covariance lacks channel {missing.Label}. Use one from the same sensors, or leave the channel out with --bad or --sensors."
            );
        }

        int[] row = [.. sensors.Channels.Select(channel => rows.GetValueOrDefault(channel.Label, -1))];

        // EEG and MEG are whitened apart, as is usual: subtracting one from the other would need their relative gain, which the skull leaves uncertain.
        Matrix covariance = Matrix.From(row.Length, row.Length, (a, b) =>
            row[a] < 0 || row[b] < 0 || sensors.Channels[a].IsMeg != sensors.Channels[b].IsMeg
                ? 0
                : noise.Values[row[a], row[b]] / trials
        );
        return FromCovariance(sensors, covariance);
    }

    /// <param name="covariance">Over all channels.</param>
    /// <param name="capRank">Whether the covariance comes from the data, and so has no more rank than SSS left.</param>
    public static Whitener FromCovariance(SensorArray sensors, Matrix covariance, bool capRank = true)
    {
        var subspace = SensorSubspace.FromSensors(sensors);
        if (subspace.Basis.Rows == 0)
        {
            throw new InputException(
                "No good channel has a position. Give positions with --electrodes, or check --sensors and --bad."
            );
        }

        Matrix basis = subspace.Basis;
        double[] scales = NoiseLevels(sensors, subspace, covariance);
        Matrix scaled = Matrix.From(basis.Rows, basis.Columns, (row, channel) => basis[row, channel] / scales[row]);
        var eigen = SymmetricEigen.Decompose((scaled * covariance).TimesTranspose(scaled));
        int rank = Math.Min(RankOf(eigen.Values), capRank ? RankLimit(sensors, subspace) : int.MaxValue);
        Matrix whiten = Matrix.From(rank, basis.Rows, (k, row) => eigen.Vectors[row, k] / Math.Sqrt(eigen.Values[k]));
        Matrix color = Matrix.From(basis.Rows, rank, (row, k) =>
            scales[row] * eigen.Vectors[row, k] * Math.Sqrt(eigen.Values[k])
        );
        return new(subspace, whiten * scaled, basis.TransposeTimes(color));
    }

    public Matrix Apply(Matrix channelData) => Operator * channelData;

    /// <summary>The whitener for this noise plus independent errors with the given covariance over all channels.</summary>
    public Whitener Plus(Matrix covariance)
    {
        var factor = CholeskyFactor.Factor(Matrix.Identity(Rank) + (Operator * covariance).TimesTranspose(Operator));
        return this with { Operator = factor.Whiten(Operator), Colorer = Colorer.TimesTranspose(factor.Upper) };
    }

    internal static int RankLimit(SensorArray sensors, SensorSubspace subspace)
    {
        if (sensors.MegRank is not { } megRank)
        {
            return int.MaxValue;
        }

        int[] eeg = Array.FindAll(subspace.Channels, channel => !sensors.Channels[channel].IsMeg);
        bool IsEeg(int row) => eeg.Any(channel => subspace.Basis[row, channel] != 0);
        return megRank + Enumerable.Range(0, subspace.Basis.Rows).Count(IsEeg);
    }

    /// <summary>Rank lost to SSS, ICA or interpolation shows as a cliff down to rounding error.</summary>
    internal static int RankOf(double[] variances)
    {
        for (int index = 1; index < variances.Length; index++)
        {
            bool cliff =
                variances[index] < CliffDrop * variances[index - 1] && variances[index] < CliffFoot * variances[0];
            if (cliff || variances[index] < RoundingError * variances[0])
            {
                return index;
            }
        }

        return variances.Length;
    }

    /// <summary>Of each row of the subspace. Volts and teslas differ by eight orders, so ranks are judged in these units.</summary>
    private static double[] NoiseLevels(SensorArray sensors, SensorSubspace subspace, Matrix covariance)
    {
        Dictionary<ChannelKind, double> levels = [];
        foreach (var kind in subspace.Channels.GroupBy(index => sensors.Channels[index].Kind))
        {
            levels[kind.Key] = Math.Sqrt(kind.Average(index => covariance[index, index]));
            if (!(levels[kind.Key] > 0))
            {
                throw new InputException(
                    $"The noise of the {kind.Key} channels is zero, so they are flat. Check the recording, or leave them out with --sensors."
                );
            }
        }

        double[] ofChannels = Array.ConvertAll(subspace.Channels, channel => levels[sensors.Channels[channel].Kind]);
        double LevelOf(int row)
        {
            double variance = 0;
            for (int index = 0; index < ofChannels.Length; index++)
            {
                double part = subspace.Basis[row, subspace.Channels[index]] * ofChannels[index];
                variance += part * part;
            }

            return Math.Sqrt(variance);
        }

        return [.. Enumerable.Range(0, subspace.Basis.Rows).Select(LevelOf)];
    }
}
