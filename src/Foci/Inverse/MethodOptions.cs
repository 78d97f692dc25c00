using System.Text.Json;
using Foci.Inverse.Dipoles;
using Foci.Inverse.Linear;

namespace Foci.Inverse;

/// <summary>The settings of the inverse methods. Each method reads those that concern it.</summary>
public sealed record MethodOptions
{
    /// <summary>How many dipoles multi-dipole fits, and the most sources or peaks that any other method reports.</summary>
    public int MaxSources
    {
        get;
        init => field = Require.InRange(value, 1, 20, "--max-sources");
    } = 3;

    public int Seed { get; init; }

    /// <summary>The ratio of signal to noise amplitude that imaging methods assume.</summary>
    public double Snr
    {
        get;
        init => field = Require.InRange(value, 1e-3, 1e6, "--snr");
    } = 3;

    /// <summary>The prior variance falls as a point's lead-field power to this exponent. Null for 0.8 in mne, dspm and sloreta, and 1 elsewhere.</summary>
    public double? Depth
    {
        get;
        init => field = value is { } depth ? Require.InRange(depth, 0, 1, "--depth") : null;
    }

    public Regularization Regularization { get; init; }

    public DipoleModel DipoleModel { get; init; }

    public DipoleSearch Search { get; init; }

    public DipoleCriteria Criteria { get; init; } = new();

    /// <summary>The dimension of the signal subspace in MUSIC and RAP-MUSIC. Null for what stands above the noise, up to <see cref="MaxSources"/>.</summary>
    public int? SignalRank
    {
        get;
        init => field = value is { } rank ? Require.InRange(rank, 1, 40, "--signal-rank") : null;
    }

    /// <summary>The subspace correlation below which RAP-MUSIC tries a synchronous pair.</summary>
    public double Correlation
    {
        get;
        init => field = Require.InRange(value, 0, 1, "--correlation");
    } = 0.95;

    /// <summary>What LCMV adds to the diagonal of the data covariance, as a fraction of its mean.</summary>
    public double Loading
    {
        get;
        init => field = Require.InRange(value, 0, 100, "--loading");
    } = 0.05;

    /// <summary>The penalty of l1, as a fraction of the one that would silence every source.</summary>
    public double Sparsity
    {
        get;
        init => field = Require.InRange(value, 0.001, 0.999, "--sparsity");
    } = 0.2;

    /// <summary>The p of the Lp norm over sources in l1.</summary>
    public double Norm
    {
        get;
        init => field = Require.InRange(value, 0.1, 1, "--norm");
    } = 1;

    /// <summary>The weight of ST-MAP's temporal prior, relative to what the data and the spatial prior say of one source.</summary>
    public double Continuity
    {
        get;
        init => field = Require.InRange(value, 0, 1000, "--continuity");
    } = 1;

    /// <summary>Whether ST-MAP narrows the source space step by step. Without that, it recovers extended patches.</summary>
    public bool Focusing { get; init; } = true;

    /// <summary>Whether FOCUSS takes the published weights. See <see cref="Sparse.Focuss.Compound"/>.</summary>
    public bool CompoundWeights { get; init; }

    public Informed.InformedOptions Informed { get; init; } = new();

    /// <summary>What an analysis hands to <see cref="Scan.DipoleScan.Temporal"/>.</summary>
    public Scan.TemporalOptions Temporal { get; init; } = new();

    internal Dictionary<string, object?> Describe() =>
        new()
        {
            ["max_sources"] = MaxSources,
            ["seed"] = Seed,
            ["snr"] = Snr,
            ["depth"] = Depth,
            ["regularization"] = NameOf(Regularization),
            ["dipole"] = NameOf(DipoleModel),
            ["search"] = NameOf(Search),
            ["criteria"] = new[] { Criteria.ResidualVariance, Criteria.Variance, Criteria.Energy, Criteria.Separation },
            ["signal_rank"] = SignalRank,
            ["correlation"] = Correlation,
            ["loading"] = Loading,
            ["sparsity"] = Sparsity,
            ["norm"] = Norm,
            ["continuity"] = Continuity,
            ["focusing"] = Focusing,
            ["compound_weights"] = CompoundWeights,
            ["temporal_whitening"] = Temporal.Whiten,
            ["temporal_basis"] = Temporal.BasisSize,
            ["ibf"] = Informed.Describe(),
        };

    private static string NameOf(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}
