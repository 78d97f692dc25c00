using Foci.Geometry;
using Foci.Inverse.Scan;
using Foci.Numerics;
using Foci.Signals;
using static System.FormattableString;

namespace Foci.Inverse.Calibration;

/// <summary>Whether the data need one source more than a smaller model has.</summary>
/// <param name="Set">The best set of that size that the search found.</param>
/// <param name="Threshold">The F that draws of the smaller model seldom reach.</param>
internal sealed record OrderVerdict(FreeSet Set, double F, double Threshold, double PValue, bool IsSupported);

/// <summary>Thresholds and confidence regions from draws of a fitted model, plus noise, plus model error.</summary>
internal sealed class Calibrator : ISourceTracker
{
    private const int Draws = 200;
    private const int DrawsAtOnce = 40;

    /// <summary>Below the 5% that is promised, since the background is finite and model error is only simulated.</summary>
    private const double Significance = 0.03;

    /// <summary>Without background to draw from, the level is lower and regions are drawn with this much more noise.</summary>
    private const double CautiousSignificance = 0.01;
    private const double CautiousNoisePower = 1.5;

    /// <summary>Data this many times beyond every draw so far are unlikely to be reached by the remaining ones.</summary>
    private const double FarBeyond = 2;

    /// <summary>
    /// In multiples of what is expected. For the first source a larger residual is other sources, and does not count
    /// against it. For a further one a smaller residual is luck, and does not count for it.
    /// </summary>
    private const double UsualResidual = 2;

    private readonly SetSearch search;
    private readonly ModelError modelError;
    private readonly ErrorRegion regions;
    private readonly Background? heldOut;
    private readonly SeededRandom seeds;

    /// <summary>The expected sum of squares of one sample of noise; infinite where that is not known.</summary>
    private readonly double noisePower;

    public Calibrator(InverseProblem problem, int seed)
        : this(problem, ErrorWeighting.Choose(problem), seed) { }

    /// <param name="weighted">The same problem, whitened for noise and model error together.</param>
    public Calibrator(InverseProblem problem, InverseProblem weighted, int seed)
        : this(problem, new WeightedSearch(weighted), seed) { }

    private Calibrator(InverseProblem problem, WeightedSearch weighted, int seed)
    {
        Problem = weighted.Problem;
        search = weighted.Search;
        modelError = new(search.Model, Problem.Whitener);
        regions = new(search.Model.Head);
        bool hasEnough = problem.HeldOut?.SufficesFor(NoiseDraws.SpanOf(problem)) == true;
        heldOut = hasEnough ? problem.HeldOut : null;
        seeds = new(seed);
        noisePower = NoiseDraws.RestsOnBaseline(problem)
            ? double.PositiveInfinity
            : Problem.Whitener.Apply(problem.Whitener.Colorer).SumOfSquares();
    }

    public InverseProblem Problem { get; }

    public FreeSet NoSources => search.Empty;

    public int PointRank => search.PointRank;

    public bool HasBackground => heldOut is not null;

    public string Rule =>
        heldOut is not null
            ? Invariant(
                $"Calibrated at the {100 * Significance:F0}% level on averages of {heldOut.Seconds:F0} s of held-out background, with model error."
            )
            : Invariant(
                $"There is too little background to calibrate on, so a cautious rule was used: simulated noise, the {100 * CautiousSignificance}% level and wider regions."
            );

    /// <summary>Tests one source more against draws of <paramref name="smaller"/>, each searched as the data are.</summary>
    public OrderVerdict Test(FreeSet smaller)
    {
        Growth observed = Grow(Problem.Data, smaller.Positions);
        double level = HasBackground ? Significance : CautiousSignificance;
        int tolerated = (int)(level * (Draws + 1)) - 1;
        List<Growth> nulls = DrawUntilSettled(smaller, observed, tolerated);

        // F is a ratio, and so can be large for a misfit that is far smaller than any head model's own error.
        int beaten = Beating(observed, nulls);
        int drawsAddingMore = nulls.Count(fit => fit.Added >= observed.Added);
        bool withinModelError = smaller.Positions.Length > 0 && 2 * drawsAddingMore > nulls.Count;
        if (withinModelError)
        {
            beaten = Math.Max(beaten, drawsAddingMore);
        }

        IEnumerable<double> statistics = nulls.Select(fit => fit.Statistic).OrderDescending();
        double critical = statistics.ElementAt(tolerated * nulls.Count / Draws);
        double criticalF = observed.Statistic > 0 ? critical * observed.F / observed.Statistic : critical;
        double pValue = (beaten + 1.0) / (nulls.Count + 1);
        return new(observed.Set, observed.F, criticalF, pValue, IsSupported: beaten <= tolerated);
    }

    /// <summary>The better of the fits that start from each of these sets.</summary>
    public FreeSet Refine(params Point<Head>[][] starts)
    {
        Matrix data = LeadingData.FromSamples(Problem.Data).Values;
        IEnumerable<FreeSet> fits = starts.Where(PositionRefiner.AreApart).Select(start => search.Refine(data, start));
        return fits.MaxBy(set => set.Explained)!;
    }

    public EstimatedSource[] Locate(int sample, Point<Head>[] start)
    {
        InverseProblem moment = Problem.Slice(sample, 1);
        return WithRegions(moment, Fit(moment.Data, start));
    }

