using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Signals;

/// <summary>Infomax ICA (Bell 1995), solved by Picard: L-BFGS on the relative gradient with an approximate Hessian (Ablin 2018).</summary>
/// <param name="Unmixing">Components × rows of the data.</param>
/// <param name="Mixing">Rows of the data × components.</param>
internal sealed record Infomax(Matrix Unmixing, Matrix Mixing)
{
    private const int Memory = 7;
    private const int MaxIterations = 150;
    private const int MaxHalvings = 8;

    /// <summary>The least eigenvalue that the approximate Hessian is allowed.</summary>
    private const double LeastCurvature = 0.01;

    /// <summary>Finds as many components as the data's true rank, or that many of the largest principal components hold.</summary>
    /// <param name="data">Rows × samples, with zero mean and comparable units.</param>
    public static Infomax Fit(Matrix data, int maxComponents = int.MaxValue, int seed = 0)
    {
        var eigen = SymmetricEigen.Decompose(1.0 / data.Columns * data.TimesTranspose(data));
        int rank = Math.Min(maxComponents, Whitener.RankOf(eigen.Values));
        Matrix whiten = Matrix.From(rank, data.Rows, (k, row) => eigen.Vectors[row, k] / Math.Sqrt(eigen.Values[k]));
        Matrix white = whiten * data;

        // Signs follow the skewness, so that the search starts at the same place whatever the data's polarity and basis.
        foreach (int k in Enumerable.Range(0, rank).Where(k => ThirdMoment(white.Row(k)) < 0))
        {
            TensorPrimitives.Negate(white.Row(k), white.Row(k));
            TensorPrimitives.Negate(whiten.Row(k), whiten.Row(k));
        }

        Matrix color = Matrix.From(data.Rows, rank, (row, k) => whiten[k, row] * eigen.Values[k]);

        // A random rotation, at the scale that the logistic density gives to Gaussian noise.
        Matrix unmixing = 1.75 * ThinSvd.Decompose(new SeededRandom(seed).Gaussian(rank, rank)).U;

        // Most steps are taken on every eighth sample, where that leaves enough of them.
        if (white.Columns / 8 >= Math.Max(4000, 3 * rank * rank))
        {
            unmixing = Descend(unmixing, Matrix.From(rank, white.Columns / 8, (row, sample) => white[row, 8 * sample]));
        }

        unmixing = Descend(unmixing, white);
        return new(unmixing * whiten, color * LuFactors.Factor(unmixing).Inverse());
    }

    private static Matrix Descend(Matrix unmixing, Matrix white)
    {
        // The gradient's sampling error is about 1/√samples, so steps far below that fit only noise.
        double tolerance = 0.25 / Math.Sqrt(white.Columns);
        Matrix identity = Matrix.Identity(unmixing.Rows);
        var contrast = InfomaxContrast.Evaluate(unmixing, white);
        List<(Matrix Step, Matrix Change)> history = [];
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            Matrix gradient = contrast.Moments - identity;
            if (Math.Abs(TensorPrimitives.MaxMagnitude<double>(gradient.Data)) < tolerance)
            {
                break;
            }

            if (
                LineSearch(Direction(gradient, contrast, history), unmixing, contrast.Loss, white)
                is not var (step, moved, next)
            )
            {
                if (history.Count == 0)
                {
                    break;
                }

                history.Clear();
                continue;
            }

            Matrix change = next.Moments - contrast.Moments;
            if (Dot(step, change) > 0)
            {
                history = [.. history.TakeLast(Memory - 1), (step, change)];
            }

            unmixing = moved;
            contrast = next;
        }

        return unmixing;
    }

    private static (Matrix Step, Matrix Unmixing, InfomaxContrast Contrast)? LineSearch(
        Matrix step,
        Matrix unmixing,
        double loss,
        Matrix white
    )
    {
        for (int halving = 0; halving < MaxHalvings; halving++, step = 0.5 * step)
        {
            Matrix factor = Matrix.Identity(step.Rows) + step;
            Matrix moved = factor * unmixing;
            var contrast = InfomaxContrast.Evaluate(moved, white);
            if (
                CholeskyFactor.TryOf(factor.TransposeTimes(factor)) is { } squared
                && contrast.Loss - (squared.LogDeterminant / 2) < loss
            )
            {
                return (step, moved, contrast);
            }
        }

        return null;
    }

    /// <summary>The two-loop recursion of L-BFGS, started from the approximate Hessian.</summary>
    private static Matrix Direction(
        Matrix gradient,
        InfomaxContrast contrast,
        List<(Matrix Step, Matrix Change)> history
    )
    {
        Matrix direction = -1 * gradient;
        var weights = new double[history.Count];
        for (int index = history.Count - 1; index >= 0; index--)
        {
            (Matrix step, Matrix change) = history[index];
            weights[index] = Dot(step, direction) / Dot(step, change);
            direction.AddScaled(-weights[index], change);
        }

        direction = SolveHessian(contrast, direction);
        foreach ((int index, (Matrix step, Matrix change)) in history.Index())
        {
            direction.AddScaled(weights[index] - (Dot(change, direction) / Dot(step, change)), step);
        }

        return direction;
    }

    /// <summary>For independent components the Hessian couples only entry ij with ji, in a block [[hᵢⱼ, 1], [1, hⱼᵢ]].</summary>
    private static Matrix SolveHessian(InfomaxContrast contrast, Matrix right) =>
        Matrix.From(right.Rows, right.Columns, (i, j) =>
        {
            if (i == j)
            {
                return right[i, i] / (1 + contrast.Curvatures[i]);
            }

            double own = contrast.Slopes[i] * contrast.Powers[j];
            double other = contrast.Slopes[j] * contrast.Powers[i];
            double lift = Math.Max(0, LeastCurvature - ((own + other - double.Hypot(own - other, 2)) / 2));
            return (((other + lift) * right[i, j]) - right[j, i]) / (((own + lift) * (other + lift)) - 1);
        });

    private static double ThirdMoment(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value * value * value;
        }

        return sum;
    }

    private static double Dot(Matrix a, Matrix b) => TensorPrimitives.Dot<double>(a.Data, b.Data);
}
