using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Inverse.Dipoles;

/// <summary>Where a multi-dipole fit takes its starting points from.</summary>
public enum DipoleSearch
{
    /// <summary>Descents from a greedy set and from random ones (Huang 1998).</summary>
    Multistart,

    /// <summary>Simulated annealing (Khosla 1997).</summary>
    Annealing,

    /// <summary>The best of all sets of points, from the exhaustive scan.</summary>
    Scan,
}

/// <summary>Looks for the set of grid points with the highest score, by replacing one member at a time.</summary>
/// <param name="scoresBeside">For each point, the score of the set that it forms with the given points.</param>
internal sealed class GridDescent(int pointCount, int size, Func<IEnumerable<int>, double[]> scoresBeside)
{
    /// <summary>The distinct sets at which the descents end, best first.</summary>
    public int[][] Multistart(int starts, SeededRandom random) => Ranked(Workers.Map(starts, start =>
            {
                // A start takes some members at random, and adds the others greedily.
                SeededRandom own = random.Fork(start);
                List<int> set =
                [
                    .. Enumerable
                        .Range(0, start == 0 ? 0 : 1 + (start % Math.Max(1, size - 1)))
                        .Select(_ => own.Next(pointCount)),
                ];
                while (set.Count < size)
                {
                    set.Add(TensorPrimitives.IndexOfMax<double>(scoresBeside(set)));
                }

                return Descend([.. set]);
            }));

    /// <summary>Heat-bath annealing: a member is redrawn with odds exp(score / temperature), as the temperature falls.</summary>
    public int[][] Anneal(int chains, double highestScore, SeededRandom random) => Ranked(Workers.Map(chains, chain =>
            {
                const int Sweeps = 24;
                SeededRandom own = random.Fork(chain);
                int[] set = [.. Enumerable.Range(0, size).Select(_ => own.Next(pointCount))];
                for (int turn = 0; turn < Sweeps * size; turn++)
                {
                    double temperature = 0.05 * highestScore * Math.Pow(0.005, turn / (double)(Sweeps * size));
                    double[] scores = scoresBeside(Others(set, turn % size));

                    // The largest of score plus Gumbel noise is a draw from the Boltzmann distribution.
                    set[turn % size] = Enumerable
                        .Range(0, pointCount)
                        .MaxBy(point => scores[point] - (temperature * Math.Log(-Math.Log(own.NextDouble()))));
                }

                return Descend(set);
            }));

    private static IEnumerable<int> Others(int[] set, int member) => set.Where((_, index) => index != member);

    private static int[][] Ranked((int[] Set, double Score)[] ends) =>
        [
            .. ends.OrderByDescending(end => end.Score)
                .Select(end => end.Set)
                .DistinctBy(set => string.Join(',', set.Order())),
        ];

    private (int[] Set, double Score) Descend(int[] set)
    {
        double score = 0;
        for (int turn = 0, settled = 0; settled < size && turn < 12 * size; turn++)
        {
            double[] scores = scoresBeside(Others(set, turn % size));
            int best = TensorPrimitives.IndexOfMax<double>(scores);
            settled = best == set[turn % size] ? settled + 1 : 1;
            set[turn % size] = best;
            score = scores[best];
        }

        return (set, score);
    }
}
