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
    private const double Nudge = 1e-5;
    private const double Precision = 3e-5;
    private const double LongestStep = 0.015;
    private readonly HeadBoundary boundary = HeadBoundary.ForProblem(problem);

    public RefinedPositions Refine(IEnumerable<Point<Head>> start, int maxSteps = 100)
    {
        Trial best = Evaluate([.. start.Select(boundary.Confine)]);
        double damping = 1e-3;
        (Matrix curvature, Matrix slope) = Linearize(best);
        for (int step = 0; step < maxSteps; step++)
        {
            Point<Head>[] next = Step(best.Positions, curvature, slope, damping);
            if (next.Zip(best.Positions).All(pair => (pair.First - pair.Second).Norm < Precision))
            {
                return new(best.Positions, best.Gain, best.Cost, true);
            }

            Trial trial = Evaluate(next);
            if (trial.Cost < best.Cost)
            {
                // A dipole that the data do not pin down would creep on without improving the fit.
                if (best.Cost - trial.Cost < 1e-7 * best.Cost)
                {
                    return new(trial.Positions, trial.Gain, trial.Cost, true);
                }

                Matrix moved = Matrix.From(slope.Rows, 1, (row, _) =>
                    (next[row / 3] - best.Positions[row / 3])[row % 3]
                );
                Matrix before = slope;
                bool noiseLimited = trial.Cost > 0.8 * best.Cost;
                best = trial;
                damping = Math.Max(damping / 4, 1e-9);
                (curvature, slope) = Linearize(best);
                curvature = noiseLimited ? WithSecant(curvature, moved, slope - before) : curvature;
            }
            else
            {
                damping = Math.Max(8 * damping, 0.01);
            }
        }

        return new(best.Positions, best.Gain, best.Cost, false);
    }

    /// <summary>Gauss-Newton creeps when much residual remains. A BFGS update gives it the curvature that the last step met (Fletcher and Xu 1987).</summary>
    private static Matrix WithSecant(Matrix curvature, Matrix moved, Matrix slopeChange)
    {
        Matrix expected = curvature.Mix(moved);
        double modelled = moved.Transposed().Mix(expected)[0, 0];
        double met = moved.Transposed().Mix(slopeChange)[0, 0];
        return modelled > 0 && met > 0.05 * modelled
            ? curvature
                .Copy()
                .AddScaled(-1 / modelled, expected.Dots(expected))
                .AddScaled(1 / met, slopeChange.Dots(slopeChange))
            : curvature;
    }

    /// <summary>Asks the model for the nudged positions too, since one call for many points costs little more than for one.</summary>
    private Trial Evaluate(Point<Head>[] positions)
    {
        Vec3[] nudges = [Nudge * Vec3.UnitX, Nudge * Vec3.UnitY, Nudge * Vec3.UnitZ];
        Matrix all = problem
            .GainAt([.. positions, .. positions.SelectMany(position => nudges.Select(nudge => position + nudge))])
            .Transposed();
        Matrix gain = all.RowRange(0, 3 * positions.Length);
        Matrix rest = residual(gain);
        return new(positions, gain, all, rest, rest.SumOfSquares());
    }

    private (Matrix Curvature, Matrix Slope) Linearize(Trial at)
    {
        int unknowns = 3 * at.Positions.Length;
        int length = at.Residual.Data.Length;
        var jacobian = new Matrix(unknowns, length);
        for (int unknown = 0; unknown < unknowns; unknown++)
        {
            Matrix nudged = at.Gain.Copy();
            nudged.SetBlock(unknown / 3 * 3, 0, at.WithNudged.RowRange(unknowns + (3 * unknown), 3));
            ((1 / Nudge) * (residual(nudged) - at.Residual)).Data.CopyTo(jacobian.Row(unknown));
        }

        return (jacobian.Dots(jacobian), jacobian.Dots(new Matrix(1, length, at.Residual.Data)));
    }

    private Point<Head>[] Step(Point<Head>[] positions, Matrix curvature, Matrix slope, double damping)
    {
        Matrix system = curvature.Copy();
        double level = Math.Max(curvature.Trace() / curvature.Rows, 1e-300);
        for (int row = 0; row < system.Rows; row++)
        {
            system[row, row] +=
                damping * ((curvature.Block(row / 3 * 3, row / 3 * 3, 3, 3).Trace() / 3) + (1e-3 * level));
        }

        Vec3[] Solve() =>
            CholeskyFactor
                .TryOf(system)
                ?.Solve(slope)
                .Data.Chunk(3)
                .Select(shift => -new Vec3(shift[0], shift[1], shift[2]))
                .ToArray()
            ?? new Vec3[positions.Length];
        Vec3[] shifts = Solve();
        for (int source = 0; source < positions.Length; source++)
        {
            // A dipole that presses on the boundary may only slide along it.
            if (
                boundary.Touches(positions[source])
                && boundary.NormalAt(positions[source]) is var normal
                && normal.Dot(shifts[source]) > 0
            )
            {
                Matrix wall = Matrix.From(3, 3, (a, b) => 1e4 * (1 + damping) * level * normal[a] * normal[b]);
                system.SetBlock(3 * source, 3 * source, system.Block(3 * source, 3 * source, 3, 3) + wall);
                shifts = Solve();
            }
        }

        double shorten = Math.Min(1, LongestStep / shifts.Max(shift => shift.Norm));
        return [.. positions.Zip(shifts, (position, shift) => boundary.Confine(position + (shorten * shift)))];
    }

    private sealed record Trial(Point<Head>[] Positions, Matrix Gain, Matrix WithNudged, Matrix Residual, double Cost);
}
