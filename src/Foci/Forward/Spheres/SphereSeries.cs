using Foci.Geometry;

namespace Foci.Forward.Spheres;

/// <summary>The exact potential on concentric spheres, isotropic or not, of a dipole in the innermost (de Munck 1988).</summary>
internal sealed class SphereSeries
{
    private const int MostTerms = 1500;
    private const double NegligibleTerm = 1e-13;
    private readonly double radius;
    private readonly double conductivity;
    private readonly double[] factors;

    public SphereSeries(Length radius, IReadOnlyList<SphereLayer> layers)
    {
        this.radius = radius.Meters;
        conductivity = layers[0].Conductivity;
        factors = [.. Enumerable.Range(1, MostTerms).Select(degree => Factor(layers, degree))];
    }

    /// <summary>
    /// The term of this degree, relative to that of a sphere that is all like the innermost layer. By reciprocity it is
    /// the size of the regular solution that carries a given current through the scalp.
    /// </summary>
    public static double Factor(IReadOnlyList<SphereLayer> layers, int degree)
    {
        // The potential u and the current σ·r·u′ are continuous. Both are kept divided by rⁿ and by exp(growth).
        double potential = 1;
        double current = layers[0].Conductivity * degree;
        double growth = 0;
        for (int index = 1; index < layers.Count; index++)
        {
            (double outer, double radial, double? tangential) = layers[index];
            // In a layer, u is the sum of a solution that rises as r to this power and one that falls as r to −(power + 1).
            double angular = 4.0 * degree * (degree + 1) * (tangential ?? radial) / radial;
            double power = (Math.Sqrt(1 + angular) - 1) / 2;
            double powerGap = (2 * power) + 1;
            double thickness = Math.Log(outer / layers[index - 1].RelativeRadius);
            double rising = (((power + 1) * potential) + (current / radial)) / powerGap;
            double falling = (potential - rising) * Math.Exp(-powerGap * thickness);
            potential = rising + falling;
            current = radial * ((power * rising) - ((power + 1) * falling));
            growth += (power - degree) * thickness;
        }

        return layers[0].Conductivity * degree / current * Math.Exp(-growth);
    }

    /// <summary>Volts per A·m along each axis. Both places are from the centre; the electrode gives only a direction.</summary>
    public Vec3 Potential(Vec3 electrode, Vec3 source)
    {
        Vec3 outward = source.Norm > 0 ? source.Unit : Vec3.UnitZ;
        Vec3 toElectrode = electrode.Unit;
        double eccentricity = source.Norm / radius;
        double cosine = outward.Dot(toElectrode);
        double legendre = cosine;
        double previous = 1;
        double slope = 1;
        double power = 1;
        double radial = 0;
        double tangential = 0;
        for (int n = 1; n <= MostTerms && power * n * n > NegligibleTerm; n++)
        {
            double term = factors[n - 1] * ((2 * n) + 1) / n * power;
            radial += term * n * legendre;
            tangential += term * slope;
            slope = (cosine * slope) + ((n + 1) * legendre);
            double following = ((((2 * n) + 1) * cosine * legendre) - (n * previous)) / (n + 1);
            previous = legendre;
            legendre = following;
            power *= eccentricity;
        }

        Vec3 sideways = toElectrode - (cosine * outward);
        Vec3 sum = (radial * outward) + (tangential * sideways);
        return sum / (4 * Math.PI * conductivity * radius * radius);
    }
}
