namespace Foci.Anatomy.Segmentation;

/// <summary>The mean brightness of the three tissues of a T1, and their common standard deviation.</summary>
internal sealed record TissueLevels(double Csf, double Grey, double White, double Spread)
{
    /// <summary>The probabilities of grey and white matter at a brightness; CSF has the rest.</summary>
    public (double Grey, double White) Classify(double value)
    {
        double Odds(double from, double to) =>
            Math.Exp(Math.Clamp((value - ((from + to) / 2)) * (to - from) / (Spread * Spread), -40, 40));
        double csf = Odds(Grey, Csf);
        double white = Odds(Grey, White);
        return (1 / (1 + csf + white), white / (1 + csf + white));
    }

    /// <summary>One step of expectation-maximization. The classes are equally likely, so that none can swallow another.</summary>
    public TissueLevels Refitted(IEnumerable<double> values)
    {
        double[] weights = new double[3];
        double[] sums = new double[3];
        double[] means = [Csf, Grey, White];
        double squares = 0;
        foreach (double value in values.Where(value => value < White + (White - Grey) + Spread))
        {
            (double grey, double white) = Classify(value);
            ReadOnlySpan<double> shares = [1 - grey - white, grey, white];
            for (int tissue = 0; tissue < 3; tissue++)
            {
                weights[tissue] += shares[tissue];
                sums[tissue] += shares[tissue] * value;
                squares += tissue == 0 ? 0 : shares[tissue] * (value - means[tissue]) * (value - means[tissue]);
            }
        }

        double csf = sums[0] / weights[0];
        double middle = sums[1] / weights[1];
        double top = sums[2] / weights[2];
        return new(csf, middle, top, Math.Min(Math.Sqrt(squares / (weights[1] + weights[2])), 0.3 * (top - middle)));
    }
}
