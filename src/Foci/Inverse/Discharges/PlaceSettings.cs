namespace Foci.Inverse.Discharges;

/// <summary>
/// What is assumed in reading a discharge's field. The values were set on simulated sick cortex over the fitting half
/// of the controls, with the real cases in view; docs/confidence.md reports on the other half.
/// </summary>
internal sealed record PlaceSettings
{
    public static PlaceSettings Default { get; } = new();

    /// <summary>The model's error that is smooth over the sensors, as a share of the signal: shape, conductivity, folds.</summary>
    public double SmoothError { get; init; } = 0.25;

    /// <summary>The error that is independent at each sensor, as a share of the signal: its place and the bone under it.</summary>
    public double SensorError { get; init; } = 0.12;

    /// <summary>What a weaker component of the window inherits of the strongest one's model error.</summary>
    public double InheritedError { get; init; } = 0.5;

    /// <summary>How little the time course is sharpened against slow background, in multiples of the noise's variance.</summary>
    public double TemporalLoading { get; init; } = 1;

    /// <summary>How far a tiny patch's moment may lie from the model's along each axis, as a share of its area.</summary>
    public double FoldError { get; init; } = 0.45;

    /// <summary>The area at which the unknown folds have averaged out to half of that variance.</summary>
    public double FoldAreaCm2 { get; init; } = 4;

    /// <summary>A patch is likelier by its field's strength to this power, since a spike that was seen was visible.</summary>
    public double Visibility { get; init; } = 0.5;

    /// <summary>A misfit smaller than this share of the expected one is luck, and does not sharpen the answer.</summary>
    public double LeastMisfit { get; init; } = 0.5;

    /// <summary>The number of signals whose errors are about as independent as is assumed.</summary>
    public int IndependentRank { get; init; } = 26;

    /// <summary>Denser sensors share their errors, so the log-likelihood is divided by their ratio to that, to this power.</summary>
    public double TemperaturePower { get; init; } = 0.45;

    /// <summary>For 19 electrodes and fewer.</summary>
    public double LowestTemperature { get; init; } = 0.85;

    /// <summary>The degrees of freedom of the likelihood's Student tails.</summary>
    public double Tails { get; init; } = 20;

    /// <summary>As <see cref="FoldError"/>, for a sheet over both hemispheres, whose folds have nearly averaged out.</summary>
    public double SheetFold { get; init; } = 0.12;

    /// <summary>The standard deviation of the two sides' difference in a generalized discharge, as a share of their mean.</summary>
    public double SheetAsymmetry { get; init; } = 0.2;

    /// <summary>
    /// A field is generalized only if a sheet explains this share of it. Where neither account does, the sheet merely
    /// fails less. Real generalized discharges gave over a half, and artifacts about a tenth.
    /// </summary>
    public double LeastExplainedBySheet { get; init; } = 1.0 / 3;

    /// <summary>Few real generalized discharges leave one patch a smaller relative misfit; most simulated midline foci do.</summary>
    public double FocalMisfitOfGeneralized { get; init; } = 0.85;

    public double GoodFocalFitWeight { get; init; } = 4;

    /// <summary>The log Bayes factor that a further source needs over one wide patch.</summary>
    public double FurtherSourceEvidence { get; init; } = 3;

    /// <summary>The log Bayes factor that several sources need over a generalized discharge.</summary>
    public double SeveralOverGeneralized { get; init; } = 5;

    /// <summary>The shift that no misfit shows, along each axis, in the patient's own head.</summary>
    public double OwnShiftMm { get; init; } = 3;

    /// <summary>The same in the template.</summary>
    public double TemplateShiftMm { get; init; } = 4.2;

    /// <summary>The same for MEG in the template. No sensor touches the scalp, so the head's size and place are known less well.</summary>
    public double MegTemplateShiftMm { get; init; } = 6.5;

    /// <summary>EEG's further shift in height at the level of the head's centre: no model knows the skull's base well.</summary>
    public double BaseShiftMm { get; init; } = 4;

    /// <summary>Where a patch's centre is taken to be: 0 at the middle of its sheet, 1 at its centre of mass.</summary>
    public double TowardCenterOfMass { get; init; } = 0.5;

    public double TemperatureAt(int rank) =>
        Math.Max(LowestTemperature, Math.Pow((double)rank / IndependentRank, TemperaturePower));
}
