using System.Numerics;
using System.Runtime.CompilerServices;

namespace Foci.Numerics.Sparse;

/// <summary>Preconditioned conjugate gradients for one right-hand side in each vector lane. One instance serves one thread.</summary>
internal sealed class ConjugateGradients(Multigrid multigrid)
{
    private readonly Vector<float>[] smoothed = new Vector<float>[multigrid.Matrix.Rows];
    private readonly Vector<float>[] direction = new Vector<float>[multigrid.Matrix.Rows];
    private readonly Vector<float>[] product = new Vector<float>[multigrid.Matrix.Rows];
    private readonly Multigrid.Workspace? workspace = multigrid.NewWorkspace();

    /// <param name="residual">The right-hand sides, of a size near one; afterwards what is left of them.</param>
    /// <param name="tolerance">The factor by which the error must fall, in the energy norm.</param>
    /// <returns>The solution, and a lane that did not converge, if there is one.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Vector<float>[] Solution, int Iterations, int? FailedLane) Solve(
        Vector<float>[] residual,
        float tolerance,
        int mostIterations
    )
    {
        var x = new Vector<float>[residual.Length];
        multigrid.Cycle(residual, direction, product, workspace);
        Vector<float> energy = Dot(residual, direction);
        Vector<float> goal = tolerance * tolerance * energy;
        for (int iteration = 0; ; iteration++)
        {
            // A lane that is done stands still, so that its result does not depend on its neighbours.
            Vector<int> done = Vector.LessThanOrEqual(Vector.Abs(energy), goal);
            if (Vector.EqualsAll(done, Vector<int>.AllBitsSet) || iteration == mostIterations)
            {
                return (
                    x,
                    iteration,
                    Enumerable.Range(0, Vector<int>.Count).Cast<int?>().FirstOrDefault(lane => done[lane!.Value] == 0)
                );
            }

            Workers.Cancellation.ThrowIfCancellationRequested();
            multigrid.Matrix.Multiply(direction, product);
            Vector<float> step = Vector.ConditionalSelect(done, default, energy / Dot(direction, product));
            for (int row = 0; row < x.Length; row++)
            {
                x[row] += step * direction[row];
                residual[row] -= step * product[row];
            }

            multigrid.Cycle(residual, smoothed, product, workspace);
            Vector<float> next = Dot(residual, smoothed);
            Vector<float> keep = Vector.ConditionalSelect(done, default, next / energy);
            for (int row = 0; row < x.Length; row++)
            {
                direction[row] = smoothed[row] + (keep * direction[row]);
            }

            energy = next;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<float> Dot(Vector<float>[] a, Vector<float>[] b)
    {
        Vector<double> low = default;
        Vector<double> high = default;
        for (int row = 0; row < a.Length; row++)
        {
            Vector<float> term = a[row] * b[row];
            low = low + Vector.WidenLower(term);
            high = high + Vector.WidenUpper(term);
        }

        return Vector.Narrow(low, high);
    }
}
