namespace Foci.Inverse.Scan;

/// <summary>Bénar 2005, eq. 6, against the best smaller set: a combination scores only if every member earns its place.</summary>
/// <param name="Total">The whitened data's sum of squares.</param>
/// <param name="Dimensions">The whitener's rank, where the paper has n − 1.</param>
/// <param name="Threshold">The F below which a set scores nothing (eq. 12).</param>
internal readonly record struct OrderTest(
    double Total,
    int Dimensions,
    SetFit Smaller,
    double Threshold = double.PositiveInfinity
)
{
    /// <summary>A residual below this share of the data is rounding error.</summary>
    internal const double ResidualFloor = 1e-9;

    /// <summary>Eq. 6. The number of samples p is a factor of both degrees of freedom, and cancels.</summary>
    public double F(SetFit fit)
    {
        if (fit.Rank <= Smaller.Rank || !(Total > 0))
        {
            return 0;
        }

        int freedomLeft = Dimensions - fit.Rank; // df(s)
        int freedomSpent = fit.Rank - Smaller.Rank; // df(s − 1) − df(s)
        double errorRemoved = fit.Explained - Smaller.Explained; // SSE(s − 1) − SSE(s)
        double errorLeft = Math.Max(Total - fit.Explained, ResidualFloor * Total); // SSE(s)
        return freedomLeft * errorRemoved / (freedomSpent * errorLeft);
    }

    /// <summary>Eq. 12.</summary>
    public double Score(SetFit fit)
    {
        double f = F(fit);
        return f >= Threshold ? f : 0;
    }

    /// <summary>What a set of this rank or more must explain to score: eq. 6 solved for SSE(s) at the threshold.</summary>
    public double Needed(int rank)
    {
        rank = Math.Max(rank, Smaller.Rank + 1);
        if (double.IsPositiveInfinity(Threshold) || rank >= Dimensions)
        {
            return double.PositiveInfinity;
        }

        double errorRatio = 1 + (Threshold * (rank - Smaller.Rank) / (Dimensions - rank));
        return Total - ((Total - Smaller.Explained) / errorRatio);
    }

    /// <summary>The same test of data with this many times the power.</summary>
    public OrderTest Scaled(double power) => this with { Total = power * Total, Smaller = Smaller.Scaled(power) };
}
