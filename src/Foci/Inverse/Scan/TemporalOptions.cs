namespace Foci.Inverse.Scan;

/// <summary>What the published scan does along time (Bénar 2005, section II). The paper discusses both steps and takes neither.</summary>
public sealed record TemporalOptions
{
    /// <summary>Whether the window is also whitened over its samples, by the background's covariance in time.</summary>
    public bool Whiten { get; init; }

    /// <summary>How many cosines, slowest first, make up each source's time course. Null for any time course.</summary>
    public int? BasisSize
    {
        get;
        init => field = value is { } size ? Require.InRange(size, 1, 1000, "--temporal-basis") : null;
    }

    internal bool IsUsed => Whiten || BasisSize is not null;

    internal void RequireApplies(bool scansAsPublished)
    {
        if (IsUsed && !scansAsPublished)
        {
            throw new InputException(
                "--temporal-whitening and --temporal-basis belong to the scan with --thresholds paper. Ask for that, or leave them out."
            );
        }
    }
}
