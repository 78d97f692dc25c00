using Foci.Numerics;

namespace Foci.Inverse.Scan.Sweep;

/// <summary>Visits every pair or triple i &lt; j &lt; k of a basis, in tiles that stay in the cache.</summary>
internal static unsafe class SetSweep<T, TFloats>
    where T : unmanaged, ILanes<T>
    where TFloats : unmanaged, ILanes<TFloats, float>
{
    /// <summary>The table is too large for the cache, so each pass over it serves this many first points.</summary>
    private const int PivotsPerPass = 16;

    /// <summary>Pairs need each row of the table once, so it is never held whole, and screening would save nothing.</summary>
    public static Tally Pairs(SweepProblem problem)
    {
        int count = problem.Basis.Count;
        using var memory = new AlignedMemory();
        var table = new GramTable(problem.Basis, problem.Data);
        var none = Pivot<T>.None(count, table.DiagonalOfM(memory), memory);
        return Tally.Merge(count, Workers.Map(GroupCount(count), group => PairsFrom(group, problem, table, none)));
    }

    public static Tally Triples(SweepProblem problem, Action<double>? progress = null)
    {
        int count = problem.Basis.Count;
        using var memory = new AlignedMemory();
        var table = new GramTable(problem.Basis, problem.Data);
        double* diagonalOfM = table.DiagonalOfM(memory);
        GramRows[] rows = Workers.Map(GroupCount(count), group => table.RowsOfGroup(group, memory));

        int firstPoints = count - 2;
        var parts = new Tally[(firstPoints + PivotsPerPass - 1) / PivotsPerPass];
        Workers.For(
            parts.Length,
            () => new Sweeper(problem, diagonalOfM, memory),
            (pass, sweeper) =>
            {
                int first = pass * PivotsPerPass;
                progress?.Invoke(1 - Math.Pow(1 - ((double)first / count), 3));
                parts[pass] = sweeper.TriplesFrom(first, Math.Min(PivotsPerPass, firstPoints - first), rows);
            }
        );
        return Tally.Merge(count, parts);
    }

    private static int GroupCount(int points) => PointGroups.Padded(points) / PointGroups.Size;

    private static int EndOfTile(int k, int count) => Math.Min(count, ((k / SetRun.Tile) + 1) * SetRun.Tile);

    private static Tally PairsFrom(int group, SweepProblem problem, GramTable table, Pivot<T> none)
    {
        int count = problem.Basis.Count;
        using var memory = new AlignedMemory();
        GramRows rows = table.RowsOfGroup(group, memory);
        var scorer = new SetScorer<T>(problem, order: 2, memory);
        var tally = new Tally(count);
        for (int j = group * PointGroups.Size; j < (group + 1) * PointGroups.Size; j++)
        {
            for (int k = j + 1; k < count; k = EndOfTile(k, count))
            {
                scorer.Score(tally, rows.Row(j), none, new(j, k, EndOfTile(k, count)));
            }
        }

        return tally;
    }

    /// <summary>What one thread needs for triples.</summary>
    private sealed class Sweeper(SweepProblem problem, double* diagonalOfM, AlignedMemory memory)
    {
        private readonly int count = problem.Basis.Count;
        private readonly Pivot<T>[] pivots = new Pivot<T>[PivotsPerPass];
        private readonly SetScreen<T, TFloats> screen = new(problem, memory);

        public Tally TriplesFrom(int first, int pivotCount, GramRows[] rows)
        {
            for (int i = first; i < first + pivotCount; i++)
            {
                Pivot<T> pivot = pivots[i - first] ??= new(count, diagonalOfM, memory);
                pivot.Set(i, rows[i / PointGroups.Size].Row(i));
            }

            var tally = new Tally(count);
            int firstJ = PointGroups.Start(first);
            for (int k = firstJ; k < count; k = EndOfTile(k, count))
            {
                int endK = EndOfTile(k, count);
                for (int j = firstJ; j < endK; j += PointGroups.Size)
                {
                    var sets = new SetRun(j, Math.Max(j, k), endK);
                    screen.Sweep(tally, pivots.AsSpan(0, pivotCount), rows, sets);
                }
            }

            return tally;
        }
    }
}
