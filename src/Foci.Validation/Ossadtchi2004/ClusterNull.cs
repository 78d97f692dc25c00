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

    /// <summary>Centres for each radius: the spacing that eq. B.3 assumes, and a finer search that the paper does not describe.</summary>
    private const int AsAssumed = 1;
    private const int Finer = 4;

    public static StudySection Section(StudyOptions options)
    {
        int trials = options.Runs ?? (options.Quick ? 100 : 1000);
        double[] radii = options.Quick ? [10, 20] : [5, 10, 15, 20];
        var random = new SeededRandom(options.Seed);
        Chance Simulate(double radius, int centersPerRadius) =>
            new(radius, Workers.Map(trials, trial => LargestCluster(radius, centersPerRadius, random.Fork(trial))));
        StudySeries Formula(double level) =>
            new(
                Invariant($"Formula, p = {level}"),
                [.. radii.Select(radius => (radius, (double)Needed(radius, level)))]
            );

        Chance[] assumed = [.. radii.Select(radius => Simulate(radius, AsAssumed))];
        Chance[] finer = [.. radii.Select(radius => Simulate(radius, Finer))];
        StudySeries[] series =
        [
            Formula(Level),
            Formula(0.001),
            Formula(0.0001),
            MonteCarlo("a radius apart", assumed),
            MonteCarlo("a quarter of it apart", finer),
        ];
        string method = Invariant(
            $"{Dipoles} dipoles fall at random in a sphere of radius {BrainMm} mm, {trials} times. Each row gives the count needed for p ≤ {Level} by eq. B.3 and by Monte Carlo, and how often chance reached the first. The formula assumes centres a radius apart. The finer search is our own, and has no verdict."
        );
        return new(
            "Significance of a cluster (figure B.1)",
            method,
            [.. assumed.Select(Judged), .. finer.Select(OurOwn)]
        )
        {
            Plots = [new("Dipoles needed for a significant cluster", "Radius of the cluster (mm)", "Dipoles", series)],
        };
    }

    private static StudyRow Judged(Chance chance)
    {
        double excess = (double)chance.ByFormula / chance.ByMonteCarlo;
        return Compare.Claim(
            Invariant($"Within {chance.RadiusMm} mm, centres a radius apart"),
            "formula mildly conservative",
            chance.Describe(),
            "0 to 25% more",
            excess >= 1 && excess <= 1 + Tolerance.Size.Relative
        );
    }

    private static StudyRow OurOwn(Chance chance) =>
        new(Invariant($"Within {chance.RadiusMm} mm, centres a quarter of it apart"), "", chance.Describe());

    private static StudySeries MonteCarlo(string spacing, Chance[] chances) =>
        new(
            Invariant($"Monte Carlo, p = {Level}, {spacing}"),
            [.. chances.Select(chance => (chance.RadiusMm, (double)chance.ByMonteCarlo))],
            Joined: false
        );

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
        var counts = new byte[side * side * side];
        for (int dipole = 0; dipole < Dipoles; dipole++)
        {
            double distance = reach * Math.Cbrt(random.NextDouble());
            Vec3 direction = new Vec3(random.Gaussian(), random.Gaussian(), random.Gaussian()).Unit;
            CountAround(new Vec3(half, half, half) + (distance * direction), centersPerRadius, counts, side);
        }

        return counts.Max();
    }

    private static void CountAround(Vec3 at, int radius, byte[] counts, int side)
    {
        for (int x = (int)at.X - radius; x <= at.X + radius; x++)
        {
            for (int y = (int)at.Y - radius; y <= at.Y + radius; y++)
            {
                double left = (radius * radius) - ((x - at.X) * (x - at.X)) - ((y - at.Y) * (y - at.Y));
                double chord = Math.Sqrt(Math.Max(0, left));
                for (int z = (int)Math.Ceiling(at.Z - chord); left >= 0 && z <= at.Z + chord; z++)
                {
                    counts[(((x * side) + y) * side) + z]++;
                }
            }
        }
    }

    /// <param name="Largest">The largest cluster of each trial.</param>
    private sealed record Chance(double RadiusMm, int[] Largest)
    {
        public int ByFormula => Needed(RadiusMm, Level);

        public int ByMonteCarlo => Enumerable.Range(1, Dipoles).First(count => ShareReaching(count) <= Level);

        public string Describe() =>
            Invariant(
                $"formula {ByFormula}, Monte Carlo {ByMonteCarlo}; reached in {100 * ShareReaching(ByFormula):F1}%"
            );

        private double ShareReaching(int count) => Rate.Among(Largest, found => found >= count).Share;
    }
}
