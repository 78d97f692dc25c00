using Foci.Spikes.Pages;
using Foci.Spikes.Trains;
using Foci.Spikes.Transients;
using Foci.Spikes.Verdicts;

namespace Foci.Training;

internal sealed record Example(Origin Origin, double Seconds, bool IsDischarge, Features Features)
{
    /// <summary>Real artifacts are the scarce examples, and the ones that matter.</summary>
    public double Weight => !IsDischarge && Origin.IsReal ? 2 : 1;
}

internal sealed record CaseExamples(List<Example> Transients, List<Example> Trains);

/// <summary>Runs the detector's first two stages on a case, and tells from the truth which of their finds are discharges.</summary>
internal static class Labeller
{
    /// <summary>Seconds from a discharge's peak: within which a candidate is that discharge, and is a part of it.</summary>
    private const double Same = 0.08;
    private const double PartOfIt = 0.22;

    /// <summary>A real discharge is moved with all that lies this near to it, which may be a further one.</summary>
    private const double MovedWithIt = 0.8;

    /// <summary>A train is the discharges if this share of its events lie near them.</summary>
    private const double TrainShare = 0.75;

    public static CaseExamples Label(Case made)
    {
        var examples = new CaseExamples([], []);
        foreach (Page page in made.Pages())
        {
            examples.Transients.AddRange(Transients(made, page));
            examples.Trains.AddRange(Trains(made, page));
        }

        return examples;
    }

    private static IEnumerable<Example> Transients(Case made, Page page)
    {
        if (made.Truth == Truth.RealPeriodic)
        {
            yield break;
        }

        double reach = made.Origin.Kind == CaseMaker.MovedKind ? MovedWithIt : PartOfIt;
        var measurer = new TransientMeasurer(page, made.Setup.Atlas);
        foreach (Candidate candidate in made.Setup.Search.Search(page))
        {
            double seconds = page.TimeAt(candidate.Sample);
            double apart = made.DistanceTo(seconds);
            bool isDischarge = apart < Same;

            // Periodic discharges are judged together, and are often too blunt to teach what a lone spike is.
            bool teaches = made.Truth == Truth.Periodic ? isDischarge && made.IsSharp : isDischarge || apart > reach;
            if (teaches)
            {
                yield return new(made.Origin, seconds, isDischarge, measurer.Measure(candidate).Features);
            }
        }
    }

    private static IEnumerable<Example> Trains(Case made, Page page)
    {
        if (made.Truth == Truth.Sporadic)
        {
            yield break;
        }

        var measurer = new TrainMeasurer(page, made.Setup.Atlas);
        foreach (Train train in TrainSearch.Search(page))
        {
            MeasuredTrain measured = measurer.Measure(train);
            double share = measured.Peaks.Average(at => made.DistanceTo(page.TimeAt(at)) < PartOfIt ? 1.0 : 0);
            bool isDischarge = share >= TrainShare && measured.Peaks.Length > TrainSearch.FewestEvents;
            if (made.Truth == Truth.None || isDischarge)
            {
                yield return new(made.Origin, page.TimeAt(page.First), isDischarge, measured.Features);
            }
        }
    }
}
