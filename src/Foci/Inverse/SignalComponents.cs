using Foci.Numerics;

namespace Foci.Inverse;

/// <summary>The spatial patterns of a window, strongest first: the rows of (UΣ)ᵀ in its singular value decomposition.</summary>
internal static class SignalComponents
{
    /// <summary>Up to <paramref name="count"/> rows. A least-squares fit to all of them equals the fit to the samples.</summary>
    public static Matrix Leading(Matrix data, int count)
    {
        RequireSignal(data);
        bool wide = data.Columns > data.Rows;
        var eigen = SymmetricEigen.Decompose(wide ? data.TimesTranspose(data) : data.TransposeTimes(data));
        count = Math.Min(count, eigen.Rank(1e-12));
        return wide
            ? Matrix.From(count, data.Rows, (component, row) =>
                eigen.Vectors[row, component] * Math.Sqrt(eigen.Values[component])
            )
            : (data * eigen.Vectors.ColumnRange(0, count)).Transposed();
    }

    /// <summary>An orthonormal basis of the signal subspace, as rows.</summary>
    public static Matrix Subspace(Matrix data, MethodOptions options)
    {
        // With half of sensor space or more in it, every point would correlate with the subspace.
        int most = Math.Max(1, (data.Rows - 3) / 2);
        if (options.SignalRank > Math.Min(most, data.Columns))
        {
            throw new InputException(
                $"--signal-rank is {options.SignalRank}, but {data.Rows} independent channels and {data.Columns} samples allow {Math.Min(most, data.Columns)}. Lower it, or widen --window."
            );
        }

        Matrix components = Leading(data, options.SignalRank ?? Math.Min(options.MaxSources, most));

        // Unit white noise has no singular value above √rows + √columns (Marchenko and Pastur).
        double floor = Math.Sqrt(data.Rows) + Math.Sqrt(data.Columns);
        int above = Enumerable
            .Range(0, components.Rows)
            .Count(row => components.RowRange(row, 1).SumOfSquares() > floor * floor);
        return RowSpace.Orthonormal(
            options.SignalRank is null ? components.RowRange(0, Math.Max(1, above)) : components
        );
    }

    public static void RequireSignal(Matrix data)
    {
        if (data.SumOfSquares() is not (> 0 and < double.PositiveInfinity))
        {
            throw new InputException(
                "The data in the window are all zero or not finite. Check --window and --baseline."
            );
        }
    }
}
