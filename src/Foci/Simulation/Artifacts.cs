using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Signals;
using static Foci.Simulation.Waveform;

namespace Foci.Simulation;

/// <summary>
/// Artifacts of one person, with sizes in multiples of the background. Places are from the centre of the head, in units
/// of its radius, and times are in seconds.
/// </summary>
internal sealed class Artifacts(Canvas canvas, PlacedHead head, SeededRandom random)
{
    /// <summary>The tissues around the eyes and the neck bend these fields, by about this much at each sensor.</summary>
    private const double Distortion = 0.15;

    private static readonly Vec3 RightEye = new(0.34, 0.78, -0.42);

    public void Blinks()
    {
        double[] field = EyeField(new(0, random.Uniform(0.2, 1.2), 1));
        double closing = random.LogUniform(0.022, 0.09);
        double opening = closing * random.Uniform(1.2, 2.5);
        double rebound = random.Uniform(0, 0.4);
        double usualSize = random.LogUniform(3, 20);
        double gap = random.LogUniform(Math.Max(0.3, 6 * closing), 4);
        double scatter = random.Uniform(0.1, 0.6);
        double Blink(double time)
        {
            double overshoot = Bump(time - (3 * opening), opening, 2 * opening);
            return Bump(time, closing, opening) - (rebound * overshoot);
        }

        foreach (double seconds in Mimics.Times(canvas, gap, scatter, random))
        {
            double size = usualSize * random.Factor(0.3);
            double pace = random.Factor(0.15);
            canvas.Add(field, seconds, new(-0.5, 2), time => size * Blink(pace * time));
        }
    }

    public void Saccades()
    {
        double[] sideways = EyeField(new(1, 0, random.Uniform(-0.3, 0.3)));
        double[][] muscles = [EyeMuscleField(side: -1), EyeMuscleField(side: 1)];
        double usualSize = random.LogUniform(2, 10);
        double spike = random.LogUniform(0.3, 1.5);
        double decay = random.LogUniform(0.15, 1);
        double gap = random.LogUniform(0.4, 3);
        double scatter = random.Uniform(0.15, 0.6);
        foreach (double seconds in Mimics.Times(canvas, gap, scatter, random))
        {
            int way = random.Next(2);
            double size = usualSize * random.Factor(0.4);
            double step = way == 0 ? -size : size;
            double turning = random.Uniform(0.006, 0.018);
            double Turn(double time)
            {
                double fading = Math.Exp(-Math.Max(0, time) / decay);
                double notYetTurned = Math.Exp(2.5 - (time / turning));
                return step * (fading / (1 + notYetTurned));
            }

            double MuscleSpike(double time) => -spike * size * Bump(time, 0.005, 0.007);
            canvas.Add(sideways, seconds, new(-0.1, 5 * decay), Turn);
            canvas.Add(muscles[way], seconds, new(-0.05, 0.05), MuscleSpike);
        }
    }

    /// <summary>Twitches and bursts of motor units, which come in rhythm as in chewing, or not.</summary>
    public void Muscle()
    {
        const double UnitsPerSecond = 120;
        const int FieldsPerSide = 3;
        double forward = random.Uniform(-0.5, 0.8);
        double upward = random.Uniform(-0.3, 0.2);
        int[] sides = random.Chance(0.5) ? [-1, 1] : [random.Pick([-1, 1])];
        var fields = new double[sides.Length * FieldsPerSide][];
        for (int index = 0; index < fields.Length; index++)
        {
            int side = sides[index / FieldsPerSide];
            Vec3 muscle = new Vec3(side * 0.92, forward, upward).Unit;
            Vec3 place = muscle + (0.12 * random.GaussianVector());
            fields[index] = Field(place, moment: random.GaussianVector());
        }
        double length = random.LogUniform(0.01, 0.5);
        double size = random.LogUniform(4, 20);
        double gap = length + random.LogUniform(0.5, 4);
        double scatter = random.Uniform(0.1, 0.6);
        foreach (double start in Mimics.Times(canvas, gap, scatter, random))
        {
            for (int unit = 0; unit < length * UnitsPerSecond; unit++)
            {
                double height = size * random.Factor(0.5);
                double[] field = random.Pick(fields);
                double seconds = start + random.Uniform(0, length);
                canvas.Add(field, seconds, new(-0.03, 0.04), time => height * Twitch(time));
            }
        }
    }

    public void Pops()
    {
        Matrix wiring = Wiring.FromSensors(head.Sensors).Weights;
        double[] field = canvas.Leveled(wiring.Column(random.Next(wiring.Columns)));
        double decay = random.LogUniform(0.015, 0.4);
        double usualSize = random.LogUniform(4, 30);
        double gap = random.LogUniform(0.6, 5);
        double scatter = random.Uniform(0.05, 0.7);
        foreach (double seconds in Mimics.Times(canvas, gap, scatter, random))
        {
            double size = usualSize * random.Factor(0.4);
            canvas.Add(field, seconds, new(0, 6 * decay), time => size * Math.Exp(-time / decay));
        }
    }

    public void Heart()
    {
        var place = new Vec3(-0.3, 0.2, random.Uniform(-3.5, -1.8));
        Vec3 axis = new Vec3(-1, -0.4, -0.5) + (0.3 * random.GaussianVector());
        double[] main = Field(place, axis);
        double[] turned = Field(place, axis + (0.5 * random.GaussianVector()));
        double size = random.LogUniform(2, 12);
        double width = random.Uniform(0.007, 0.016);
        double sWave = random.Uniform(0, 0.7);
        double tWave = random.Uniform(-0.1, 0.35);
        double scatter = random.Chance(0.15) ? 0.2 : random.Uniform(0.01, 0.06);
        double gap = random.Uniform(0.45, 1.2);
        double RWave(double time) => Bump(time, width, width);
        double TWave(double time) => tWave * Bump(time - 0.26, 0.05, 0.035);
        foreach (double seconds in Mimics.Times(canvas, gap, scatter, random))
        {
            double beat = size * random.Factor(0.06);
            double sSeconds = seconds + (2.5 * width);
            canvas.Add(main, seconds, new(-0.1, 0.5), time => beat * (RWave(time) + TWave(time)));
            canvas.Add(turned, sSeconds, new(-0.1, 0.1), time => -beat * sWave * RWave(time));
        }
    }

    private static double Twitch(double time) => Bump(time, 0.004, 0.004) - Bump(time - 0.009, 0.004, 0.005);

    private double[] EyeMuscleField(int side)
    {
        Vec3 place = new(0.5 * side, 0.68, -0.45);
        Vec3 moment = new(0.6 * side, 1, 0);
        return Field(place, moment);
    }

    private double[] EyeField(Vec3 moment)
    {
        Vec3 eye = RightEye + (0.05 * random.GaussianVector());
        double[] right = Gain(eye, moment);
        double[] left = Gain(eye with { X = -eye.X }, random.Factor(0.15) * moment);
        return Distorted([.. right.Zip(left, (one, other) => one + other)]);
    }

    private double[] Field(Vec3 place, Vec3 moment) => Distorted(Gain(place, moment));

    private double[] Distorted(double[] field) =>
        canvas.Leveled([.. field.Select(value => value * random.Factor(Distortion))]);

    private double[] Gain(Vec3 place, Vec3 moment)
    {
        Point<Head> point = head.Sphere.Center + (head.Sphere.Radius.Meters * place);
        return new OpenMedium(head).Gain([point]).Times([moment.X, moment.Y, moment.Z]);
    }
}
