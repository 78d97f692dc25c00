using System.Numerics.Tensors;
using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Training;

/// <summary>The logistic regression behind <c>FieldWitnesses.Weights</c>, by Newton's method.</summary>
internal static class GeneralizedFit
{
    private const int Steps = 25;

    /// <summary>The real cases are few, and the ones that matter.</summary>
    private const double RealWeight = 2;

    /// <summary>The precision of the prior on each weight but the constant. Eight patients cannot support large ones.</summary>
    private static readonly double[] Ridge = [3, 0.4, 3, 1e-6];

    public static void Print(FieldCase[] cases)
    {
        double[] weights = Fit(cases);
        Console.WriteLine($"Weights: {string.Join(", ", weights.Select(weight => Invariant($"{weight:F2}")))}");

        // A real case is judged by weights that never saw its clip.
        double[] WeightsFor(FieldCase judged) =>
            judged.Clip is null ? weights : Fit([.. cases.Where(other => other.Clip != judged.Clip)]);

        foreach (var kind in cases.GroupBy(judged => (IsReal: judged.Clip is not null, judged.IsGeneralized)))
        {
            int called = kind.Count(judged => TensorPrimitives.Dot<double>(WeightsFor(judged), judged.Terms) > 0);
            string origin = kind.Key.IsReal ? "Real, each clip left out" : "Simulated";
            string truth = kind.Key.IsGeneralized ? "generalized" : "focal";
            Console.WriteLine(Invariant($"{origin}, {truth}: {called} of {kind.Count()} are called generalized"));
        }
    }

    private static double[] Fit(FieldCase[] cases)
    {
        var weights = new double[Ridge.Length];
        for (int step = 0; step < Steps; step++)
        {
            Matrix curvature = Matrix.From(Ridge.Length, Ridge.Length, (row, column) => row == column ? Ridge[row] : 0);
            Matrix slope = Matrix.From(Ridge.Length, 1, (row, _) => Ridge[row] * weights[row]);
            foreach (FieldCase known in cases)
            {
                var terms = new Matrix(Ridge.Length, 1, known.Terms);
                double weight = known.Clip is null ? 1 : RealWeight;
                double chance = 1 / (1 + Math.Exp(-TensorPrimitives.Dot<double>(weights, known.Terms)));
                slope.AddScaled(weight * (chance - (known.IsGeneralized ? 1 : 0)), terms);
                curvature.AddScaled(weight * chance * (1 - chance), terms.TimesTranspose(terms));
            }

            TensorPrimitives.Subtract<double>(weights, CholeskyFactor.Factor(curvature).Solve(slope).Data, weights);
        }

        return weights;
    }
}
