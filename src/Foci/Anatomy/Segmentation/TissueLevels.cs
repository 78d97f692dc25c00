namespace Foci.Anatomy.Segmentation;

/// <summary>The probabilities of grey and white matter; CSF has the rest.</summary>
internal readonly record struct TissueShares(double Grey, double White);

/// <summary>The mean brightness of the three tissues of a T1, and their common standard deviation.</summary>
internal sealed record TissueLevels(double Csf, double Grey, double White, double Spread)
{
    /// <summary>The widest that a tissue's brightness may spread, as a share of the contrast.</summary>
    public const double WidestSpread = 0.3;

    private const double LargestLogOdds = 40;

    /// <summary>How much brighter white matter is than grey.</summary>
    public double Contrast => White - Grey;

    public double CsfGreyBorder => (Csf + Grey) / 2;

    public double GreyWhiteBorder => (Grey + White) / 2;

    public TissueShares Classify(double value)
    {
        double csf = OddsAgainstGrey(Csf, value);
        double white = OddsAgainstGrey(White, value);
        double total = 1 + csf + white;
        return new(1 / total, white / total);
    }

    /// <summary>One step of expectation-maximization. The classes are equally likely, so that none can swallow another.</summary>
    public TissueLevels Refitted(IEnumerable<double> values)
    {
        double[] weights = new double[3];
        double[] sums = new double[3];
        double[] means = [Csf, Grey, White];
        double squares = 0;
        double tooBright = White + Contrast + Spread;
        foreach (double value in values.Where(value => value < tooBright))
        {
            (double grey, double white) = Classify(value);
            ReadOnlySpan<double> shares = [1 - grey - white, grey, white];
            for (int tissue = 0; tissue < 3; tissue++)
            {
                weights[tissue] += shares[tissue];
                sums[tissue] += shares[tissue] * value;
                double deviation = value - means[tissue];
                bool isCsf = tissue == 0;
                squares += isCsf ? 0 : shares[tissue] * deviation * deviation;
            }
        }

        double csf = sums[0] / weights[0];
        double middle = sums[1] / weights[1];
        double top = sums[2] / weights[2];
        double spread = Math.Sqrt(squares / (weights[1] + weights[2]));
        double widest = WidestSpread * (top - middle);
        return new(csf, middle, top, Math.Min(spread, widest));
    }

    // The ratio of two Gaussians of one width.
    private double OddsAgainstGrey(double level, double value)
    {
        double border = (Grey + level) / 2;
        double logOdds = (value - border) * (level - Grey) / (Spread * Spread);
        return Math.Exp(Math.Clamp(logOdds, -LargestLogOdds, LargestLogOdds));
    }
}
