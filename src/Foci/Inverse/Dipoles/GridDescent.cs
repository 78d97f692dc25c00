using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Inverse.Dipoles;

/// <summary>Looks for the set of grid points with the highest score, by replacing one member at a time.</summary>
/// <param name="scoresBeside">For each point, the score of the set that it forms with the given points.</param>
internal sealed class GridDescent(int pointCount, int size, Func<IEnumerable<int>, double[]> scoresBeside)
{
    /// <summary>In a sweep, each member has one turn.</summary>
    private const int MostDescentSweeps = 12;
    private const int AnnealingSweeps = 24;

    // The temperature starts at this share of the highest score, and falls by that factor over all sweeps.
    private const double FirstTemperature = 0.05;
    private const double Cooling = 0.005;

    /// <summary>The distinct sets at which the descents end, best first.</summary>
    public int[][] Multistart(int starts, SeededRandom random)
    {
        ScoredSet Run(int start) => Descend(StartingSet(start, random.Fork(start)));
        return Ranked(Workers.Map(starts, Run));
    }

    /// <summary>Heat-bath annealing: a member is redrawn with odds exp(score / temperature), as the temperature falls.</summary>
    public int[][] Anneal(int chains, double highestScore, SeededRandom random)
    {
        ScoredSet Run(int chain) => Descend(Annealed(highestScore, random.Fork(chain)));
        return Ranked(Workers.Map(chains, Run));
    }

    private static IEnumerable<int> Others(int[] set, int member) => set.Where((_, index) => index != member);

    private static int[][] Ranked(ScoredSet[] ends)
    {
        static string Members(int[] set) => string.Join(',', set.Order());
        var bestFirst = ends.OrderByDescending(end => end.Score);
        return [.. bestFirst.Select(end => end.Set).DistinctBy(Members)];
    }

    /// <summary>The largest of score plus Gumbel noise is a draw from the Boltzmann distribution.</summary>
    private static int DrawPoint(double[] scores, double temperature, SeededRandom random)
    {
        var noisy = new double[scores.Length];
        for (int point = 0; point < noisy.Length; point++)
        {
            double gumbel = -Math.Log(-Math.Log(random.NextDouble()));
            noisy[point] = scores[point] + (temperature * gumbel);
        }

        return Enumerable.Range(0, noisy.Length).MaxBy(point => noisy[point]);
    }

    /// <summary>The first start is greedy. Each other takes some members at random, and adds the rest greedily.</summary>
    private int[] StartingSet(int start, SeededRandom random)
    {
        int mostAtRandom = Math.Max(1, size - 1);
        int atRandom = start == 0 ? 0 : 1 + (start % mostAtRandom);
        List<int> set = [.. RandomPoints(atRandom, random)];
        while (set.Count < size)
        {
            set.Add(TensorPrimitives.IndexOfMax<double>(scoresBeside(set)));
        }

        return [.. set];
    }

    private int[] RandomPoints(int count, SeededRandom random)
    {
        var points = new int[count];
        for (int member = 0; member < count; member++)
        {
            points[member] = random.Next(pointCount);
        }

        return points;
    }

    private int[] Annealed(double highestScore, SeededRandom random)
    {
        int[] set = RandomPoints(size, random);
        int turns = AnnealingSweeps * size;
        for (int turn = 0; turn < turns; turn++)
        {
            int member = turn % size;
            double progress = (double)turn / turns;
            double temperature = FirstTemperature * highestScore * Math.Pow(Cooling, progress);
            double[] scores = scoresBeside(Others(set, member));
            set[member] = DrawPoint(scores, temperature, random);
        }

        return set;
    }

    /// <summary>Ends once every member in a row is the best beside the others.</summary>
    private ScoredSet Descend(int[] set)
    {
        double score = 0;
        int settled = 0;
        for (int turn = 0; settled < size && turn < MostDescentSweeps * size; turn++)
        {
            int member = turn % size;
            double[] scores = scoresBeside(Others(set, member));
            int best = TensorPrimitives.IndexOfMax<double>(scores);
            settled = best == set[member] ? settled + 1 : 1;
            set[member] = best;
            score = scores[best];
        }

        return new(set, score);
    }

    private readonly record struct ScoredSet(int[] Set, double Score);
}
