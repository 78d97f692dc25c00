using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Foci.Numerics;

namespace Foci.Inverse.Scan.Sweep;

/// <summary>
/// Fits triples in single precision, which is twice as fast, only to drop those that fall short by more than its rounding
/// error. The others, usually one in a hundred, go to a <see cref="SetScorer{T}"/>, so no float reaches a result.
/// </summary>
internal sealed unsafe class SetScreen<T, TFloats>(SweepProblem problem, AlignedMemory memory)
    where T : unmanaged, ILanes<T>
    where TFloats : unmanaged, ILanes<TFloats, float>
{
    /// <summary>Of one product of the Gram blocks: sixteen roundings of a float.</summary>
    internal const double Rounding = 1e-6;

    private const int RowLength = SetRun.Tile * GramTable.Entries;

    private readonly TripleKernel<TFloats, float> kernel = new(memory);
    private readonly SetScorer<T> scorer = new(problem, order: 3, memory);
    private readonly float* narrowed = memory.Take<float>(PointGroups.Size * RowLength);

    /// <summary>The triples of each pivot with one group of j and one tile of k.</summary>
    /// <param name="sets">Its J is the group's first, and its first k begins a group too.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sweep(Tally tally, ReadOnlySpan<Pivot<T>> pivots, GramRows[] table, SetRun sets)
    {
        int group = sets.J / PointGroups.Size;
        GramRows rows = table[group];
        int endJ = Math.Min(sets.J + PointGroups.Size, sets.EndK - 1);
        nint skipped = PointGroups.Offset(sets.FirstK, GramTable.Entries);
        int length = PointGroups.Padded(sets.EndK - sets.FirstK) * GramTable.Entries;
        for (int j = sets.J; j < endJ; j++)
        {
            VectorMath.Narrow(new(rows.Row(j) + skipped, length), new(narrowed + ((j - sets.J) * RowLength), length));
        }

        GramRows nextRows = table[Math.Min(group + 1, table.Length - 1)];
        int share = length / pivots.Length;
        for (int index = 0; index < pivots.Length; index++)
        {
            Pivot<T> pivot = pivots[index];
            for (int j = Math.Max(sets.J, pivot.Point!.Value + 1); j < endJ; j++)
            {
                Prefetch(nextRows.Row(j + PointGroups.Size) + skipped + (index * share), share);
                var run = new SetRun(j, Math.Max(sets.FirstK, j + 1), sets.EndK);
                float* row = narrowed + ((j - sets.J) * RowLength) - skipped;
                double rounding = Rounding * scorer.Amplification(pivot, j);
                ulong doubtful = kernel.Run(row, pivot.Floats, run, rounding, scorer.Needed(tally, pivot, j));
                while (doubtful != 0)
                {
                    scorer.Score(tally, rows.Row(j), pivot, TakeStretch(ref doubtful, run));
                }
            }
        }
    }

    /// <summary>Has the next group's rows arrive from memory during this one's sums. An address past the table does no harm.</summary>
    [MethodImpl(Lanes.Inline)]
    private static void Prefetch(double* first, int count)
    {
        const int DoublesPerCacheLine = 8;
        for (int at = 0; Sse.IsSupported && at < count; at += DoublesPerCacheLine)
        {
            Sse.Prefetch1(first + at);
        }
    }

    /// <summary>Clears the first stretch of set bits, and returns the part of the run that they stood for.</summary>
    [MethodImpl(Lanes.Inline)]
    private static SetRun TakeStretch(ref ulong vectors, SetRun run)
    {
        int first = BitOperations.TrailingZeroCount(vectors);
        int end = first + BitOperations.TrailingZeroCount(~(vectors >> first));
        vectors &= ulong.MaxValue << end;
        int tile = run.FirstK / SetRun.Tile * SetRun.Tile;
        int firstK = Math.Max(run.FirstK, tile + (first * TFloats.Count));
        return new(run.J, firstK, Math.Min(run.EndK, tile + (end * TFloats.Count)));
    }
}
