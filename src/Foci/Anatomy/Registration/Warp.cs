using Foci.Geometry;

namespace Foci.Anatomy.Registration;

/// <summary>A smooth, invertible map from the template to a head: a displacement within the template, then an affine map.</summary>
/// <param name="Displacement">Its x, y and z in metres; empty for an affine map alone.</param>
internal sealed record Warp(Transform<Mni, Mri> Affine, IReadOnlyList<Volume<Mni>> Displacement)
{
    private readonly Transform<Mri, Mni> inverse = Affine.Inverse();

    public static Warp Identity { get; } = new(Transform.Identity<Mni, Mri>(), []);

    /// <summary>The head's size as a fraction of the template's.</summary>
    public double Scale => Math.Cbrt(Affine.Determinant);

    public Point<Mri> FromMni(Point<Mni> point) => Affine.Apply(point + Shift(point));

    public Point<Mni> ToMni(Point<Mri> point)
    {
        // Damped, the iteration also converges where the map stretches.
        Point<Mni> target = inverse.Apply(point);
        Point<Mni> found = target;
        for (int step = 0; step < 40 && target - (found + Shift(found)) is { Norm: > 2e-5 } miss; step++)
        {
            found += (step < 4 ? 1 : 0.6) * miss;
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
