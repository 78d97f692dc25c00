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

    public void Blinks()
    {
        double[] field = EyeField(new(0, random.Uniform(0.2, 1.2), 1));
        double closing = random.LogUniform(0.022, 0.09);
        double opening = closing * random.Uniform(1.2, 2.5);
        double rebound = random.Uniform(0, 0.4);
        double usualSize = random.LogUniform(3, 20);
        double gap = random.LogUniform(Math.Max(0.3, 6 * closing), 4);
        foreach (double seconds in Mimics.Times(canvas, gap, random.Uniform(0.1, 0.6), random))
        {
            double size = usualSize * random.Factor(0.3);
            double pace = random.Factor(0.15);
            double Blink(double time) =>
                Bump(time, closing, opening) - (rebound * Bump(time - (3 * opening), opening, 2 * opening));
            canvas.Add(field, seconds, new(-0.5, 2), time => size * Blink(pace * time));
        }
    }

    public void Saccades()
    {
        double[] sideways = EyeField(new(1, 0, random.Uniform(-0.3, 0.3)));
        double[][] muscles =
        [
            .. new[] { -1, 1 }.Select(side => Field(new(0.5 * side, 0.68, -0.45), new(0.6 * side, 1, 0))),
        ];
        double usualSize = random.LogUniform(2, 10);
        double spike = random.LogUniform(0.3, 1.5);
        double decay = random.LogUniform(0.15, 1);
        foreach (double seconds in Mimics.Times(canvas, random.LogUniform(0.4, 3), random.Uniform(0.15, 0.6), random))
        {
            int way = random.Next(2);
            double size = usualSize * random.Factor(0.4);
            double step = way == 0 ? -size : size;
            double turning = random.Uniform(0.006, 0.018);
            double Turn(double time) => Math.Exp(-Math.Max(0, time) / decay) / (1 + Math.Exp(2.5 - (time / turning)));
            canvas.Add(sideways, seconds, new(-0.1, 5 * decay), time => step * Turn(time));
            canvas.Add(muscles[way], seconds, new(-0.05, 0.05), time => -spike * size * Bump(time, 0.005, 0.007));
        }
    }

    /// <summary>Twitches and bursts of motor units, which come in rhythm as in chewing, or not.</summary>
    public void Muscle()
    {
        const double UnitsPerSecond = 120;
        var place = new Vec3(0.92, random.Uniform(-0.5, 0.8), random.Uniform(-0.3, 0.2));
        int[] sides = random.Chance(0.5) ? [-1, 1] : [random.Pick([-1, 1])];
        double[][] fields =
        [
            .. from side in sides
            from unit in Enumerable.Range(0, 3)
            select Field(
                (place with { X = side * place.X }).Unit + (0.12 * random.GaussianVector()),
                random.GaussianVector()
            ),
        ];
        double length = random.LogUniform(0.01, 0.5);
        double size = random.LogUniform(4, 20);
        foreach (
            double start in Mimics.Times(canvas, length + random.LogUniform(0.5, 4), random.Uniform(0.1, 0.6), random)
        )
        {
            for (int unit = 0; unit < length * UnitsPerSecond; unit++)
            {
                double height = size * random.Factor(0.5);
                double Twitch(double time) => Bump(time, 0.004, 0.004) - Bump(time - 0.009, 0.004, 0.005);
                canvas.Add(random.Pick(fields), start + random.Uniform(0, length), new(-0.03, 0.04), time =>
                    height * Twitch(time)
                );
            }
        }
    }

    public void Pops()
    {
        Matrix wiring = Wiring.FromSensors(head.Sensors).Weights;
        double[] field = canvas.Leveled(wiring.Column(random.Next(wiring.Columns)));
        double decay = random.LogUniform(0.015, 0.4);
        double usualSize = random.LogUniform(4, 30);
        foreach (double seconds in Mimics.Times(canvas, random.LogUniform(0.6, 5), random.Uniform(0.05, 0.7), random))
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
        foreach (double seconds in Mimics.Times(canvas, random.Uniform(0.45, 1.2), scatter, random))
        {
            double beat = size * random.Factor(0.06);
            canvas.Add(main, seconds, new(-0.1, 0.5), time =>
                beat * (Bump(time, width, width) + (tWave * Bump(time - 0.26, 0.05, 0.035)))
            );
            canvas.Add(turned, seconds + (2.5 * width), new(-0.1, 0.1), time =>
                -beat * sWave * Bump(time, width, width)
            );
        }
    }

    private double[] EyeField(Vec3 moment)
    {
        Vec3 eye = new Vec3(0.34, 0.78, -0.42) + (0.05 * random.GaussianVector());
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
