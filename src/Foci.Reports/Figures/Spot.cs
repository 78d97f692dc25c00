namespace Foci.Reports.Figures;

/// <summary>A place in a drawing, with y running down.</summary>
internal readonly record struct Spot(double X, double Y)
{
    public bool IsFinite => double.IsFinite(X + Y);

    /// <summary>A line of no length, whose round ends draw a dot.</summary>
    public Spot[] AsDot() => [this, this];

    public double DistanceTo(Spot other)
    {
        double across = X - other.X;
        double down = Y - other.Y;
        return Math.Sqrt((across * across) + (down * down));
    }
}
