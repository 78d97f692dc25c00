namespace Foci.Validation;

/// <summary>
/// How far a figure may lie from a paper's, on either side, and still reproduce it. The papers' heads and recordings are
/// not public, so each tolerance follows from how finely its paper measures, and is the same for every figure of its kind.
/// </summary>
/// <param name="Absolute">In the figure's unit.</param>
/// <param name="Relative">A share of the published figure. The wider of the two applies.</param>
internal sealed record Tolerance(string Text, Preferred Preferred, double Absolute = 0, double Relative = 0)
{
    private const double Rounding = 1e-9;

    /// <summary>For the place of one peak, which Bénar 2005 reads off slices 10 mm apart.</summary>
    public static Tolerance PeakDistance { get; } = new("±10 mm", Preferred.Lower, Absolute: 10);

    /// <summary>For a mean of a few errors on a grid: half a step, or a quarter.</summary>
    public static Tolerance MeanDistance { get; } = new("±5 mm or 25%", Preferred.Lower, Absolute: 5, Relative: 0.25);

    /// <summary>For a percentage of successes: two standard errors of the hundred runs that the papers make.</summary>
    public static Tolerance Successes { get; } = new("±10 points", Preferred.Higher, Absolute: 10);

    /// <summary>For a percentage that is better when low.</summary>
    public static Tolerance Losses { get; } = Successes with { Preferred = Preferred.Lower };

    /// <summary>For an error without a unit.</summary>
    public static Tolerance Error { get; } = new("±25%", Preferred.Lower, Relative: 0.25);

    /// <summary>For a size or a ratio that is only to be the same.</summary>
    public static Tolerance Size { get; } = Error with { Preferred = Preferred.Neither };

    /// <summary>For a mean count of false findings, which varies more than an error does.</summary>
    public static Tolerance FalseCount { get; } = new("±0.25 or 50%", Preferred.Lower, Absolute: 0.25, Relative: 0.5);

    /// <summary>For a sensitivity that the paper gives as "over 98%".</summary>
    public static Tolerance Sensitivity { get; } = new("±2 points", Preferred.Higher, Absolute: 2);

    /// <summary>A figure that could not be measured, given as NaN, is worse.</summary>
    public Verdict Judge(double published, double ours)
    {
        double allowed = Math.Max(Absolute, Relative * Math.Abs(published));
        if (Math.Abs(ours - published) <= allowed + Rounding)
        {
            return Verdict.Reproduced;
        }

        bool isBetter = Preferred switch
        {
            Preferred.Lower => ours < published,
            Preferred.Higher => ours > published,
            _ => false,
        };
        return isBetter ? Verdict.Better : Verdict.Worse;
    }
}
