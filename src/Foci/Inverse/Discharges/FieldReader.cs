using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse.Discharges;

/// <summary>Reads the field of a discharge that exists: whether it is generalized, and if not, where its cortex is.</summary>
internal sealed class FieldReader
{
    /// <summary>Too little to call a discharge generalized, and too much for a headline that names a place.</summary>
    private const double Undecided = 0.45;

    private readonly InverseProblem problem;
    private readonly PlaceSettings settings;
    private readonly CorticalGain cortex;
    private readonly FieldMaps maps;
    private readonly FieldMap[] strongest;
    private readonly Account focal;
    private readonly Account generalized;

    public FieldReader(InverseProblem problem, PlaceSettings settings, int seed)
    {
        this.problem = problem;
        this.settings = settings;
        cortex = CorticalGain.For(problem.LeadField.Model);
        maps = new FieldMaps(problem, cortex, settings, seed);
        strongest = maps.Leading(1);
        focal = new Account(FocalFamily, strongest, [], settings);
        generalized = new Account(cortex.Sheets, strongest, [], settings);
    }

    /// <inheritdoc cref="FieldMaps.Weighted"/>
    public InverseProblem Weighted => maps.Weighted;

    /// <summary>Whether sources are patches of cortex. In any other source space they are dipoles.</summary>
    public bool UsesPatches => problem.Sources.IsCortex && cortex.Cortex.Tiles.Count > 0;

    public FieldWitnesses Witnesses =>
        new(generalized.EvidenceOver(focal), MirrorSymmetry.UnlikeShare(problem), focal.RelativeMisfit);

    /// <summary>Against one source.</summary>
    public double GeneralizedProbability
    {
        get
        {
            double logOdds = Witnesses.LogOdds;
            double probability = Probability(logOdds);
            bool sheetFits = generalized.Explained >= settings.LeastExplainedBySheet;
            bool patchFitsTooWell = logOdds + GoodFocalFitLogOdds < 0;
            return sheetFits && !patchFitsTooWell ? probability : Math.Min(probability, Undecided);
        }
    }

    public double RelativeMisfit => focal.RelativeMisfit;

    /// <summary>A focus on the midline is symmetric too. A patch that fits well keeps it a source, and leaves the doubt.</summary>
    private double GoodFocalFitLogOdds =>
        settings.GoodFocalFitWeight * Math.Log(Math.Min(1, focal.RelativeMisfit / settings.FocalMisfitOfGeneralized));

    private IFieldFamily FocalFamily => UsesPatches ? cortex.Patches : new FreeDipoles(problem.LeadField.Gain);

    /// <summary>Against these sources. Several dipoles can mimic a sheet of cortex, so they need a margin.</summary>
    public double GeneralizedProbabilityAgainst(IReadOnlyList<Point<Head>> dipoles)
    {
        if (dipoles.Count < 2)
        {
            return GeneralizedProbability;
        }

        var several = new Account(FocalFamily, strongest, OtherGains(dipoles, except: 0), settings);
        double logOdds = generalized.EvidenceOver(several) + settings.SeveralOverGeneralized;
        return Math.Min(GeneralizedProbability, Probability(logOdds));
    }

    /// <summary>The log Bayes factor of these sources over the fewer ones, where one of each set may be a wide patch.</summary>
    public double EvidenceFor(IReadOnlyList<Point<Head>> more, IReadOnlyList<Point<Head>> fewer)
    {
        FieldMap[] components = maps.Leading(more.Count);
        Account Best(IReadOnlyList<Point<Head>> dipoles) =>
            dipoles
                .Select((_, patch) => new Account(cortex.Patches, components, OtherGains(dipoles, patch), settings))
                .Aggregate((best, next) => next.EvidenceOver(best) > 0 ? next : best);
        return Best(more).EvidenceOver(Best(fewer));
    }

    /// <summary>The patch of cortex behind each dipole, over the whole window, strongest first.</summary>
    public EstimatedSource[] Locate(IReadOnlyList<Point<Head>> dipoles)
    {
        FieldMap[] components = dipoles.Count > 1 ? maps.Leading(dipoles.Count) : strongest;
        Account AccountOf(int source) =>
            dipoles.Count > 1 ? new(cortex.Patches, components, OtherGains(dipoles, source), settings) : focal;
        PatchPosterior[] posteriors = [.. dipoles.Select((_, source) => Posterior(AccountOf(source), 0))];
        return Sources(posteriors, Weighted, withExtent: true);
    }

    /// <summary>The same at one sample. It allows for the whole window's misfit, which one map may hide by luck.</summary>
    public EstimatedSource[] LocateAt(int sample, IReadOnlyList<Point<Head>> dipoles)
    {
        FieldMap[] map = [maps.At(sample)];
        PatchPosterior PosteriorOf(int source)
        {
            var account = new Account(cortex.Patches, map, OtherGains(dipoles, source), settings);
            return Posterior(account, dipoles.Count == 1 ? focal.RelativeMisfit : 0);
        }

        return Sources(
            [.. dipoles.Select((_, source) => PosteriorOf(source))],
            Weighted.Slice(sample, 1),
            withExtent: false
        );
    }

    private static double Probability(double logOdds) => double.IsNaN(logOdds) ? 0 : 1 / (1 + Math.Exp(-logOdds));

    private static EstimatedSource[] Sources(PatchPosterior[] posteriors, InverseProblem weighted, bool withExtent)
    {
        // A source that is silent at this moment has the others' field to explain, and lands on one of them.
        posteriors = [.. posteriors.DistinctBy(posterior => posterior.Position)];
        Matrix patterns = weighted.Whitener.Apply(
            Matrix.JoinColumns([.. posteriors.Select(posterior => posterior.Patterns)])
        );
        EstimatedSource[] sources = weighted.FitMoments([.. posteriors.Select(posterior => posterior.Position)]);
        double fit = PatternFit.Whitened(weighted, patterns);
        double plainFit = PatternFit.AtPeak(weighted, patterns);
        EstimatedSource WithPosterior(EstimatedSource source)
        {
            PatchPosterior posterior = posteriors.First(own => own.Position == source.Position);
            return source with
            {
                GoodnessOfFit = fit,
                FieldExplained = plainFit,
                Confidence = posterior.Region,
                Extent = withExtent ? posterior.Extent() : null,
                Odds = posterior.Odds,
            };
        }

        return [.. sources.Select(WithPosterior)];
    }

    private PatchPosterior Posterior(Account account, double leastMisfit) =>
        new(cortex, account.Posterior(leastMisfit), settings);

    private Matrix[] OtherGains(IReadOnlyList<Point<Head>> dipoles, int except) =>
        [.. dipoles.Where((_, index) => index != except).Select(dipole => problem.LeadField.Model.Gain([dipole]))];
}
