using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Inverse.Scan.Sweep;

/// <summary>What a sweep is asked.</summary>
/// <param name="Data">Scaled to a power near one.</param>
/// <param name="Held">The fit of points that are in every set, and already projected out of the basis.</param>
internal sealed record SweepProblem(ScanBasis Basis, Matrix Data, OrderTest Test, SetFit Held = default)
{
    /// <summary>The basis's own, for loading into lanes.</summary>
    public double[] Ranks { get; } = Array.ConvertAll(Basis.Ranks, rank => (double)rank);
}

/// <summary>Fits runs of sets in double precision, and adds their scores to a tally (Bénar 2005, eq. 11 to 13).</summary>
/// <param name="order">The points of a set, apart from those held.</param>
internal sealed unsafe class SetScorer<T>(SweepProblem problem, int order, AlignedMemory memory)
    where T : unmanaged, ILanes<T>
{
    /// <summary>Of one product of the Gram blocks, as a share of the data's power.</summary>
    private const double Rounding = 4e-16;

    /// <summary>A set whose rounding error may exceed this share of the data's power is fitted again plainly.</summary>
    private const double Trusted = 1e-6;

    private readonly TripleKernel<T, double> kernel = new(memory);
    private readonly OrderTest test = problem.Test;
    private readonly double toScore = problem.Test.Needed(problem.Held.Rank + (order * problem.Basis.Ranks.Min()));

    /// <summary>What a point must add to this pair for the set to score, or to be the best so far.</summary>
    [MethodImpl(Lanes.Inline)]
    public double Needed(Tally tally, Pivot<T> pivot, int j) =>
        double.MinNative(toScore, tally.Best.Explained) - ExplainedBefore(pivot, j);

    /// <summary>What a rounding error of one in the Gram blocks becomes, once this pair is projected out.</summary>
    [MethodImpl(Lanes.Inline)]
    public double Amplification(Pivot<T> pivot, int j) => test.Total * EntryOf(pivot, j, AsMiddle.Amplification);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Score(Tally tally, double* gramRow, Pivot<T> pivot, SetRun run)
    {
        double needed = Needed(tally, pivot, run.J);
        if (kernel.Run(gramRow, pivot.Doubles, run, Rounding * Amplification(pivot, run.J), needed) == 0)
        {
            return;
        }

        int[] ranks = problem.Basis.Ranks;
        int rankBefore = problem.Held.Rank + ranks[run.J] + (pivot.Point is { } first ? ranks[first] : 0);
        var before = new SetFit(ExplainedBefore(pivot, run.J), rankBefore);
        T ofVectors = default;
        double ofScalars = 0;
        for (int k = run.FirstK; k < run.EndK; )
        {
            if (k + T.Count <= run.EndK && AreRoutine(k, tally.Best.Explained - before.Explained))
            {
                ofVectors += ScoreVector(tally, before, k);
                k += T.Count;
                continue;
            }

            bool fallsShort = *Added(k) + *Error(k) <= needed;
            ofScalars += fallsShort ? 0 : ScoreScalar(tally, before, pivot.Point, run.J, k);
            k++;
        }

        double sum = ofScalars + ofVectors.Sum();
        tally.Sums[run.J] += sum;
        if (pivot.Point is { } i)
        {
            tally.Sums[i] += sum;
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static double EntryOf(Pivot<T> pivot, int j, int entry) =>
        pivot.Doubles.Middle[PointGroups.Offset(j, AsMiddle.Entries) + (entry * PointGroups.Size)];

    [MethodImpl(Lanes.Inline)]
    private double ExplainedBefore(Pivot<T> pivot, int j) =>
        problem.Held.Explained + EntryOf(pivot, j, AsMiddle.Explained);

    [MethodImpl(Lanes.Inline)]
    private double* Added(int k) => kernel.Added + (k % SetRun.Tile);

    [MethodImpl(Lanes.Inline)]
    private double* Error(int k) => kernel.Errors + (k % SetRun.Tile);

    /// <summary>Whether no set of the vector from k on is in doubt, or the best so far.</summary>
    [MethodImpl(Lanes.Inline)]
    private bool AreRoutine(int k, double addedByBest) =>
        T.AllAbove(T.All(Trusted * test.Total), T.Load(Error(k))) && !T.AnyAbove(T.Load(Added(k)), T.All(addedByBest));

    /// <summary><see cref="OrderTest.Score"/> for a vector of sets.</summary>
    [MethodImpl(Lanes.Inline)]
    private T ScoreVector(Tally tally, SetFit before, int k)
    {
        T explained = T.Load(Added(k)) + T.All(before.Explained);
        T rank = T.Load(in problem.Ranks[k]) + T.All(before.Rank);
        T freedomLeft = T.All(test.Dimensions) - rank;
        T freedomSpent = rank - T.All(test.Smaller.Rank);
        T errorRemoved = explained - T.All(test.Smaller.Explained);
        T errorLeft = T.Max(T.All(test.Total) - explained, T.All(OrderTest.ResidualFloor * test.Total));
        T f = freedomLeft * errorRemoved / (freedomSpent * errorLeft);
        T scores = f & T.Above(f, T.All(test.Threshold)) & T.Above(freedomSpent, default);
        (T.Load(in tally.Sums[k]) + scores).Store(ref tally.Sums[k]);
        return scores;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ScoreScalar(Tally tally, SetFit before, int? i, int j, int k)
    {
        ReadOnlySpan<int> set = i is null ? [j, k] : [i.Value, j, k];
        SetFit fit =
            *Error(k) <= Trusted * test.Total
                ? before + new SetFit(*Added(k), problem.Basis.Ranks[k])
                : problem.Held + problem.Basis.Fit(set.ToArray(), problem.Data);
        double score = test.Score(fit);
        tally.Offer(fit, set);
        tally.Sums[k] += score;
        return score;
    }
}
