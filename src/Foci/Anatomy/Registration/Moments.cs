namespace Foci.Anatomy.Registration;

/// <summary>Running means, variances and correlation of pairs of values.</summary>
internal sealed class Moments
{
    private double sumA;
    private double sumB;
    private double sumAA;
    private double sumBB;
    private double sumAB;

    public double Count { get; private set; }

    public double MeanA => sumA / Count;

    public double MeanB => sumB / Count;

    public double VarianceA => (sumAA / Count) - (MeanA * MeanA);

    public double VarianceB => (sumBB / Count) - (MeanB * MeanB);

    /// <summary>Zero if either value is constant.</summary>
    public double Correlation =>
        VarianceA > 1e-9 && VarianceB > 1e-9
            ? ((sumAB / Count) - (MeanA * MeanB)) / Math.Sqrt(VarianceA * VarianceB)
            : 0;

    public void Add(double a, double b)
    {
        Count++;
        sumA += a;
        sumB += b;
        sumAA += a * a;
        sumBB += b * b;
        sumAB += a * b;
    }
}
