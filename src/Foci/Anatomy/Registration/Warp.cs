using Foci.Geometry;

namespace Foci.Anatomy.Registration;

/// <summary>A smooth, invertible map from the template to a head: a displacement within the template, then an affine map.</summary>
/// <param name="Displacement">Its x, y and z in metres; empty for an affine map alone.</param>
internal sealed record Warp(Transform<Mni, Mri> Affine, IReadOnlyList<Volume<Mni>> Displacement)
{
    // The inverse is found by iteration, to this many metres. Damped, it also converges where the map stretches.
    private const double Tolerance = 2e-5;
    private const int MostSteps = 40;
    private const int UndampedSteps = 4;
    private const double Damping = 0.6;

    private readonly Transform<Mri, Mni> inverse = Affine.Inverse();

    public static Warp Identity { get; } = new(Transform.Identity<Mni, Mri>(), []);

    /// <summary>The head's size as a fraction of the template's.</summary>
    public double Scale => Math.Cbrt(Affine.Determinant);

    public Point<Mri> FromMni(Point<Mni> point) => Affine.Apply(point + Shift(point));

    public Point<Mni> ToMni(Point<Mri> point)
    {
        Point<Mni> target = inverse.Apply(point);
        Point<Mni> found = target;
        for (int step = 0; step < MostSteps; step++)
        {
            Vec3 miss = target - (found + Shift(found));
            bool isOff = miss.Norm > Tolerance;
            if (!isOff)
            {
                break;
            }

            found += step < UndampedSteps ? miss : Damping * miss;
        }

        return found;
    }

    private Vec3 Shift(Point<Mni> point) =>
        Displacement.Count == 0
            ? default
            : new(
                Displacement[0].SampleExtended(point),
                Displacement[1].SampleExtended(point),
                Displacement[2].SampleExtended(point)
            );
}
