using Foci.Numerics;
using Foci.Spikes;
using Foci.Spikes.Verdicts;

namespace Foci.Training;

/// <summary>Networks that each leave out one fold of the people. Their mean is again a network with one hidden layer.</summary>
internal sealed class Committee
{
    public const int Folds = 5;

    private const double Outliers = 0.001;
    private const int Digits = 4;

    private readonly Classifier.Input[] inputs;
    private readonly Classifier[] members;

    public Committee(Example[] examples, Regimen regimen)
    {
        inputs = [.. examples[0].Features.Names.Select((name, index) => Describe(name, index, examples))];
        members = Workers.Map(Folds, fold =>
        {
            var network = new Network(inputs, regimen, new SeededRandom(fold));
            network.Fit([.. examples.Where(example => example.Origin.Fold != fold)]);
            return network.ToClassifier();
        });
    }

    /// <summary>Moves all log odds, so that only this many of these examples reach even odds when they are held out.</summary>
    public void Calibrate(IEnumerable<Example> others, int allowed)
    {
        double even = others.Select(HeldOutLogOdds).OrderDescending().ElementAt(allowed);
        for (int fold = 0; fold < Folds; fold++)
        {
            members[fold] = members[fold] with { Bias = members[fold].Bias - even };
        }
    }

    public Classifier WithoutFold(int fold) => members[fold];

    public double HeldOutLogOdds(Example example) => WithoutFold(example.Origin.Fold).LogOdds(example.Features);

    public Classifier Merge()
    {
        IEnumerable<Classifier.Unit> units = members
            .SelectMany(member => member.Units)
            .Select(unit => new Classifier.Unit(
                [.. unit.Weights.Select(Rounded)],
                Rounded(unit.Bias),
                Rounded(unit.Output / Folds)
            ))
            .Where(unit => unit.Output != 0);
        return new(inputs, [.. units], Rounded(members.Average(member => member.Bias)));
    }

    private static double Rounded(double value) => Math.Round(value, Digits);

    private static Classifier.Input Describe(string name, int index, Example[] examples)
    {
        double[] values = [.. examples.Select(example => example.Features.Values[index])];
        double lowest = Robust.Quantile(values, Outliers);
        double highest = Robust.Quantile(values, 1 - Outliers);
        double[] held = [.. values.Select(value => Math.Clamp(value, lowest, highest))];
        double mean = held.Average();
        double spread = Math.Sqrt(held.Average(value => (value - mean) * (value - mean)));
        return new(name, Rounded(lowest), Rounded(highest), Rounded(mean), Math.Max(Rounded(spread), 1e-3));
    }
}
