using System.Globalization;
using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace Foci.Validation;

/// <summary>The rows that set our figures beside a paper's. A row made without this class is our own finding, and is not counted.</summary>
internal static class Compare
{
    private const double Tail = 0.025;

    public static StudyRow Figures(
        string quantity,
        double published,
        double ours,
        Tolerance tolerance,
        string format = "0.#"
    )
    {
        var row = new StudyRow(quantity, Text(published, format), Text(ours, format));
        return Judged(row, tolerance.Judge(published, ours), tolerance.Text);
    }

    /// <summary>For what a paper says in words.</summary>
    /// <param name="criterion">What counts as bearing it out.</param>
    public static StudyRow Claim(string quantity, string published, string ours, string criterion, bool isMet) =>
        Judged(new(quantity, published, ours), isMet ? Verdict.Reproduced : Verdict.Worse, criterion);

    /// <summary>For a test that promises this rate of errors. It is reproduced if such a rate gives the count in 19 experiments of 20.</summary>
    public static StudyRow ErrorRate(string quantity, double promised, Rate errors)
    {
        var row = new StudyRow(
            quantity,
            Invariant($"{100 * promised:0.#}%"),
            Invariant($"{100 * errors.Share:0.#}% of {errors.Total}")
        );
        return Judged(row, JudgeRate(promised, errors), "binomial 95%");
    }

    public static StudyRow NotComparable(string quantity, string published, string ours, string reason) =>
        Judged(new(quantity, published, ours), Verdict.NotComparable, reason);

    public static string Text(double figure, string format) =>
        double.IsFinite(figure) ? figure.ToString(format, CultureInfo.InvariantCulture) : "none";

    private static Verdict JudgeRate(double promised, Rate errors)
    {
        double soFew = Binomial.CDF(promised, errors.Total, errors.Count);
        double soMany = 1 - soFew + Binomial.PMF(promised, errors.Total, errors.Count);
        if (soMany <= Tail)
        {
            return Verdict.Worse;
        }

        return soFew <= Tail ? Verdict.Better : Verdict.Reproduced;
    }

    private static StudyRow Judged(StudyRow row, Verdict verdict, string tolerance) =>
        row with
        {
            Verdict = verdict,
            Tolerance = tolerance,
            Holds = verdict == Verdict.NotComparable ? null : verdict != Verdict.Worse,
        };
}
