namespace Foci.Inverse.Calibration;

/// <summary>
/// The share of simulated noise that comes from the brain, and so looks like sources, by how well the noise is known.
/// The shares were chosen on the sample subject's and the CTF averages, and are not derived (docs/confidence.md).
/// </summary>
internal sealed record BrainShares
{
    public static BrainShares Default { get; } = new();

    /// <summary>From a second of background or more.</summary>
    public double IfEstimated { get; init; } = 0.3;

    public double IfFromBaseline { get; init; } = 0.5;

    public double IfAssumedWhite { get; init; } = 0.75;

    /// <summary>What a measured covariance leaves of the brain's noise does not grow with the sensors: it is worth this many dimensions.</summary>
    public double DimensionsIfGiven { get; init; } = 20;

    public double In(InverseProblem problem)
    {
        if (problem.Whitener.IsAssumedWhite)
        {
            return IfAssumedWhite;
        }

        if (NoiseDraws.IsEstimated(problem))
        {
            return NoiseDraws.RestsOnBaseline(problem) ? IfFromBaseline : IfEstimated;
        }

        double ifGiven = DimensionsIfGiven / (DimensionsIfGiven + problem.Data.Rows);
        return Math.Min(IfEstimated, ifGiven);
    }
}
