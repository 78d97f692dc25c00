namespace Foci.Inverse.Calibration;

/// <summary>
/// The thresholds of the calibrated test and its regions. They are chosen, not derived. "foci validate calibration"
/// measures how well they hold, and docs/confidence.md reports that.
/// </summary>
internal sealed record CalibrationSettings
{
    public static CalibrationSettings Default { get; } = new();

    /// <summary>For a region, and at most for a test.</summary>
    public int Draws { get; init; } = 200;

    /// <summary>After each batch of this size, a test asks whether its verdict is settled.</summary>
    public int DrawsAtOnce { get; init; } = 40;

    /// <summary>Below the 5% that is promised, since the background is finite and model error is only simulated.</summary>
    public double Significance { get; init; } = 0.03;

    /// <summary>The level of the cautious rule, which holds where there is too little background to draw noise from.</summary>
    public double CautiousSignificance { get; init; } = 0.01;

    /// <summary>Under the cautious rule, regions are drawn with this multiple of the residual's power.</summary>
    public double CautiousNoisePower { get; init; } = 1.5;

    /// <summary>Data this many times beyond every draw so far are unlikely to be reached by the remaining ones.</summary>
    public double FarBeyond { get; init; } = 2;

    /// <summary>The first source's F counts no more residual than this multiple of the expected one.</summary>
    public double FirstSourceResidualCap { get; init; } = 2;

    /// <summary>A further source's F counts no less residual than this multiple of the expected one.</summary>
    public double FurtherSourceResidualFloor { get; init; } = 2;

    /// <summary>Simulated noise without a source has at most this multiple of the expected power.</summary>
    public double LoudestNoise => 2 * FirstSourceResidualCap;
}
