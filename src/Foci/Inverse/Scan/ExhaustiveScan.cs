using Foci.Numerics;

namespace Foci.Inverse.Scan;

/// <summary>Tests every combination of one to four points (Bénar 2005, section III-B).</summary>
internal static class ExhaustiveScan
{
    public const int HighestOrder = 4;

    public static double Combinations(int points, int order) =>
        Math.Round(Enumerable.Range(0, order).Aggregate(1.0, (count, taken) => count * (points - taken) / (taken + 1)));

    public static Tally Run(ScanBasis basis, Matrix data, int order, OrderTest test, Action<double>? progress = null) =>
        Lanes.Use512
            ? Run<Lanes512>(basis, data, order, test, progress)
            : Run<LanesNative>(basis, data, order, test, progress);

    public static Tally Run<T>(ScanBasis basis, Matrix data, int order, OrderTest test, Action<double>? progress = null)
        where T : unmanaged, ILanes<T> =>
        order switch
        {
            1 => Singles(basis, data, test),
            2 => new TripleSweep<T>(basis, data, test).Pairs(),
            3 => new TripleSweep<T>(basis, data, test).Triples(progress),
            _ => Tally.Merge(basis.Count, Workers.Map(basis.Count - 3, first =>
                {
                    progress?.Invoke(1 - Math.Pow(1 - ((double)first / basis.Count), 4));
                    return QuadruplesFrom<T>(first, basis, data, test);
                })),
        };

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

    private static Tally Singles(ScanBasis basis, Matrix data, OrderTest test)
    {
        var tally = new Tally(basis.Count);
        Matrix projected = basis.Rows * data;
        for (int point = 0; point < basis.Count; point++)
        {
            var fit = new SetFit(
                projected.Block(3 * point, 0, 3, projected.Columns).SumOfSquares(),
                basis.Ranks[point]
            );
            tally.Sums[point] = test.Score(fit);
            tally.Offer(fit, [point]);
        }

        return tally;
    }

    private static Tally QuadruplesFrom<T>(int first, ScanBasis basis, Matrix data, OrderTest test)
        where T : unmanaged, ILanes<T>
    {
        Tally later = new TripleSweep<T>(basis.After(first), data, test, basis.Fit([first], data)).Triples();
        Tally tally = new(basis.Count);
        later.Sums.CopyTo(tally.Sums, first + 1);
        tally.Sums[first] = later.Sums.Sum() / 3;
        tally.Offer(later.Best, [first, .. later.BestSet.Select(point => first + 1 + point)]);
        return tally;
    }
}
