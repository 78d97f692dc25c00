using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Foci.Anatomy;
using Foci.Geometry;
using Foci.Inverse.Linear;
using Foci.Numerics;

namespace Foci.Inverse.Informed;

/// <summary>
/// The minimum norm in a basis that anatomy informs (Phillips 2002). A coarse grid cannot follow the folds of the cortex,
/// so in its place the paper's 4 mm grid is solved over the same region, and each coarse point shows the most near it.
/// </summary>
public sealed class InformedBasisFunctions(MethodOptions? options = null) : IInverseMethod
{
    private const double FineSpacing = 0.004;
    private const double CoarsestSpacing = 0.0061;

    /// <summary>In coarse steps: a little over the distance from a cell's centre to its corner.</summary>
    private const double FarthestOwner = 0.9;
    private readonly MethodOptions options = options ?? new();

    // All the foci of a recording share one source space, and all the resamples of a focus one whitened gain.
    private readonly ConditionalWeakTable<Forward.LeadField, Setup> setups = [];
    private readonly ConditionalWeakTable<Matrix, Solver> solvers = [];

    public SourceEstimate Solve(InverseProblem problem, RunLog? log = null)
    {
        SignalComponents.RequireSignal(problem.Data);
        RegularizationSearch.RequireKnownNoise(problem, options);
        Setup setup = setups.GetValue(problem.LeadField, leadField => Prepare(leadField, log));
        Solver solver = solvers.GetValue(problem.Gain, _ => CreateSolver(problem, setup));
        InformedImage image = solver.Solve(problem.Data, log);
        SourceSpace sources = setup.Basis.Sheet.Sources;
        image.Details["dipoles"] = sources.Points.Count;
        image.Details["basis_functions"] = setup.Basis.Variances.Count;
        image.Details["prior_dipoles"] = setup.Active.Length;

        bool standardized = options.Informed.IsStandardized;
        Matrix values = solver.Gain.Lengths(standardized ? Standardize(image, solver.Gain) : image.Amplitudes);
        double[] map = SourceImage.RootMeanSquares(values);
        Matrix residual = problem.Data - solver.Gain.Rows.TransposeTimes(image.Amplitudes);
        double fit = 1 - (residual.SumOfSquares() / problem.Data.SumOfSquares());
        EstimatedSource SourceAt(int point)
        {
            Vec3 normal = sources.Orientations![point];
            Matrix moments = Matrix.From(3, values.Columns, (axis, sample) =>
                normal[axis] * image.Amplitudes[point, sample]
            );
            return new(sources.Points[point], moments, TensorPrimitives.IndexOfMax<double>(values.Row(point)), fit);
        }

        double floor = map.Max() / 2;
        int[] peaks = [.. sources.LocalMaxima(map).TakeWhile(point => map[point] >= floor).Take(options.MaxSources)];
        if (peaks.Length > 0 && IsAwayFromPrior(setup, peaks[0]))
        {
            log?.Warn(
                "ibf: the highest peak lies away from the prior's active area. The image is not standardized when there is a prior, so such a peak can be 4 cm from its source. Compare it with a run without --prior."
            );
        }

        Matrix Shown(Matrix fine) =>
            setup.Owners is null ? fine : Largest(fine, setup.Owners, problem.Sources.Points.Count);
        return new("ibf", [.. peaks.Select(SourceAt)])
        {
            Values = Shown(values),
            Map = Shown(new(map.Length, 1, map)).Data,
            Unit = standardized ? "" : "A·m",
            Details = image.Details,
        };
    }

    private static Matrix Standardize(InformedImage image, SourceGain gain)
    {
        // Where the basis hardly reaches, amplitude and deviation are both rounding error.
        double least = 1e-3 * image.Deviations.Average();
        return gain.ScaleEach(
            [.. image.Deviations.Select(deviation => 1 / Math.Max(deviation, least))],
            image.Amplitudes
        );
    }

    private static Matrix Largest(Matrix fine, int[] owners, int count)
    {
        var coarse = new Matrix(count, fine.Columns);
        for (int point = 0; point < owners.Length; point++)
        {
            TensorPrimitives.Max(coarse.Row(owners[point]), fine.Row(point), coarse.Row(owners[point]));
        }

        return coarse;
    }