    /// <summary>The sources at these places, strongest first, each with the region in which its draws land.</summary>
    public EstimatedSource[] WithRegions(InverseProblem problem, Point<Head>[] positions)
    {
        EstimatedSource[] sources = problem.FitMoments(positions);
        if (sources.Length == 0)
        {
            return sources;
        }

        positions = [.. sources.Select(source => source.Position)];
        Func<SeededRandom, Matrix> draw = DrawsOf(problem, positions, CautiousNoisePower);
        Vec3[] ErrorsOfDraw(int index)
        {
            SeededRandom random = seeds.Fork(0).Fork(index);
            Point<Head>[] found = Fit(draw(random), positions);
            var errors = new Vec3[found.Length];
            for (int source = 0; source < found.Length; source++)
            {
                errors[source] = found[source] - positions[source] + modelError.HiddenShift(positions[source], random);
            }

            return errors;
        }

        Vec3[][] drawn = Workers.Map(Draws, ErrorsOfDraw);
        ConfidenceRegion RegionOf(int source) =>
            regions.Around(positions[source], [.. drawn.Select(errors => errors[source])]);
        return Workers.Map(sources.Length, source => sources[source] with { Confidence = RegionOf(source) });
    }

    private static int Beating(Growth observed, List<Growth> nulls) =>
        nulls.Count(fit => fit.Statistic >= observed.Statistic);

    /// <summary>Besag and Clifford 1991: once too many draws have beaten the data, the rest cannot change the verdict.</summary>
    private List<Growth> DrawUntilSettled(FreeSet smaller, Growth observed, int tolerated)
    {
        Func<SeededRandom, Matrix> draw = DrawsOf(Problem, smaller.Positions, caution: 1);
        SeededRandom streams = seeds.Fork(smaller.Positions.Length + 1);
        List<Growth> nulls = [];
        while (nulls.Count < Draws)
        {
            int first = nulls.Count;
            nulls.AddRange(
                Workers.Map(DrawsAtOnce, index => Grow(draw(streams.Fork(first + index)), smaller.Positions))
            );
            bool isRefuted = Beating(observed, nulls) > tolerated;
            bool isFarBeyond = HasBackground && observed.Statistic > FarBeyond * nulls.Max(fit => fit.Statistic);
            if (isRefuted || isFarBeyond)
            {
                break;
            }
        }

        return nulls;
    }

    /// <summary>One source is looked for anywhere. Several keep their identity by starting where they were.</summary>
    private Point<Head>[] Fit(Matrix data, Point<Head>[] start)
    {
        Matrix leading = LeadingData.FromSamples(data).Values;
        FreeSet fit = start.Length == 1 ? search.Grow(leading, search.Empty) : search.Refine(leading, start);
        return fit.Positions;
    }

    private Growth Grow(Matrix whitened, Point<Head>[] start)
    {
        var data = LeadingData.FromSamples(whitened);
        FreeSet smaller = search.Refine(data.Values, start);
        FreeSet larger = search.Grow(data.Values, smaller);
        var smallerFit = new SetFit(smaller.Explained, start.Length * search.PointRank);
        var largerFit = new SetFit(larger.Explained, (start.Length + 1) * search.PointRank);
        double F(double total) => new OrderTest(total, whitened.Rows, smallerFit).F(largerFit);

        double bounded = data.Total;
        if (start.Length == 0)
        {
            bounded = Math.Min(data.Total, larger.Explained + (UsualResidual * noisePower * whitened.Columns));
        }
        else if (HasBackground)
        {
            bounded = Math.Max(data.Total, larger.Explained + (UsualResidual * whitened.Rows * whitened.Columns));
        }

        return new(larger, F(data.Total), F(bounded), larger.Explained - smaller.Explained);
    }

    /// <param name="caution">What the power of simulated noise is multiplied by.</param>
    private Func<SeededRandom, Matrix> DrawsOf(InverseProblem problem, Point<Head>[] positions, double caution)
    {
        EstimatedSource[] sources = problem.FitMoments(positions);
        Func<SeededRandom, Matrix> noise = heldOut is not null
            ? NoiseDraws.HeldOut(problem, heldOut, findWindow: sources.Length == 0)
            : NoiseLikeTheResidual(problem, sources, caution);
        if (sources.Length == 0)
        {
            return noise;
        }

        Func<SeededRandom, Matrix> fields = modelError.FieldsOf(sources);
        return random => fields(random).AddScaled(1, noise(random));
    }

    private Func<SeededRandom, Matrix> NoiseLikeTheResidual(
        InverseProblem problem,
        EstimatedSource[] sources,
        double caution
    )
    {
        Matrix residual = problem.Data;
        foreach (EstimatedSource source in sources)
        {
            residual -= problem.GainAt(source.Position) * source.Moments;
        }

        // Each source has also fitted noise, with its moment and with its place.
        int dimensionsLeft = Math.Max(1, residual.Rows - (2 * search.PointRank * sources.Length));
        double power = caution * residual.SumOfSquares() * residual.Rows / dimensionsLeft;
        if (sources.Length == 0)
        {
            power = Math.Min(power, 2 * UsualResidual * noisePower * residual.Columns);
        }

        return NoiseDraws.Simulated(problem, residual, power);
    }

    /// <summary>The best set of one source more, and the sum of squares that it adds.</summary>
    /// <param name="Statistic">F with its residual bounded by <see cref="UsualResidual"/>.</param>
    private sealed record Growth(FreeSet Set, double F, double Statistic, double Added);
}
