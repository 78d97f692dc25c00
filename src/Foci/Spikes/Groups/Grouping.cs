using Foci.Numerics;
using Foci.Spikes.Verdicts;
using static System.FormattableString;

namespace Foci.Spikes.Groups;

/// <summary>The fourth stage: from the findings of all pages to foci, and to events that convince but stand alone.</summary>
internal sealed class Grouping(FindingCollection collection, EventDescriber describer, DetectionOptions options)
{
    private const int MostCandidates = 4000;

    private static readonly GroupingRules Rules = GroupingRules.Default;

    /// <param name="minutes">Of the signal that was searched.</param>
    public Detection Run(double minutes)
    {
        Finding[] findings = WithRequiredFit(collection.LikeliestFirst());
        var forms = FormSearch.DampInPlace(findings, collection.Background);
        var search = new FocusSearch(forms, new FocusProof(describer.Atlas, minutes, options));
        List<ProvenForm> proven = search.Run(findings);
        findings = [.. findings.Except(search.Cardiac)];
        var events = new FocusEvents(forms, describer, minutes);
        SpikeCluster[] clusters = Ranked(events.Gather(proven, findings));
        DetectedEvent[] isolated = Isolated(findings, clusters, events.AfterWaves);
        return new(clusters, isolated)
        {
            NoFocusReason =
                clusters.Length == 0 ? WhyNoFocus(isolated.Length, collection.Heartbeats + search.Cardiac.Count) : null,
            Spikyness = collection.Spikyness,
            Candidates = Candidates(findings),
        };
    }

    private Finding[] WithRequiredFit(Finding[] findings)
    {
        bool Fits(Finding finding) => Math.Sqrt(describer.Describe(finding).GoodnessOfFit) >= options.RequiredFit;
        return options.RequiredFit > 0 ? [.. findings.Where(Fits)] : findings;
    }

    private SpikeCluster[] Ranked(List<SpikeCluster> clusters) =>
        [
            .. clusters
                .Where(cluster => cluster.Events.Count >= options.MinimumEvents)
                .OrderBy(cluster => cluster.PValue)
                .ThenByDescending(cluster => cluster.Events.Count),
        ];

    /// <summary>Likeliest first.</summary>
    private DetectedEvent[] Isolated(Finding[] findings, SpikeCluster[] clusters, List<double> afterWaves)
    {
        IEnumerable<double> inFoci = clusters.SelectMany(cluster => cluster.Events).Select(spike => spike.TimeSeconds);
        var taken = new TimeSet(inFoci.Concat(afterWaves));
        List<DetectedEvent> isolated = [];
        foreach (
            Finding finding in findings.Where(finding => !finding.IsTrain && finding.LogOdds >= Rules.IsolatedLogOdds)
        )
        {
            if (taken.TryAdd(finding.Times[0], Rules.ComplexSeconds))
            {
                isolated.Add(describer.Describe(finding));
            }
        }

        return [.. isolated];
    }

    private DetectedEvent[] Candidates(Finding[] findings)
    {
        Finding[] transients = [.. findings.Where(finding => !finding.IsTrain).Take(MostCandidates)];
        DetectedEvent[] events = Workers.Map(transients.Length, index => describer.Describe(transients[index]));
        return [.. events.OrderBy(spike => spike.TimeSeconds)];
    }

    private string WhyNoFocus(int isolated, int heartbeats)
    {
        string verdict = isolated switch
        {
            0 => "none looks like a discharge",
            1 => "1 looks like a discharge, which alone makes no focus",
            _ => Invariant($"{isolated} look like discharges, but too few of them are alike to make a focus"),
        };
        string heart = heartbeats > 0 ? Invariant($" The ECG shows {heartbeats} to be heartbeats.") : "";
        return Invariant($"Of {collection.TransientCount} transients, {verdict}.{heart}");
    }
}
