namespace Foci.Inverse.Scan;

/// <summary>The statistical maps of Bénar 2005, and the sources of the order that the data support.</summary>
/// <param name="Orders">The map for one source, for two, and so on, as far as the scan went.</param>
public sealed record DipoleMaps(IReadOnlyList<EstimatedSource> Sources, IReadOnlyList<OrderMap> Orders)
    : SourceEstimate("scan", Sources)
{
    /// <summary>How many sets of points the scan decided on, over all orders.</summary>
    public long Combinations { get; init; }

    public double Seconds { get; init; }

    /// <summary>In plain words, how the thresholds were set.</summary>
    public string Rule { get; init; } = "";

    internal override IReadOnlyList<OrderMap> OrderMaps => Orders;
}

/// <summary>The evidence for one number of sources.</summary>
/// <param name="Scores">For each point, the mean F of all scanned sets that hold it, those below the threshold counting as zero (eq. 13).</param>
/// <param name="BestSet">The points of the set that fits best.</param>
/// <param name="BestF">
/// That set's F against the best smaller set (eq. 6). For an order that the calibrated test rejected, it is the F that the
/// test found off the grid, and may exceed the threshold where the gain lies within the model's error.
/// </param>
/// <param name="Threshold">
/// The F that a set needs in order to score. It is the test's critical value, or 80% of the best F where the order is
/// supported although no set on the grid reaches that value. The number of sources tells which orders are supported.
/// </param>
public sealed record OrderMap(
    int Order,
    IReadOnlyList<double> Scores,
    IReadOnlyList<int> BestSet,
    double BestF,
    double Threshold
)
{
    /// <summary>The map's local maxima, highest first.</summary>
    public IReadOnlyList<int> Peaks { get; init; } = [];

    /// <summary>Fewer than the source space has after preselection, and none for an order that was not scanned.</summary>
    public int ScannedPoints { get; init; }

    /// <summary>With the paper's thresholds, the distribution that they came from.</summary>
    public BootstrapNull? Null { get; init; }

    /// <summary>With the paper's thresholds and a known level of noise, whether the best set leaves only noise.</summary>
    public ResidualTest? Residual { get; init; }
}
