using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse.Dipoles;

/// <summary>A dipole for each sample. Its one source is the dipole of the sample in which most power is explained.</summary>
/// <param name="Track">One for each sample of the window, with that sample's moment alone.</param>
public sealed record MovingDipole(IReadOnlyList<EstimatedSource> Sources, IReadOnlyList<EstimatedSource> Track)
    : SourceEstimate("dipole", Sources);

/// <summary>One equivalent current dipole by least squares: the best points of the source space, refined off it.</summary>
public sealed class DipoleFit(MethodOptions? options = null) : IInverseMethod
{
    internal const int Components = 24;
    private readonly DipoleModel model = options?.DipoleModel ?? DipoleModel.Rotating;

    public SourceEstimate Solve(InverseProblem problem, RunLog? log = null)
    {
        RequireChannels(problem, 1);
        SignalComponents.RequireSignal(problem.Data);
        var grid = GridSearch.Coarse(problem);
        if (model == DipoleModel.Moving)
        {
            return Follow(problem, grid, log);
        }

        Matrix data = SignalComponents.Leading(problem.Data, Components);
        RefinedPositions fit = Fit(problem, grid, data, grid.Explained(data));
        return new("dipole", model.Sources(problem, fit.Positions, fit.Gain))
        {
            Details = Review("dipole", problem, fit, log),
        };
    }

    /// <summary>A dipole has six unknowns, and a fit that leaves no channel over always looks perfect.</summary>
    internal static void RequireChannels(InverseProblem problem, int dipoles)
    {
        if (problem.Data.Rows <= 6 * dipoles)
        {
            throw new InputException(
                $"Fitting {dipoles} dipole{(dipoles == 1 ? "" : "s")} takes more than {6 * dipoles} independent channels, and there are {problem.Data.Rows}. Use more channels{(dipoles == 1 ? "" : " or a lower --max-sources")}."
            );
        }
    }

    internal static Dictionary<string, double> Review(
        string method,
        InverseProblem problem,
        RefinedPositions fit,
        RunLog? log
    )
    {
        if (!fit.Converged)
        {
            log?.Warn(
                $"{method}: the fit has not converged, so the positions are uncertain. Try another window or fewer sources."
            );
        }

        return new() { ["on_boundary"] = HeadBoundary.ForProblem(problem).Flag(method, fit.Positions, log) };
    }

    /// <summary>The best point, and up to two rivals that are nearly as good and have no better point near them.</summary>
    private static IEnumerable<Point<Head>> Starts(GridSearch grid, double[] explained)
    {
        double floor = 0.85 * explained.Max();
        Point<Head>[] good =
        [
            .. Enumerable
                .Range(0, explained.Length)
                .Where(point => explained[point] >= floor)
                .OrderByDescending(point => explained[point])
                .Select(point => grid.Points[point]),
        ];
        return good.Where((point, rank) => good.Take(rank).All(better => (better - point).Norm > 0.018)).Take(3);
    }

    private RefinedPositions Fit(InverseProblem problem, GridSearch grid, Matrix data, double[] explained)
    {
        var refiner = new DipoleRefiner(problem, gain => model.Residual(gain, data));
        Point<Head>[] starts = [.. Starts(grid, explained)];

        // Two steps bring each rival near enough to its minimum to compare them.
        return refiner.Refine(
            starts.Length == 1
                ? starts
                : starts.Select(start => refiner.Refine([start], maxSteps: 2)).MinBy(fit => fit.Cost)!.Positions
        );
    }

    private MovingDipole Follow(InverseProblem problem, GridSearch grid, RunLog? log)
    {
        Matrix samples = problem.Data.Transposed();
        Matrix explained = grid.ExplainedEach(samples);
        RefinedPositions[] fits = Workers.Map(samples.Rows, sample =>
            Fit(problem, grid, samples.RowRange(sample, 1), explained.Column(sample))
        );
        EstimatedSource[] track = Workers.Map(samples.Rows, sample =>
            model.Sources(problem.Slice(sample, 1), fits[sample].Positions, fits[sample].Gain)[0]
        );
        int peak = Enumerable
            .Range(0, samples.Rows)
            .MaxBy(sample => samples.RowRange(sample, 1).SumOfSquares() - fits[sample].Cost);
        EstimatedSource source = model.Sources(problem, fits[peak].Positions, fits[peak].Gain)[0] with
        {
            PeakSample = peak,
            GoodnessOfFit = track[peak].GoodnessOfFit,
        };
        Dictionary<string, double> details = Review("dipole", problem, fits[peak], log);
        var boundary = HeadBoundary.ForProblem(problem);
        int doubtful = fits.Count(fit => !fit.Converged || boundary.Touches(fit.Positions[0]));
        if (doubtful > 0)
        {
            log?.Warn(
                $"dipole: in {doubtful} of {fits.Length} samples the moving dipole lies on the boundary of the brain or has not converged."
            );
        }

        return new([source], track) { Details = details };
    }
}
