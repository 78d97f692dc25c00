using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse.Dipoles;

/// <param name="Gain">Whitened, three rows for each position.</param>
/// <param name="Cost">The residual's sum of squares.</param>
internal sealed record RefinedPositions(Point<Head>[] Positions, Matrix Gain, double Cost, bool Converged);

/// <summary>
/// Moves dipoles off the grid by Levenberg-Marquardt (Marquardt 1963), keeping them inside the head. Only positions are
/// unknowns: the residual solves for the moments itself (variable projection, Golub and Pereyra 1973).
/// </summary>
/// <param name="residual">From a whitened gain with three rows a position to what it leaves unexplained.</param>
internal sealed class DipoleRefiner(InverseProblem problem, Func<Matrix, Matrix> residual)
{
    /// <summary>In metres, the step of the finite differences.</summary>
    private const double Nudge = 1e-5;
    private const double LongestStep = 0.015;

    /// <summary>A fit has converged once no dipole would move this far.</summary>
    private const double Precision = 3e-5;

    /// <summary>Or once a step gains less than this share: a dipole that the data do not pin down would creep on.</summary>
    private const double LeastGain = 1e-7;

    /// <summary>If a step leaves more than this share of the cost, much residual remains.</summary>
    private const double NoiseLimited = 0.8;

    // The damping falls after a step that helps, and rises after one that does not.
    private const double FirstDamping = 1e-3;
    private const double LeastDamping = 1e-9;
    private const double LeastDampingAfterFailure = 0.01;

    /// <summary>The curvature that holds a dipole at the boundary, as a multiple of the mean one.</summary>
    private const double WallStiffness = 1e4;

    private static readonly Vec3[] Nudges = [Nudge * Vec3.UnitX, Nudge * Vec3.UnitY, Nudge * Vec3.UnitZ];
    private readonly HeadBoundary boundary = HeadBoundary.ForProblem(problem);

    public RefinedPositions Refine(IEnumerable<Point<Head>> start, int maxSteps = 100)
    {
        Trial best = Evaluate([.. start.Select(boundary.Confine)]);
        Quadratic cost = Linearize(best);
        double damping = FirstDamping;
        for (int step = 0; step < maxSteps; step++)
        {
            Point<Head>[] next = Step(best.Positions, cost, damping);
            Vec3[] moves = [.. next.Zip(best.Positions, (to, from) => to - from)];
            if (moves.All(move => move.Norm < Precision))
            {
                return best.AsResult(converged: true);
            }

            Trial trial = Evaluate(next);
            bool isBetter = trial.Cost < best.Cost;
            if (!isBetter)
            {
                damping = Math.Max(8 * damping, LeastDampingAfterFailure);
                continue;
            }

            if (best.Cost - trial.Cost < LeastGain * best.Cost)
            {
                return trial.AsResult(converged: true);
            }

            Quadratic atTrial = Linearize(trial);
            bool isNoiseLimited = trial.Cost > NoiseLimited * best.Cost;
            cost = isNoiseLimited ? WithSecant(atTrial, moves, cost.Slope) : atTrial;
            best = trial;
            damping = Math.Max(damping / 4, LeastDamping);
        }

        return best.AsResult(converged: false);
    }

    /// <summary>Gauss-Newton creeps when much residual remains. A BFGS update gives it the curvature that the last step met (Fletcher and Xu 1987).</summary>
    private static Quadratic WithSecant(Quadratic cost, Vec3[] moves, Matrix slopeBefore)
    {
        Matrix moved = Matrix.From(3 * moves.Length, 1, (row, _) => moves[row / 3][row % 3]);
        Matrix expectedChange = cost.Curvature.Mix(moved);
        Matrix slopeChange = cost.Slope - slopeBefore;
        Matrix alongStep = moved.Transposed();
        double modelled = alongStep.Mix(expectedChange)[0, 0];
        double met = alongStep.Mix(slopeChange)[0, 0];
        bool staysPositive = modelled > 0 && met > 0.05 * modelled;
        if (!staysPositive)
        {
            return cost;
        }

        Matrix curvature = cost.Curvature.Copy();
        curvature.AddScaled(-1 / modelled, expectedChange.Dots(expectedChange));
        curvature.AddScaled(1 / met, slopeChange.Dots(slopeChange));
        return cost with { Curvature = curvature };
    }

