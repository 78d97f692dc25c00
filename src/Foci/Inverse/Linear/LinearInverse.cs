using Foci.Numerics;

namespace Foci.Inverse.Linear;

/// <summary>The Tikhonov estimate RGᵀ(GRGᵀ + λI)⁻¹y (Baillet 2001, eq. 9) for a source covariance R = WᵀW.</summary>
internal sealed class LinearInverse
{
    /// <summary>An eigenvalue of GRGᵀ below this share of the largest is rounding error.</summary>
    private const double RankTolerance = 1e-14;

    private readonly Func<Matrix, Matrix> toSources;
    private readonly SymmetricEigen eigen;
    private KnownInverse? lastInverse;

    /// <param name="weighted">WGᵀ, a row an unknown.</param>
    /// <param name="unweight">Multiplies by Wᵀ.</param>
    public LinearInverse(Matrix weighted, Func<Matrix, Matrix> unweight)
        : this(toSources: columns => unweight(weighted * columns), Gram.OfColumns(weighted.View)) { }

    /// <param name="toSources">Multiplies by RGᵀ.</param>
    private LinearInverse(Func<Matrix, Matrix> toSources, Matrix sensorCovariance)
    {
        this.toSources = toSources;
        SensorCovariance = sensorCovariance;
        Scale = sensorCovariance.Rows / sensorCovariance.Trace();
        eigen = SymmetricEigen.Decompose(Scale * sensorCovariance);
    }

    /// <summary>GRGᵀ, without the <see cref="Scale"/>.</summary>
    public Matrix SensorCovariance { get; }

    /// <summary>The factor on R that gives GRGᵀ the trace of the whitened noise, so that λ = 1 / SNR².</summary>
    public double Scale { get; }

    /// <param name="roots">The symmetric square root of each point's block of R, which has no others.</param>
    public static LinearInverse ForIndependentPoints(SourceGain gain, IReadOnlyList<Matrix> roots)
    {
        Matrix[] blocks = [.. roots.Select(root => root.Mix(root))];
        return new(columns => gain.MixEach(blocks, gain.Rows * columns), gain.SensorCovariance(roots));
    }

    public double ChooseLambda(string method, InverseProblem problem, MethodOptions options, RunLog? log)
    {
        RegularizationSearch.RequireKnownNoise(problem, options);
        Matrix along = eigen.Vectors.TransposeTimes(problem.Data);
        double[] powers = [.. Enumerable.Range(0, along.Rows).Select(row => along.RowRange(row, 1).SumOfSquares())];
        return new RegularizationSearch(eigen.Values, powers, along.Columns).Choose(method, options, log);
    }

    /// <summary>In A·m, unknowns × samples.</summary>
    public Matrix Moments(Matrix data, double lambda) =>
        data.Columns > data.Rows ? Kernel(lambda) * data : toSources(Inverse(lambda) * data);

    /// <summary>G times the <see cref="Moments"/>, without a pass over G.</summary>
    public Matrix Modelled(Matrix data, double lambda) => SensorCovariance * (Inverse(lambda) * data);

    /// <summary>The matrix that takes whitened data to moments.</summary>
    public Matrix Kernel(double lambda) => toSources(Inverse(lambda));

    /// <summary>(GRGᵀ + λI)⁻¹, times the <see cref="Scale"/> that R then need not carry.</summary>
    public Matrix Inverse(double lambda)
    {
        // Resampling applies one operator thousands of times, from any thread.
        KnownInverse? known = lastInverse;
        if (known?.Lambda != lambda)
        {
            known = new(lambda, eigen.Apply(value => Reciprocal(value, lambda)));
            lastInverse = known;
        }

        return known.Value;
    }

    /// <summary>The square root of <see cref="Inverse"/>.</summary>
    public Matrix InverseRoot(double lambda) => eigen.Apply(value => Math.Sqrt(Reciprocal(value, lambda)));

    public static Dictionary<string, double> Describe(double lambda, double? depth)
    {
        var details = new Dictionary<string, double> { ["lambda"] = lambda, ["snr"] = 1 / Math.Sqrt(lambda) };
        if (depth is { } exponent)
        {
            details["depth"] = exponent;
        }

        return details;
    }

    private double Reciprocal(double value, double lambda) =>
        value > RankTolerance * eigen.Values[0] ? Scale / (value + lambda) : 0;

    private sealed record KnownInverse(double Lambda, Matrix Value);
}
