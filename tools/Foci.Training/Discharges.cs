using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Simulation;
using Foci.Spikes.Pages;

namespace Foci.Training;

/// <summary>
/// Adds one patient's discharges to a canvas. Their forms are drawn from wider ranges than the simulator's, so that the
/// classifiers learn no one formula. Sizes are multiples of the background, and times are in seconds.
/// </summary>
internal sealed class Discharges(Canvas canvas, Setup setup, SeededRandom random)
{
    private readonly SickFocus focus = random.Pick(setup.Foci);

    public static double[] FieldOf(SickPatch patch) =>
        [
            .. Enumerable
                .Range(0, patch.Sectors[0].Field.Length)
                .Select(row => patch.Sectors.Sum(sector => sector.Field[row])),
        ];

    /// <param name="rise">The standard deviation of the main phase's rise.</param>
    public void AddDrawn(IEnumerable<double> times, double rise, double usualSize)
    {
        double[] main = MainField();
        List<Phase> phases = Phases(main, rise);
        double pointedness = random.Uniform(1.3, 2);
        double scatter = random.Uniform(0.3, 1.5);
        foreach (double seconds in times)
        {
            double size = usualSize * random.Factor(0.25 * scatter);
            double pace = random.Factor(0.12 * scatter);
            foreach (Phase phase in phases)
            {
                bool isMain = phase.Delay == 0;
                double height = size * phase.Size * (isMain ? 1 : random.Factor(0.3 * scatter));
                double delay = pace * phase.Delay * random.Factor(0.08 * scatter);
                double Wave(double time) =>
                    height
                    * Math.Exp(
                        -0.5 * Math.Pow(Math.Abs(time) / (pace * (time < 0 ? phase.Rise : phase.Fall)), pointedness)
                    );
                canvas.Add(
                    Turned(phase.Field, 0.12 * scatter),
                    seconds + delay,
                    new(-6 * phase.Rise, 6 * phase.Fall),
                    Wave
                );
            }
        }
    }

    /// <summary>Real discharges of another person, in their own place or with their strongest components moved to this focus.</summary>
    public void AddMoved(IEnumerable<double> times, Person donor, double usualSize)
    {
        const int Components = 3;
        bool keepsField = setup.Sensors.Channels.Count == donor.Data.Rows && random.Chance(0.3);
        double[] main = MainField();
        double pace = random.LogUniform(0.75, 1.4);
        foreach (double seconds in times)
        {
            int peak = (int)(random.Pick(donor.Discharges) * donor.RateHz);
            int before = (int)(0.3 * donor.RateHz);
            int after = (int)(0.6 * donor.RateHz);
            peak = Math.Clamp(peak, before, donor.Data.Columns - after - 1);
            Matrix wave = donor.Data.ColumnRange(peak - before, before + after + 1);
            double[] first = wave.ColumnRange(before - 8, 17).LeadingField();
            double scale = usualSize * random.Factor(0.25) / Vectors.Largest(wave.Mix(first));
            double[] leveled = keepsField ? canvas.Leveled(first) : main;
            for (int component = 0; component < Components; component++)
            {
                double[] own = component == 0 ? first : wave.LeadingField();
                double[] course = wave.Mix(own);
                wave = wave - (new Matrix(own.Length, 1, own) * new Matrix(1, course.Length, course));
                double[] direction = keepsField ? own : Vectors.Unit(component == 0 ? main : Turned(main, 1.5));
                double size = scale * TensorPrimitives.Norm<double>(leveled);
                canvas.Add(direction, seconds, new(-0.29 / pace, 0.59 / pace), time =>
                    size * Taper(pace * time) * Between(course, before + (pace * time * donor.RateHz))
                );
            }
        }
    }

    /// <summary>Waves without an interval between them, which are no discharges however regular they are.</summary>
    public void AddRhythmicDelta()
    {
        double[] field = MainField();
        double[] lagging = Turned(field, 0.6);
        double period = random.LogUniform(0.28, 1);
        double size = random.LogUniform(1, 6);
        double harmonic = random.Uniform(0, 0.35);
        double skew = random.Uniform(0, 2 * Math.PI);
        double scatter = random.Uniform(0.03, 0.18);
        double seconds = -random.Uniform(0, 1);
        double from = 1;
        while (seconds < canvas.Seconds)
        {
            double length = period * random.Factor(scatter);
            double to = Math.Sqrt(from) * random.Factor(0.3);
            double Height(double time) => size * double.Lerp(from, to, time / length);
            double Angle(double time) => 2 * Math.PI * time / length;
            var cycle = new Interval(0, length + (1 / canvas.Info.RateHz));
            canvas.Add(field, seconds, cycle, time =>
                Height(time) * (Math.Sin(Angle(time)) + (harmonic * Math.Sin((2 * Angle(time)) + skew)))
            );
            canvas.Add(lagging, seconds, cycle, time => 0.3 * Height(time) * Math.Cos(Angle(time)));
            seconds += length;
            from = to;
        }
    }

