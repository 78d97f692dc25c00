using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Inverse.Sparse;

/// <summary>
/// Minimizes ½‖Y − GX‖² + Σⱼ αⱼ‖Xⱼ‖ on a growing set of points, until the duality gap certifies the optimum. Since
/// α‖X‖ is the least ½(‖X‖²/w + α²w) over w ≥ 0, X is a weighted minimum norm, and the cost is smooth and convex in the
/// variances w (Bach 2012). Newton's method on them is not slowed by neighbouring points whose fields are nearly alike.
/// </summary>
/// <param name="data">Y, with a column for each sample.</param>
internal sealed class GroupLasso(NormalizedGain normalized, Matrix data)
{
    private const double Gap = 1e-6;
    private const int MaxRounds = 60;
    private const int MaxSteps = 40;
    private const int NewPoints = 20;
    private readonly SourceGain gain = normalized.Gain;

    /// <summary>The points at which X is not zero.</summary>
    public int[] Active { get; private set; } = [];

    /// <summary>The rows of X for <see cref="Active"/>.</summary>
    public Matrix Amplitudes { get; private set; } = new(0, data.Columns);

    /// <summary>The least α at which X = 0 is optimal.</summary>
    public double SilencingPenalty => Math.Sqrt(gain.Powers(gain.Rows * data).Max());

    /// <summary>Continues from the present solution, and says whether it reached the optimum.</summary>
    public bool Solve(double[] penalties)
    {
        for (int round = 0; round < MaxRounds; round++)
        {
            Matrix residual =
                Active.Length == 0 ? data : data - (normalized.Pick(gain.Rows, Active).TransposeTimes(Amplitudes));
            double[] pulls =
            [
                .. gain.Powers(gain.Rows * residual).Zip(penalties, (power, penalty) => Math.Sqrt(power) / penalty),
            ];
            double cost =
                (residual.SumOfSquares() / 2)
                + gain.Powers(Amplitudes).Zip(Active, (power, point) => penalties[point] * Math.Sqrt(power)).Sum();
            double shrink = 1 / Math.Max(1, pulls.Max());
            double bound =
                (shrink * TensorPrimitives.Dot<double>(residual.Data, data.Data))
                - (shrink * shrink * residual.SumOfSquares() / 2);
            if (cost - bound <= Gap * cost)
            {
                return true;
            }

            int[] joining =
            [
                .. Enumerable
                    .Range(0, gain.Count)
                    .Where(point => pulls[point] > 1)
                    .Except(Active)
                    .OrderByDescending(point => pulls[point])
                    .Take(Math.Max(NewPoints, Active.Length / 2)),
            ];
            int[] working = [.. Active, .. joining];
            double[] variances =
            [
                .. gain.Powers(Amplitudes).Zip(Active, (power, point) => Math.Sqrt(power) / penalties[point]),
                .. new double[joining.Length],
            ];
            Matrix amplitudes = Descend(working, variances, penalties).Amplitudes;
            int[] kept =
            [
                .. gain.Powers(amplitudes).Index().Where(entry => entry.Item > 0).Select(entry => entry.Index),
            ];
            Active = [.. kept.Select(index => working[index])];
            Amplitudes = normalized.Pick(amplitudes, kept);
        }

        return false;
    }

    /// <summary>Proximal Newton steps on the variances of these points.</summary>
    private Trial Descend(int[] points, double[] start, double[] penalties)
    {
        Matrix rows = normalized.Pick(gain.Rows, points);
        Matrix gram = rows.TimesTranspose(rows);
        Matrix products = rows * data;
        double[] prices = [.. points.Select(point => penalties[point] * penalties[point] / 2)];
        Trial At(double[] variances)
        {
            double[] roots = [.. variances.Select(Math.Sqrt)];
            Matrix scaled = gain.ScaleEach(roots, gram);
            var factor = CholeskyFactor.Factor(gain.ScaleEach(roots, scaled.Transposed()) + Matrix.Identity(gram.Rows));
            Matrix amplitudes = gain.ScaleEach(roots, factor.Solve(gain.ScaleEach(roots, products)));
            return new(
                variances,
                amplitudes,
                TensorPrimitives.Dot<double>(prices, variances)
                    - (TensorPrimitives.Dot<double>(products.Data, amplitudes.Data) / 2),
                scaled,
                factor
            );
        }

        Trial current = At(start);
        for (int step = 0; step < MaxSteps; step++)
        {
            Matrix pull = products - (gram * current.Amplitudes);
            Matrix explained = current.Factor.Whiten(current.ScaledGram);
            double[] slopes = [.. prices.Zip(gain.Powers(pull), (price, power) => price - (power / 2))];
            if (
                Enumerable
                    .Range(0, points.Length)
                    .All(index =>
                        (current.Variances[index] > 0 ? Math.Abs(slopes[index]) : -slopes[index])
                        < Gap * prices[index] / 4
                    )
            )
            {
                break;
            }

            double[] target = NewtonTarget(
                Curvature(gram - explained.TransposeTimes(explained), pull.TimesTranspose(pull)),
                slopes,
                current.Variances
            );
            Trial from = current;
            if (
                Enumerable
                    .Range(0, 12)
                    .Select(halvings =>
                        At([
                            .. from.Variances.Zip(target, (now, next) =>
                                double.Lerp(now, next, Math.Pow(0.5, halvings))
                            ),
                        ])
                    )
                    .FirstOrDefault(trial => trial.Cost <= from.Cost + (1e-14 * Math.Abs(from.Cost)))
                is not { } better
            )
            {
                break;
            }

            current = better;
        }

        return current;
    }

    /// <summary>The Hessian: the sum over each pair of points of the two matrices' entrywise product.</summary>
    private Matrix Curvature(Matrix unexplained, Matrix pulls)
    {
        var curvature = new Matrix(pulls.Rows / gain.Width, pulls.Rows / gain.Width);
        for (int entry = 0; entry < pulls.Data.Length; entry++)
        {
            curvature[entry / pulls.Rows / gain.Width, entry % pulls.Rows / gain.Width] +=
                unexplained.Data[entry] * pulls.Data[entry];
        }

        return curvature;
    }

    /// <summary>The minimum of the quadratic model over variances that are not negative, by coordinate descent.</summary>
    private static double[] NewtonTarget(Matrix curvature, double[] slopes, double[] variances)
    {
        double[] target = [.. variances];
        double first = 0;
        double largest = double.PositiveInfinity;
        for (int sweep = 0; sweep < 2000 && largest > 1e-4 * first; sweep++)
        {
            largest = 0;
            for (int index = 0; index < target.Length; index++)
            {
                double change = Math.Max(-target[index], -slopes[index] / Math.Max(curvature[index, index], 1e-300));
                if (change != 0)
                {
                    target[index] += change;
                    TensorPrimitives.MultiplyAdd(curvature.Row(index), change, slopes, slopes);
                    largest = Math.Max(largest, Math.Abs(change) * curvature[index, index]);
                }
            }

            first = Math.Max(first, largest);
        }

        return target;
    }

    private sealed record Trial(
        double[] Variances,
        Matrix Amplitudes,
        double Cost,
        Matrix ScaledGram,
        CholeskyFactor Factor
    );
}
