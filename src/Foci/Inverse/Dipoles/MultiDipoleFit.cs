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

    // The grid is searched from so many starts, or by so many chains, and the best few sets are refined off it.
    private const int GridStarts = 16;
    private const int AnnealingChains = 4;
    private const int RefinedStarts = 4;

    /// <summary>An energy criterion above this draws a warning: the fields' sum has under a quarter of their own power.</summary>
    private const double CancellingEnergy = 0.75;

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
        Point<Head>[][] starts = [.. Starts(problem, data, count, log).Take(RefinedStarts)];
        RefinedPositions[] fits = Workers.Map(starts.Length, start => refiner.Refine(starts[start]));
        RefinedPositions fit = fits.MinBy(refined => refined.Cost)!;

        EstimatedSource[] sources = model.Sources(problem, fit.Positions, fit.Gain);
        var criteria = CriteriaValues.Measure(model.Constrain(fit.Gain, data), inside, outside);
        Dictionary<string, double> details = DipoleFit.Review(Name, problem, fit, log);
        details["residual_variance"] = 1 - sources[0].GoodnessOfFit;
        details["variance_criterion"] = criteria.Variance;
        details["energy_criterion"] = criteria.Energy;
        details["separation_criterion"] = criteria.Separation;
        if (criteria.Energy > CancellingEnergy)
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
        if (count == 1)
        {
            return;
        }

        double Unexplained(Matrix gain) => DipoleModel.Rotating.Residual(gain, data).SumOfSquares();
        double left = Unexplained(fit.Gain);

        // A dipole that fits only noise still takes a few times its share of the residual, because its place is free.
        int dimensionsLeft = data.Columns - (3 * count);
        double shareOfNoise = DipoleFit.UnknownsPerDipole * left / dimensionsLeft;
        double leastUseful = 2 * Math.Max(shareOfNoise, 1e-3 * data.SumOfSquares());
        bool IsIdle(int dipole)
        {
            int[] othersRows = [.. Enumerable.Range(0, 3 * count).Where(row => row / 3 != dipole)];
            double leftWithout = Unexplained(fit.Gain.SelectRows(othersRows));
            return leftWithout - left < leastUseful;
        }

        foreach (int idle in Enumerable.Range(0, count).Where(IsIdle))
        {
            log?.Warn(
                $"{Name}: the dipole at {fit.Positions[idle]} explains little more than noise would. Lower --max-sources, or let --method scan test the number of sources."
            );
        }
    }

    private int DipoleCount(InverseProblem problem, RunLog? log)
    {
        DipoleFit.RequireChannels(problem, 1);
        int channels = problem.Data.Rows;
        int points = problem.Sources.Points.Count;
        int possible = Math.Min((channels - 1) / DipoleFit.UnknownsPerDipole, points);
        int count = Math.Min(options.MaxSources, possible);
        if (count < options.MaxSources)
        {
            log?.Warn(
                $"{Name}: {channels} independent channels and {points} source points allow {count} of the {options.MaxSources} dipoles asked for."
            );
        }

        return count;
    }

    private Matrix OutsideWindow(InverseProblem problem)
    {
        Matrix whole = problem.Average.Data;
        int end = problem.FirstSample + problem.Data.Columns;
        bool IsOutside(int sample) => sample < problem.FirstSample || sample >= end;
        int[] samples = [.. Enumerable.Range(0, whole.Columns).Where(IsOutside)];
        if (samples.Length > 0)
        {
            return problem.Whitener.Apply(whole.SelectColumns(samples)).Transposed();
        }

        if (options.Criteria.Variance != 0)
        {
            throw new InputException(
                "The variance criterion needs samples outside the window, and there are none. Narrow --window, or give it no weight in --criteria."
            );
        }

        return new Matrix(0, problem.Data.Rows);
    }

    /// <summary>Appends an entry for each criterion, so that the sum of squares is the weighted cost.</summary>
    private Matrix WithCriteria(Matrix residual, Matrix gain, Matrix data, Matrix inside, Matrix outside)
    {
        DipoleCriteria weights = options.Criteria;
        if (weights.Variance + weights.Energy + weights.Separation == 0)
        {
            return residual;
        }

        Matrix usable = options.DipoleModel.Constrain(gain, data);
        Matrix outsideIfNeeded = weights.Variance > 0 ? outside : outside.RowRange(0, 0);
        var values = CriteriaValues.Measure(usable, inside, outsideIfNeeded);
        double power = data.SumOfSquares();
        double Entry(double weight, double value) => value * Math.Sqrt(weight / weights.ResidualVariance * power);
        double[] entries =
        [
            .. residual.Data,
            Entry(weights.Variance, values.Variance),
            Entry(weights.Energy, values.Energy),
            Entry(weights.Separation, values.Separation),
        ];
        return new(1, entries.Length, entries);
    }

    private static Point<Head>[] PlacesOf(int[] set, IReadOnlyList<Point<Head>> points) =>
        Array.ConvertAll(set, point => points[point]);

    private IEnumerable<Point<Head>[]> Starts(InverseProblem problem, Matrix data, int count, RunLog? log)
    {
        if (options.Search == DipoleSearch.Scan)
        {
            int[] best = DipoleScan.BestSet(problem, count, log);
            return [PlacesOf(best, problem.Sources.Points)];
        }

        var grid = GridSearch.Coarse(problem);
        int components = Math.Min(data.Rows, (3 * count) + 1);
        Matrix strongest = data.RowRange(0, components);
        double[] ScoresBeside(IEnumerable<int> others) => grid.Explained(strongest, grid.Gain.At(others));
        var search = new GridDescent(grid.Points.Count, count, ScoresBeside);
        var random = new SeededRandom(options.Seed);
        int[][] sets =
            options.Search == DipoleSearch.Annealing
                ? search.Anneal(AnnealingChains, strongest.SumOfSquares(), random)
                : search.Multistart(GridStarts, random);
        return sets.Select(set => PlacesOf(set, grid.Points));
    }
}
