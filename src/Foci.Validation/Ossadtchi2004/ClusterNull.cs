using Foci.Geometry;
using Foci.Numerics;
using Foci.Spikes;
using static System.FormattableString;

namespace Foci.Validation.Ossadtchi2004;

/// <summary>The paper's Figure B.1: how many dipoles make a cluster significant, by its formula and by Monte Carlo.</summary>
internal static class ClusterNull
{
    private const int Dipoles = 1000;
    private const double BrainMm = 80;
    private const double Level = 0.01;

    public static StudySection Section(StudyOptions options)
    {
        int trials = options.Runs ?? (options.Quick ? 100 : 1000);
        double[] radii = options.Quick ? [10, 20] : [5, 10, 15, 20];
        var random = new SeededRandom(options.Seed);
        List<StudyRow> rows = [];
        List<StudySeries> series =
        [
            .. ((double[])[Level, 0.001, 0.0001]).Select(level => new StudySeries(
                Invariant($"Formula, p = {level}"),
                [.. radii.Select(radius => (radius, (double)Needed(radius, level)))]
            )),
        ];
        foreach (
            (string spacing, int centersPerRadius) in ((string, int)[])
                [("a radius apart", 1), ("a quarter of it apart", 4)]
        )
        {
            int[][] largest = Array.ConvertAll(radii, radius =>
                Workers.Map(trials, trial => LargestCluster(radius, centersPerRadius, random.Fork(trial)))
            );
            int[] simulated = Array.ConvertAll(largest, counts =>
                Enumerable.Range(1, Dipoles).First(count => counts.Count(found => found >= count) <= Level * trials)
            );
            rows.AddRange(
                radii.Select(
                    (radius, index) =>
                        new StudyRow(
                            Invariant($"Within {radius} mm, centres {spacing}"),
                            "formula mildly conservative",
                            Invariant(
                                $"formula {Needed(radius, Level)}, Monte Carlo {simulated[index]}; reached in {100.0 * largest[index].Count(found => found >= Needed(radius, Level)) / trials:F1}%"
                            ),
                            Needed(radius, Level) >= simulated[index]
                        )
                )
            );
            series.Add(
                new(
                    Invariant($"Monte Carlo, p = {Level}, {spacing}"),
                    [.. radii.Zip(simulated, (radius, count) => (radius, (double)count))],
                    Joined: false
                )
            );
        }

        string method =
            Invariant(
                $"{Dipoles} dipoles fall at random in a sphere of radius {BrainMm} mm, {trials} times. Each row gives the count needed for p ≤ {Level} by eq. B.3 and by Monte Carlo, and how often chance reached the first. "
            )
            + "The formula assumes centres a radius apart. The paper does not say how its Monte Carlo searched, so a finer search is given too.";
        return new("Significance of a cluster", method, rows)
        {
            Plots = [new("Dipoles needed for a significant cluster", "Radius of the cluster (mm)", "Dipoles", series)],
        };
    }

    private static int Needed(double radiusMm, double level) =>
        Enumerable
            .Range(1, Dipoles)
            .First(count =>
                ClusterSignificance.PValue(
                    count,
                    Dipoles,
                    Length.FromMillimeters(radiusMm),
                    Length.FromMillimeters(BrainMm)
                ) <= level
            );

    /// <summary>Each dipole counts for every centre of a lattice that lies within the radius of it.</summary>
    private static int LargestCluster(double radiusMm, int centersPerRadius, SeededRandom random)
    {
        double reach = BrainMm / radiusMm * centersPerRadius;
        int half = (int)reach + centersPerRadius + 2;
        int side = (2 * half) + 1;
        int largest = 0;
        var counts = new byte[side * side * side];
        for (int dipole = 0; dipole < Dipoles; dipole++)
        {
            Vec3 at =
                new Vec3(half, half, half)
                + (
                    reach
                    * Math.Cbrt(random.NextDouble())
                    * new Vec3(random.Gaussian(), random.Gaussian(), random.Gaussian()).Unit
                );
            for (int x = (int)at.X - centersPerRadius; x <= at.X + centersPerRadius; x++)
            {
                for (int y = (int)at.Y - centersPerRadius; y <= at.Y + centersPerRadius; y++)
                {
                    double left =
                        (centersPerRadius * centersPerRadius) - ((x - at.X) * (x - at.X)) - ((y - at.Y) * (y - at.Y));
                    double chord = Math.Sqrt(Math.Max(0, left));
                    for (int z = (int)Math.Ceiling(at.Z - chord); left >= 0 && z <= at.Z + chord; z++)
                    {
                        largest = Math.Max(largest, ++counts[(((x * side) + y) * side) + z]);
                    }
                }
            }
        }

        return largest;
    }
}
