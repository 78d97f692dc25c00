namespace Foci.Inverse.Linear;

/// <summary>How a linear method weighs its prior against the data.</summary>
public enum Regularization
{
    /// <summary>λ = 1 / SNR², with the prior scaled to the power of the noise.</summary>
    Snr,

    /// <summary>The corner of the L-curve (Hansen 1992).</summary>
    LCurve,

    /// <summary>Generalized cross-validation (Golub 1979).</summary>
    Gcv,

    /// <summary>Restricted maximum likelihood of the noise and source variances (Phillips 2005).</summary>
    Reml,

    /// <summary>As <see cref="Snr"/>, with the SNR that the whitened data show: their power above that of the noise.</summary>
    Measured,
}

/// <summary>Chooses λ in (GRGᵀ + λI)⁻¹.</summary>
/// <param name="values">The eigenvalues of GRGᵀ, with a mean of one.</param>
/// <param name="powers">The data's power along each eigenvector.</param>
/// <param name="samples">How many samples those powers are summed over.</param>
internal sealed class RegularizationSearch(double[] values, double[] powers, int samples)
{
    private const int StepsPerDecade = 40;
    private static readonly double[] Candidates =
    [
        .. Enumerable
            .Range(-7 * StepsPerDecade, (10 * StepsPerDecade) + 1)
            .Select(step => Math.Pow(10, step / (double)StepsPerDecade)),
    ];

    /// <summary>Noise that is assumed white takes its level from the data themselves, so they show no SNR.</summary>
    public static void RequireKnownNoise(InverseProblem problem, MethodOptions options)
    {
        if (options.Regularization == Regularization.Measured && problem.Whitener.IsAssumedWhite)
        {
            throw new InputException(
                "--regularization measured needs the level of the noise, which white noise does not give. Give --snr instead, or a covariance with --noise."
            );
        }
    }

    public double Choose(string method, MethodOptions options, RunLog? log)
    {
        double fromSnr = 1 / (options.Snr * options.Snr);
        if (options.Regularization == Regularization.Snr)
        {
            return fromSnr;
        }

        double best = options.Regularization switch
        {
            Regularization.Measured => NoiseOverSignal(),
            Regularization.LCurve => Corner(),
            Regularization.Gcv => Candidates.MinBy(CrossValidation),
            _ => Candidates.MinBy(Deviance),
        };
        if (best > Candidates[0] && best < Candidates[^1])
        {
            return best;
        }

        log?.Warn(
            FormattableString.Invariant(
                $"{method}: --regularization finds no optimum in these data, so --snr {options.Snr} is used instead."
            )
        );
        return fromSnr;
    }

    /// <summary>Whitened noise has unit power. Data that have no more give a value below zero, which is no candidate.</summary>
    private double NoiseOverSignal()
    {
        double meanPower = powers.Sum() / powers.Length / samples;
        return 1 / (meanPower - 1);
    }

    /// <summary>The sharpest bend inside the curve, or zero. Where the curve stops, for a small λ, it curls without a corner.</summary>
    private double Corner()
    {
        double[] bends = [.. Candidates.Select(Curvature)];
        return Enumerable
            .Range(1, bends.Length - 2)
            .Where(step => bends[step] > Math.Max(0, Math.Max(bends[step - 1], bends[step + 1])))
            .OrderByDescending(step => bends[step])
            .Select(step => Candidates[step])
            .FirstOrDefault();
    }

    private double Sum(Func<double, double, double> term) =>
        values.Zip(powers, (value, power) => term(Math.Max(value, 0), power)).Sum();

    private double Misfit(double lambda) => Sum((value, power) => power * Math.Pow(lambda / (value + lambda), 2));

    private double CrossValidation(double lambda) =>
        Misfit(lambda) / Math.Pow(Sum((value, _) => lambda / (value + lambda)), 2);

    /// <summary>−2 log likelihood of data with covariance σ²(GRGᵀ + λI), at the best σ².</summary>
    private double Deviance(double lambda) =>
        (values.Length * Math.Log(Sum((value, power) => power / (value + lambda))))
        + Sum((value, _) => Math.Log(value + lambda));

    /// <summary>Of log size against log misfit, from the derivative of the size alone, since misfit′ = −λ·size′.</summary>
    private double Curvature(double lambda)
    {
        double misfit = Misfit(lambda);
        double size = Sum((value, power) => power * value / Math.Pow(value + lambda, 2));
        double decay = 2 * lambda * Sum((value, power) => power * value / Math.Pow(value + lambda, 3)) / size;
        double slope = lambda * size / misfit;
        return slope * (1 - (decay * (1 + slope))) / (decay * Math.Pow(1 + (slope * slope), 1.5));
    }
}
