using static System.FormattableString;

namespace Foci.Validation.Phillips;

/// <summary>A bound on the localization error, and the percentage of sources within it.</summary>
internal readonly record struct ErrorBound(int Millimeters, double Percent)
{
    /// <summary>The paper's "maximum LE": the first of 4, 12, 20 mm and so on that holds 80% of the errors.</summary>
    public static ErrorBound? Holding(IReadOnlyCollection<double> errors) =>
        errors.Count == 0
            ? null
            : Enumerable
                .Range(0, 100)
                .Select(band => new ErrorBound(4 + (8 * band), Share(errors, 4 + (8 * band))))
                .First(bound => bound.Percent >= 80);

    public static double Share(IReadOnlyCollection<double> errors, double millimeters) =>
        100.0 * errors.Count(error => error <= millimeters + 1e-6) / errors.Count;

    public override string ToString() => Invariant($"{Millimeters} ({Percent:F0}%)");
}

/// <summary>Rows with the figures of several solutions side by side. Those of a quick run, on a coarser grid, get no verdict.</summary>
internal sealed class PhillipsRows(bool judged)
{
    public StudyRow Bounds(string quantity, ErrorBound[] published, IEnumerable<IEnumerable<double>> errors)
    {
        ErrorBound?[] ours = [.. errors.Select(own => ErrorBound.Holding([.. own]))];
        return new(
            $"{quantity}: max LE, mm",
            string.Join(" / ", published),
            string.Join(" / ", ours.Select(bound => bound?.ToString() ?? "none")),
            judged ? ours.Zip(published).All(pair => pair.First?.Millimeters <= pair.Second.Millimeters) : null
        );
    }

    /// <param name="holds">Given ours and the paper's; null for no verdict.</param>
    public StudyRow Means(
        string quantity,
        double[] published,
        IEnumerable<IEnumerable<double>> values,
        string format,
        Func<double, double, bool>? holds
    )
    {
        double[] ours = [.. values.Select(own => own.DefaultIfEmpty(double.NaN).Average())];
        string Listed(double[] figures) =>
            string.Join(
                " / ",
                figures.Select(figure =>
                    double.IsNaN(figure)
                        ? "none"
                        : figure.ToString(format, System.Globalization.CultureInfo.InvariantCulture)
                )
            );
        return new(
            quantity,
            Listed(published),
            Listed(ours),
            judged && holds is not null ? ours.Zip(published, holds).All(held => held) : null
        );
    }

    public StudyRow Rmse(string quantity, double[] published, IEnumerable<IEnumerable<Outcome>> outcomes) =>
        Means(
            $"{quantity}: mean RMSE",
            published,
            outcomes.Select(own => own.Select(outcome => outcome.Rmse)),
            "F1",
            (ours, theirs) => ours <= 1.25 * theirs
        );
}
