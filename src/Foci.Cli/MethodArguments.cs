using System.CommandLine;
using Foci.Inverse;
using Foci.Inverse.Dipoles;
using Foci.Inverse.Linear;

namespace Foci.Cli;

/// <summary>The options of the inverse methods.</summary>
internal sealed class MethodArguments
{
    private readonly Option<double?> snr = OptionText.Create<double?>(
        "--snr",
        "RATIO",
        "Imaging methods: the assumed ratio of signal to noise amplitude. Default: 3."
    );
    private readonly Option<double?> depth = OptionText.Create<double?>(
        "--depth",
        "0..1",
        "Imaging methods: depth weighting, 0 for none. Default: 0.8 for mne, dspm and sloreta, else 1."
    );
    private readonly Option<string?> regularization = OptionText.Create<string?>(
        "--regularization",
        "snr|measured|l-curve|gcv|reml",
        "Linear imaging methods: how to choose λ. Default: snr."
    );
    private readonly Option<string?> dipole = OptionText.Create<string?>(
        "--dipole",
        "rotating|fixed|moving",
        "dipole, multi-dipole: what may change over the window. Default: rotating."
    );
    private readonly Option<string?> search = OptionText.Create<string?>(
        "--search",
        "multistart|annealing|scan",
        "multi-dipole: where the fit starts. Default: multistart."
    );
    private readonly Option<string?> criteria = OptionText.Create<string?>(
        "--criteria",
        "R,V,E,S",
        "multi-dipole: weights of residual variance, variance, energy and separation. Default: 1,0,0,0."
    );
    private readonly Option<int?> signalRank = OptionText.Create<int?>(
        "--signal-rank",
        "N",
        "music, rap-music: dimensions of the signal subspace. Default: those above the noise, up to --max-sources."
    );
    private readonly Option<double?> correlation = OptionText.Create<double?>(
        "--correlation",
        "0..1",
        "rap-music: the correlation below which a synchronous pair is tried. Default: 0.95."
    );
    private readonly Option<double?> loading = OptionText.Create<double?>(
        "--loading",
        "FRACTION",
        "lcmv: diagonal loading of the data covariance. Default: 0.05."
    );
    private readonly Option<double?> sparsity = OptionText.Create<double?>(
        "--sparsity",
        "FRACTION",
        "l1: the penalty, as a fraction of the one that silences every source. Default: 0.2."
    );
    private readonly Option<double?> norm = OptionText.Create<double?>(
        "--norm",
        "P",
        "l1: the p of the Lp norm over sources, from 0.1 to 1. Default: 1."
    );
    private readonly Option<double?> continuity = OptionText.Create<double?>(
        "--continuity",
        "WEIGHT",
        "st-map: the weight of the temporal prior, 0 for none. Default: 1."
    );
    private readonly Option<bool> noFocusing = new("--no-focusing")
    {
        Description = "st-map: keep the whole source space, to recover extended patches.",
    };
    private readonly Option<bool> compoundWeights = new("--compound-weights")
    {
        Description = "focuss: multiply the weights up from step to step, as published. Weaker sources may be lost.",
    };
    private readonly Option<bool> temporalWhitening = new("--temporal-whitening")
    {
        Description = "scan with --thresholds paper: also whiten over time, which its χ² test needs on filtered data.",
    };
    private readonly Option<int?> temporalBasis = OptionText.Create<int?>(
        "--temporal-basis",
        "N",
        "scan with --thresholds paper: make each time course of the N slowest cosines. Default: any time course."
    );
    private readonly InformedArguments informed = new();

    public void AddTo(Command command)
    {
        Option[] all =
        [
            snr,
            depth,
            regularization,
            dipole,
            search,
            criteria,
            signalRank,
            correlation,
            loading,
            sparsity,
            norm,
            continuity,
            noFocusing,
            compoundWeights,
            temporalWhitening,
            temporalBasis,
            .. informed.Options,
        ];
        Array.ForEach(all, command.Options.Add);
    }

    public MethodOptions Read(Invocation call)
    {
        var defaults = new MethodOptions();
        return new()
        {
            Seed = call.Seed,
            Snr = call.Get(snr) ?? defaults.Snr,
            Depth = call.Get(depth),
            Regularization = OptionText.Choice<Regularization>(call.Get(regularization), regularization.Name)
                ?? defaults.Regularization,
            DipoleModel = OptionText.Choice<DipoleModel>(call.Get(dipole), dipole.Name) ?? defaults.DipoleModel,
            Search = OptionText.Choice<DipoleSearch>(call.Get(search), search.Name) ?? defaults.Search,
            Criteria = call.Get(criteria) is { } text ? CriteriaOf(text) : defaults.Criteria,
            SignalRank = call.Get(signalRank),
            Correlation = call.Get(correlation) ?? defaults.Correlation,
            Loading = call.Get(loading) ?? defaults.Loading,
            Sparsity = call.Get(sparsity) ?? defaults.Sparsity,
            Norm = call.Get(norm) ?? defaults.Norm,
            Continuity = call.Get(continuity) ?? defaults.Continuity,
            Focusing = !call.Get(noFocusing),
            CompoundWeights = call.Get(compoundWeights),
            Temporal = new() { Whiten = call.Get(temporalWhitening), BasisSize = call.Get(temporalBasis) },
            Informed = informed.Read(call),
        };
    }

    private DipoleCriteria CriteriaOf(string text)
    {
        double[] weights = OptionText.Numbers(text, criteria.Name, "R,V,E,S");
        return new()
        {
            ResidualVariance = weights[0],
            Variance = weights[1],
            Energy = weights[2],
            Separation = weights[3],
        };
    }
}
