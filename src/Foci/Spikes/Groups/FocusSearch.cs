using Foci.Spikes.Pages;
using Foci.Spikes.Verdicts;

namespace Foci.Spikes.Groups;

/// <summary>A form that chance does not explain.</summary>
internal sealed record ProvenForm(Form Form, Evidence Evidence);

/// <summary>Grows a form from the likeliest finding and tests it. One that passes claims its findings, and the rest are tried.</summary>
internal sealed class FocusSearch(FormSearch forms, FocusProof proof)
{
    private static readonly GroupingRules Rules = GroupingRules.Default;

    /// <summary>The findings of the forms that keep time with the ECG.</summary>
    public List<Finding> Cardiac { get; } = [];

    /// <param name="findings">Likeliest first.</param>
    public List<ProvenForm> Run(Finding[] findings)
    {
        List<ProvenForm> proven = [];
        HashSet<Finding> tried = new(ReferenceEqualityComparer.Instance);
        Finding[] unclaimed = findings;
        for (int attempt = 0; attempt < Rules.MostSeeds; attempt++)
        {
            Finding[] pool = [.. unclaimed.Take(Rules.MostInPool)];
            if (
                pool.FirstOrDefault(finding => !tried.Contains(finding)) is not { } seed
                || seed.LogOdds < Rules.SeedLogOdds
            )
            {
                break;
            }

            tried.Add(seed);
            Form? form = forms.Grow(seed, pool);
            if (form is not null && FollowsTheHeart(form))
            {
                Cardiac.AddRange(form.Members.Select(member => member.Finding));
                unclaimed = Unclaimed(unclaimed, form);
            }
            else if (form is not null && proof.Prove(form) is { } evidence)
            {
                proven.Add(new(form, evidence));
                unclaimed = Unclaimed(unclaimed, form);
            }
        }

        return proven;
    }

    /// <summary>The heart's field may show only now and then, as with each breath, but never at another moment of the beat.</summary>
    private static bool FollowsTheHeart(Form form)
    {
        double[] lags =
        [
            .. form.Members.Select(member => member.Finding.AfterBeat + (member.Lag / Page.RateHz)).OfType<double>(),
        ];
        double usual = Robust.Median(lags);
        int locked = lags.Count(lag => Math.Abs(lag - usual) <= Rules.CardiacSeconds);
        return locked >= Math.Max(Rules.FewestCardiac, Rules.CardiacShare * form.Members.Length);
    }

    /// <summary>The findings that are neither of this form nor a part of its discharges.</summary>
    private Finding[] Unclaimed(Finding[] findings, Form form)
    {
        Match[] matches = Numerics.Workers.Map(findings.Length, index => form.Template.Compare(findings[index]));
        IEnumerable<Match> own = matches.Where(match => forms.Affinity(match) >= 0).Concat(form.Members);
        var claimed = new TimeSet(own.SelectMany(form.PeakTimes));
        bool IsMostlyFree(Finding finding) =>
            2 * finding.Times.Count(time => claimed.HasAnyNear(time, Rules.ComplexSeconds)) < finding.Times.Length;
        return [.. findings.Where(IsMostlyFree)];
    }
}