    private static double Taper(double time) => Math.Clamp(Math.Min(time + 0.3, 0.6 - time) / 0.15, 0, 1);

    private static double Between(double[] course, double place) =>
        double.Lerp(course[(int)place], course[(int)place + 1], place - (int)place);

    /// <summary>Skull and scalp are uneven, and a hole in the skull can double one electrode.</summary>
    private double[] MainField()
    {
        double unevenness = random.Uniform(0.03, 0.2);
        double[] field = canvas.Leveled(FieldOf(focus.Patch));
        if (random.Chance(0.12))
        {
            field[TensorPrimitives.IndexOfMaxMagnitude<double>(field)] *= random.Uniform(1.2, 1.7);
        }

        return canvas.Leveled([.. field.Select(value => value * random.Factor(unevenness))]);
    }

    /// <summary>The field with some of another patch's in it, mostly one that overlaps it.</summary>
    private double[] Turned(double[] field, double amount)
    {
        const int Tries = 4;
        double[] other = Enumerable
            .Range(0, Tries)
            .Select(_ => canvas.Leveled(random.Pick(random.Pick(setup.Foci).Patch.Sectors).Field))
            .MaxBy(candidate => Math.Abs(Vectors.Cosine(candidate, field)))!;
        double share =
            amount * random.Gaussian() * TensorPrimitives.Norm<double>(field) / TensorPrimitives.Norm<double>(other);
        double[] turned = [.. field.Zip(other, (own, added) => own + (share * added))];
        VectorMath.Scale(turned, TensorPrimitives.Norm<double>(field) / TensorPrimitives.Norm<double>(turned));
        return turned;
    }

    private List<Phase> Phases(double[] main, double rise)
    {
        double fall = rise * random.LogUniform(0.7, 2);
        double travel = random.Uniform(0.1, 0.8);
        double troughRise = fall * random.Uniform(0.8, 1.6);
        double troughDelay = (1.3 * fall) + (1.2 * troughRise);

        // Over a large lesion, the slow wave may be longer and larger than the discharge that it follows.
        bool isSlowLarge = random.Chance(0.2);
        double slowRise = isSlowLarge ? random.Uniform(0.06, 0.15) : random.Uniform(0.035, 0.09);
        double slowDelay = troughDelay + (slowRise * random.Uniform(1.2, 2.4));
        double usualSlowSize = random.Chance(0.15) ? 0 : random.Uniform(0.15, 1);
        double slowSize = isSlowLarge ? random.Pick([-1, 1]) * random.Uniform(0.6, 1.4) : usualSlowSize;
        List<Phase> phases =
        [
            new(main, 0, 1, rise, fall),
            new(
                Turned(main, travel),
                -rise * random.Uniform(2, 3),
                -random.Uniform(0, 0.55),
                rise * random.Uniform(0.8, 1.8),
                rise
            ),
            new(
                Turned(main, travel),
                troughDelay,
                -random.Uniform(0.1, 0.95),
                troughRise,
                troughRise * random.Uniform(1, 2.2)
            ),
            new(Turned(main, 0.4), slowDelay, slowSize, slowRise, slowRise * random.Uniform(1, 1.7)),
        ];
        if (focus.Spread is { } spread)
        {
            phases.Add(new(canvas.Leveled(FieldOf(spread.Patch)), spread.DelaySeconds, spread.Strength, rise, fall));
        }

        bool isPolyspike = rise < 0.018 && random.Chance(0.2);
        int earlier = isPolyspike ? random.Next(1, 4) : 0;
        double gap = random.Uniform(0.055, 0.09);
        for (int spike = 1; spike <= earlier; spike++)
        {
            double size = random.Uniform(0.4, 0.9);
            phases.Add(new(Turned(main, 0.3), -spike * gap, size, rise, rise));
            phases.Add(new(main, (0.5 - spike) * gap, -0.4 * size, rise, rise));
        }

        return phases;
    }

    private sealed record Phase(double[] Field, double Delay, double Size, double Rise, double Fall);
}
