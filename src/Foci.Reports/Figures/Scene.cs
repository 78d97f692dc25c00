using Foci.Geometry;

namespace Foci.Reports.Figures;

/// <summary>What is drawn over a head, the same on slices, on the cortex and in the viewer.</summary>
/// <param name="Centers">The places worth slicing through, the chief one first.</param>
internal sealed record Scene(string Name, IReadOnlyList<Point<Mri>> Centers)
{
    public MapLayer? Map { get; init; }

    /// <summary>Nonzero inside.</summary>
    public IReadOnlyList<Volume<Mri>> Regions { get; init; } = [];

    public IReadOnlyList<DipoleMark> Dipoles { get; init; } = [];

    /// <summary>Single spikes or resampled fits.</summary>
    public IReadOnlyList<Point<Mri>> Dots { get; init; } = [];

    /// <summary>From 0 outside every region to 1 inside one.</summary>
    public double Inside(Point<Mri> point)
    {
        double inside = 0;
        for (int region = 0; region < Regions.Count; region++)
        {
            inside = Math.Max(inside, Regions[region].Sample(point));
        }

        return inside;
    }

    public float[] Inside(Lattice<Mri> lattice)
    {
        static float[] Union(float[] one, float[] other) => [.. one.Zip(other, Math.Max)];
        return Regions.Select(region => region.Onto(lattice)).Aggregate(Union);
    }
}

/// <param name="Direction">A unit vector, or zero.</param>
internal sealed record DipoleMark(Point<Mri> Position, Vec3 Direction, string Label);

/// <summary>A map, shown from <paramref name="Low"/> to <paramref name="High"/>.</summary>
internal sealed record MapLayer(Volume<Mri> Values, double Low, double High, string Quantity)
{
    /// <param name="hidden">The lower share of the map's range that is not shown.</param>
    /// <returns>Null for a blank map.</returns>
    public static MapLayer? FromValues(SourceVolume grid, IReadOnlyList<double> values, double hidden, string quantity)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        double high = finite.Max();
        if (high <= 0)
        {
            return null;
        }

        // Even a flat map keeps a range to divide by.
        double lowest = Math.Clamp(finite.Min(), 0, 0.999 * high);
        double low = double.Lerp(lowest, high, hidden);
        return new(grid.Paint(values), low, high, quantity);
    }

    /// <summary>From 0 to 1 within the range that is shown; negative below it.</summary>
    public double Level(Point<Mri> point) => (Values.Sample(point) - Low) / (High - Low);

    public float[] Levels(Lattice<Mri> lattice) => Values.Onto(lattice).Stretched(Low, High);
}