    /// <summary>A dipole's three coordinates are damped alike, by their mean curvature and a little of all dipoles'.</summary>
    private static Matrix Damped(Matrix curvature, double meanCurvature, double damping)
    {
        Matrix system = curvature.Copy();
        for (int row = 0; row < system.Rows; row++)
        {
            int first = row / 3 * 3;
            double own = curvature.Block(first, first, 3, 3).Trace() / 3;
            system[row, row] += damping * (own + (1e-3 * meanCurvature));
        }

        return system;
    }

    /// <summary>Each dipole's way downhill; none if the system is not positive definite.</summary>
    private static Vec3[] Shifts(Matrix system, Matrix slope)
    {
        if (CholeskyFactor.TryOf(system) is not { } factor)
        {
            return new Vec3[system.Rows / 3];
        }

        IEnumerable<double[]> uphill = factor.Solve(slope).Data.Chunk(3);
        return [.. uphill.Select(shift => -new Vec3(shift[0], shift[1], shift[2]))];
    }

    private static void AddWall(Matrix system, int dipole, Vec3 normal, double stiffness)
    {
        int first = 3 * dipole;
        Matrix wall = Matrix.From(3, 3, (a, b) => stiffness * normal[a] * normal[b]);
        Matrix own = system.Block(first, first, 3, 3);
        system.SetBlock(first, first, own + wall);
    }

    /// <summary>Asks the model for the nudged positions too, since one call for many points costs little more than for one.</summary>
    private Trial Evaluate(Point<Head>[] positions)
    {
        var nudged = positions.SelectMany(_ => Nudges, (position, nudge) => position + nudge);
        Matrix all = problem.GainAt([.. positions, .. nudged]).Transposed();
        Matrix gain = all.RowRange(0, 3 * positions.Length);
        Matrix rest = residual(gain);
        return new(positions, gain, all, rest, rest.SumOfSquares());
    }

    private Quadratic Linearize(Trial at)
    {
        int unknowns = 3 * at.Positions.Length;
        int length = at.Residual.Data.Length;
        var jacobian = new Matrix(unknowns, length);
        for (int unknown = 0; unknown < unknowns; unknown++)
        {
            int dipole = unknown / 3;
            Matrix nudgedDipole = at.WithNudged.RowRange(unknowns + (3 * unknown), 3);
            Matrix gain = at.Gain.Copy();
            gain.SetBlock(3 * dipole, 0, nudgedDipole);
            Matrix derivative = 1 / Nudge * (residual(gain) - at.Residual);
            derivative.Data.CopyTo(jacobian.Row(unknown));
        }

        var residualAsRow = new Matrix(1, length, at.Residual.Data);
        return new(Curvature: jacobian.Dots(jacobian), Slope: jacobian.Dots(residualAsRow));
    }

    private Point<Head>[] Step(Point<Head>[] positions, Quadratic cost, double damping)
    {
        double meanCurvature = Math.Max(cost.Curvature.Trace() / cost.Curvature.Rows, 1e-300);
        Matrix system = Damped(cost.Curvature, meanCurvature, damping);
        Vec3[] shifts = Shifts(system, cost.Slope);
        for (int dipole = 0; dipole < positions.Length; dipole++)
        {
            if (!boundary.Touches(positions[dipole]))
            {
                continue;
            }

            // A dipole that presses on the boundary may only slide along it.
            Vec3 normal = boundary.NormalAt(positions[dipole]);
            if (normal.Dot(shifts[dipole]) > 0)
            {
                double stiffness = WallStiffness * (1 + damping) * meanCurvature;
                AddWall(system, dipole, normal, stiffness);
                shifts = Shifts(system, cost.Slope);
            }
        }

        double longest = shifts.Max(shift => shift.Norm);
        double shortening = Math.Min(1, LongestStep / longest);
        var moved = new Point<Head>[positions.Length];
        for (int dipole = 0; dipole < moved.Length; dipole++)
        {
            Vec3 shift = shortening * shifts[dipole];
            moved[dipole] = boundary.Confine(positions[dipole] + shift);
        }

        return moved;
    }

    /// <summary>The cost near some positions, by Gauss-Newton: JJᵀ and Jr, for the residual r and its Jacobian J.</summary>
    private readonly record struct Quadratic(Matrix Curvature, Matrix Slope);

    /// <param name="WithNudged">The gain, and below it that of each dipole after a nudge along x, y and z.</param>
    private sealed record Trial(Point<Head>[] Positions, Matrix Gain, Matrix WithNudged, Matrix Residual, double Cost)
    {
        public RefinedPositions AsResult(bool converged) => new(Positions, Gain, Cost, converged);
    }
}
