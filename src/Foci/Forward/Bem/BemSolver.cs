using Foci.Numerics;

namespace Foci.Forward.Bem;

/// <summary>
/// The double-layer equations, weighted as each boundary has it (Mosher 1999), with the isolated-skull approach (Hämäläinen and
/// Sarvas 1989), in the form that needs the source on the innermost surface only (Stenroos and Sarvas 2012).
/// </summary>
internal sealed class BemSolver
{
    // Rough shares of the time, for the progress bar.
    private const double IntegralsDone = 0.5;
    private const double FactorsDone = 0.8;

    private readonly IReadOnlyList<Boundary> surfaces;
    private readonly IReadOnlyList<double> conductivities;
    private readonly Matrix system;

    private BemSolver(IReadOnlyList<Boundary> surfaces, IReadOnlyList<double> conductivities)
    {
        this.surfaces = surfaces;
        this.conductivities = conductivities;
        int vertices = FirstVertex(surfaces.Count);
        system = new(vertices, vertices);
    }

    /// <summary>From the innermost surface's source terms to the potential at every vertex, innermost surface first.</summary>
    /// <param name="conductivities">Inside each surface.</param>
    public static Matrix Solve(
        IReadOnlyList<Boundary> surfaces,
        IReadOnlyList<double> conductivities,
        Action<double> progress
    )
    {
        var solver = new BemSolver(surfaces, conductivities);
        solver.FillDoubleLayers(progress);
        Matrix isolated = solver.SolveIsolated();
        if (surfaces.Count == 1)
        {
            return isolated;
        }

        Matrix drive = solver.DriveOfTheRest(isolated);
        LuFactors factors = solver.FactorWholeHead();
        progress(FactorsDone);
        Matrix potentials = factors.Solve(drive);
        VectorMath.AddScaled(potentials.Data.AsSpan(0, isolated.Data.Length), 1, isolated.Data);
        return potentials;
    }

    /// <summary>The solid angle of one surface from another, over 4π.</summary>
    private static double Enclosed(int from, int seen)
    {
        if (from == seen)
        {
            return 0.5;
        }

        return from < seen ? 1 : 0;
    }

    // Potentials are fixed only up to a constant. This picks the one whose mean over the surface is zero.
    private static void Deflate(Boundary surface, double scale, MatrixView block)
    {
        var areas = new Matrix(surface.Count, 1, surface.VertexAreas);
        MatrixProduct.Accumulate(scale / surface.VertexAreas.Sum(), areas.View, areas.View.Transposed, block);
    }

    private int FirstVertex(int surface) => surfaces.Take(surface).Sum(before => before.Count);

    private MatrixView Block(int row, int column) =>
        system.View.Block(FirstVertex(row), FirstVertex(column), surfaces[row].Count, surfaces[column].Count);

    private void FillDoubleLayers(Action<double> progress)
    {
        int pairs = surfaces.Count * surfaces.Count;
        int done = 0;
        Workers.For(pairs, pair =>
        {
            (int row, int column) = Math.DivRem(pair, surfaces.Count);
            surfaces[row].DoubleLayer(surfaces[column], Enclosed(row, column), Block(row, column));
            progress(IntegralsDone * Interlocked.Increment(ref done) / pairs);
        });
    }

    /// <summary>With air outside the innermost surface: σ₁ (M/2 − W₁₁) U = F/4π.</summary>
    private Matrix SolveIsolated()
    {
        Matrix alone = Block(0, 0).ToMatrix();
        VectorMath.Scale(alone.Data, -1);
        surfaces[0].AddMass(0.5, alone.View);
        Deflate(surfaces[0], 1, alone.View);
        Matrix isolated = LuFactors.InPlace(alone).Inverse();
        VectorMath.Scale(isolated.Data, 1 / (4 * Math.PI * conductivities[0]));
        return isolated;
    }

    /// <summary>The rest, V − U, is driven by −σ₂ (M/2 + W) U, in which nothing large cancels however little the skull conducts.</summary>
    private Matrix DriveOfTheRest(Matrix isolated)
    {
        Matrix layers = system.ColumnRange(0, surfaces[0].Count);
        surfaces[0].AddMass(0.5, layers.View);
        Matrix drive = layers * isolated;
        VectorMath.Scale(drive.Data, -conductivities[1]);
        return drive;
    }

    /// <summary>Turns the double layers into the equations of the whole head, in place.</summary>
    private LuFactors FactorWholeHead()
    {
        for (int surface = 0; surface < surfaces.Count; surface++)
        {
            double inside = conductivities[surface];
            double outside = conductivities.ElementAtOrDefault(surface + 1);
            MatrixView columns = system.View.Block(0, FirstVertex(surface), system.Rows, surfaces[surface].Count);
            for (int row = 0; row < columns.Rows; row++)
            {
                VectorMath.Scale(columns.Row(row), outside - inside);
            }

            surfaces[surface].AddMass((inside + outside) / 2, Block(surface, surface));
        }

        int scalp = surfaces.Count - 1;
        Deflate(surfaces[scalp], conductivities[scalp], Block(scalp, scalp));
        return LuFactors.InPlace(system);
    }
}