    /// <summary>For each point, the one of the coarse grid whose cell holds it, or −1.</summary>
    private static Func<Point<Head>, int> Owner(SourceSpace coarse)
    {
        (Lattice<Head> lattice, int[] cells) = coarse.Cells!.Value;
        var pointOf = cells.Index().ToDictionary(cell => lattice.CellOf(cell.Item), cell => cell.Index);
        Transform<Head, Voxel> toCell = lattice.VoxelToWorld.Inverse();
        return point =>
        {
            // Rounded, so that a point midway between two falls the same way under any coregistration.
            Vec3 at = toCell.Apply(point).Offset;
            at = new(Math.Round(at.X, 6), Math.Round(at.Y, 6), Math.Round(at.Z, 6));
            int owner = -1;
            double nearest = FarthestOwner;
            for (int corner = 0; corner < 8; corner++)
            {
                int x = (int)Math.Floor(at.X) + (corner & 1);
                int y = (int)Math.Floor(at.Y) + ((corner >> 1) & 1);
                int z = (int)Math.Floor(at.Z) + (corner >> 2);
                double distance = (at - new Vec3(x, y, z)).Norm;
                if (distance < nearest && pointOf.TryGetValue((x, y, z), out int candidate))
                {
                    owner = candidate;
                    nearest = distance;
                }
            }

            return owner;
        };
    }

    private bool IsAwayFromPrior(Setup setup, int peak)
    {
        IReadOnlyList<Point<Head>> points = setup.Basis.Sheet.Sources.Points;
        return setup.Active.Length > 0
            && setup.Active.All(point => (points[point] - points[peak]).Norm > options.Informed.Width.Meters);
    }

    private Solver CreateSolver(InverseProblem problem, Setup setup)
    {
        var gain = new SourceGain(problem.Whitener.Apply(setup.Gain).Transposed(), 1);
        if (options.Regularization == Regularization.Reml)
        {
            var reml = new RemlInverse(gain, setup.Basis, options);
            return new(gain, (data, log) => reml.Solve(data, setup.Active, log));
        }

        var inverse = new InformedInverse(gain, setup.Basis, options);
        return new(gain, (data, log) => inverse.Solve(new(data, setup.Active, options.Informed.PriorWeight), log));
    }

    private Setup Prepare(Forward.LeadField leadField, RunLog? log)
    {
        (Forward.IForwardModel model, SourceSpace sources, Matrix gain) = leadField;
        Func<Point<Head>, int>? owner = sources is { Cells: not null, Spacing.Meters: > CoarsestSpacing }
            ? Owner(sources)
            : null;
        if (owner is not null)
        {
            sources = CorticalSheet
                .Grid(model.Head, new(FineSpacing))
                .Where(point => owner(point) >= 0 && model.Allows(point));
            gain = model.Gain(sources.Points);
        }

        if (sources.Points.Count == 0)
        {
            throw new InputException(
                "ibf: no grey matter lies in the source space. Check the head's segmentation on its check page."
            );
        }

        var sheet = CorticalSheet.Of(model.Head, sources);
        int[] active = options.Informed.ActivePoints(model.Head, sources, log);
        if (sources.Spacing.Meters > 1.5 * options.Informed.Width.Meters)
        {
            log?.Warn(
                $"ibf: the points are {sources.Spacing} apart, too far for a coherence of {options.Informed.Width}. Give closer points or a larger --basis-width."
            );
        }

        return new(
            InformedBasis.Of(sheet, options.Informed.Width, log),
            InformedInverse.Oriented(gain, sheet.Sources).Rows.Transposed(),
            active,
            owner is null ? null : [.. sources.Points.Select(owner)]
        );
    }

    /// <param name="Gain">Channels × the basis's points, each along its orientation.</param>
    /// <param name="Owners">Where the basis has its own grid: for each of its points, the problem's point that shows it.</param>
    private sealed record Setup(InformedBasis Basis, Matrix Gain, int[] Active, int[]? Owners);

    private sealed record Solver(SourceGain Gain, Func<Matrix, RunLog?, InformedImage> Solve);
}
