using Foci.Geometry;
using Foci.Inverse.Scan;
using Foci.Numerics;

namespace Foci.Inverse.Dipoles;

/// <summary>
/// The spatio-temporal fit of <see cref="MethodOptions.MaxSources"/> dipoles that keep their places over the window
/// (Scherg and von Cramon 1986; Baillet 2001, section 3.1). It does not test how many there are.
/// </summary>
public sealed class MultiDipoleFit(MethodOptions? options = null) : IInverseMethod
{
    private const string Name = "multi-dipole";
    private readonly MethodOptions options = options ?? new();

    public SourceEstimate Solve(InverseProblem problem, RunLog? log = null)
    {
        DipoleModel model = options.DipoleModel;
        if (model == DipoleModel.Moving)
        {
            throw new InputException(
                "--dipole is moving, but multi-dipole keeps its dipoles in place. Give rotating or fixed, or use --method dipole."
            );
        }

        int count = DipoleCount(problem, log);
        Matrix data = SignalComponents.Leading(problem.Data, DipoleFit.Components);
        Matrix inside = problem.Data.Transposed();
        Matrix outside = OutsideWindow(problem);
        var refiner = new DipoleRefiner(problem, gain =>
            WithCriteria(model.Residual(gain, data), gain, data, inside, outside)
        );
        Point<Head>[][] starts = [.. Starts(problem, data, count, log).Take(4)];
        RefinedPositions fit = Workers
            .Map(starts.Length, start => refiner.Refine(starts[start]))
            .MinBy(refined => refined.Cost)!;

        EstimatedSource[] sources = model.Sources(problem, fit.Positions, fit.Gain);
        var criteria = CriteriaValues.Measure(model.Constrain(fit.Gain, data), inside, outside);
        Dictionary<string, double> details = DipoleFit.Review(Name, problem, fit, log);
        details["residual_variance"] = 1 - sources[0].GoodnessOfFit;
        details["variance_criterion"] = criteria.Variance;
        details["energy_criterion"] = criteria.Energy;
        details["separation_criterion"] = criteria.Separation;
        if (criteria.Energy > 0.75)
        {
            log?.Warn(
                $"{Name}: the dipoles' fields largely cancel each other, a sign of too many dipoles. Lower --max-sources, or weight the energy in --criteria."
            );
        }

        WarnOfIdleDipoles(fit, data, log);
        return new(Name, sources) { Details = details };
    }

    private static void WarnOfIdleDipoles(RefinedPositions fit, Matrix data, RunLog? log)
    {
        int count = fit.Positions.Length;
        double Unexplained(int without) =>
            DipoleModel
                .Rotating.Residual(
                    fit.Gain.SelectRows([.. Enumerable.Range(0, 3 * count).Where(row => row / 3 != without)]),
                    data
                )
                .SumOfSquares();

        // A dipole that fits only noise still takes a few times its share of the residual, because its place is free.
        double left = Unexplained(-1);
        double share = Math.Max(6 * left / (data.Columns - (3 * count)), 1e-3 * data.SumOfSquares());
        foreach (
            int idle in Enumerable.Range(0, count).Where(dipole => count > 1 && Unexplained(dipole) - left < 2 * share)
        )
        {
            log?.Warn(
                $"{Name}: the dipole at {fit.Positions[idle]} explains little more than noise would. Lower --max-sources, or let --method scan test the number of sources."
            );
        }
    }

    private int DipoleCount(InverseProblem problem, RunLog? log)
    {
        DipoleFit.RequireChannels(problem, 1);
        int count = Math.Min(options.MaxSources, Math.Min((problem.Data.Rows - 1) / 6, problem.Sources.Points.Count));
        if (count < options.MaxSources)
        {
            log?.Warn(
                $"{Name}: {problem.Data.Rows} independent channels and {problem.Sources.Points.Count} source points allow {count} of the {options.MaxSources} dipoles asked for."
            );
        }

        return count;
    }

    private Matrix OutsideWindow(InverseProblem problem)
    {
        int[] samples =
        [
            .. Enumerable
                .Range(0, problem.Average.Data.Columns)
                .Where(sample => sample < problem.FirstSample || sample >= problem.FirstSample + problem.Data.Columns),
        ];
        return samples.Length > 0 ? problem.Whitener.Apply(problem.Average.Data.SelectColumns(samples)).Transposed()
            : options.Criteria.Variance == 0 ? new Matrix(0, problem.Data.Rows)
            : throw new InputException(
                "The variance criterion needs samples outside the window, and there are none. Narrow --window, or give it no weight in --criteria."
            );
    }

    /// <summary>Appends an entry for each criterion, so that the sum of squares is the weighted cost.</summary>
    private Matrix WithCriteria(Matrix residual, Matrix gain, Matrix data, Matrix inside, Matrix outside)
    {
        DipoleCriteria weights = options.Criteria;
        if (weights.Variance + weights.Energy + weights.Separation == 0)
        {
            return residual;
        }

        var values = CriteriaValues.Measure(
            options.DipoleModel.Constrain(gain, data),
            inside,
            weights.Variance > 0 ? outside : outside.RowRange(0, 0)
        );
        double Entry(double weight, double value) =>
            value * Math.Sqrt(weight / weights.ResidualVariance * data.SumOfSquares());
        return new(
            1,
            residual.Data.Length + 3,
            [
                .. residual.Data,
                Entry(weights.Variance, values.Variance),
                Entry(weights.Energy, values.Energy),
                Entry(weights.Separation, values.Separation),
            ]
        );
    }

    private IEnumerable<Point<Head>[]> Starts(InverseProblem problem, Matrix data, int count, RunLog? log)
    {
        if (options.Search == DipoleSearch.Scan)
        {
            return
            [
                [.. DipoleScan.BestSet(problem, count, log).Select(point => problem.Sources.Points[point])],
            ];
        }

        var grid = GridSearch.Coarse(problem);
        Matrix strongest = data.RowRange(0, Math.Min(data.Rows, (3 * count) + 1));
        var search = new GridDescent(grid.Points.Count, count, others =>
            grid.Explained(strongest, grid.Gain.At(others))
        );
        var random = new SeededRandom(options.Seed);
        int[][] sets =
            options.Search == DipoleSearch.Annealing
                ? search.Anneal(4, strongest.SumOfSquares(), random)
                : search.Multistart(16, random);
        return sets.Select(set => set.Select(point => grid.Points[point]).ToArray());
    }
}
