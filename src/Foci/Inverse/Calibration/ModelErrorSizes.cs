using Foci.Recordings;

namespace Foci.Inverse.Calibration;

/// <summary>
/// How wrong a dipole in a head model is taken to be. Lengths are in metres, and shifts are standard deviations along
/// each axis. All are assumptions, set on other seeds of the study that "foci validate calibration" runs, with the
/// hybrid recordings and the temporal patient in view (docs/confidence.md).
/// </summary>
internal sealed record ModelErrorSizes
{
    public static ModelErrorSizes Default { get; } = new();

    /// <summary>A source is a patch, with a radius from nothing up to this.</summary>
    public double LargestRadius { get; init; } = 0.016;

    /// <summary>
    /// How far a patch's dipoles lean from its net moment, as a multiple of that; the median of a log-normal law.
    /// Where the walls of a sulcus nearly cancel, the leaning is several times the net moment.
    /// </summary>
    public double Folding { get; init; } = 1.5;

    public double FoldingLogSpread { get; init; } = 0.5;

    /// <summary>The smooth misfit is a share of the field from nothing up to this.</summary>
    public double LargestSmoothMisfit { get; init; } = 0.15;

    /// <summary>The shift from a source to the faint dipole that makes the smooth misfit.</summary>
    public double SmoothMisfitShift { get; init; } = 0.03;

    /// <summary>What the template adds to <see cref="SensorErrorSizes.HeadShift"/>, in quadrature.</summary>
    public double TemplateShift { get; init; } = 0.003;

    /// <summary>The same for a sphere.</summary>
    public double SphereShift { get; init; } = 0.006;

    /// <summary>The share of those two that MEG suffers.</summary>
    public double ForeignShareInMeg { get; init; } = 0.4;

    /// <summary>
    /// EEG's further error in height, at the level of the head's centre; it grows from nothing at the vertex.
    /// No model knows the skull's base or the neck well, and no electrode lies below them to tell. In a real head
    /// other than the template, regions near the base held the source in under 80% of runs without it.
    /// </summary>
    public double BaseShift { get; init; } = 0.009;

    public SensorErrorSizes Eeg { get; init; } =
        new(SensorShift: 0.0035, SensorGain: 0.05, HeadShift: 0.002, Depth: 0.08, Unmodelled: 0.05);

    public SensorErrorSizes Meg { get; init; } =
        new(SensorShift: 0.001, SensorGain: 0.02, HeadShift: 0.002, Depth: 0.02, Unmodelled: 0.02);

    public SensorErrorSizes For(ChannelKind kind) => kind == ChannelKind.Eeg ? Eeg : Meg;
}

/// <summary>The standard deviations that differ between EEG and MEG.</summary>
/// <param name="SensorShift">Of each sensor's place.</param>
/// <param name="SensorGain">Of each sensor's gain, as a share.</param>
/// <param name="HeadShift">The shift that no misfit shows, in the patient's own head.</param>
/// <param name="Depth">As a share of the distance from the head's centre, which a wrong conductivity scales.</param>
/// <param name="Unmodelled">
/// The independent error at each sensor that the whitener allows for, as a share of the signal. It is the size of the
/// gain error that the draws assume.
/// </param>
internal sealed record SensorErrorSizes(
    double SensorShift,
    double SensorGain,
    double HeadShift,
    double Depth,
    double Unmodelled
);
