using Foci.Inverse;
using Foci.Numerics;
using Foci.Simulation;
using Foci.Statistics;
using static System.FormattableString;

namespace Foci.Validation.Darvas2004;

/// <summary>Figure 6: permutation and random-field thresholds for two sources.</summary>
internal static class MapExperiment
{
    private const int Samples = MapTests.Samples;
    private const int Trials = 100;
    private const double TrialPower = 0.02;
    private const double NearMm = 10;

    /// <summary>The Dice coefficient that is usually taken for good agreement of two masks.</summary>
    private const double Similar = 0.7;

    public static StudySection Run(Helmet helmet, StudyOptions options, RunLog log)
    {
        log.Progress("Thresholds for two sources", 0);
        SimulatedSource InHandArea(int side) =>
            SimulatedSource.Patch(helmet.Model, helmet.Cortex.Sources.Points[helmet.HandArea(side)], Helmet.PatchCm2);
        Matrix Field(SimulatedSource patch) => helmet.AtPower(helmet.Pattern(patch), TrialPower);

        SimulatedSource left = InHandArea(-1);
        SimulatedSource right = InHandArea(1);
        Matrix step = Matrix.From(1, 2 * Samples, (_, sample) => sample < Samples ? 0 : 1);
        Matrix response = (Field(left) + Field(right)) * step;
        Matrix[] noise = helmet.NoiseTrials(Trials, 2 * Samples, new SeededRandom(options.Seed).Fork(3));
        InverseProblem problem = helmet.Problem([.. noise.Select(trial => response + trial)], before: Samples);
        SignificanceMap[] maps = new MapTests(problem, new() { Seed = options.Seed }).Run(problem.Average.Trials);

        IReadOnlyList<int>[] blobs = [helmet.PointsNear(left, NearMm), helmet.PointsNear(right, NearMm)];
        StudyRow[] rows =
        [
            .. MapTests.Names.Zip(maps, (name, map) => FindsBoth(name, map, blobs)),
            Stricter(overTime: maps[0], plain: maps[1]),
            Wider(smoothed: maps[2], plain: maps[1]),
            Overlap(maps[2], maps[3]),
            Leak(maps[1], blobs),
        ];
        string text = Invariant(
            $"A patch in each hand area, in {Trials} trials, each with {TrialPower} of the noise's power; 1000 permutations; 5% family-wise error. The tests over space take one sample, that over time {Samples}. Smoothing is to {MapTests.Smoothing} at half maximum."
        );
        return new("Permutation against random-field thresholds (figure 6)", text, rows);
    }

    private static StudyRow FindsBoth(string name, SignificanceMap map, IReadOnlyList<int>[] blobs)
    {
        int found = blobs.Count(blob => blob.Any(point => map.Values[point] > map.Threshold));
        string ours = Invariant($"finds {found}; threshold {map.Threshold:F2}, {map.SignificantCount} points");
        return Compare.Claim(name, "finds both", ours, Invariant($"within {NearMm} mm"), found == blobs.Length);
    }

    private static StudyRow Stricter(SignificanceMap overTime, SignificanceMap plain) =>
        Compare.Claim(
            "Threshold over space and time, against space alone",
            "stricter",
            Invariant($"{overTime.Threshold:F2} against {plain.Threshold:F2}"),
            "higher",
            overTime.Threshold > plain.Threshold
        );

    private static StudyRow Wider(SignificanceMap smoothed, SignificanceMap plain) =>
        Compare.Claim(
            "Significant area with smoothing, against none",
            "wider",
            $"{smoothed.SignificantCount} against {plain.SignificantCount} points",
            "more points",
            smoothed.SignificantCount > plain.SignificantCount
        );

    private static StudyRow Overlap(SignificanceMap one, SignificanceMap other)
    {
        int shared = one.Significant.Zip(other.Significant).Count(pair => pair is (> 0, > 0));
        double dice = 2.0 * shared / Math.Max(1, one.SignificantCount + other.SignificantCount);
        string criterion = Invariant($"over {Similar}");
        return Compare.Claim(
            "Overlap (Dice) of the two smoothed maps",
            "similar",
            Compare.Text(dice, "F2"),
            criterion,
            dice > Similar
        );
    }

    private static StudyRow Leak(SignificanceMap map, IReadOnlyList<int>[] blobs)
    {
        int near = blobs.SelectMany(blob => blob).Count(point => map.Values[point] > map.Threshold);
        int beyond = map.SignificantCount - near;
        return Compare.Claim(
            Invariant($"Significant points more than {NearMm} mm from a patch"),
            "some: the maps leak",
            $"{beyond} of {map.SignificantCount}",
            "any",
            beyond > 0
        );
    }
}
