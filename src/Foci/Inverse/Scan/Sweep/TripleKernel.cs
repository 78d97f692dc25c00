using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Inverse.Scan.Sweep;

/// <summary>The sets i, j, k of one pair, for the k from <paramref name="FirstK"/> up to <paramref name="EndK"/>.</summary>
internal readonly record struct SetRun(int J, int FirstK, int EndK)
{
    /// <summary>A run lies within one tile of this many points, whose blocks fit the innermost cache.</summary>
    public const int Tile = 128;
}

/// <summary>
/// What each point k adds to a pair i, j: trace(A⁻¹B), where A and B are G_kk and M_kk with the pair projected out.
/// The k lie along the vector lanes, and the data have a power near one. <see cref="ScanBasis.Fit"/> is the plain twin.
/// </summary>
internal sealed unsafe class TripleKernel<T, TNumber>(AlignedMemory memory)
    where T : unmanaged, ILanes<T, TNumber>
    where TNumber : unmanaged
{
    private const int Step = PointGroups.Size;

    // Where the blocks C and D of each k wait between the three loops.
    private const int C = 0;
    private const int D = PointGroups.Block;
    private const int Waiting = 2 * PointGroups.Block;

    /// <summary>Keeps the error bound large where A is all rounding error, and its adjugate therefore vanishes.</summary>
    private const double LeastAdjugate = 1e-4;
    private const double LeastDeterminant = 1e-30;

    private readonly TNumber* waiting = memory.Take<TNumber>(SetRun.Tile * Waiting);

    /// <summary>What each k of the last run adds, by its place in the tile.</summary>
    public TNumber* Added { get; } = memory.Take<TNumber>(SetRun.Tile);

    /// <summary>A bound on the rounding error of each.</summary>
    public TNumber* Errors { get; } = memory.Take<TNumber>(SetRun.Tile);

    /// <summary>Returns a bit for each vector of the tile, set where some k might add <paramref name="needed"/> or more.</summary>
    /// <param name="gramRow">Row j of the <see cref="GramTable"/>.</param>
    /// <param name="rounding">Times the norm of A⁻¹, this bounds a result's rounding error.</param>
    [MethodImpl(Lanes.Inline)]
    public ulong Run(TNumber* gramRow, PivotTables<TNumber> pivot, SetRun run, double rounding, double needed)
    {
        // Three short loops keep their values in sixteen registers, where one long one would spill them.
        TNumber* j = pivot.Middle + PointGroups.Offset(run.J, AsMiddle.Entries);
        int first = run.FirstK & -T.Count;
        Cosines(gramRow, pivot.Last, j, first, run.EndK);
        EntriesOfM(gramRow, pivot.Last, j, first, run.EndK);
        return Traces(pivot.Last, run.FirstK, run.EndK, rounding, needed);
    }

    [MethodImpl(Lanes.Inline)]
    private static int InTile(int k) => k & (SetRun.Tile - 1);

    /// <summary>C = L·G_jk − LG·G_ik: the part of k that lies along j.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Cosines(TNumber* gramRow, TNumber* last, TNumber* j, int first, int end)
    {
        for (int k = first; k < end; k += T.Count)
        {
            TNumber* pair = gramRow + PointGroups.Offset(k, GramTable.Entries);
            TNumber* own = last + PointGroups.Offset(k, AsLast.Entries);
            TNumber* blocks = waiting + PointGroups.Offset(InTile(k), Waiting);
            var c = new BlockSums<T, TNumber>(j + (AsMiddle.L * Step), pair + (GramTable.G * Step));
            c.SubtractProduct(j + (AsMiddle.LG * Step), own + (AsLast.G * Step));
            c.Store(blocks + (C * Step));
        }
    }

    /// <summary>D = L·M_jk − LG·N_ik − LN·G_ik − H·C, so that B = B_k − CᵀD − DᵀC.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void EntriesOfM(TNumber* gramRow, TNumber* last, TNumber* j, int first, int end)
    {
        for (int k = first; k < end; k += T.Count)
        {
            TNumber* pair = gramRow + PointGroups.Offset(k, GramTable.Entries);
            TNumber* own = last + PointGroups.Offset(k, AsLast.Entries);
            TNumber* blocks = waiting + PointGroups.Offset(InTile(k), Waiting);
            var d = new BlockSums<T, TNumber>(j + (AsMiddle.L * Step), pair + (GramTable.M * Step));
            d.SubtractProduct(j + (AsMiddle.LG * Step), own + (AsLast.N * Step));
            d.SubtractProduct(j + (AsMiddle.LN * Step), own + (AsLast.G * Step));
            d.SubtractProduct(j + (AsMiddle.H * Step), blocks + (C * Step));
            d.Store(blocks + (D * Step));
        }
    }

    /// <summary>trace(A⁻¹B) with A = A_k − CᵀC, inverted by its adjugate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private ulong Traces(TNumber* last, int firstK, int end, double rounding, double needed)
    {
        const int Row = 3 * Step;
        int first = firstK & -T.Count;
        T roundings = T.All(rounding);
        T usualBar = T.All(needed);

        // The lanes before the first k hold no set.
        T bar = T.Select(T.Above(T.All(firstK - first), T.Indices), T.All(double.PositiveInfinity), usualBar);
        ulong doubtful = 0;
        for (int k = first; k < end; k += T.Count, bar = usualBar)
        {
            TNumber* own = last + PointGroups.Offset(k, AsLast.Entries);
            TNumber* c = waiting + PointGroups.Offset(InTile(k), Waiting);
            TNumber* d = c + (D * Step);
            var a = new SymmetricSums<T, TNumber>(own + (AsLast.A * Step));
            a.SubtractOuter(c);
            a.SubtractOuter(c + Row);
            a.SubtractOuter(c + (2 * Row));

            // The determinant is a difference of terms as large as the product of the diagonal.
            T cancelled = T.Abs(a.DiagonalProduct());
            T inverse = T.All(1) / T.Max(a.BecomeAdjugate(), T.All(LeastDeterminant));
            T error = (T.Abs(a.Trace()) + cancelled + T.All(LeastAdjugate)) * roundings * inverse;

            // After a store, the compiler loads C again and does not hold all of it in registers.
            error.Store(Errors + InTile(k));
            T crossed = a.Between(c, d) + a.Between(c + Row, d + Row) + a.Between(c + (2 * Row), d + (2 * Row));
            T added = T.MultiplySubtract(T.All(2), crossed, a.TraceOfProduct(own + (AsLast.B * Step))) * inverse;
            added.Store(Added + InTile(k));

            // No point takes anything away, so a result below zero is rounding error too.
            bool fallsShort = T.AllAbove(bar, T.Abs(added) + error);
            doubtful |= (fallsShort ? 0UL : 1UL) << (int)((uint)InTile(k) / (uint)T.Count);
        }

        return doubtful;
    }
}
