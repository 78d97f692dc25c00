namespace Foci.Spikes.Verdicts;

/// <summary>The verdict on one transient, or on a train of them, with what grouping needs to know.</summary>
/// <param name="Times">In seconds: of the samples nearest to the peaks.</param>
/// <param name="LogOdds">That it is a discharge.</param>
/// <param name="Height">In standard deviations of its page.</param>
/// <param name="Field">At the peak, in modes and of unit length.</param>
internal sealed record Finding(
    double[] Times,
    double LogOdds,
    double Height,
    double[] Field,
    Snippet Snippet,
    Features Features
)
{
    public const double EvenOdds = 0;

    /// <summary>In seconds: where between two samples a transient has its top.</summary>
    public double PeakShift { get; init; }

    /// <summary>In seconds since the last heartbeat, or just before the next; null without an ECG.</summary>
    public double? AfterBeat { get; init; }

    public bool IsTrain => Times.Length > 1;

    public static double Score(double logOdds) => 1 / (1 + Math.Exp(-logOdds));
}
