namespace Foci.Inverse.Scan;

/// <summary>The outcome of scanning some sets: the best of them, and for each point the sum of its sets' scores.</summary>
internal sealed class Tally(int points)
{
    public double[] Sums { get; } = new double[points];

    public SetFit Best { get; private set; } = new(double.NegativeInfinity, 0);

    public int[] BestSet { get; private set; } = [];

    public void Offer(SetFit fit, ReadOnlySpan<int> set)
    {
        if (fit.Explained > Best.Explained)
        {
            Best = fit;
            BestSet = set.ToArray();
        }
    }

    /// <summary>For data with this many times the power. Scores are ratios, and stay as they are.</summary>
    public void Scale(double power) => Best = Best.Scaled(power);

    /// <summary>Adds the parts in their order, which no thread count changes.</summary>
    public static Tally Merge(int points, IEnumerable<Tally> parts)
    {
        var whole = new Tally(points);
        foreach (Tally part in parts)
        {
            System.Numerics.Tensors.TensorPrimitives.Add(whole.Sums, part.Sums, whole.Sums);
            whole.Offer(part.Best, part.BestSet);
        }

        return whole;
    }
}
