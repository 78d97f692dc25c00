using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using Foci.Simulation;
using Foci.Statistics;
using Foci.Workflows;
using static System.FormattableString;

namespace Foci.Validation.Darvas2004;

/// <summary>Figure 6: permutation and random-field thresholds, with two sources and with none.</summary>
internal static class MapExperiment
{
    private const int Samples = 5;
    private const int NullTrials = 40;
    private const int NullPermutations = 199;
    private const double TrialPower = 0.02;
    private static readonly Length Smoothing = Length.FromMillimeters(20);
    private static readonly string[] Tests =
    [
        "Permutation, space and time",
        "Permutation, space",
        "Permutation, space, smoothed",
        "Random field, smoothed",
    ];

    public static StudySection TwoSources(Helmet helmet, StudyOptions options, RunLog log)
    {
        log.Progress("Thresholds for two sources", 0);
        SourceSpace space = helmet.Cortex.Sources;
        SeededRandom random = new SeededRandom(options.Seed).Fork(3);
        SimulatedSource[] patches =
        [
            .. ((int[])[-1, 1]).Select(side =>
                SimulatedSource.Patch(helmet.Model, space.Points[helmet.HandArea(side)], Helmet.PatchCm2)
            ),
        ];
        Matrix response =
            patches.Select(patch => helmet.AtPower(helmet.Pattern(patch), TrialPower)).Aggregate((a, b) => a + b)
            * Matrix.From(1, 2 * Samples, (_, sample) => sample < Samples ? 0 : 1);
        InverseProblem problem = helmet.Problem(
            [.. Enumerable.Range(0, 100).Select(_ => response + helmet.Noise(2 * Samples, random))],
            before: Samples
        );
        SignificanceMap[] maps = Prepare(problem, new() { Seed = options.Seed })(problem.Average.Trials);

        IReadOnlyList<int>[] blobs =
        [
            .. patches.Select(patch =>
                Froc.Blob(space, [.. patch.Elements.Select(element => element.Position)], Length.FromMillimeters(10))
            ),
        ];
        int Found(SignificanceMap map) => blobs.Count(blob => blob.Any(point => map.Values[point] > map.Threshold));
        double overlap =
            2.0
            * maps[2].Significant.Zip(maps[3].Significant).Count(pair => pair is (> 0, > 0))
            / Math.Max(1, maps[2].SignificantCount + maps[3].SignificantCount);
        int beyond =
            maps[1].SignificantCount
            - blobs.SelectMany(blob => blob).Count(point => maps[1].Values[point] > maps[1].Threshold);
        string text =
            Invariant(
                $"A patch in each hand area, in 100 trials, each with {TrialPower} of the noise's power; 1000 permutations; 5% family-wise error. "
            )
            + Invariant(
                $"The tests over space take one sample, that over time {Samples}. Smoothing is to {Smoothing} at half maximum."
            );
        return new(
            "Permutation against random-field thresholds (figure 6)",
            text,
            [
                .. Tests.Zip(maps, (name, map) =>
                    new StudyRow(
                        name,
                        "finds both",
                        Invariant($"finds {Found(map)}; threshold {map.Threshold:F2}, {map.SignificantCount} points"),
                        Found(map) == 2
                    )
                ),
                new(
                    "The threshold over space and time is the stricter",
                    "yes",
                    Invariant($"{maps[0].Threshold:F2} against {maps[1].Threshold:F2}"),
                    maps[0].Threshold > maps[1].Threshold
                ),
                new(
                    "Smoothing widens the significant area",
                    "yes",
                    $"{maps[2].SignificantCount} against {maps[1].SignificantCount} points",
                    maps[2].SignificantCount > maps[1].SignificantCount
                ),
                new("Overlap (Dice) of the two smoothed maps", "similar", Invariant($"{overlap:F2}"), overlap > 0.7),
                new(
                    "Significant points more than 10 mm from a patch",
                    "some: the maps leak",
                    $"{beyond} of {maps[1].SignificantCount}",
                    beyond > 0
                ),
            ]
        );
    }

