using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Inverse.Sparse;

/// <summary>
/// The mixed-norm estimate: L2 over time and orientation, and L1 or Lp over the points, so that few are active and each
/// has a smooth course (Ou 2009; Gramfort 2012). For p below one, L1 is solved again with new weights (Strohmeier 2016).
/// </summary>
public sealed class MixedNorm(MethodOptions? options = null) : IInverseMethod
{
    private const int Components = 48;
    private const int MaxReweightings = 40;
    private readonly MethodOptions options = options ?? new();

    public SourceEstimate Solve(InverseProblem problem, RunLog? log = null)
    {
        var normalized = new NormalizedGain(problem, options);
        SourceGain gain = normalized.Gain;

        // The cost does not change when time is rotated, so the problem is solved for the data's components.
        Matrix components = SignalComponents.Leading(problem.Data, Components);
        var lasso = new GroupLasso(normalized, components.Transposed());
        double[] penalties = new double[gain.Count];
        Array.Fill(penalties, options.Sparsity * lasso.SilencingPenalty);
        if (!(lasso.Solve(penalties) && (options.Norm == 1 || Reweight(lasso, gain, penalties))))
        {
            log?.Warn("l1: the estimate has not converged. Try a higher --sparsity or a coarser --grid.");
        }

        Matrix courses = components * problem.Data;
        for (int row = 0; row < courses.Rows; row++)
        {
            TensorPrimitives.Divide(
                courses.Row(row),
                TensorPrimitives.SumOfSquares<double>(components.Row(row)),
                courses.Row(row)
            );
        }

        // The penalty shrinks every amplitude. One factor for all of them restores the size of the field.
        Matrix amplitudes = lasso.Amplitudes * courses;
        Matrix field = normalized.Pick(gain.Rows, lasso.Active).TransposeTimes(amplitudes);
        double restore = TensorPrimitives.Dot<double>(field.Data, problem.Data.Data) / field.SumOfSquares();
        return normalized
            .Image(problem, lasso.Active, restore * amplitudes)
            .ToEstimate(
                "l1",
                options.MaxSources,
                new Dictionary<string, double>
                {
                    ["depth"] = normalized.Depth,
                    ["active_points"] = lasso.Active.Length,
                    ["rescaled_by"] = restore,
                }
            );
    }

    /// <summary>Majorizes ‖X‖ᵖ by its tangent. The strongest point keeps its penalty, and a silent one stays silent.</summary>
    private bool Reweight(GroupLasso lasso, SourceGain gain, double[] penalties)
    {
        double penalty = penalties[0];
        for (int round = 0; round < MaxReweightings; round++)
        {
            double[] powers = gain.Powers(lasso.Amplitudes);
            Matrix before = lasso.Amplitudes;
            Array.Fill(penalties, double.PositiveInfinity);
            foreach ((int point, double power) in lasso.Active.Zip(powers))
            {
                penalties[point] = penalty * Math.Pow(power / powers.Max(), (options.Norm - 1) / 2);
            }

            if (!lasso.Solve(penalties))
            {
                return false;
            }

            if (
                before.Rows == lasso.Amplitudes.Rows
                && (before - lasso.Amplitudes).SumOfSquares() <= 1e-6 * before.SumOfSquares()
            )
            {
                return true;
            }
        }

        return false;
    }
}
