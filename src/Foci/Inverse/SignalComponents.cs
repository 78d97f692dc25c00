using Foci.Numerics;

namespace Foci.Inverse;

/// <summary>The spatial patterns of a window, strongest first: the rows of (UΣ)ᵀ in its singular value decomposition.</summary>
internal static class SignalComponents
{
    /// <summary>Up to <paramref name="count"/> rows. A least-squares fit to all of them equals the fit to the samples.</summary>
    public static Matrix Leading(Matrix data, int count)
    {
        RequireSignal(data);
        bool isWide = data.Columns > data.Rows;
        Matrix smallerGram = isWide ? data.TimesTranspose(data) : data.TransposeTimes(data);
        var eigen = SymmetricEigen.Decompose(smallerGram);
        count = Math.Min(count, eigen.Rank(1e-12));
        if (!isWide)
        {
            Matrix timeCourses = eigen.Vectors.ColumnRange(0, count);
            return (data * timeCourses).Transposed();
        }

        double Pattern(int component, int row) => eigen.Vectors[row, component] * Math.Sqrt(eigen.Values[component]);
        return Matrix.From(count, data.Rows, Pattern);
    }

    /// <summary>An orthonormal basis of the signal subspace, as rows.</summary>
    public static Matrix Subspace(Matrix data, MethodOptions options)
    {
        // With half of sensor space or more in it, every point would correlate with the subspace.
        int most = Math.Max(1, (data.Rows - 3) / 2);
        int allowed = Math.Min(most, data.Columns);
        if (options.SignalRank > allowed)
        {
            throw new InputException(
                $"--signal-rank is {options.SignalRank}, but {data.Rows} independent channels and {data.Columns} samples allow {allowed}. Lower it, or widen --window."
            );
        }

        if (options.SignalRank is { } given)
        {
            return RowSpace.Orthonormal(Leading(data, given));
        }

        // Unit white noise has no singular value above √rows + √columns (Marchenko and Pastur).
        double floor = Math.Sqrt(data.Rows) + Math.Sqrt(data.Columns);
        Matrix components = Leading(data, Math.Min(options.MaxSources, most));
        bool IsAboveNoise(int row) => components.RowRange(row, 1).SumOfSquares() > floor * floor;
        int above = Enumerable.Range(0, components.Rows).Count(IsAboveNoise);
        return RowSpace.Orthonormal(components.RowRange(0, Math.Max(1, above)));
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
