namespace Foci.Reports.Figures;

/// <summary>A place in a drawing, with y running down.</summary>
internal readonly record struct Spot(double X, double Y)
{
    public bool IsFinite => double.IsFinite(X + Y);

    public double Norm => double.Hypot(X, Y);

    public static Spot operator +(Spot a, Spot b) => new(a.X + b.X, a.Y + b.Y);

    public static Spot operator *(double factor, Spot spot) => new(factor * spot.X, factor * spot.Y);

    /// <summary>A line of no length, whose round ends draw a dot.</summary>
    public Spot[] AsDot() => [this, this];

    public double DistanceTo(Spot other)
    {
        double across = X - other.X;
        double down = Y - other.Y;
        return Math.Sqrt((across * across) + (down * down));
    }
}
