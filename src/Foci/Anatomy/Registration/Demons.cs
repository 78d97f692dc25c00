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

    // At each spacing, the head's brightness is standardized anew before each round of steps.
    private const int Rounds = 3;
    private const int StepsPerRound = 7;
    private const float Stride = 3;

    // In voxels. Smoothing the pulls makes the map fluid; smoothing the sum, elastic.
    private const double FluidBlur = 1.5;
    private const double ElasticBlur = 0.8;

    // These keep the divisors off zero where an image is flat.
    private const double LeastSquaredMiss = 0.05;
    private const float LeastVariance = 0.001f;

    private static readonly double[] Spacings = [8 * Mm, 4 * Mm];
    private static readonly Vec3[] Axes = [Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ];

    public static Warp Refine(
        Volume<Mni> template,
        Volume<Mri> image,
        Transform<Mni, Mri> affine,
        Func<Point<Mni>, bool> region
    )
    {
        Volume<Mni>[] field = [];
        foreach (double spacing in Spacings)
        {
            Lattice<Mni> lattice = template.Lattice.WithSpacing(spacing);
            Volume<Mni> target = lattice.Fill(template.Smoothed(0.5 * spacing).SampleExtended);
            Volume<Mri> moving = image.Smoothed(0.47 * spacing);
            bool Counts(Point<Mni> point) => region(point) && image.Covers(affine.Apply(point));
            Volume<Mni> weights = lattice.Fill(point => Counts(point) ? 1 : 0);
            Volume<Mni> standard = lattice.Map(Standardizer(target, weights).Standardize(target));
            Volume<Mni> SlopeAlong(Vec3 axis) => lattice.Fill(point => standard.Slope(point, axis, spacing));
            Volume<Mni>[] slopes = Array.ConvertAll(Axes, SlopeAlong);
            field = CarriedOver(field, lattice);

            Point<Mni>[] centers = [.. lattice.Centers()];
            double SeenAt(int index)
            {
                Point<Mni> displaced = centers[index] + VectorAt(field, index);
                return moving.SampleExtended(affine.Apply(displaced));
            }

            Volume<Mni> Warped() => lattice.Map(index => weights.Values[index] == 0 ? 0 : SeenAt(index));
            for (int round = 0; round < Rounds; round++)
            {
                Standard scale = Standardizer(Warped(), weights);
                for (int step = 0; step < StepsPerRound; step++)
                {
                    field = Step(field, slopes, standard, scale.Standardize(Warped()), weights);
                }
            }
        }

        return new(affine, field);
    }

    // The field so far on the next lattice, or zero if there is none yet.
    private static Volume<Mni>[] CarriedOver(Volume<Mni>[] field, Lattice<Mni> lattice)
    {
        if (field.Length == 0)
        {
            return Array.ConvertAll(Axes, _ => lattice.Map(_ => 0));
        }

        return Array.ConvertAll(field, component => lattice.Fill(component.SampleExtended));
    }

    private static Vec3 VectorAt(Volume<Mni>[] components, int index)
    {
        float x = components[0].Values[index];
        float y = components[1].Values[index];
        float z = components[2].Values[index];
        return new(x, y, z);
    }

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
        // The damping keeps each voxel's pull to at most half a voxel.
        double Pull(int index)
        {
            double miss = target.Values[index] - warped(index);
            Vec3 slope = VectorAt(slopes, index);
            double damping = ((miss * miss) + LeastSquaredMiss) / (spacing * spacing);
            return miss / (slope.Dot(slope) + damping);
        }

        float[] pulls = lattice.Map(index => weights.Values[index] == 0 ? 0 : Pull(index)).Values;
        Volume<Mni> Advanced(Volume<Mni> component, int axis)
        {
            float[] slope = slopes[axis].Values;
            float[] now = component.Values;
            Volume<Mni> force = lattice.Map(index => pulls[index] * slope[index]);
            float[] change = force.Smoothed(FluidBlur * spacing).Values;
            Volume<Mni> sum = lattice.Map(index => now[index] + (Stride * change[index]));
            return sum.Smoothed(ElasticBlur * spacing);
        }

        return [.. field.Select(Advanced)];
    }

    private static Standard Standardizer(Volume<Mni> image, Volume<Mni> weights)
    {
        float[] values = image.Values;
        float[] mean = weights.LocalMean(index => values[index], Neighborhood, fallback: 1).Values;
        double SquaredDeviation(int index)
        {
            float deviation = values[index] - mean[index];
            return deviation * deviation;
        }

        float[] variance = weights.LocalMean(SquaredDeviation, Neighborhood, fallback: 0.04).Values;
        float[] spread = Array.ConvertAll(variance, value => MathF.Sqrt(value + LeastVariance));
        return new(mean, spread);
    }

    private sealed record Standard(float[] Mean, float[] Spread)
    {
        public Func<int, double> Standardize(Volume<Mni> image) =>
            index => (image.Values[index] - Mean[index]) / Spread[index];
    }
}
