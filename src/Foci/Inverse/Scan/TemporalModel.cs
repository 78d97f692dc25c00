using Foci.Numerics;

namespace Foci.Inverse.Scan;

/// <summary>
/// The matrix W_T of Bénar 2005, section II-B, which multiplies a window from the right. With a basis Φ it also projects
/// on the whitened functions, so that least squares on the result is generalized least squares for Y = X C Φᵀ + E.
/// </summary>
internal sealed class TemporalModel
{
    /// <summary>A filter leaves the noise next to nothing outside its band. Whitening those directions would raise only rounding error.</summary>
    private const double WeakestNoise = 1e-3;

    private const double RankTolerance = 1e-6;

    /// <summary>Samples × functions; null for no basis.</summary>
    private readonly Matrix? basis;

    private TemporalModel(Matrix whitening, Matrix? basis)
    {
        this.basis = basis;
        Transform = basis is null ? whitening : whitening * Orthonormal(whitening.TransposeTimes(basis));
    }

    /// <summary>Samples × the directions that are kept.</summary>
    public Matrix Transform { get; }

    /// <param name="noise">Null where the problem has no background.</param>
    public static TemporalModel Estimate(int samples, TemporalOptions options, WindowNoise? noise)
    {
        if (options.BasisSize > samples)
        {
            throw new InputException(
                $"--temporal-basis is {options.BasisSize}, and the window has {samples} samples. Give no more than that, or a longer --window."
            );
        }

        Matrix? basis = options.BasisSize is { } size ? Cosines(samples, size) : null;
        if (!options.Whiten)
        {
            return new(Matrix.Identity(samples), basis);
        }

        return noise is not null
            ? new(InverseRoot(noise.CovarianceInTime()), basis)
            : throw new InputException(
                "--temporal-whitening needs background that is longer than the window. Give a continuous recording without --noise, or leave the option out."
            );
    }

    /// <summary>The part of the data that the basis holds, in the window's own samples. Time courses are fitted to it.</summary>
    public Matrix WithinBasis(Matrix data)
    {
        if (basis is null)
        {
            return data;
        }

        Matrix toCoefficients = ThinSvd.Decompose(basis.TransposeTimes(Transform)).PseudoInverse(RankTolerance);
        return (data * Transform * toCoefficients).TimesTranspose(basis);
    }

    private static Matrix Cosines(int samples, int count) =>
        Matrix.From(samples, count, (sample, function) => double.CosPi(function * (sample + 0.5) / samples));

    private static Matrix Orthonormal(Matrix columns)
    {
        var svd = ThinSvd.Decompose(columns);
        return svd.U.ColumnRange(0, svd.Rank(RankTolerance));
    }

    private static Matrix InverseRoot(Matrix covariance)
    {
        var eigen = SymmetricEigen.Decompose(covariance);
        return Matrix.From(covariance.Rows, eigen.Rank(WeakestNoise), (sample, direction) =>
            eigen.Vectors[sample, direction] / Math.Sqrt(eigen.Values[direction])
        );
    }
}