    public static StudySection NullData(Helmet helmet, StudyOptions options, RunLog log)
    {
        log.Progress("Family-wise error", 0);
        int runs = options.Runs ?? (options.Quick ? 10 : 200);
        Matrix[] White(SeededRandom random) =>
            [.. Enumerable.Range(0, NullTrials).Select(_ => helmet.Noise(2 * Samples, random))];

        var headOptions = new HeadOptions { Head = options.HeadPath, Model = ForwardKind.Sphere };
        (PlacedHead head, MemoryRecording eeg) = EegBackground.Load(
            options,
            headOptions,
            SensorArrays.Eeg(32),
            128,
            log
        );
        var cortex = LeadField.Compute(
            HeadSetup.Model(head, headOptions, log),
            SourceSpace.Cortex(head, helmet.Cortex.Sources.Points.Count, fixedOrientations: true)
        );
        Average Events(SeededRandom random)
        {
            // One event in each of many equal stretches, so that no two share a sample.
            double stretch = eeg.Info.SampleCount / eeg.Info.RateHz / NullTrials;
            return EventAverage.Of(
                eeg,
                [
                    .. Enumerable
                        .Range(0, NullTrials)
                        .Select(trial => (trial * stretch) + random.Uniform(0.4, stretch - 0.1)),
                ],
                new(-0.3, Samples / eeg.Info.RateHz)
            );
        }

        var seeds = new SeededRandom(options.Seed);
        (string Noise, InverseProblem Problem, Func<SeededRandom, IReadOnlyList<Matrix>> Draw)[] kinds =
        [
            ("white MEG", helmet.Problem(White(seeds), before: Samples), White),
            (
                "EEG",
                InverseProblem.Prepare(
                    Events(seeds),
                    Background.Between(eeg, []),
                    cortex,
                    new(0, (Samples - 1) / eeg.Info.RateHz)
                ),
                random => Events(random).Trials
            ),
        ];
        string text =
            $"{runs} experiments of {NullTrials} trials without a source, with {NullPermutations} permutations: white noise on the helmet, and random moments of "
            + (options.BackgroundPath is null ? "simulated EEG with blinks." : "the given EEG.");
        return new(
            "Family-wise error on null data",
            text,
            [
                .. kinds.SelectMany(
                    (kind, index) =>
                    {
                        var test = Prepare(kind.Problem, new() { Resamples = NullPermutations, Seed = options.Seed });
                        bool[][] alarms = Workers.Map(runs, run =>
                            Array.ConvertAll(test(kind.Draw(seeds.Fork(4 + index).Fork(run))), map =>
                                map.SignificantCount > 0
                            )
                        );
                        return Tests.Zip(Tests.Select((_, which) => alarms.Count(run => run[which])), (name, count) =>
                            new StudyRow(
                                $"{name}: {kind.Noise}",
                                "5% or less",
                                Invariant($"{100.0 * count / runs:F1}%"),
                                Rates.AtMost(count, runs, 0.05)
                            )
                        );
                    }
                ),
            ]
        );
    }

    /// <summary>The four panels of the figure, in the order of <see cref="Tests"/>.</summary>
    private static Func<IReadOnlyList<Matrix>, SignificanceMap[]> Prepare(
        InverseProblem problem,
        StatisticsOptions options
    )
    {
        InverseProblem slice = problem.Slice(0, 1);
        PermutationTest overTime = new(problem, options);
        PermutationTest plain = new(slice, options);
        PermutationTest smoothed = new(slice, options with { Smoothing = Smoothing });
        var field = new RandomFieldTest(slice, options with { Smoothing = Smoothing });
        return trials =>
            [overTime.Run(trials).SpaceAndTime, plain.Run(trials).Space, smoothed.Run(trials).Space, field.Run(trials)];
    }
}
