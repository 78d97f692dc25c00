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

    /// <summary>Three of its place and three of its moment.</summary>
    internal const int UnknownsPerDipole = 6;

    // A rival start explains this share of what the best point does, and has no better point within so many metres.
    private const double RivalShare = 0.85;
    private const double RivalSeparation = 0.018;
    private const int MostStarts = 3;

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
        int unknowns = UnknownsPerDipole * dipoles;
        int channels = problem.Data.Rows;
        if (channels <= unknowns)
        {
            string fitted = dipoles == 1 ? "1 dipole" : $"{dipoles} dipoles";
            string otherCure = dipoles == 1 ? "" : " or a lower --max-sources";
            throw new InputException(
                $"Fitting {fitted} takes more than {unknowns} independent channels, and there are {channels}. "
                    + $"Use more channels{otherCure}."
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

        int touching = HeadBoundary.ForProblem(problem).Flag(method, fit.Positions, log);
        return new() { ["on_boundary"] = touching };
    }

    /// <summary>The best point, and up to two rivals that are nearly as good and have no better point near them.</summary>
    private static IEnumerable<Point<Head>> Starts(GridSearch grid, double[] explained)
    {
        double floor = RivalShare * explained.Max();
        Point<Head>[] good =
        [
            .. Enumerable
                .Range(0, explained.Length)
                .Where(point => explained[point] >= floor)
                .OrderByDescending(point => explained[point])
                .Select(point => grid.Points[point]),
        ];
        bool IsLocalBest(Point<Head> point, int rank) =>
            good.Take(rank).All(better => (better - point).Norm > RivalSeparation);
        return good.Where(IsLocalBest).Take(MostStarts);
    }

    private RefinedPositions Fit(InverseProblem problem, GridSearch grid, Matrix data, double[] explained)
    {
        var refiner = new DipoleRefiner(problem, gain => model.Residual(gain, data));
        Point<Head>[] starts = [.. Starts(grid, explained)];
        if (starts.Length == 1)
        {
            return refiner.Refine(starts);
        }

        // Two steps bring each rival near enough to its minimum to compare them.
        IEnumerable<RefinedPositions> rivals = starts.Select(start => refiner.Refine([start], maxSteps: 2));
        RefinedPositions best = rivals.MinBy(rival => rival.Cost)!;
        return refiner.Refine(best.Positions);
    }

    private MovingDipole Follow(InverseProblem problem, GridSearch grid, RunLog? log)
    {
        Matrix samples = problem.Data.Transposed();
        Matrix explained = grid.ExplainedEach(samples);
        RefinedPositions[] fits = Workers.Map(samples.Rows, sample =>
        {
            Matrix field = samples.RowRange(sample, 1);
            return Fit(problem, grid, field, explained.Column(sample));
        });
        EstimatedSource[] track = Workers.Map(samples.Rows, sample =>
        {
            InverseProblem moment = problem.Slice(sample, 1);
            return Source(moment, fits[sample]);
        });

        double ExplainedAt(int sample) => samples.RowRange(sample, 1).SumOfSquares() - fits[sample].Cost;
        int peak = Enumerable.Range(0, samples.Rows).MaxBy(ExplainedAt);
        EstimatedSource source = Source(problem, fits[peak]) with
        {
            PeakSample = peak,
            GoodnessOfFit = track[peak].GoodnessOfFit,
        };
        Dictionary<string, double> details = Review("dipole", problem, fits[peak], log);
        WarnOfDoubtfulSamples(problem, fits, log);
        return new([source], track) { Details = details };
    }

    private EstimatedSource Source(InverseProblem problem, RefinedPositions fit) =>
        model.Sources(problem, fit.Positions, fit.Gain)[0];

    private static void WarnOfDoubtfulSamples(InverseProblem problem, RefinedPositions[] fits, RunLog? log)
    {
        var boundary = HeadBoundary.ForProblem(problem);
        bool IsDoubtful(RefinedPositions fit) => !fit.Converged || boundary.Touches(fit.Positions[0]);
        int doubtful = fits.Count(IsDoubtful);
        if (doubtful > 0)
        {
            log?.Warn(
                $"dipole: in {doubtful} of {fits.Length} samples the moving dipole lies on the boundary of the brain or has not converged."
            );
        }
    }
}
