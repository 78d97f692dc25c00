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
    /// <summary>In metres, the step of the finite differences.</summary>
    private const double Probe = 0.0003;
    private const double LongestStep = 0.02;

    // A fit ends once no source moves this far, or the misfit falls by less than this share, or after so many steps.
    private const double SettledStep = 0.001;
    private const double SettledGain = 3e-3;
    private const int MostSteps = 10;

    // The damping falls after a step that helps, and rises for another attempt after one that does not.
    private const double FirstDamping = 1e-3;
    private const double LeastDampingAfterFailure = 0.03;
    private const int MostAttempts = 3;

    /// <summary>Two dipoles closer than this describe one extended source, whose folds they mimic with opposed moments.</summary>
    public const double LeastSeparation = 0.035;

    private static readonly Point<Head> MiddleOfBrain = new(0, 0.01, 0.04);

    /// <summary>How far a step may be bent inward, as shares of its length.</summary>
    private static ReadOnlySpan<double> Bends => [0, 0.15, 0.3, 0.5, 0.75, 1];

    public static bool AreApart(Point<Head>[] positions)
    {
        bool IsApartFromEarlier(int source) => IsApart(positions[source], positions.AsSpan(0, source));
        return Enumerable.Range(0, positions.Length).All(IsApartFromEarlier);
    }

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
        double damping = FirstDamping;
        for (int step = 0; step < MostSteps; step++)
        {
            if (Improve(current, data, ref damping) is not { } better)
            {
                break;
            }

            bool isSettled = IsSettled(current, better);
            current = better;
            if (isSettled)
            {
                break;
            }
        }

        return new(current.Positions, current.Gain, data.SumOfSquares() - current.Misfit);
    }

    private static bool IsSettled(Solution before, Solution after)
    {
        bool gainsLittle = before.Misfit - after.Misfit < SettledGain * after.Misfit;
        IEnumerable<Vec3> moves = after.Positions.Zip(before.Positions, (to, from) => to - from);
        return gainsLittle || moves.All(move => move.Norm < SettledStep);
    }

    /// <summary>A source's three coordinates are damped alike, by their mean curvature.</summary>
    private static Matrix Damped(Matrix curvature, double damping)
    {
        Matrix damped = curvature.Copy();
        double ridge = 1e-12 * curvature.Trace();
        for (int x = 0; x < damped.Rows; x += 3)
        {
            int y = x + 1;
            int z = x + 2;
            double ownTrace = curvature[x, x] + curvature[y, y] + curvature[z, z];
            double added = (damping * ownTrace / 3) + ridge;
            damped[x, x] += added;
            damped[y, y] += added;
            damped[z, z] += added;
        }

        return damped;
    }

    /// <summary>One step to a smaller misfit that keeps the sources apart; null if no attempt finds one.</summary>
    private Solution? Improve(Solution current, Matrix data, ref double damping)
    {
        Matrix jacobian = Jacobian(current);
        Matrix curvature = jacobian.TimesTranspose(jacobian);
        double[] downhill = jacobian.Times(current.Residual.Data);
        var slope = new Matrix(downhill.Length, 1, downhill);
        for (int attempt = 0; attempt < MostAttempts; attempt++)
        {
            Matrix damped = Damped(curvature, damping);
            Point<Head>[] moved = Move(current.Positions, damped, slope);
            Solution trial = AreApart(moved) ? Solution.Fit(moved, gainAt(moved), data) : current;
            if (trial.Misfit < current.Misfit)
            {
                damping /= 4;
                return trial;
            }

            damping = Math.Max(damping * 10, LeastDampingAfterFailure);
        }

        return null;
    }

    /// <summary>A row for each coordinate: how the modelled field changes, less what new moments would take up.</summary>
    private Matrix Jacobian(Solution at)
    {
        Matrix slopes = GainSlopes(at);
        Matrix takenUp = at.Gain * (at.Unmixing * slopes);
        slopes.AddScaled(-1, takenUp);

        int signals = slopes.Rows;
        int samples = at.Residual.Columns;
        var jacobian = new Matrix(3 * at.Positions.Length, signals * samples);
        for (int coordinate = 0; coordinate < jacobian.Rows; coordinate++)
        {
            int source = coordinate / 3;
            MatrixView slope = slopes.View.Block(0, 3 * coordinate, signals, 3);
            MatrixView moments = at.Moments.View.Block(3 * source, 0, 3, samples);
            int rowStart = coordinate * jacobian.Columns;
            var rowAsField = new MatrixView(jacobian.Data, rowStart, signals, samples, samples, 1);
            MatrixProduct.Accumulate(1, slope, moments, rowAsField);
        }

        return jacobian;
    }

    /// <summary>Nine columns a source: the slope of its three gains along x, then along y, then along z.</summary>
    private Matrix GainSlopes(Solution at)
    {
        Vec3[] probes = [Probe * Vec3.UnitX, Probe * Vec3.UnitY, Probe * Vec3.UnitZ];
        var probed = at.Positions.SelectMany(_ => probes, (position, probe) => position + probe);
        Matrix slopes = gainAt([.. probed]);
        for (int row = 0; row < slopes.Rows; row++)
        {
            Span<double> slope = slopes.Row(row);
            Span<double> gain = at.Gain.Row(row);
            for (int column = 0; column < slope.Length; column++)
            {
                int source = column / 9;
                int axis = column % 3;
                double unprobed = gain[(3 * source) + axis];
                slope[column] = (slope[column] - unprobed) / Probe;
            }
        }

        return slopes;
    }

    private Point<Head>[] Move(Point<Head>[] positions, Matrix curvature, Matrix slope)
    {
        if (CholeskyFactor.TryOf(curvature) is not { } factor)
        {
            return positions;
        }

        Matrix change = factor.Solve(slope);
        var moved = new Point<Head>[positions.Length];
        for (int source = 0; source < moved.Length; source++)
        {
            ReadOnlySpan<double> own = change.Data.AsSpan(3 * source, 3);
            var shift = new Vec3(own[0], own[1], own[2]);
            double length = Math.Max(shift.Norm, 1e-12);
            double shortening = Math.Min(1, LongestStep / length);
            moved[source] = Advance(positions[source], shortening * shift);
        }

        return moved;
    }

    /// <summary>A step that would leave the brain is bent inward, so that a source can still slide along the skull.</summary>
    private Point<Head> Advance(Point<Head> position, Vec3 shift)
    {
        Vec3 inward = (MiddleOfBrain - position).Unit;
        foreach (double bend in Bends)
        {
            Point<Head> moved = position + shift + (bend * shift.Norm * inward);
            if (allows(moved))
            {
                return moved;
            }
        }

        return position;
    }

    /// <summary>The least-squares moments at given places (Bénar 2005, eq. 3).</summary>
    /// <param name="Unmixing">The gain's pseudo-inverse.</param>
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
            double power = TensorPrimitives.SumOfSquares<double>(gain.Data);
            double ridge = (1e-11 * power) + double.Epsilon;
            Matrix gram = gain.TransposeTimes(gain);
            gram.AddScaled(ridge, Matrix.Identity(gram.Rows));

            Matrix unmixing = CholeskyFactor.Factor(gram).Inverse().TimesTranspose(gain);
            Matrix moments = unmixing * data;
            Matrix residual = data - (gain * moments);
            return new(positions, gain, unmixing, moments, residual);
        }
    }
}
