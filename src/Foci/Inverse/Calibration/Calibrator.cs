using Foci.Geometry;
using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Inverse.Calibration;

/// <summary>Thresholds and confidence regions from draws of a fitted model, plus noise, plus model error.</summary>
/// <remarks>
/// This takes the place of Bénar 2005, section III-D. The paper fits noise alone, at fixed places, and corrects for the
/// search by Bonferroni's rule. It therefore takes whatever a dipole in an imperfect head cannot explain for a further
/// source. Here <see cref="ModelDraws"/> makes data that a model might really give, and <see cref="SetSearch"/> searches
/// each draw as it does the data, so that no correction is needed. How well a further source fits the draws gives the
/// threshold (<see cref="FurtherSourceTest"/>), and where their sources land gives the regions (<see cref="ErrorRegion"/>).
/// The regions assume the right number of sources, and for several the right local optimum: their draws start at the truth.
/// </remarks>
internal sealed class Calibrator : ISourceTracker
{
    /// <summary>The regions' random stream. The test for s sources has stream s.</summary>
    private const int RegionStream = 0;

    private static readonly CalibrationSettings Settings = CalibrationSettings.Default;
    private readonly SetSearch search;
    private readonly ModelError modelError;
    private readonly ModelDraws draws;
    private readonly ErrorRegion regions;
    private readonly SeededRandom seeds;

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
        draws = new(problem, weighted, modelError);
        regions = new(search.Model.Head);
        seeds = new(seed);
    }

    /// <summary>Under the whitener that the tests and regions use.</summary>
    public InverseProblem Problem { get; }

    public FreeSet NoSources => search.Empty;

    public int PointRank => search.PointRank;

    public bool HasBackground => draws.HeldOut is not null;

    /// <summary>How the thresholds were set, in words.</summary>
    public string Rule
    {
        get
        {
            double percent = 100 * Significance;
            if (draws.HeldOut is not { } heldOut)
            {
                return "There is too little background to calibrate on, so a cautious rule was used: "
                    + Invariant($"simulated noise, the {percent}% level and wider regions.");
            }

            return Invariant($"Calibrated at the {percent:F0}% level on averages of {heldOut.Seconds:F0} s ")
                + "of held-out background, with model error.";
        }
    }

    private double Significance => HasBackground ? Settings.Significance : Settings.CautiousSignificance;

    /// <summary>Tests whether the data need one source more than <paramref name="smaller"/> has.</summary>
    public OrderVerdict Test(FreeSet smaller)
    {
        var test = new FurtherSourceTest(search, draws, smaller.Positions, Significance);
        SeededRandom streams = seeds.Fork(smaller.Positions.Length + 1);
        return test.Run(Problem, streams);
    }

    /// <summary>The better of the fits that start from each of these sets.</summary>
    public FreeSet Refine(params Point<Head>[][] starts)
    {
        Matrix data = LeadingData.FromSamples(Problem.Data).Values;
        return starts
            .Where(PositionRefiner.AreApart)
            .Select(start => search.Refine(data, start))
            .MaxBy(set => set.Explained)!;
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

        Point<Head>[] strongestFirst = [.. sources.Select(source => source.Position)];
        Draw draw = draws.Prepare(problem, strongestFirst, Settings.CautiousNoisePower);
        SeededRandom streams = seeds.Fork(RegionStream);
        Vec3[][] errorsByDraw = Workers.Map(Settings.Draws, index =>
            PositionErrors(draw, strongestFirst, streams.Fork(index))
        );
        return Workers.Map(sources.Length, source =>
        {
            Vec3[] errors = [.. errorsByDraw.Select(drawn => drawn[source])];
            return sources[source] with { Confidence = regions.Around(strongestFirst[source], errors) };
        });
    }

    /// <summary>How far each source lands from its place in one draw, with the shift that no fit can show.</summary>
    private Vec3[] PositionErrors(Draw draw, Point<Head>[] truth, SeededRandom random)
    {
        Point<Head>[] found = Fit(draw(random), truth);
        var errors = new Vec3[found.Length];
        for (int source = 0; source < found.Length; source++)
        {
            Vec3 fitError = found[source] - truth[source];
            errors[source] = fitError + modelError.HiddenShift(truth[source], random);
        }

        return errors;
    }

    /// <summary>One source is looked for anywhere. Several keep their identity by starting where they were.</summary>
    private Point<Head>[] Fit(Matrix data, Point<Head>[] start)
    {
        Matrix leading = LeadingData.FromSamples(data).Values;
        if (start.Length == 1)
        {
            return search.Grow(leading, NoSources).Positions;
        }

        return search.Refine(leading, start).Positions;
    }
}
