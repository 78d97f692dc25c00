using Foci.Recordings;
using Foci.Simulation;
using Foci.Spikes;
using Foci.Spikes.Groups;
using Foci.Spikes.Pages;
using Foci.Spikes.Verdicts;
using static Foci.Tests.Inverse.Discharges.SickPatient;

namespace Foci.Tests.Spikes;

/// <summary>Like transients that are judged together.</summary>
public class BoutTests
{
    [Fact]
    public void ALongRecordingGivesMoreBoutsAndNoLongerOnes()
    {
        var search = new Search(TemplateCortex.AddTo(Background(300), [Firing(LeftTemporal, 45)]).Recording);
        List<Bout> bouts = Bout.Cut(search.Form, search.Atlas);

        Assert.Equal(3, bouts.Count);
        Assert.All(bouts, bout =>
        {
            double[] times = [.. bout.Members.Select(member => member.Finding.Times[0])];
            Assert.InRange(times.Max() - times.Min(), 20, Bout.Seconds);
            Assert.True(bout.LogOdds > GroupingRules.Default.BoutLogOdds);
        });
    }

    [Fact]
    public void DischargesThatAreEachDoubtfulProveAFocusTogether()
    {
        var search = new Search(Record(Firing(LeftTemporal)));
        Evidence? evidence = search.Prove(WithVerdicts(search.Form, logOdds: -1.5));
        Assert.Equal(EvidenceKind.Bouts, evidence?.Kind);
    }

    [Fact]
    public void NormalWavesThatEachLookFairAreRefutedTogether()
    {
        var search = new Search(Mimics.AddTo(Background(60), TemplateCortex.Model, Mimic.Blink));
        Form flattered = WithVerdicts(search.Form, logOdds: 1.5);

        Assert.InRange(Evidence.FromTransients(flattered, 1, 3, Evidence.LowestLogOdds).PValue, 0, 1e-4);
        Assert.Null(search.Prove(flattered));
    }

    private static Form WithVerdicts(Form form, double logOdds)
    {
        Match Judged(Match member) => member with { Finding = member.Finding with { LogOdds = logOdds } };
        return new(form.Template, Array.ConvertAll(form.Members, Judged), form.Wave);
    }

    /// <summary>The largest form that grows from one of the highest transients.</summary>
    private sealed class Search
    {
        private readonly double minutes;

        public Search(Recording recording)
        {
            ReviewSignal signal = ReviewSignal.Open(recording, TrueHead, leftOut: [])!;
            minutes = signal.Seconds / 60;
            Atlas = new(signal.Montage);
            var collection = new FindingCollection(signal.Montage.Count);
            signal.Sweep(new PageReviewer(Atlas, new DetectionOptions()).Review).ToList().ForEach(collection.Add);

            Finding[] transients = [.. collection.LikeliestFirst().Where(finding => !finding.IsTrain)];
            var forms = FormSearch.DampInPlace(transients, collection.Background);
            IEnumerable<Finding> seeds = transients.OrderByDescending(finding => finding.Height).Take(5);
            Form = seeds.Select(seed => forms.Grow(seed, transients)).OfType<Form>().MaxBy(form => form.EventCount)!;
        }

        public FieldAtlas Atlas { get; }

        public Form Form { get; }

        public Evidence? Prove(Form form) => new FocusProof(Atlas, minutes, new()).Prove(form);
    }
}
