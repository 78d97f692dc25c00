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

    /// <summary>
    /// How much of the others one step on thinned data may add to a component. Near the start the Hessian asks for steps
    /// dozens of times too long, and each halving costs a pass. Short data have no bound: with one, they end in poorer optima.
    /// </summary>
    private const double LongestStep = 0.25;

    /// <summary>The scale that the logistic density gives to Gaussian noise.</summary>
    private const double StartingScale = 1.75;

    // Most steps are taken on every eighth sample, where that leaves enough of them.
    private const int Thinning = 8;
    private const int LeastThinnedSamples = 4000;
    private const int LeastThinnedSamplesPerWeight = 3;

    /// <summary>Finds as many components as the data's true rank, or that many of the largest principal components hold.</summary>
    /// <param name="data">Rows × samples, with zero mean and comparable units.</param>
    public static Infomax Fit(Matrix data, int maxComponents = int.MaxValue, int seed = 0)
    {
        var eigen = SymmetricEigen.Decompose(1.0 / data.Columns * Gram.OfColumns(data.View.Transposed));
        int rank = Math.Min(maxComponents, Whitener.RankOf(eigen.Values));
        Matrix whiten = Matrix.From(rank, data.Rows, (k, row) => eigen.Vectors[row, k] / Math.Sqrt(eigen.Values[k]));
        Matrix color = Matrix.From(data.Rows, rank, (row, k) => whiten[k, row] * eigen.Values[k]);
        var white = WhiteSamples.Whiten(whiten, data);

        Matrix unmixing = RandomStart(white, seed);
        if (white.Count / Thinning >= Math.Max(LeastThinnedSamples, LeastThinnedSamplesPerWeight * rank * rank))
        {
            unmixing = Descend(unmixing, white.Every(Thinning), LongestStep);
        }

        unmixing = Descend(unmixing, white, longestStep: double.PositiveInfinity);
        return new(unmixing * whiten, color * LuFactors.Factor(unmixing).Inverse());
    }

    /// <summary>A rotation. Its signs follow the skewness, so that it is the same whatever the data's polarity and basis.</summary>
    private static Matrix RandomStart(WhiteSamples white, int seed)
    {
        Matrix rotation = ThinSvd.Decompose(new SeededRandom(seed).Gaussian(white.Rank, white.Rank)).U;
        double[] scales = Array.ConvertAll(white.SumsOfCubes(), sum => sum < 0 ? -StartingScale : StartingScale);
        return Matrix.From(white.Rank, white.Rank, (row, column) => scales[column] * rotation[row, column]);
    }

    private static Matrix Descend(Matrix start, WhiteSamples white, double longestStep)
    {
        // The gradient's sampling error is about 1/√samples, so steps far below that fit only noise.
        double tolerance = 0.25 / Math.Sqrt(white.Count);
        Matrix identity = Matrix.Identity(start.Rows);
        var current = Iterate.Evaluate(start, white);
        List<Secant> history = [];
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            Matrix gradient = current.Contrast.Moments - identity;
            if (Math.Abs(TensorPrimitives.MaxMagnitude<double>(gradient.Data)) < tolerance)
            {
                break;
            }

            Matrix step = Shortened(Direction(gradient, current.Contrast, history), longestStep);
            Move? move = LineSearch(step, current, white);
            if (move is null && history.Count == 0)
            {
                break;
            }

            if (move is null)
            {
                history.Clear();
                continue;
            }

            Matrix change = move.To.Contrast.Moments - current.Contrast.Moments;
            if (Dot(move.Step, change) > 0)
            {
                history = [.. history.TakeLast(Memory - 1), new(move.Step, change)];
            }

            current = move.To;
        }

        return current.Unmixing;
    }

    private static Matrix Shortened(Matrix step, double longestRow)
    {
        double LengthOf(int row) => Math.Sqrt(VectorMath.Dot(step.Row(row), step.Row(row)));
        double length = Enumerable.Range(0, step.Rows).Max(LengthOf);
        return length > longestRow ? longestRow / length * step : step;
    }

    /// <summary>Halves the step until it lowers the objective; null if it never does.</summary>
    private static Move? LineSearch(Matrix step, Iterate from, WhiteSamples white)
    {
        for (int halving = 0; halving < MaxHalvings; halving++, step = 0.5 * step)
        {
            var next = Iterate.Evaluate(from.Unmixing + (step * from.Unmixing), white);
            if (next.Objective < from.Objective)
            {
                return new(step, next);
            }
        }

        return null;
    }

    /// <summary>The two-loop recursion of L-BFGS, started from the approximate Hessian.</summary>
    private static Matrix Direction(Matrix gradient, InfomaxContrast contrast, List<Secant> history)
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
            double lesserEigenvalue = (own + other - Math.Sqrt(((own - other) * (own - other)) + 4)) / 2;
            double lift = Math.Max(0, LeastCurvature - lesserEigenvalue);
            return (((other + lift) * right[i, j]) - right[j, i]) / (((own + lift) * (other + lift)) - 1);
        });

    private static double Dot(Matrix a, Matrix b) => VectorMath.Dot(a.Data, b.Data);

    /// <param name="Objective">The loss less log |det W|; infinite for a singular W.</param>
    private sealed record Iterate(Matrix Unmixing, InfomaxContrast Contrast, double Objective)
    {
        public static Iterate Evaluate(Matrix unmixing, WhiteSamples white)
        {
            // The loss sees W in single precision, so the determinant must too.
            Matrix rounded = new(
                unmixing.Rows,
                unmixing.Columns,
                Array.ConvertAll(unmixing.Data, weight => (double)(float)weight)
            );
            var contrast = InfomaxContrast.Evaluate(rounded, white);
            double? logOfSquare = CholeskyFactor.TryOf(rounded.TransposeTimes(rounded))?.LogDeterminant;
            return new(rounded, contrast, contrast.Loss - (logOfSquare / 2) ?? double.PositiveInfinity);
        }
    }

    private sealed record Move(Matrix Step, Iterate To);

    /// <summary>A step that was taken, and how it changed the gradient.</summary>
    private sealed record Secant(Matrix Step, Matrix Change);
}
