using Foci.Anatomy;
using Foci.Inverse;
using Foci.Inverse.Linear;
using Foci.Inverse.Sparse;
using Foci.Statistics;
using static Foci.Validation.Baillet2001.BailletStudy;
using static Foci.Validation.Baillet2001.SkullPhantom;

namespace Foci.Validation.Baillet2001;

/// <summary>Tables 4 to 8: one dipole at a time, by the methods that keep to the cortex.</summary>
internal static class CortexSections
{
    private const string Method =
        "One dipole at a time, at its peak, among 506 sources of fixed orientation. The paper gives no λ; ours is the default, for an SNR of 3. Published means are taken anew from the tables' rows.";

    private static readonly Table[] MinimumNormTables =
    [
        new("FEManiso", [0, 23.3, 23.8, 82.9, 9.4, 20.5], 18, 34.0, 88),
        new("Sphere", [0, 19.9, 10.1, 84.2, 13.2, 20.5], 20, 37.9, 87),
    ];

    private static readonly Table[] FocussTables =
    [
        new("FEManiso", [0, 9.8, 20.4, 87.4, 0, 0], 81, 14.9, 53),
        new("Sphere", [0, 9.8, 10.9, 46.8, 0, 0], 89, 8.9, 53),
    ];

    private static readonly Table[] StMapTables =
    [
        new("FEManiso", [0, 0, 0, 14.9, 0, 0], 100, 2.5, 17),
        new("FEManiso_TR", [0, 3.6, 0, 44.9, 0, 0], 98, 9.6, 35),
        new("FEMiso", [0, 3.6, 0, 53.1, 0, 0], 100, 9.5, 33),
        new("BEM", [0, 3.6, 0, 44.9, 0, 0], 97, 9.7, 36),
        new("Sphere", [0, 0, 0, 14.9, 0, 0], 100, 2.5, 17),
    ];

    public static StudySection[] Run(SkullPhantom phantom)
    {
        StudyRow WithDefaultWeights(Table table)
        {
            double[] errors = new Images(phantom, new Focuss(), table.Model).Errors;
            return new($"{table.Model}: error with Foci's default weights (mm)", "", Listed(errors, errors.Average()));
        }

        StudySection focuss = Section(phantom, "FOCUSS", new Focuss { Compound = true }, FocussTables);
        return
        [
            Section(
                phantom,
                "Minimum norm",
                new MinimumNorm(MinimumNormKind.Mne, new() { Depth = 0 }),
                MinimumNormTables
            ),
            focuss with
            {
                Rows = [.. focuss.Rows, .. FocussTables.Select(WithDefaultWeights)],
            },
            Section(phantom, "ST-MAP", new StMap(), StMapTables),
        ];
    }

    private static StudySection Section(SkullPhantom phantom, string name, IInverseMethod method, Table[] tables)
    {
        Images[] ours = [.. tables.Select(table => new Images(phantom, method, table.Model))];
        StudySeries[] series = [.. Series(tables[0], ours[0]), .. Series(tables[^1], ours[^1])];
        return new($"{name} on the cortex", Method, [.. tables.Zip(ours, Rows).SelectMany(rows => rows)])
        {
            Plots = [new($"{name}: error of the maximum", "Source", "Error (mm)", series)],
        };
    }

    private static StudyRow[] Rows(Table table, Images ours) =>
        [
            Means($"{table.Model}: error of the maximum (mm)", table.Errors, ours.Errors, Tolerance.MeanDistance),
            Compare.Figures(
                $"{table.Model}: error of the centre of gravity (mm)",
                table.Gravity,
                ours.Gravity,
                Tolerance.MeanDistance
            ),
            Compare.Figures(
                $"{table.Model}: energy in the maximum (%)",
                table.PeakEnergy,
                ours.PeakEnergy,
                Tolerance.Successes,
                "F0"
            ),
            Compare.Figures(
                $"{table.Model}: spurious energy (%)",
                table.Spurious,
                ours.Spurious,
                Tolerance.Losses,
                "F0"
            ),
        ];

    private static StudySeries[] Series(Table table, Images ours) =>
        [
            new(
                $"{table.Model}, published",
                [.. table.Errors.Select((error, dipole) => (dipole + 1.0, error))],
                Joined: false
            ),
            new(table.Model, [.. ours.Errors.Select((error, dipole) => (dipole + 1.0, error))]),
        ];

    /// <summary>The errors of S1 to S6 in mm, and the means of the other three scores.</summary>
    private sealed record Table(string Model, double[] Errors, double PeakEnergy, double Gravity, double Spurious);

    /// <summary>The same scores of ours.</summary>
    private sealed class Images
    {
        public Images(SkullPhantom phantom, IInverseMethod method, string model)
        {
            SourceSpace sources = phantom.Sources;
            Errors = new double[Dipoles];
            for (int dipole = 0; dipole < Dipoles; dipole++)
            {
                InverseProblem problem = phantom.Single(phantom.FieldOf(model), dipole).Slice(PeakSample, 1);
                IReadOnlyList<double> image = method.Solve(problem).Map!;
                Errors[dipole] = Scores.LocalizationError(sources, image, sources.Points[dipole]).Millimeters;
                Gravity += Scores.CenterOfGravityError(sources, image, sources.Points[dipole]).Millimeters / Dipoles;
                PeakEnergy += 100 * Scores.PeakEnergy(image) / Dipoles;
                Spurious += 100 * Scores.SpuriousEnergy(image, [dipole]) / Dipoles;
            }
        }

        public double[] Errors { get; }

        public double PeakEnergy { get; }

        public double Gravity { get; }

        public double Spurious { get; }
    }
}
