using Foci.Numerics;

namespace Foci.Inverse.Linear;

/// <summary>The Tikhonov estimate RGᵀ(GRGᵀ + λI)⁻¹y (Baillet 2001, eq. 9) for a source covariance R = WᵀW.</summary>
internal sealed class LinearInverse
{
    private readonly Matrix weighted;
    private readonly Func<Matrix, Matrix> unweight;
    private readonly SymmetricEigen eigen;

    /// <param name="weighted">WGᵀ, a row an unknown.</param>
    /// <param name="unweight">Multiplies by Wᵀ.</param>
    public LinearInverse(Matrix weighted, Func<Matrix, Matrix> unweight)
    {
        this.weighted = weighted;
        this.unweight = unweight;
        Matrix gram = weighted.TransposeTimes(weighted);
        Scale = gram.Rows / gram.Trace();
        eigen = SymmetricEigen.Decompose(Scale * gram);
    }

    /// <summary>The factor on R that gives GRGᵀ the trace of the whitened noise, so that λ = 1 / SNR².</summary>
    public double Scale { get; }

    public double ChooseLambda(string method, InverseProblem problem, MethodOptions options, RunLog? log)
    {
        RegularizationSearch.RequireKnownNoise(problem, options);
        Matrix along = eigen.Vectors.TransposeTimes(problem.Data);
        double[] powers = [.. Enumerable.Range(0, along.Rows).Select(row => along.RowRange(row, 1).SumOfSquares())];
        return new RegularizationSearch(eigen.Values, powers, along.Columns).Choose(method, options, log);
    }

    /// <summary>In A·m, unknowns × samples.</summary>
    public Matrix Moments(Matrix data, double lambda) =>
        data.Columns > data.Rows ? Kernel(lambda) * data : unweight(weighted * (Inverse(lambda) * data));

    /// <summary>The matrix that takes whitened data to moments.</summary>
    public Matrix Kernel(double lambda) => unweight(weighted * Inverse(lambda));

    public static Dictionary<string, double> Describe(double lambda, double? depth)
    {
        var details = new Dictionary<string, double> { ["lambda"] = lambda, ["snr"] = 1 / Math.Sqrt(lambda) };
        if (depth is { } exponent)
        {
            details["depth"] = exponent;
        }

        return details;
    }

    private Matrix Inverse(double lambda) =>
        eigen.Apply(value => value > 1e-14 * eigen.Values[0] ? Scale / (value + lambda) : 0);
}
