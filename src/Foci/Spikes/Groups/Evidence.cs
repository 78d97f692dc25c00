using Foci.Spikes.Verdicts;

namespace Foci.Spikes.Groups;

internal enum EvidenceKind
{
    Transients,
    Trains,
    Bouts,
}

/// <summary>The case that a form is a focus, from findings of one kind.</summary>
/// <param name="PValue">
/// The chance that a person without epilepsy shows as many like findings, as convincing, in as long a time.
/// It is the smallest tail over the counts tried, times the number of kinds, and is not corrected for the counts or the forms.
/// </param>
/// <param name="Witnesses">The members that give that chance.</param>
internal sealed record Evidence(EvidenceKind Kind, double PValue, Match[] Witnesses)
{
    /// <summary>Log odds count within this range: lower ones are common, and the controls cannot show how rare higher ones are.</summary>
    public const double LowestLogOdds = -2;
    private const double HighestLogOdds = 8;

    /// <summary>
    /// Like transients of even odds or better come this often in a minute without epilepsy. tools/train-detector
    /// sets even odds where all transients of the fitting controls, alike or not, have this rate when each is held out.
    /// </summary>
    public const double TransientsPerMinute = 0.2;

    /// <summary>The same for trains, at the rate of the simulated artifacts and rhythmic delta, which exceeds the controls'.</summary>
    private const double TrainsPerMinute = 0.1;

    /// <summary>
    /// The same for bouts, near the rate in the varied backgrounds of training. The controls as they are have four times
    /// as many at even odds, and none of the log odds that a bout needs as evidence.
    /// </summary>
    private const double BoutsPerMinute = 0.025;

    /// <summary>The best of the kinds is taken, so they share the level of the test.</summary>
    private static readonly int Tests = Enum.GetValues<EvidenceKind>().Length;

    /// <param name="fewestEvents">Fewer events are no evidence, however clear they are.</param>
    /// <param name="leastLogOdds">Findings below these are no evidence.</param>
    public static Evidence FromTransients(Form form, double minutes, int fewestEvents, double leastLogOdds)
    {
        IEnumerable<Match> transients = form.Transients.Where(member => member.Finding.LogOdds >= leastLogOdds);
        return Strongest(
            EvidenceKind.Transients,
            transients.Select(Alone),
            minutes * TransientsPerMinute,
            fewestEvents
        );
    }

    public static Evidence FromTrains(Form form, double minutes)
    {
        IEnumerable<Match> trains = form.Members.Where(member =>
            member.Finding is { IsTrain: true, LogOdds: >= Finding.EvenOdds }
        );
        return Strongest(EvidenceKind.Trains, trains.Select(Alone), minutes * TrainsPerMinute, fewest: 1);
    }

    public static Evidence FromBouts(IEnumerable<Bout> bouts, double minutes)
    {
        IEnumerable<Testimony> testimonies = bouts.Select(bout => new Testimony(bout.LogOdds, bout.Members));
        return Strongest(EvidenceKind.Bouts, testimonies, minutes * BoutsPerMinute, fewest: 1);
    }

    /// <summary>
    /// People differ in their artifacts. With a rate that is exponential among them, a count is geometric, and its
    /// tail is far heavier than Poisson's.
    /// </summary>
    public static double ChanceOfAtLeast(int count, double expected) => Math.Pow(expected / (1 + expected), count);

    private static Testimony Alone(Match member) => new(member.Finding.LogOdds, [member]);

    /// <summary>A few clear findings are evidence, and so are many fair ones: tries the best few, one more, and so on.</summary>
    private static Evidence Strongest(
        EvidenceKind kind,
        IEnumerable<Testimony> all,
        double expectedAtEvenOdds,
        int fewest
    )
    {
        Testimony[] ranked = [.. all.OrderByDescending(testimony => testimony.LogOdds)];
        double smallest = 1;
        int taken = 0;
        for (int count = fewest; count <= ranked.Length; count++)
        {
            // Each unit of log odds makes a false finding rarer by a factor of e at least.
            double logOdds = Math.Min(ranked[count - 1].LogOdds, HighestLogOdds);
            double chance = ChanceOfAtLeast(count, expectedAtEvenOdds * Math.Exp(-logOdds));
            if (chance < smallest)
            {
                smallest = chance;
                taken = count;
            }
        }

        Match[] witnesses = [.. ranked[..taken].SelectMany(testimony => testimony.Members)];
        return new(kind, Math.Min(1, Tests * smallest), witnesses);
    }

    /// <summary>One verdict, and the members that it is about.</summary>
    private sealed record Testimony(double LogOdds, Match[] Members);
}
