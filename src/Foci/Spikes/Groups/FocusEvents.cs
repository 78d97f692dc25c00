using Foci.Geometry;
using Foci.Numerics;
using Foci.Spikes.Verdicts;

namespace Foci.Spikes.Groups;

/// <summary>Gives each finding to the proven form that it is most like, if any, and each moment to one focus at most.</summary>
internal sealed class FocusEvents(FormSearch forms, EventDescriber describer, double minutes)
{
    private static readonly GroupingRules Rules = GroupingRules.Default;

    /// <summary>The times of the waves that were dropped as later parts of a focus's discharges.</summary>
    public List<double> AfterWaves { get; } = [];

    public List<SpikeCluster> Gather(List<ProvenForm> proven, Finding[] findings)
    {
        if (proven.Count == 0)
        {
            return [];
        }

        Claim[] claims = Workers.Map(findings.Length, index =>
            proven.Select(form => ClaimOn(findings[index], form)).MaxBy(claim => claim.LogOdds)!
        );
        List<Beat> beats = Beats(claims);
        List<SpikeCluster> clusters = [];
        foreach (Population population in Population.Join(proven.Select(form => form.Form), describer.Atlas))
        {
            Beat[] own =
            [
                .. beats.Where(beat => population.Forms.Contains(beat.Claim.Form)).OrderBy(beat => beat.Seconds),
            ];
            Evidence evidence = proven
                .Where(form => population.Forms.Contains(form.Form))
                .Select(form => form.Evidence)
                .MinBy(each => each.PValue)!;
            DetectedEvent[] events = Workers.Map(own.Length, index => Describe(own[index], population));
            double[] times = [.. own.Select(beat => beat.Seconds)];
            if (clusters.Exists(larger => IsAfterWave(events, larger.Events)))
            {
                AfterWaves.AddRange(times);
                continue;
            }

            double? frequency = Periodicity.FrequencyHz(times) ?? Periodicity.FromTrains(times, findings);
            frequency ??= evidence.Kind == EvidenceKind.Trains ? Periodicity.UsualFrequencyHz(times) : null;
            bool hasNormalField = population.Main.HasNormalField(describer.Atlas);
            clusters.Add(new(events, evidence.PValue) { FrequencyHz = frequency, HasNormalField = hasNormalField });
        }

        return clusters;
    }

    /// <summary>A wave on the other side is kept however it is timed, since spread across the midline matters.</summary>
    private static bool IsAfterWave(DetectedEvent[] waves, IReadOnlyList<DetectedEvent> discharges)
    {
        if (waves.Length == 0 || discharges.Count == 0 || Sides.AreOpposite(waves[0].Side, discharges[0].Side))
        {
            return false;
        }

        var known = new TimeSet(discharges.Select(discharge => discharge.TimeSeconds));
        double? LagOf(double seconds) =>
            seconds - known.Within(seconds - Rules.AfterWaveSeconds, seconds).Cast<double?>().LastOrDefault();
        double[] lags = [.. waves.Select(wave => LagOf(wave.TimeSeconds)).OfType<double>()];
        double usual = Robust.Median(lags);
        return lags.Count(lag => Math.Abs(lag - usual) <= Rules.LockedSeconds) >= Rules.LockedShare * waves.Length;
    }

    private static List<Beat> Beats(Claim[] claims)
    {
        var taken = new TimeSet([]);
        List<Beat> beats = [];
        foreach (
            Claim claim in claims
                .Where(claim => claim.LogOdds >= Finding.EvenOdds)
                .OrderByDescending(claim => claim.LogOdds)
        )
        {
            foreach (double seconds in claim.Form.PeakTimes(claim.Match))
            {
                if (taken.TryAdd(seconds, Rules.SameEventSeconds))
                {
                    beats.Add(new(seconds, claim));
                }
            }
        }

        return beats;
    }

    private Claim ClaimOn(Finding finding, ProvenForm proven)
    {
        Match match = proven.Form.Template.Compare(finding);

        // A train through a few sporadic spikes is like them too, but its other beats are background.
        bool countsTrain = proven.Evidence.Kind == EvidenceKind.Trains || finding.LogOdds >= Rules.ClearTrainLogOdds;
        if (finding.IsTrain && !countsTrain)
        {
            return new(proven.Form, match, double.NegativeInfinity);
        }

        double rate = proven.Form.EventCount / minutes;
        double forRarity = Math.Log(Math.Min(1, rate / Rules.UsualPerMinute));
        double logOdds = forms.Affinity(match);
        return new(proven.Form, match, finding.LogOdds >= Rules.IsolatedLogOdds ? logOdds : logOdds + forRarity);
    }

    private DetectedEvent Describe(Beat beat, Population population)
    {
        Finding finding = beat.Claim.Match.Finding;

        // The mean of the event's own log odds and those of its membership, but never less than its own.
        double logOdds = Math.Max(finding.LogOdds, (finding.LogOdds + beat.Claim.LogOdds) / 2);
        return describer.Describe(finding, population) with
        {
            TimeSeconds = beat.Seconds,
            Score = Finding.Score(logOdds),
        };
    }

    /// <param name="LogOdds">That the finding is one of this form's discharges.</param>
    private sealed record Claim(Form Form, Match Match, double LogOdds);

    /// <summary>One discharge: a transient, or one of a train.</summary>
    private sealed record Beat(double Seconds, Claim Claim);
}
