using Foci.Numerics;
using Foci.Recordings;
using Foci.Simulation;

namespace Foci.Training;

/// <summary>Draws a background, and puts into it nothing, something that mimics discharges, or discharges.</summary>
/// <param name="lengths">In seconds, one of which is drawn for each case.</param>
internal sealed class CaseMaker(People people, Setups setups, double[] lengths)
{
    public const string UntouchedKind = "untouched controls";
    public const string MovedKind = "moved";

    private static readonly Mimic[] AllMimics =
    [
        .. Enum.GetValues<Mimic>(),
        Mimic.Blink,
        Mimic.Heart,
        Mimic.Heart,
        Mimic.VertexWave,
    ];

    public Case Untouched(Person person)
    {
        var recording = new MemoryRecording(setups.Clinical.Sensors, person.RateHz, person.Data);
        return new(setups.Clinical, new(person.Name, person.Fold, true, UntouchedKind), recording, Truth.None, []);
    }

    public Case DrawWithoutDischarges(SeededRandom random) =>
        random.NextDouble() switch
        {
            < 0.38 => Background(random, slowedShare: 0.25),
            < 0.88 => WithMimic(Background(random, slowedShare: 0.3), random),
            _ => WithRhythmicDelta(Background(random, slowedShare: 0.7), random),
        };

    public Case DrawWithDischarges(SeededRandom random) =>
        random.NextDouble() switch
        {
            < 0.26 => WithSickCortex(Troubled(random, slowedShare: 0.2), random),
            < 0.5 => WithSporadic(Troubled(random, slowedShare: 0.3), random),
            < 0.59 => WithMoved(Troubled(random, slowedShare: 0.3), random),
            < 0.92 => WithPeriodic(Troubled(random, slowedShare: 0.7), random),
            _ => RealPeriodic(random),
        };

    private static Case Painted(Case made, Canvas canvas, string kind, Truth truth, double[] times) =>
        made with
        {
            Origin = made.Origin with { Kind = kind },
            Recording = canvas.ToRecording(),
            Truth = truth,
            Times = times,
        };

    private static Case WithMimic(Case made, SeededRandom random)
    {
        var canvas = new Canvas(made.Recording);
        Mimic kind = random.Pick(AllMimics);
        Mimics.Paint(canvas, made.Setup.Model, kind, random);
        return Painted(made, canvas, $"{kind}", Truth.None, []);
    }

    private static Case WithRhythmicDelta(Case made, SeededRandom random)
    {
        var canvas = new Canvas(made.Recording);
        new Discharges(canvas, made.Setup, random).AddRhythmicDelta();
        return Painted(made, canvas, "rhythmic delta", Truth.None, []);
    }

    private static Case WithSickCortex(Case made, SeededRandom random)
    {
        double seconds = made.Recording.Info.SampleCount / made.Recording.Info.RateHz;
        int count = (int)(seconds / Gap(seconds, random));
        SickFocus focus = random.Pick(made.Setup.Foci) with { Train = SpikeTrain.Counted(count, deadSeconds: 1) };
        SickRecording sick = made.Setup.Cortex.AddTo(made.Recording, [focus], random.Next());
        return Painted(made, new(sick.Recording), "sick cortex", Truth.Sporadic, [.. sick.Truths[0].TimesSeconds]);
    }

    private static Case WithSporadic(Case made, SeededRandom random)
    {
        var canvas = new Canvas(made.Recording);
        double[] times = SporadicTimes(canvas, random);
        double size = random.Chance(0.1) ? random.LogUniform(10, 35) : random.LogUniform(2.8, 11);
        new Discharges(canvas, made.Setup, random).AddDrawn(times, random.LogUniform(0.007, 0.034), size);
        return Painted(made, canvas, "drawn", Truth.Sporadic, times);
    }

