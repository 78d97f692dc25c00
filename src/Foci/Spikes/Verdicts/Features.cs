namespace Foci.Spikes.Verdicts;

/// <summary>What was measured of a transient, a train or a bout, by name. No feature has a unit or a polarity.</summary>
internal sealed class Features
{
    private const double LargestLog = 7;

    /// <summary>Keeps a share away from 0 and 1, where its odds would tell only of rounding.</summary>
    private const double ShareFloor = 0.01;

    private readonly List<string> names = new(80);
    private readonly List<double> values = new(80);

    public IReadOnlyList<string> Names => names;

    public IReadOnlyList<double> Values => values;

    public double this[string name] => values[names.IndexOf(name)];

    /// <param name="prefix">Put before each name.</param>
    public static Features Mean(IReadOnlyList<Features> alike, string prefix)
    {
        var mean = new Features();
        foreach ((int index, string name) in alike[0].Names.Index())
        {
            mean.Add(prefix + name, alike.Average(features => features.values[index]));
        }

        return mean;
    }

    public void Add(string name, double value)
    {
        names.Add(name);
        values.Add(double.IsFinite(value) ? value : 0);
    }

    /// <summary>As a logarithm.</summary>
    public void AddRatio(string name, double size, double against = 1) =>
        Add(name, Math.Clamp(Math.Log(Math.Max(size, 0) / against), -LargestLog, LargestLog));

    /// <summary>As log odds.</summary>
    public void AddShare(string name, double share) => AddRatio(name, share + ShareFloor, 1 - share + ShareFloor);
}
