using Foci.Spikes.Pages;

namespace Foci.Spikes.Groups;

/// <summary>Decides whether a form is a focus. Its trains can prove that, or its single transients, or its bouts.</summary>
/// <param name="minutes">Of the signal that was searched.</param>
internal sealed class FocusProof(FieldAtlas atlas, double minutes, DetectionOptions options)
{
    private static readonly GroupingRules Rules = GroupingRules.Default;

    /// <summary>The strongest proof; null if there is none.</summary>
    public Evidence? Prove(Form form)
    {
        List<Bout> bouts = Bout.Cut(form, atlas);
        bool mayBeNormal = form.HasNormalField(atlas);
        Evidence?[] proofs = [ByTrains(form), ByTransients(form, bouts, mayBeNormal), ByBouts(bouts, mayBeNormal)];
        return proofs.OfType<Evidence>().MinBy(evidence => evidence.PValue);
    }

    private static bool IsSignificant(Evidence evidence, double level) =>
        evidence.Witnesses.Length > 0 && evidence.PValue <= level;

    /// <summary>Whether most waves of this form and size look like discharges, and not just the best few.</summary>
    private static bool IsTypicalOfItsForm(Evidence evidence, Form form)
    {
        double usualSize = Robust.Median(evidence.Witnesses.Select(witness => witness.Size));
        IEnumerable<Match> peers = form.Transients.Where(member => member.Size >= Rules.PeerSize * usualSize);
        return Robust.Median(peers.Select(peer => peer.Finding.LogOdds)) >= Rules.PeerLogOdds;
    }

    private static bool Refute(List<Bout> bouts) =>
        bouts.Exists(bout => bout.Members.Length >= Rules.FewestInBoutAsEvidence)
        && bouts.TrueForAll(bout => bout.LogOdds < Rules.RefutingBoutLogOdds);

    private Evidence? ByTrains(Form form)
    {
        var evidence = Evidence.FromTrains(form, minutes);
        return IsSignificant(evidence, options.Significance) ? evidence : null;
    }

    private Evidence? ByTransients(Form form, List<Bout> bouts, bool mayBeNormal)
    {
        double leastLogOdds = mayBeNormal ? Rules.NormalFieldLogOdds : Evidence.LowestLogOdds;
        var evidence = Evidence.FromTransients(form, minutes, options.MinimumEvents, leastLogOdds);
        bool hasClearOne = form.Transients.Any(member => member.Finding.LogOdds >= Rules.ClearLogOdds);
        double level = options.Significance * (hasClearOne ? 1 : Rules.LevelWithoutClear);
        bool holds = IsSignificant(evidence, level) && IsTypicalOfItsForm(evidence, form) && !Refute(bouts);
        return holds ? evidence : null;
    }

    private Evidence? ByBouts(List<Bout> bouts, bool mayBeNormal)
    {
        bool Counts(Bout bout) =>
            bout.Members.Length >= Math.Max(Rules.FewestInBoutAsEvidence, options.MinimumEvents)
            && bout.LogOdds >= Rules.BoutLogOdds;

        var evidence = Evidence.FromBouts(bouts.Where(Counts), minutes);
        return !mayBeNormal && IsSignificant(evidence, options.Significance) ? evidence : null;
    }
}
