using Foci.Anatomy.Imaging;
using Foci.Geometry;
using static Foci.Anatomy.Imaging.Images;

namespace Foci.Anatomy.Registration;

/// <summary>
/// Bends the template onto a head (Thirion 1998). Both images are standardized locally, so shading and contrast do not
/// matter. The field is kept smooth enough to follow lobes and ventricles but not single gyri or lesions.
/// </summary>
internal static class Demons
{
    private const double Neighborhood = 12 * Mm;

    public static Warp Refine(
        Volume<Mni> template,
        Volume<Mri> image,
        Transform<Mni, Mri> affine,
        Func<Point<Mni>, bool> region
    )
    {
        Volume<Mni>[] field = [];
        foreach (double spacing in (double[])[8 * Mm, 4 * Mm])
        {
            Lattice<Mni> lattice = template.Lattice.WithSpacing(spacing);
            Volume<Mni> target = lattice.Fill(template.Smoothed(0.5 * spacing).SampleExtended);
            Volume<Mri> moving = image.Smoothed(0.47 * spacing);
            Volume<Mni> weights = lattice.Fill(point => region(point) && image.Covers(affine.Apply(point)) ? 1 : 0);
            Volume<Mni> standard = lattice.Map(Standardizer(target, weights).Standardize(target));
            Volume<Mni>[] slopes =
            [
                .. ((Vec3[])[Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ]).Select(axis =>
                    lattice.Fill(point =>
                        (
                            standard.SampleExtended(point + (spacing * axis))
                            - standard.SampleExtended(point + (-spacing * axis))
                        ) / (2 * spacing)
                    )
                ),
            ];
            field =
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(axis => lattice.Fill(point => field.Length == 0 ? 0 : field[axis].SampleExtended(point))),
            ];
            Point<Mni>[] centers = [.. Enumerable.Range(0, lattice.Count).Select(lattice.CenterOf)];
            Volume<Mni> Warped() =>
                lattice.Map(index =>
                    weights.Values[index] == 0
                        ? 0
                        : moving.SampleExtended(
                            affine.Apply(
                                centers[index]
                                    + new Vec3(field[0].Values[index], field[1].Values[index], field[2].Values[index])
                            )
                        )
                );
            for (int round = 0; round < 3; round++)
            {
                Standard scale = Standardizer(Warped(), weights);
                for (int step = 0; step < 7; step++)
                {
                    field = Step(field, slopes, standard, scale.Standardize(Warped()), weights);
                }
            }
        }

        return new(affine, field);
    }

    // Each voxel's pull is at most half a voxel. Smoothing the pulls makes the map fluid; smoothing the sum, elastic.
    private static Volume<Mni>[] Step(
        Volume<Mni>[] field,
        Volume<Mni>[] slopes,
        Volume<Mni> target,
        Func<int, double> warped,
        Volume<Mni> weights
    )
    {
        Lattice<Mni> lattice = target.Lattice;
        double spacing = lattice.Spacing();
        float[] pulls = lattice
            .Map(index =>
            {
                if (weights.Values[index] == 0)
                {
                    return 0;
                }

                double miss = target.Values[index] - warped(index);
                Vec3 slope = new(slopes[0].Values[index], slopes[1].Values[index], slopes[2].Values[index]);
                return miss / (slope.Dot(slope) + (((miss * miss) + 0.05) / (spacing * spacing)));
            })
            .Values;
        return
        [
            .. field.Select(
                (component, axis) =>
                {
                    float[] slope = slopes[axis].Values;
                    float[] now = component.Values;
                    float[] change = lattice.Map(index => pulls[index] * slope[index]).Smoothed(1.5 * spacing).Values;
                    return lattice.Map(index => now[index] + (3 * change[index])).Smoothed(0.8 * spacing);
                }
            ),
        ];
    }

    private static Standard Standardizer(Volume<Mni> image, Volume<Mni> weights)
    {
        float[] values = image.Values;
        float[] mean = weights.LocalMean(index => values[index], Neighborhood, 1).Values;
        float[] variance = weights
            .LocalMean(index => (values[index] - mean[index]) * (values[index] - mean[index]), Neighborhood, 0.04)
            .Values;
        return new(mean, Array.ConvertAll(variance, value => MathF.Sqrt(value + 0.001f)));
    }

    private sealed record Standard(float[] Mean, float[] Spread)
    {
        public Func<int, double> Standardize(Volume<Mni> image) =>
            index => (image.Values[index] - Mean[index]) / Spread[index];
    }
}
