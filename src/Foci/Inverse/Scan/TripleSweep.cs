using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Inverse.Scan;

/// <summary>Runs <see cref="TripleKernel"/> over every pair or triple of a basis, in tiles that stay in cache.</summary>
internal sealed unsafe class TripleSweep<T>
    where T : unmanaged, ILanes<T>
{
    private const int PivotsPerTile = 6;
    private const int PointsPerTile = 96;
    private const int RowsPerPairBlock = 64;

    /// <summary>Of one product of the Gram blocks, and the share of the data's power above which a set is refitted plainly.</summary>
    private const double Rounding = 4e-16;
    private const double Trusted = 1e-6;

    private readonly ScanBasis basis;
    private readonly Matrix data;
    private readonly Matrix projected;
    private readonly OrderTest test;
    private readonly SetFit held;
    private readonly double[] own;
    private readonly double[] ranks;
    private readonly int lowestRank;

    /// <param name="held">The fit of points that are in every set, and already projected out of the basis.</param>
    public TripleSweep(ScanBasis basis, Matrix data, OrderTest test, SetFit held = default)
    {
        this.basis = basis;
        this.data = data;
        this.test = test;
        this.held = held;
        projected = basis.Rows * data;
        own = new double[9 * basis.Count];
        for (int entry = 0; entry < own.Length; entry++)
        {
            own[entry] = System.Numerics.Tensors.TensorPrimitives.Dot<double>(
                projected.Row(entry / 3),
                projected.Row((entry / 9 * 3) + (entry % 3))
            );
        }

        ranks = [.. basis.Ranks.Select(rank => (double)rank), .. new double[Lanes.MaxCount]];
        lowestRank = basis.Ranks.Min();
    }

    /// <summary>Pairs need each row of the table once, so that it is never held whole.</summary>
    public Tally Pairs()
    {
        var none = new Pivot(basis.Count, T.Count);
        none.Set(-1, null, own);
        return Tally.Merge(basis.Count, Workers.Map((basis.Count + RowsPerPairBlock - 1) / RowsPerPairBlock, block =>
            {
                int first = block * RowsPerPairBlock;
                int count = Math.Min(RowsPerPairBlock, basis.Count - first);
                return Sweep(new GramTable(basis, projected, T.Count, first, count), [none], -1, first, first + count);
            }));
    }

    public Tally Triples(Action<double>? progress = null)
    {
        var table = new GramTable(basis, projected, T.Count, 0, basis.Count);
        var parts = new Tally[(basis.Count - 2 + PivotsPerTile - 1) / PivotsPerTile];
        Workers.For(
            parts.Length,
            () => Enumerable.Range(0, PivotsPerTile).Select(_ => new Pivot(basis.Count, T.Count)).ToArray(),
            (tile, pivots) =>
            {
                int first = tile * PivotsPerTile;
                int count = Math.Min(PivotsPerTile, basis.Count - 2 - first);
                progress?.Invoke(1 - Math.Pow(1 - ((double)first / basis.Count), 3));
                for (int pivot = 0; pivot < count; pivot++)
                {
                    pivots[pivot].Set(first + pivot, table, own);
                }

                parts[tile] = Sweep(table, pivots.AsSpan(0, count), first, first + 1, basis.Count);
            }
        );
        return Tally.Merge(basis.Count, parts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Tally Sweep(GramTable table, ReadOnlySpan<Pivot> pivots, int firstI, int firstJ, int endJ)
    {
        var tally = new Tally(basis.Count);
        double* added = stackalloc double[2 * PointsPerTile];
        double* errors = added + PointsPerTile;
        double toScore = test.Needed(held.Rank + ((firstI < 0 ? 2 : 3) * lowestRank));
        for (int tile = firstJ / PointsPerTile * PointsPerTile; tile < basis.Count; tile += PointsPerTile)
        {
            int endK = Math.Min(basis.Count, tile + PointsPerTile);
            for (int j = firstJ; j < Math.Min(endJ, endK - 1); j++)
            {
                int firstK = Math.Max(tile, (j + 1) / T.Count * T.Count);
                int vectors = (endK - firstK + T.Count - 1) / T.Count;
                fixed (double* pair = &table.Row(j)[table.OffsetOf(j, firstK)])
                {
                    for (int i = firstI; i < Math.Min(j, firstI + pivots.Length); i++)
                    {
                        Pivot pivot = pivots[i - firstI];
                        fixed (
                            double* lanes = &pivot.AsLanes[firstK * Pivot.LaneEntries],
                                scalars = &pivot.AsScalars[j * Pivot.ScalarEntries]
                        )
                        {
                            double before = held.Explained + scalars[Pivot.Explained];
                            double needed = Math.Min(toScore, tally.Best.Explained) - before;
                            if (
                                TripleKernel.Run<T>(
                                    pair,
                                    lanes,
                                    scalars,
                                    vectors,
                                    Rounding * test.Total * scalars[Pivot.Amplification],
                                    needed,
                                    added,
                                    errors
                                )
                            )
                            {
                                Record(
                                    tally,
                                    i,
                                    j,
                                    Math.Max(firstK, j + 1),
                                    endK,
                                    before,
                                    needed,
                                    added - firstK,
                                    errors - firstK
                                );
                            }
                        }
                    }
                }
            }
        }

        return tally;
    }

    /// <summary>Scores a run of k, whole vectors at a time where no lane is in doubt or the best so far.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Record(
        Tally tally,
        int i,
        int j,
        int firstK,
        int endK,
        double before,
        double needed,
        double* added,
        double* errors
    )
    {
        int rankBefore = held.Rank + basis.Ranks[j] + (i < 0 ? 0 : basis.Ranks[i]);
        T sums = default;
        double sum = 0;
        for (int k = firstK; k < endK; )
        {
            if (
                k + T.Count <= endK
                && !T.AnyAbove(T.Load(errors + k), T.All(Trusted * test.Total))
                && !T.AnyAbove(T.Load(added + k), T.All(tally.Best.Explained - before))
            )
            {
                T scores = Scores(T.Load(added + k) + T.All(before), T.Load(in ranks[k]) + T.All(rankBefore));
                (T.Load(in tally.Sums[k]) + scores).Store(ref tally.Sums[k]);
                sums += scores;
                k += T.Count;
                continue;
            }

            if (!(added[k] + errors[k] <= needed))
            {
                ReadOnlySpan<int> set = i < 0 ? [j, k] : [i, j, k];
                SetFit fit =
                    errors[k] <= Trusted * test.Total
                        ? new(before + added[k], rankBefore + basis.Ranks[k])
                        : PlainFit(set.ToArray());
                double score = test.Score(fit);
                tally.Offer(fit, set);
                tally.Sums[k] += score;
                sum += score;
            }

            k++;
        }

        sum += sums.Sum();
        tally.Sums[j] += sum;
        tally.Sums[Math.Max(i, 0)] += i < 0 ? 0 : sum;
    }

    /// <summary><see cref="OrderTest.Score"/> for a vector of sets.</summary>
    [MethodImpl(Lanes.Inline)]
    private T Scores(T explained, T rank)
    {
        T gained = rank - T.All(test.Smaller.Rank);
        T residual = T.Max(T.All(test.Total) - explained, T.All(OrderTest.ResidualFloor * test.Total));
        T f = (T.All(test.Dimensions) - rank) * (explained - T.All(test.Smaller.Explained)) / (gained * residual);
        return f & T.Above(f, T.All(test.Threshold)) & T.Above(gained, default);
    }

    private SetFit PlainFit(int[] set)
    {
        SetFit fit = basis.Fit(set, data);
        return new(held.Explained + fit.Explained, held.Rank + fit.Rank);
    }
}
