using System.Numerics.Tensors;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse.Calibration;

/// <summary>Regional sources off the grid, with their whitened gain and the sum of squares that they explain.</summary>
internal sealed record FreeSet(Point<Head>[] Positions, Matrix Gain, double Explained);

/// <summary>Moves regional sources to the nearest best fit: Levenberg-Marquardt on the projected residual (Kaufman 1975).</summary>
/// <param name="gainAt">The whitened gain.</param>
internal sealed class PositionRefiner(Func<IReadOnlyList<Point<Head>>, Matrix> gainAt, Func<Point<Head>, bool> allows)
{
    private const double Probe = 0.0003;
    private const double LongestStep = 0.02;
    private const double Converged = 0.001;
    private const int MostSteps = 10;

    /// <summary>Two dipoles closer than this describe one extended source, whose folds they mimic with opposed moments.</summary>
    public const double LeastSeparation = 0.035;

    public static bool AreApart(Point<Head>[] positions) =>
        positions.Index().All(entry => IsApart(entry.Item, positions.AsSpan(0, entry.Index)));

    public static bool IsApart(Point<Head> position, ReadOnlySpan<Point<Head>> others)
    {
        foreach (Point<Head> other in others)
        {
            if ((other - position).Norm < LeastSeparation)
            {
                return false;
            }
        }

        return true;
    }

    public FreeSet Refine(Matrix data, Point<Head>[] start)
    {
        var current = Solution.Fit(start, gainAt(start), data);
        double damping = 1e-3;
        for (int step = 0; step < MostSteps; step++)
        {
            Matrix jacobian = Jacobian(current);
            Matrix curvature = jacobian.TimesTranspose(jacobian);
            var slope = new Matrix(jacobian.Rows, 1, jacobian.Times(current.Residual.Data));
            Solution? better = null;
            for (int attempt = 0; attempt < 3 && better is null; attempt++)
            {
                Point<Head>[] moved = Move(current.Positions, curvature, slope, damping);
                Solution trial = AreApart(moved) ? Solution.Fit(moved, gainAt(moved), data) : current;
                (better, damping) =
                    trial.Misfit < current.Misfit ? (trial, damping / 4) : (null, Math.Max(damping * 10, 0.03));
            }

            bool done =
                better is null
                || current.Misfit - better.Misfit < 3e-3 * better.Misfit
                || better.Positions.Zip(current.Positions).All(pair => (pair.First - pair.Second).Norm < Converged);
            current = better ?? current;
            if (done)
            {
                break;
            }
        }

        return new(current.Positions, current.Gain, data.SumOfSquares() - current.Misfit);
    }

    /// <summary>A row for each coordinate: how the modelled field changes, less what new moments would take up.</summary>
    private Matrix Jacobian(Solution at)
    {
        int count = at.Positions.Length;
        int samples = at.Residual.Columns;
        Matrix slopes = gainAt([
            .. at.Positions.SelectMany(position =>
                new[]
                {
                    position + (Probe * Vec3.UnitX),
                    position + (Probe * Vec3.UnitY),
                    position + (Probe * Vec3.UnitZ),
                }
            ),
        ]);
        for (int row = 0; row < slopes.Rows; row++)
        {
            Span<double> slope = slopes.Row(row);
            Span<double> gain = at.Gain.Row(row);
            for (int column = 0; column < slope.Length; column++)
            {
                slope[column] = (slope[column] - gain[(column / 9 * 3) + (column % 3)]) / Probe;
            }
        }

        slopes.AddScaled(-1, at.Gain * (at.Unmixing * slopes));
        var jacobian = new Matrix(3 * count, at.Residual.Data.Length);
        for (int coordinate = 0; coordinate < 3 * count; coordinate++)
        {
            MatrixProduct.Accumulate(
                1,
                slopes.View.Block(0, 3 * coordinate, slopes.Rows, 3),
                at.Moments.View.Block(coordinate / 3 * 3, 0, 3, samples),
                new MatrixView(jacobian.Data, coordinate * jacobian.Columns, slopes.Rows, samples, samples, 1)
            );
        }

        return jacobian;
    }

    private Point<Head>[] Move(Point<Head>[] positions, Matrix curvature, Matrix slope, double damping)
    {
        Matrix damped = curvature.Copy();
        for (int index = 0, first = 0; index < damped.Rows; index++, first = index / 3 * 3)
        {
            damped[index, index] +=
                (
                    damping
                    * (curvature[first, first] + curvature[first + 1, first + 1] + curvature[first + 2, first + 2])
                    / 3
                ) + (1e-12 * curvature.Trace());
        }

        return CholeskyFactor.TryOf(damped)?.Solve(slope) is not { } change
            ? positions
            :
            [
                .. positions.Select(
                    (position, source) =>
                    {
                        var shift = new Vec3(
                            change[3 * source, 0],
                            change[(3 * source) + 1, 0],
                            change[(3 * source) + 2, 0]
                        );
                        return Advance(position, Math.Min(1, LongestStep / Math.Max(shift.Norm, 1e-12)) * shift);
                    }
                ),
            ];
    }

    /// <summary>A step that would leave the brain is bent inward, so that a source can still slide along the skull.</summary>
    private Point<Head> Advance(Point<Head> position, Vec3 shift)
    {
        Vec3 inward = (new Point<Head>(0, 0.01, 0.04) - position).Unit;
        foreach (double bend in (ReadOnlySpan<double>)[0, 0.15, 0.3, 0.5, 0.75, 1])
        {
            if (position + shift + (bend * shift.Norm * inward) is var moved && allows(moved))
            {
                return moved;
            }
        }

        return position;
    }

    private sealed record Solution(
        Point<Head>[] Positions,
        Matrix Gain,
        Matrix Unmixing,
        Matrix Moments,
        Matrix Residual
    )
    {
        public double Misfit { get; } = Residual.SumOfSquares();

        public static Solution Fit(Point<Head>[] positions, Matrix gain, Matrix data)
        {
            // The ridge stands in for a pseudo-inverse where a direction is silent or two sources meet.
            Matrix gram = gain.TransposeTimes(gain);
            double ridge = (1e-11 * TensorPrimitives.SumOfSquares<double>(gain.Data)) + double.Epsilon;
            Matrix unmixing = CholeskyFactor
                .Factor(gram.AddScaled(ridge, Matrix.Identity(gram.Rows)))
                .Inverse()
                .TimesTranspose(gain);
            Matrix moments = unmixing * data;
            return new(positions, gain, unmixing, moments, data - (gain * moments));
        }
    }
}
