using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using Foci.Simulation;
using Foci.Spikes;

namespace Foci.Training;

/// <summary>Backgrounds at a level of about one: parts of real recordings, varied, and wholly simulated ones.</summary>
internal sealed class Backgrounds(Setup setup, double seconds, SeededRandom random)
{
    private const double SimulatedRateHz = 128;

    /// <summary>A part of a person's recording, perhaps mirrored, played a little faster or slower, and with other gains.</summary>
    public Excerpt Cut(Person person)
    {
        double rateHz = person.RateHz * random.LogUniform(0.85, 1.18);
        int count = Math.Min(person.Data.Columns, (int)(seconds * rateHz));
        int first = random.Next(person.Data.Columns - count + 1);
        Matrix data = person.Data.ColumnRange(first, count);
        if (random.Chance(0.5))
        {
            data = data.SelectRows([.. setup.Sensors.Channels.Select(MirrorOf)]);
        }

        for (int row = 0; row < data.Rows; row++)
        {
            TensorPrimitives.Multiply(data.Row(row), random.Factor(0.08), data.Row(row));
        }

        double[] times = [.. person.Discharges.Select(time => ((time * person.RateHz) - first) / rateHz)];
        return new(data, rateHz, times);
    }

    /// <summary>Patches of cortex that each make noise in a band of their own, from the delta of coma to alpha and beta.</summary>
    public Matrix Simulate(double rateHz, int count)
    {
        const int Sources = 30;
        var courses = random.Gaussian(Sources, count);
        var fields = new Matrix(Sources, setup.Sensors.Channels.Count);
        double corner = random.LogUniform(1.2, 9);
        double rhythm = random.LogUniform(2, 12);
        double rhythmSize = random.Uniform(0, 2.5);
        for (int source = 0; source < Sources; source++)
        {
            bool isRhythm = source % 5 == 0;
            Band band = isRhythm
                ? new(0.8 * rhythm, 1.2 * rhythm)
                : new(0.5, Math.Min(40, corner * random.LogUniform(1, 6)));
            Matrix course = courses.Block(source, 0, 1, count);
            new ZeroPhaseFilter(rateHz, band).Apply(course);
            double size = (isRhythm ? rhythmSize : Math.Pow(corner / band.HighHz, 0.7)) / Robust.Deviation(course.Data);
            double waxing = random.Uniform(0, 0.7);
            double turn = random.Uniform(0.5, 3) / rateHz;
            for (int sample = 0; sample < count; sample++)
            {
                courses[source, sample] =
                    size * course[0, sample] * (1 + (waxing * Math.Sin(source + (turn * sample))));
            }

            Spikes.Pages.Vectors.Unit(Discharges.FieldOf(random.Pick(setup.Foci).Patch)).CopyTo(fields.Row(source));
        }

        Matrix data = fields.TransposeTimes(courses);
        data = 1 / Robust.Deviation(data.Data) * data;
        return data.AddScaled(random.LogUniform(0.04, 0.4), random.Gaussian(data.Rows, count));
    }

    public Excerpt Simulate() => new(Simulate(SimulatedRateHz, (int)(seconds * SimulatedRateHz)), SimulatedRateHz, []);

    /// <summary>Takes out most of the fast activity, as illness and sedation do.</summary>
    public Excerpt Slowed(Excerpt excerpt)
    {
        Matrix slow = excerpt.Data.Copy();
        new ZeroPhaseFilter(excerpt.RateHz, new(0, random.LogUniform(3, 8))).Apply(slow);
        return excerpt with { Data = slow.AddScaled(random.LogUniform(0.15, 0.7), excerpt.Data) };
    }

    /// <summary>A tense muscle under a few sensors, which never rests.</summary>
    public void AddTension(Excerpt excerpt)
    {
        int muscles = random.Next(1, 7);
        Matrix noise = random.Gaussian(muscles, excerpt.Data.Columns);
        new ZeroPhaseFilter(excerpt.RateHz, new(random.Uniform(10, 22), 0.42 * excerpt.RateHz)).Apply(noise);
        for (int muscle = 0; muscle < muscles; muscle++)
        {
            Span<double> channel = excerpt.Data.Row(random.Next(excerpt.Data.Rows));
            TensorPrimitives.MultiplyAdd(noise.Row(muscle), random.LogUniform(0.6, 5), channel, channel);
        }
    }

    private int MirrorOf(Channel channel)
    {
        Geometry.Vec3 place = channel.Electrode!.Position!.Value.Offset;
        Geometry.Vec3 mirrored = place with { X = -place.X };
        return setup
            .Sensors.Channels.Index()
            .MinBy(other => (other.Item.Electrode!.Position!.Value.Offset - mirrored).Norm)
            .Index;
    }
}

/// <param name="Discharges">The times of the real ones in it.</param>
internal sealed record Excerpt(Matrix Data, double RateHz, double[] Discharges);
