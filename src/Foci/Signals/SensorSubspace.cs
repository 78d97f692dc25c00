using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Signals;

/// <summary>The part of channel space that is left after bad channels, the EEG reference and projections are taken out.</summary>
/// <param name="Channels">The indices of the good, placed channels.</param>
/// <param name="Basis">Orthonormal rows over all channels, zero at the others. No row mixes kinds of sensor, unless a projection does.</param>
internal sealed record SensorSubspace(int[] Channels, Matrix Basis)
{
    /// <summary>Patterns that differ by under 1% count as one, as they do in the files that carry them. This is its square.</summary>
    private const double SamePatternPower = 1e-4;

    /// <summary>Those of the recording and of a given covariance.</summary>
    public IReadOnlyList<Projection> Projections { get; private init; } = [];

    public static SensorSubspace FromSensors(SensorArray sensors)
    {
        int[] used = sensors.IndicesWhere(channel => channel.IsPlaced && !channel.IsBad);
        static bool RemovesAnything(double[] pattern) => pattern.Any(weight => weight != 0);
        List<double[]> patterns = [.. Patterns(sensors, used).Where(RemovesAnything)];
        List<double[]> rows = [];
        foreach (int[] group in Groups(sensors, used, patterns))
        {
            Matrix removed = Matrix.From(patterns.Count, group.Length, (pattern, channel) =>
                patterns[pattern][group[channel]]
            );
            var eigen = SymmetricEigen.Decompose(removed.TransposeTimes(removed));

            // The eigenvectors beyond the patterns' rank span what is left.
            for (int vector = eigen.Rank(SamePatternPower); vector < group.Length; vector++)
            {
                var row = new double[sensors.Channels.Count];
                for (int channel = 0; channel < group.Length; channel++)
                {
                    row[group[channel]] = eigen.Vectors[channel, vector];
                }

                rows.Add(row);
            }
        }

        Matrix basis = Matrix.From(rows.Count, sensors.Channels.Count, (row, channel) => rows[row][channel]);
        return new(used, basis) { Projections = sensors.Projections };
    }

    /// <summary>The data as they are analyzed: average reference, projections applied, unused channels zero.</summary>
    public Matrix Project(Matrix data) => Basis.TransposeTimes(Basis * data);

    private static IEnumerable<int[]> Groups(SensorArray sensors, int[] used, List<double[]> patterns)
    {
        bool SpansKinds(double[] pattern)
        {
            IEnumerable<int> touched = used.Where(index => pattern[index] != 0);
            return touched.DistinctBy(index => sensors.Channels[index].Kind).Count() > 1;
        }

        bool kindsMix = patterns.Any(SpansKinds);
        ChannelKind GroupOf(int index)
        {
            Channel channel = sensors.Channels[index];
            return kindsMix && channel.IsMeg ? ChannelKind.Magnetometer : channel.Kind;
        }

        return used.GroupBy(GroupOf).Select(group => group.ToArray());
    }

    private static IEnumerable<double[]> Patterns(SensorArray sensors, int[] used)
    {
        double[] UnitPattern(Func<Channel, double> weightOf)
        {
            var pattern = new double[sensors.Channels.Count];
            foreach (int index in used)
            {
                pattern[index] = weightOf(sensors.Channels[index]);
            }

            double norm = Math.Sqrt(pattern.Sum(weight => weight * weight));
            return Array.ConvertAll(pattern, weight => norm > 0 ? weight / norm : 0);
        }

        // Channels with a reference electrode of their own are differences already, and need no average reference.
        yield return UnitPattern(channel => channel is { Kind: ChannelKind.Eeg, Reference: null } ? 1 : 0);
        foreach (Projection projection in sensors.Projections)
        {
            var columns = projection
                .Labels.Index()
                .DistinctBy(entry => entry.Item)
                .ToDictionary(entry => entry.Item, entry => entry.Index);
            for (int row = 0; row < projection.Patterns.Rows; row++)
            {
                yield return UnitPattern(channel =>
                    columns.TryGetValue(channel.Label, out int column) ? projection.Patterns[row, column] : 0
                );
            }
        }
    }
}
