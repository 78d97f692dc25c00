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
    private readonly MethodOptions options = options ?? new();

    // All the foci of a recording share one source space.
    private readonly ConditionalWeakTable<Forward.LeadField, Setup> setups = [];

    public SourceEstimate Solve(InverseProblem problem, RunLog? log = null)
    {
        SignalComponents.RequireSignal(problem.Data);
        RegularizationSearch.RequireKnownNoise(problem, options);
        (InformedBasis basis, Matrix channelGain, int[] active, int[]? owners) = setups.GetValue(
            problem.LeadField,
            leadField => Prepare(leadField, log)
        );
        var gain = new SourceGain(problem.Whitener.Apply(channelGain).Transposed(), 1);
        var inverse = new InformedInverse(gain, basis, options);
        Matrix amplitudes;
        double[] deviations;
        Dictionary<string, double> details;
        if (options.Regularization == Regularization.Reml)
        {
            (amplitudes, deviations, details) = inverse.SolveByReml(problem.Data, active, log);
        }
        else
        {
            (amplitudes, double[] lambdas) = inverse.Solve(
                [new(problem.Data, active, options.Informed.PriorWeight)],
                log
            );
            deviations = inverse.Deviations(lambdas[0]);
            details = LinearInverse.Describe(lambdas[0], options.Depth ?? 1);
        }

        SourceSpace sources = basis.Sheet.Sources;
        details["dipoles"] = sources.Points.Count;
        details["basis_functions"] = basis.Variances.Count;
        details["prior_dipoles"] = active.Length;

        // Where the basis hardly reaches, amplitude and deviation are both rounding error.
        double least = 1e-3 * deviations.Average();
        bool standardized = options.Informed.IsStandardized;
        Matrix values = gain.Lengths(
            standardized
                ? gain.ScaleEach([.. deviations.Select(deviation => 1 / Math.Max(deviation, least))], amplitudes)
                : amplitudes
        );
        double[] map = SourceImage.RootMeanSquares(values);
        double fit =
            1 - ((problem.Data - gain.Rows.TransposeTimes(amplitudes)).SumOfSquares() / problem.Data.SumOfSquares());
        double floor = map.Max() / 2;
        EstimatedSource SourceAt(int point) =>
            new(
                sources.Points[point],
                Matrix.From(3, amplitudes.Columns, (axis, sample) =>
                    sources.Orientations![point][axis] * amplitudes[point, sample]
                ),
                TensorPrimitives.IndexOfMax<double>(values.Row(point)),
                fit
            );
        EstimatedSource[] peaks =
        [
            .. sources
                .LocalMaxima(map)
                .TakeWhile(point => map[point] >= floor)
                .Take(options.MaxSources)
                .Select(SourceAt),
        ];
        if (
            active.Length > 0
            && peaks is [var highest, ..]
            && active.All(point => (sources.Points[point] - highest.Position).Norm > options.Informed.Width.Meters)
        )
        {
            log?.Warn(
                "ibf: the highest peak lies away from the prior's active area. The image is not standardized when there is a prior, so such a peak can be 4 cm from its source. Compare it with a run without --prior."
            );
        }

        Matrix Shown(Matrix fine) => owners is null ? fine : Largest(fine, owners, problem.Sources.Points.Count);
        return new("ibf", peaks)
        {
            Values = Shown(values),
            Map = Shown(new(map.Length, 1, map)).Data,
            Unit = standardized ? "" : "A·m",
            Details = details,
        };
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
            return Enumerable
                .Range(0, 8)
                .Select(corner =>
                    (
                        X: (int)Math.Floor(at.X) + (corner & 1),
                        Y: (int)Math.Floor(at.Y) + ((corner >> 1) & 1),
                        Z: (int)Math.Floor(at.Z) + (corner >> 2)
                    )
                )
                .Where(pointOf.ContainsKey)
                .Select(cell => (Point: pointOf[cell], Distance: (at - new Vec3(cell.X, cell.Y, cell.Z)).Norm))
                .Where(near => near.Distance < 0.9)
                .DefaultIfEmpty((Point: -1, Distance: 0))
                .MinBy(near => near.Distance)
                .Point;
        };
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
}
