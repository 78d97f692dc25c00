namespace Foci.Spikes.Groups;

/// <summary>
/// The thresholds by which findings become foci and isolated events. They were set on the fitting half of the controls,
/// alone and with simulated sick cortex.
/// </summary>
internal sealed record GroupingRules
{
    public static GroupingRules Default { get; } = new();

    /// <summary>Patterns of the background stronger than this share of the mean are weighted down before waves are compared.</summary>
    public double DampingShare { get; init; } = 0.03;

    /// <summary>A finding of even odds that is this like a form is as likely of that form as not.</summary>
    public double ChanceLikeness { get; init; } = 0.36;

    /// <summary>The independent signals of the 10-20 system, for which <see cref="ChanceLikeness"/> holds.</summary>
    public int ClinicalModes { get; init; } = 18;

    /// <summary>With <see cref="VerdictWeight"/>, it leaves about one false member in ten.</summary>
    public double LikenessWeight { get; init; } = 14;

    public double VerdictWeight { get; init; } = 0.35;

    /// <summary>A doubtful wave is small below this share of a form's convincing ones, and loses affinity by the logarithm.</summary>
    public double SmallShare { get; init; } = 0.5;

    public double SmallnessWeight { get; init; } = 7;

    /// <summary>A form with this share of the field of a vertex wave or an occipital transient may be normal.</summary>
    public double NormalFieldShare { get; init; } = 0.5;

    /// <summary>Such a form is proven only by transients of these log odds, and never by a bout.</summary>
    public double NormalFieldLogOdds { get; init; } = 0.6;

    /// <summary>
    /// Some healthy people have many middling transients of one form. So a focus needs one finding of these log odds,
    /// or a p-value that is smaller by this factor.
    /// </summary>
    public double ClearLogOdds { get; init; } = 1.25;

    public double LevelWithoutClear { get; init; } = 0.01;

    /// <summary>Smaller bouts, and those of lower log odds, are no evidence: the fitting controls have such ones.</summary>
    public int FewestInBoutAsEvidence { get; init; } = 4;

    public double BoutLogOdds { get; init; } = 2.5;

    /// <summary>If every bout of a form has lower log odds, its best transients are the odd few of a normal pattern.</summary>
    public double RefutingBoutLogOdds { get; init; } = -2;

    /// <summary>A train of these log odds, seven to one, is periodic discharges whatever else its page holds.</summary>
    public double ClearTrainLogOdds { get; init; } = 2;

    /// <summary>A form is the heart's if it has this many waves, and this share of them at one moment of the ECG's cycle.</summary>
    public int FewestCardiac { get; init; } = 5;

    public double CardiacShare { get; init; } = 0.8;

    public double CardiacSeconds { get; init; } = 0.03;

    /// <summary>Forms grow from findings of these log odds or more. A focus without any would not be significant.</summary>
    public double SeedLogOdds { get; init; } = -2;

    /// <summary>With <see cref="MostInPool"/>, it bounds the time that a long recording takes.</summary>
    public int MostSeeds { get; init; } = 40;

    /// <summary>A form grows among this many of the likeliest findings that no focus has claimed.</summary>
    public int MostInPool { get; init; } = 2000;

    /// <summary>The findings that prove a focus are compared with all like ones of at least this share of their size.</summary>
    public double PeerSize { get; init; } = 0.8;

    /// <summary>If the median of those has lower log odds, the proof is the odd few among blinks or alpha waves.</summary>
    public double PeerLogOdds { get; init; } = -1.5;

    /// <summary>Forms whose fields are this alike are one population.</summary>
    public double SameField { get; init; } = 0.45;

    /// <summary>Forms of opposite sides are kept apart unless they are nearly the same, since their ratio decides surgery.</summary>
    public double SameFieldAcrossSides { get; init; } = 0.8;

    /// <summary>Where a focus fires less often than this, a faint wave like its own is more often chance.</summary>
    public double UsualPerMinute { get; init; } = 4;

    /// <summary>A finding in no focus is listed from these log odds on, which controls reach less than once in five minutes.</summary>
    public double IsolatedLogOdds { get; init; } = 0.3;

    /// <summary>Peaks this close are one discharge.</summary>
    public double SameEventSeconds { get; init; } = 0.2;

    /// <summary>A wave this close to a discharge is a part of it, and starts no focus or isolated event of its own.</summary>
    public double ComplexSeconds { get; init; } = 0.35;

    /// <summary>A form that keeps its distance from another's discharges, up to this far, is a later part of them.</summary>
    public double AfterWaveSeconds { get; init; } = 0.6;

    /// <summary>It keeps its distance if this share of its waves lie within <see cref="LockedSeconds"/> of the usual one.</summary>
    public double LockedShare { get; init; } = 0.6;

    public double LockedSeconds { get; init; } = 0.1;

    /// <summary>A train of these log odds, whose beats are mostly a focus's events, shows that those are periodic.</summary>
    public double NamingTrainLogOdds { get; init; } = -1;
}
