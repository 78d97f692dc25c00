using Foci.Inverse.Scan.Sweep;
using Foci.Numerics;

namespace Foci.Inverse.Scan;

/// <summary>Tests every combination of one to four points (Bénar 2005, section III-B).</summary>
internal static class ExhaustiveScan
{
    public const int HighestOrder = 4;

    public static double Combinations(int points, int order)
    {
        double count = 1;
        for (int taken = 0; taken < order; taken++)
        {
            count = count * (points - taken) / (taken + 1);
        }

        return Math.Round(count);
    }

    public static Tally Run(ScanBasis basis, Matrix data, int order, OrderTest test, Action<double>? progress = null) =>
        Lanes.Use512
            ? Run<Lanes512, Singles512>(basis, data, order, test, progress)
            : Run<LanesNative, SinglesNative>(basis, data, order, test, progress);

    public static Tally Run<T, TFloats>(
        ScanBasis basis,
        Matrix data,
        int order,
        OrderTest test,
        Action<double>? progress = null
    )
        where T : unmanaged, ILanes<T>
        where TFloats : unmanaged, ILanes<TFloats, float>
    {
        // Floats have a narrow range, so the data are brought near one. A power of two changes no digit.
        double size = double.IsNormal(test.Total) ? Math.ScaleB(1, Math.ILogB(test.Total) / 2) : 1;
        var problem = new SweepProblem(basis, 1 / size * data, test.Scaled(1 / (size * size)));
        Tally tally = order switch
        {
            1 => ScanPoints(basis, problem.Data, problem.Test),
            2 => SetSweep<T, TFloats>.Pairs(problem),
            3 => SetSweep<T, TFloats>.Triples(problem, progress),
            _ => Quadruples(problem, rest => SetSweep<T, TFloats>.Triples(rest), progress),
        };
        tally.Scale(size * size);
        return tally;
    }

    /// <summary>Data with the same YYᵀ, which is all that a fit depends on, and no more columns than rows.</summary>
    public static Matrix Compact(Matrix data)
    {
        if (data.Columns <= data.Rows)
        {
            return data;
        }

        var eigen = SymmetricEigen.Decompose(data.TimesTranspose(data));
        return Matrix.From(data.Rows, data.Rows, (row, column) =>
            eigen.Vectors[row, column] * Math.Sqrt(Math.Max(eigen.Values[column], 0))
        );
    }

    private static Tally ScanPoints(ScanBasis basis, Matrix data, OrderTest test)
    {
        var tally = new Tally(basis.Count);
        Matrix projected = basis.Rows * data;
        for (int point = 0; point < basis.Count; point++)
        {
            var fit = new SetFit(projected.RowRange(3 * point, 3).SumOfSquares(), basis.Ranks[point]);
            tally.Sums[point] = test.Score(fit);
            tally.Offer(fit, [point]);
        }

        return tally;
    }

    /// <summary>Each point in turn is held, and projected out of the later ones, whose triples are then swept.</summary>
    private static Tally Quadruples(
        SweepProblem problem,
        Func<SweepProblem, Tally> sweepTriples,
        Action<double>? progress
    )
    {
        ScanBasis basis = problem.Basis;
        Tally From(int first)
        {
            progress?.Invoke(1 - Math.Pow(1 - ((double)first / basis.Count), 4));
            SetFit held = basis.Fit([first], problem.Data);
            Tally later = sweepTriples(new(basis.After(first), problem.Data, problem.Test, held));

            // Each set's score went to its three later points, and is the first point's too.
            Tally tally = new(basis.Count);
            later.Sums.CopyTo(tally.Sums, first + 1);
            tally.Sums[first] = later.Sums.Sum() / 3;
            tally.Offer(later.Best, [first, .. later.BestSet.Select(point => first + 1 + point)]);
            return tally;
        }

        return Tally.Merge(basis.Count, Workers.Map(basis.Count - 3, From));
    }
}
