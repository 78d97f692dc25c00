using Foci.Numerics;

namespace Foci.Forward.Bem;

/// <summary>
/// The double-layer equations, weighted as each boundary has it (Mosher 1999), with the isolated-skull approach (Hämäläinen and
/// Sarvas 1989), in the form that needs the source on the innermost surface only (Stenroos and Sarvas 2012).
/// </summary>
internal static class BemSolver
{
    /// <summary>From the innermost surface's source terms to the potential at every vertex, innermost surface first.</summary>
    /// <param name="conductivities">Inside each surface.</param>
    public static Matrix Solve(
        IReadOnlyList<Boundary> surfaces,
        IReadOnlyList<double> conductivities,
        Action<double> progress
    )
    {
        int count = surfaces.Count;
        int inner = surfaces[0].Count;
        int total = surfaces.Sum(surface => surface.Count);
        int done = 0;
        int Start(int surface) => surfaces.Take(surface).Sum(before => before.Count);
        double Outside(int surface) => surface + 1 < count ? conductivities[surface + 1] : 0;
        var system = new Matrix(total, total);
        MatrixView Block(int row, int column) =>
            system.View.Block(Start(row), Start(column), surfaces[row].Count, surfaces[column].Count);
        Workers.For(count * count, pair =>
        {
            (int row, int column) = Math.DivRem(pair, count);
            surfaces[row]
                .DoubleLayer(
                    surfaces[column],
                    row < column ? 1
                        : row == column ? 0.5
                        : 0,
                    Block(row, column)
                );
            progress(0.6 * Interlocked.Increment(ref done) / (count * count));
        });

        // With air outside the innermost surface: σ₁ (M/2 − W₁₁) U = F/4π.
        Matrix alone = -1 * Block(0, 0).ToMatrix();
        surfaces[0].AddMass(0.5, alone.View);
        Deflate(surfaces[0], 1, alone.View);
        Matrix isolated = 1 / (4 * Math.PI * conductivities[0]) * LuFactors.InPlace(alone).Inverse();
        if (count == 1)
        {
            return isolated;
        }

        // The rest, V − U, is driven by −σ₂ (M/2 + W) U, in which nothing large cancels however little the skull conducts.
        Matrix drive = system.ColumnRange(0, inner);
        surfaces[0].AddMass(0.5, drive.View);
        var right = new Matrix(total, inner);
        MatrixProduct.Accumulate(-conductivities[1], drive.View, isolated.View, right.View);
        for (int surface = 0; surface < count; surface++)
        {
            for (int row = 0; row < total; row++)
            {
                Span<double> entries = system.Row(row).Slice(Start(surface), surfaces[surface].Count);
                System.Numerics.Tensors.TensorPrimitives.Multiply(
                    entries,
                    Outside(surface) - conductivities[surface],
                    entries
                );
            }

            surfaces[surface].AddMass((conductivities[surface] + Outside(surface)) / 2, Block(surface, surface));
        }

        Deflate(surfaces[^1], conductivities[^1], Block(count - 1, count - 1));
        LuFactors factors = LuFactors.InPlace(system);
        progress(0.8);
        Matrix potentials = factors.Solve(right);
        potentials.SetBlock(0, 0, potentials.Block(0, 0, inner, inner).AddScaled(1, isolated));
        return potentials;
    }

    // Potentials are fixed only up to a constant. This picks the one whose mean over the surface is zero.
    private static void Deflate(Boundary surface, double scale, MatrixView block)
    {
        var areas = new Matrix(surface.Count, 1, surface.VertexAreas);
        MatrixProduct.Accumulate(scale / surface.VertexAreas.Sum(), areas.View, areas.View.Transposed, block);
    }
}
