using static System.FormattableString;

namespace Foci.Validation.Phillips;

/// <summary>A bound on the localization error, and the percentage of sources within it.</summary>
internal readonly record struct ErrorBound(int Millimeters, double Percent)
{
    private const double Held = 80;

    /// <summary>The paper's "maximum LE": the first of 4, 12, 20 mm and so on that holds 80% of the errors.</summary>
    public static ErrorBound? Holding(IReadOnlyCollection<double> errors)
    {
        if (errors.Count == 0)
        {
            return null;
        }

        int bound = Enumerable.Range(0, 100).Select(band => 4 + (8 * band)).First(mm => Share(errors, mm) >= Held);
        return new(bound, Share(errors, bound));
    }

    public static double Share(IReadOnlyCollection<double> errors, double millimeters) =>
        100.0 * errors.Count(error => error <= millimeters + 1e-6) / errors.Count;

    public override string ToString() => Invariant($"{Millimeters} mm ({Percent:F0}%)");
}

/// <summary>The rows of one solution in one case.</summary>
/// <param name="isQuick">A quick run has a coarser grid than the paper, whose figures depend on it.</param>
internal sealed class PhillipsRows(string subject, bool isQuick)
{
    /// <summary>Judged by the share within the paper's bound, since the bound itself moves in steps of 8 mm.</summary>
    public StudyRow Within(string which, ErrorBound published, IReadOnlyCollection<double> errors)
    {
        double share = ErrorBound.Share(errors, published.Millimeters);
        StudyRow row = Figures(
            $"{which}within {published.Millimeters} mm (%)",
            published.Percent,
            share,
            Tolerance.Successes,
            "F0"
        );
        return ErrorBound.Holding(errors) is { } bound
            ? row with
            {
                Ours = $"{row.Ours}; max LE {bound.Millimeters} mm",
            }
            : row;
    }

    public StudyRow Mean(
        string quantity,
        double published,
        IEnumerable<double> values,
        Tolerance tolerance,
        string format
    ) => Figures(quantity, published, values.DefaultIfEmpty(double.NaN).Average(), tolerance, format);

    public StudyRow Rmse(string which, double published, IEnumerable<Outcome> outcomes) =>
        Mean($"{which}mean RMSE", published, outcomes.Select(outcome => outcome.Rmse), Tolerance.Error, "F1");

    public StudyRow Figures(string quantity, double published, double ours, Tolerance tolerance, string format)
    {
        StudyRow row = Compare.Figures($"{subject}: {quantity}", published, ours, tolerance, format);
        return isQuick ? Compare.NotComparable(row.Quantity, row.Published, row.Ours, "a coarser grid") : row;
    }
}
