using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Simulation.Backgrounds;

namespace Foci.Simulation;

/// <summary>
/// Dipoles at random places and orientations in the brain, each with its own autoregressive time course of order 4, plus
/// sensor noise. A third have an alpha rhythm; the power of the others falls with the square of the frequency.
/// </summary>
public sealed record RandomDipoleBackground : BackgroundActivity
{
    // As a share of the head's radius.
    private const double FarthestDipole = 0.8;
    private const int MostTries = 10_000;

    public int Count
    {
        get;
        init => field = Require.InRange(value, 0, 10_000, "The number of background dipoles");
    } = 48;

    /// <summary>The RMS moment of all dipoles together, in A·m. The default gives an EEG of about 15 µV.</summary>
    public double TotalMoment
    {
        get;
        init => field = Require.Positive(value, "The background's moment");
    } = 400e-9;

    /// <summary>White noise under 40 Hz, as a fraction of the background's RMS on the median channel of each kind.</summary>
    public double SensorNoise
    {
        get;
        init => field = Require.InRange(value, 0, 1000, "The sensor noise");
    } = 0.1;

    internal override Recording Create(IForwardModel model, SimulationOptions options, SeededRandom random)
    {
        RecordingInfo info = Continuous(model, options, options.RateHz ?? DefaultRateHz);
        Point<Head>[] places = [.. Enumerable.Range(0, Count).Select(_ => Place(model, random))];
        double strength = TotalMoment / Math.Sqrt(Count);
        Vec3[] moments = Array.ConvertAll(places, _ => strength * Direction(random));
        Matrix gain = Count > 0 ? model.Gain(places) : new(info.Sensors.Channels.Count, 0);
        Matrix mixing = Matrix.From(gain.Rows, Count, (row, dipole) =>
        {
            int first = 3 * dipole;
            Vec3 perMoment = new(gain[row, first], gain[row, first + 1], gain[row, first + 2]);
            return moments[dipole].Dot(perMoment);
        });
        ChannelLevels.AverageReferenced(mixing, info.Sensors);
        double Level(int row) => Math.Sqrt(mixing.Block(row, 0, 1, Count).SumOfSquares());
        double[] levels = [.. Enumerable.Range(0, mixing.Rows).Select(Level)];
        double[] noise = [.. ChannelLevels.Typical(levels, info.Sensors).Select(level => SensorNoise * level)];
        return new SyntheticBackground(
            info,
            mixing,
            new IndependentRhythms(Count, info.RateHz, random.Fork(0)),
            noise,
            random.Fork(1)
        );
    }

    private static Vec3 Direction(SeededRandom random) =>
        new Vec3(random.Gaussian(), random.Gaussian(), random.Gaussian()).Unit;

    private static Point<Head> Place(IForwardModel model, SeededRandom random)
    {
        Sphere<Head> head = model.Head.Sphere;
        double radius = head.Radius.Meters;
        for (int tries = 0; tries < MostTries; tries++)
        {
            double right = random.Uniform(-1, 1);
            double front = random.Uniform(-1, 1);
            double up = random.Uniform(-0.5, 1);
            Point<Head> place = head.Center + (radius * new Vec3(right, front, up));
            bool isInBrain = place.DistanceTo(head.Center).Meters < FarthestDipole * radius;
            if (isInBrain && model.Allows(place))
            {
                return place;
            }
        }

        throw new InputException(
            "The head has no room for background sources. Check its surfaces and the coregistration."
        );
    }
}
