using static System.FormattableString;

namespace Foci.Reports.Figures;

internal readonly record struct Tick(double Place, string Label);

/// <summary>Maps values from <paramref name="Low"/> to <paramref name="High"/> onto places in a drawing.</summary>
internal readonly record struct Axis(double Low, double High, double From, double To)
{
    /// <summary>The place halfway along.</summary>
    public double Middle => (From + To) / 2;

    public double this[double value]
    {
        get
        {
            double share = (value - Low) / (High - Low);
            return From + (share * (To - From));
        }
    }

    /// <param name="margin">Room at each end, as a share of the range.</param>
    public static Axis Over(IEnumerable<double> values, double from, double to, double margin = 0)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        double low = finite.Min();
        double high = finite.Max();
        bool hasRange = high - low > 1e-9 * Math.Abs(high);
        double room = hasRange ? margin * (high - low) : RoomAround(high);
        return new(low - room, high + room, from, to);
    }

    /// <summary>The largest of 1, 2 and 5 times a power of ten that is at most the value.</summary>
    public static double RoundBelow(double value)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(value)));
        if (value >= 5 * power)
        {
            return 5 * power;
        }

        return value >= 2 * power ? 2 * power : power;
    }

    /// <param name="spacing">The most that two ticks may lie apart in the drawing.</param>
    public IEnumerable<Tick> Ticks(double spacing)
    {
        // A tick that misses an end only by rounding is kept.
        const double Slack = 1e-9;
        double step = RoundBelow((High - Low) * spacing / Math.Abs(To - From));
        double first = Math.Ceiling((Low / step) - Slack);
        double end = High + (Slack * step);
        for (double index = first; index * step <= end; index++)
        {
            // Adding zero takes the sign from a negative zero.
            double value = (index * step) + 0.0;
            string label = Invariant($"{value:G6}").Replace('-', '−');
            yield return new(this[value], label);
        }
    }

    private static double RoomAround(double onlyValue) => onlyValue == 0 ? 1 : Math.Abs(onlyValue) / 10;
}
