using System.Numerics.Tensors;
using System.Text.Json;

namespace Foci.Spikes.Verdicts;

/// <summary>A network with one hidden layer, from features to the log odds of a discharge. tools/train-detector fits it.</summary>
internal sealed record Classifier(Classifier.Input[] Inputs, Classifier.Unit[] Units, double Bias)
{
    private static readonly Lazy<Classifier> ForTransients = new(() => Load("transients.json"));
    private static readonly Lazy<Classifier> ForTrains = new(() => Load("trains.json"));
    private static readonly Lazy<Classifier> ForBouts = new(() => Load("bouts.json"));

    public static Classifier Transients => ForTransients.Value;

    public static Classifier Trains => ForTrains.Value;

    public static Classifier Bouts => ForBouts.Value;

    public double LogOdds(Features features)
    {
        if (features.Values.Count != Inputs.Length)
        {
            throw new InvalidOperationException("The weights were fitted to other features. Run tools/train-detector.");
        }

        Span<double> standard = stackalloc double[Inputs.Length];
        for (int index = 0; index < standard.Length; index++)
        {
            standard[index] = Inputs[index].Standardize(features.Values[index]);
        }

        double logOdds = Bias;
        foreach (Unit unit in Units)
        {
            logOdds += unit.Output * Math.Max(0, unit.Bias + TensorPrimitives.Dot<double>(unit.Weights, standard));
        }

        return logOdds;
    }

    private static Classifier Load(string name)
    {
        using Stream stream = typeof(Classifier).Assembly.GetManifestResourceStream(name)!;
        return JsonSerializer.Deserialize<Classifier>(stream)!;
    }

    /// <summary>A value is held to the range that fitting saw, so that an unusual recording is not extrapolated to.</summary>
    internal sealed record Input(string Name, double Lowest, double Highest, double Mean, double Spread)
    {
        public double Standardize(double value) => (Math.Clamp(value, Lowest, Highest) - Mean) / Spread;
    }

    internal sealed record Unit(double[] Weights, double Bias, double Output);
}
