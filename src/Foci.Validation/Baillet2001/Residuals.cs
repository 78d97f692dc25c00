using Foci.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Foci.Validation.Baillet2001;

/// <summary>What dipoles at the true places leave of the phantom's data, in percent by eq. 1. It says how wrong the head models are.</summary>
/// <param name="PairInBestModel">Of S1 and S5 together.</param>
/// <param name="SinglesInSphere">The mean over the six dipoles, each with a free orientation.</param>
internal sealed record Residuals(double PairInBestModel, double PairInSphere, double SinglesInSphere)
{
    /// <summary>Figures 18 and 19, and table 2, whose expert knew the true places and kept near them.</summary>
    public static Residuals Published { get; } = new(20, 40, 31.5);

    public double Mean => (PairInBestModel + PairInSphere + SinglesInSphere) / 3;

    /// <summary>Of one field after least squares on these columns, all against the average of the electrodes.</summary>
    public static double Percent(Matrix field, Matrix columns)
    {
        static Vector<double> Referenced(double[] potentials) => CreateVector.Dense(potentials) - potentials.Average();

        Vector<double> data = Referenced(field.Column(0));
        var model = CreateMatrix.DenseOfColumnVectors(
            Enumerable.Range(0, columns.Columns).Select(column => Referenced(columns.Column(column)))
        );
        return 100 * (data - (model * model.QR().Solve(data))).L2Norm() / data.L2Norm();
    }
}
