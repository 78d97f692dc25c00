using Foci.Anatomy;
using Foci.Forward;
using Foci.Inverse;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using Foci.Simulation;
using Foci.Statistics;
using Foci.Workflows;

namespace Foci.Validation.Darvas2004;

/// <summary>How often each test finds something in noise: those of figure 6, and that of a beamformer's map.</summary>
internal static class NullExperiment
{
    private const int Samples = MapTests.Samples;
    private const int Trials = 40;
    private const int Permutations = 199;
    private const double Level = 0.05;
    private const double EegRateHz = 128;

    public static StudySection Run(Helmet helmet, StudyOptions options, RunLog log)
    {
        log.Progress("Family-wise error", 0);
        int runs = options.Runs ?? (options.Quick ? 10 : 200);
        var seeds = new SeededRandom(options.Seed);
        var statistics = new StatisticsOptions { Resamples = Permutations, Seed = options.Seed };
        NoiseKind white = WhiteMeg(helmet, seeds);
        NoiseKind eeg = Eeg(helmet.Cortex.Sources.Points.Count, seeds, options, log);
        string source = options.BackgroundPath is null ? "simulated EEG with blinks" : "the given EEG";
        return new(
            "Family-wise error on null data",
            $"{runs} experiments of {Trials} trials without a source, with {Permutations} permutations: white noise on the helmet, and random moments of {source}.",
            [
                .. FalseAlarms(white, runs, statistics, seeds.Fork(4)),
                .. FalseAlarms(eeg, runs, statistics, seeds.Fork(5)),
            ]
        );
    }

    private static IEnumerable<StudyRow> FalseAlarms(
        NoiseKind noise,
        int runs,
        StatisticsOptions options,
        SeededRandom seeds
    )
    {
        var tests = new MapTests(noise.Problem, options);
        var beamformer = new PowerChangeTest(noise.Problem, options);
        bool[] Alarms(int run)
        {
            IReadOnlyList<Matrix> trials = noise.Draw(seeds.Fork(run));
            SignificanceMap[] maps = [.. tests.Run(trials), beamformer.Run(trials).Test];
            return [.. maps.Select(map => map.SignificantCount > 0)];
        }

        bool[][] alarms = Workers.Map(runs, Alarms);
        string[] names = [.. MapTests.Names, "Permutation, beamformer"];
        return names.Select(
            (name, test) => Compare.ErrorRate($"{name}: {noise.Name}", Level, Rate.Among(alarms, run => run[test]))
        );
    }

    private static NoiseKind WhiteMeg(Helmet helmet, SeededRandom seeds)
    {
        Matrix[] Draw(SeededRandom random) => helmet.NoiseTrials(Trials, 2 * Samples, random);
        return new("white MEG", helmet.Problem(Draw(seeds), before: Samples), Draw);
    }

    private static NoiseKind Eeg(int points, SeededRandom seeds, StudyOptions options, RunLog log)
    {
        var headOptions = new HeadOptions { Head = options.HeadPath, Model = ForwardKind.Sphere };
        (PlacedHead head, MemoryRecording eeg) = EegBackground.Load(
            options,
            headOptions,
            SensorArrays.Eeg(32),
            EegRateHz,
            log
        );
        var cortex = LeadField.Compute(
            HeadSetup.Model(head, headOptions, log),
            SourceSpace.Cortex(head, points, fixedOrientations: true)
        );
        var window = new Interval(0, (Samples - 1) / eeg.Info.RateHz);
        var problem = InverseProblem.Prepare(RandomEvents(eeg, seeds), Background.Between(eeg, []), cortex, window);
        return new("EEG", problem, random => RandomEvents(eeg, random).Trials);
    }

    /// <summary>One event in each of many equal stretches, so that no two share a sample.</summary>
    private static Average RandomEvents(Recording eeg, SeededRandom random)
    {
        double stretch = eeg.Info.SampleCount / eeg.Info.RateHz / Trials;
        var times = new double[Trials];
        for (int trial = 0; trial < Trials; trial++)
        {
            times[trial] = (trial * stretch) + random.Uniform(0.4, stretch - 0.1);
        }

        return EventAverage.Of(eeg, times, new(-0.3, Samples / eeg.Info.RateHz));
    }

    private sealed record NoiseKind(
        string Name,
        InverseProblem Problem,
        Func<SeededRandom, IReadOnlyList<Matrix>> Draw
    );
}
