using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;
using static Foci.Simulation.Waveform;

namespace Foci.Simulation;

/// <summary>
/// The sharp waves of one healthy person's drowsiness and sleep, as the glossary of Kane 2017 describes them. Sizes are
/// multiples of the background, places are from the centre of the head in units of its radius, and times are in seconds.
/// </summary>
internal sealed class NormalTransients(Canvas canvas, IForwardModel model, SeededRandom random)
{
    /// <summary>Negative, largest at the vertex, alone or in short runs.</summary>
    public void VertexWaves()
    {
        double[] field = BothSides(new(0.15, random.Uniform(-0.15, 0.12), 0.58));
        double width = random.LogUniform(0.022, 0.06);
        double before = random.Uniform(0.1, 0.4);
        double after = random.Uniform(0.2, 0.7);
        double Wave(double time)
        {
            double leading = before * Bump(time + (2.5 * width), width, width);
            double trailing = after * Bump(time - (3 * width), 1.2 * width, 2 * width);
            return leading - Bump(time, width, width) + trailing;
        }
        Scatter(field, Wave, random.LogUniform(4, 10), runGap: 10 * width);
    }

    /// <summary>A negative sharp wave and then a positive one, half a second or more in all, largest over the front.</summary>
    public void KComplexes()
    {
        double[] field = BothSides(new(0.18, random.Uniform(0.1, 0.4), 0.45));
        double width = random.Uniform(0.06, 0.13);
        double Wave(double time)
        {
            double leading = 0.3 * Bump(time + (2.2 * width), 0.04, 0.04);
            double sharp = Bump(time, 0.7 * width, width);
            double trailing = 0.7 * Bump(time - (3.5 * width), 1.2 * width, 2 * width);
            return leading - sharp + trailing;
        }
        Scatter(field, Wave, random.LogUniform(6, 18), runGap: null);
    }

    /// <summary>Trains of 11 to 16 Hz over the centre that wax and wane within half a second to two.</summary>
    public void Spindles()
    {
        double[] field = BothSides(new(0.25, random.Uniform(-0.2, 0.3), 0.52));
        double turn = 2 * Math.PI * random.Uniform(11, 16);
        double length = random.Uniform(0.13, 0.35);
        double Wave(double time) => Bump(time, length, length) * Math.Cos(turn * time);
        Scatter(field, Wave, random.LogUniform(3, 7), runGap: null);
    }

    /// <summary>Positive triangles over both occipital poles, alone or in runs of 4 to 5 Hz.</summary>
    public void OccipitalTransients()
    {
        double[] field = BothSides(new(0.22, -0.62, random.Uniform(-0.08, 0.15)));
        double rise = random.Uniform(0.035, 0.07);
        double fall = rise * random.Uniform(1, 1.6);
        double Wave(double time)
        {
            double flank = time < 0 ? rise : fall;
            double triangle = Math.Max(0, 1 - Math.Abs(time / flank));
            double dip = 0.2 * Bump(time - (1.4 * fall), 0.03, 0.05);
            return triangle - dip;
        }
        Scatter(field, Wave, random.LogUniform(3, 7), runGap: random.Uniform(0.2, 0.25));
    }

    /// <summary>Arches of 6 to 11 Hz over one temporal lobe, which grow out of their rhythm and have no slow wave.</summary>
    public void Wickets()
    {
        double sideways = random.Pick([-0.62, 0.62]);
        Vec3 place = new(sideways, random.Uniform(-0.1, 0.25), -0.08);
        double[] field = canvas.Leveled(Outward(place));
        double turn = 2 * Math.PI * random.Uniform(6, 11);
        double length = random.Uniform(0.12, 0.4);
        double Arches(double time) => Math.Cos(turn * time) + (0.28 * Math.Cos(2 * turn * time));
        double Wave(double time) => -Bump(time, length, length) * Arches(time);
        Scatter(field, Wave, random.LogUniform(2.5, 6), runGap: null);
    }

    /// <param name="runGap">Between the waves of a run; null if they come alone.</param>
    private void Scatter(double[] field, Func<double, double> wave, double usualSize, double? runGap)
    {
        const int LongestRun = 4;
        const double ChanceOfRun = 0.4;
        double gap = random.Uniform(3, 7);
        foreach (double start in Mimics.Times(canvas, gap, 0.5, random))
        {
            bool isRun = runGap is not null && random.Chance(ChanceOfRun);
            int count = isRun ? random.Next(2, LongestRun + 1) : 1;
            for (int index = 0; index < count; index++)
            {
                double size = usualSize * random.Factor(0.25);
                double pace = random.Factor(0.1);
                double seconds = start + (index * (runGap ?? 0));
                canvas.Add(field, seconds, new(-1.2, 1.5), time => size * wave(pace * time));
            }
        }
    }

    private double[] BothSides(Vec3 right)
    {
        double balance = random.Factor(0.25);
        double[] left = Outward(right with { X = -right.X });
        return canvas.Leveled([.. Outward(right).Zip(left, (one, other) => one + (balance * other))]);
    }

    private double[] Outward(Vec3 place)
    {
        Sphere<Head> sphere = model.Head.Sphere;
        Vec3 offset = sphere.Radius.Meters * (place + (0.02 * random.GaussianVector()));
        Point<Head> point = Enumerable
            .Range(0, 20)
            .Select(step => sphere.Center + (Math.Pow(0.95, step) * offset))
            .FirstOrDefault(model.Allows, sphere.Center);
        Vec3 moment = place.Unit + (0.12 * random.GaussianVector());
        return model.Gain([point]).Times([moment.X, moment.Y, moment.Z]);
    }
}