    private static Case WithPeriodic(Case made, SeededRandom random)
    {
        var canvas = new Canvas(made.Recording);
        double period = random.LogUniform(0.33, 1.9);
        double[] times = [.. Mimics.Times(canvas, period, random.Uniform(0.04, 0.24), random)];
        double rise = random.LogUniform(0.009, Math.Min(0.065, period / 11));
        double size = random.Chance(0.12) ? random.LogUniform(10, 40) : random.LogUniform(2.2, 10);
        new Discharges(canvas, made.Setup, random).AddDrawn(times, rise, size);
        return Painted(made, canvas, "periodic", Truth.Periodic, times) with
        {
            IsSharp = rise < 0.02 && size > 4 && random.Chance(0.4),
        };
    }

    /// <summary>The usual time between sporadic discharges: from many in a case to about five.</summary>
    private static double Gap(double caseSeconds, SeededRandom random) =>
        random.LogUniform(2.2, Math.Max(2.5, caseSeconds / 5));

    /// <summary>Mostly alone, and in some patients in short runs.</summary>
    private static double[] SporadicTimes(Canvas canvas, SeededRandom random)
    {
        int longestRun = random.Chance(0.25) ? 5 : 1;
        double gap = random.Uniform(0.27, 0.5);
        List<double> times = [];
        foreach (double start in Mimics.Times(canvas, Gap(canvas.Seconds, random) + (0.5 * longestRun), 0.35, random))
        {
            int count = random.Next(1, longestRun + 1);
            times.AddRange(Enumerable.Range(0, count).Select(index => start + (index * gap)));
        }

        return [.. times];
    }

    private Case WithMoved(Case made, SeededRandom random)
    {
        var canvas = new Canvas(made.Recording);
        Person donor = random.Pick([.. people.Periodic.Where(person => person.Name != People.BluntClip)]);
        double[] times = [.. Mimics.Times(canvas, Gap(canvas.Seconds, random), 0.35, random)];
        new Discharges(canvas, made.Setup, random).AddMoved(times, donor, random.LogUniform(4, 14));
        Case moved = Painted(made, canvas, MovedKind, Truth.Sporadic, times);
        return moved with { Origin = moved.Origin with { Fold = donor.Fold } };
    }

    private Case RealPeriodic(SeededRandom random)
    {
        Setup setup = random.Pick(setups.ClinicalVariants);
        var backgrounds = new Backgrounds(setup, random.Pick(lengths), random);
        Person person = random.Pick(people.Periodic);
        Excerpt excerpt = backgrounds.Cut(person);
        excerpt.Data.AddScaled(random.Uniform(0, 0.8), backgrounds.Simulate(excerpt.RateHz, excerpt.Data.Columns));
        var recording = new MemoryRecording(setup.Sensors, excerpt.RateHz, excerpt.Data);
        return new(
            setup,
            new(person.Name, person.Fold, true, person.Name),
            recording,
            Truth.RealPeriodic,
            excerpt.Discharges
        );
    }

    /// <summary>Patients blink, chew and sleep too, so an artifact on a page must not speak against its discharges.</summary>
    private Case Troubled(SeededRandom random, double slowedShare)
    {
        const double MimicShare = 0.15;
        Case plain = Background(random, slowedShare);
        return random.Chance(MimicShare) ? WithMimic(plain, random) : plain;
    }

    private Case Background(SeededRandom random, double slowedShare)
    {
        const double TenseShare = 0.15;
        const double SimulatedShare = 0.27;
        const double OtherMontageShare = 0.5;
        const double PatientShare = 0.12;
        bool isReal = !random.Chance(SimulatedShare);
        Setup setup = random.Pick(
            !isReal && random.Chance(OtherMontageShare) ? setups.Others : setups.ClinicalVariants
        );
        var backgrounds = new Backgrounds(setup, random.Pick(lengths), random);
        Person person = random.Pick(random.Chance(PatientShare) ? people.Slow : people.Controls);
        Excerpt excerpt = isReal ? backgrounds.Cut(person) : backgrounds.Simulate();
        if (isReal && random.Chance(slowedShare))
        {
            excerpt = backgrounds.Slowed(excerpt);
        }

        if (random.Chance(TenseShare))
        {
            backgrounds.AddTension(excerpt);
        }

        var origin = new Origin(isReal ? person.Name : "simulated", person.Fold, isReal);
        return new(setup, origin, new MemoryRecording(setup.Sensors, excerpt.RateHz, excerpt.Data), Truth.None, []);
    }
}
