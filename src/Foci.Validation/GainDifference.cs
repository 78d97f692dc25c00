using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Validation;

/// <summary>How one model's lead field differs from another's, over all points and axes.</summary>
/// <param name="Median">Of the RDM: the distance between two columns scaled to unit length.</param>
/// <param name="Magnitude">The median ratio of their lengths.</param>
internal sealed record GainDifference(double Median, double Percentile95, double Magnitude)
{
    public static GainDifference Between(IForwardModel reference, IForwardModel model, Point<Head>[] points)
    {
        Matrix expected = reference.Gain(points);
        Matrix actual = model.Gain(points);
        Matrix Column(Matrix gain, int column)
        {
            double mean = model.Head.Sensors.Channels[0].IsMeg ? 0 : gain.Column(column).Average();
            return Matrix.From(gain.Rows, 1, (row, _) => gain[row, column] - mean);
        }

        var distances = new double[expected.Columns];
        var ratios = new double[expected.Columns];
        Workers.For(expected.Columns, column =>
        {
            Matrix a = Column(expected, column);
            Matrix b = Column(actual, column);
            double normA = Math.Sqrt(a.SumOfSquares());
            double normB = Math.Sqrt(b.SumOfSquares());
            distances[column] = Math.Sqrt(((1 / normA * a) - (1 / normB * b)).SumOfSquares());
            ratios[column] = normB / normA;
        });
        Array.Sort(distances);
        Array.Sort(ratios);
        return new(distances[distances.Length / 2], distances[distances.Length * 95 / 100], ratios[ratios.Length / 2]);
    }

    /// <summary>At random in the upper half of a sphere, where the sensors are.</summary>
    public static Vec3[] UpwardDirections(int count, int seed)
    {
        var random = new SeededRandom(seed);
        var directions = new Vec3[count];
        for (int index = 0; index < count; index++)
        {
            directions[index] = new Vec3(random.Gaussian(), random.Gaussian(), Math.Abs(random.Gaussian())).Unit;
        }

        return directions;
    }

    public override string ToString() =>
        Invariant($"median RDM {Median:F4}, 95th percentile {Percentile95:F3}, magnitude × {Magnitude:F3}");
}
