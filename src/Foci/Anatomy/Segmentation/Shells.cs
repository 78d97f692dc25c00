using Foci.Anatomy.Imaging;
using Foci.Anatomy.Registration;
using Foci.Anatomy.Template;
using Foci.Geometry;
using static System.FormattableString;
using static Foci.Anatomy.Imaging.Images;

namespace Foci.Anatomy.Segmentation;

/// <summary>Finds the inner skull, outer skull and scalp along <see cref="Rays"/>. The template stands in where the image shows nothing.</summary>
internal sealed class Shells(Volume<Mri> image, Warp warp, HeadPrior prior)
{
    /// <summary>The height in the template at which the neck is closed, well below the lowest electrodes.</summary>
    public const double NeckLevel = -105 * Mm;
    private const double LeastCsf = 2 * Mm;
    private const double LeastSkull = 3 * Mm;
    private const double LeastScalp = 3 * Mm;
    private const double UsualSkull = 6 * Mm;
    private const double ScalpWindow = 20 * Mm;
    private readonly Rays rays = new(warp);
    private readonly Volume<Mri> calm = image.Smoothed(0.6 * Mm);

    // Above the ears and eyes, where skull and scalp are plain layers.
    private readonly bool[] onVault =
    [
        .. prior.Scalp.Vertices.Select(vertex => vertex.Millimeters.Z > -20 + (0.3 * vertex.Millimeters.Y)),
    ];

    /// <param name="brain">On a lattice that has room around it.</param>
    public HeadAnatomy Fit(string name, Mask<Mri> brain, RunLog? log)
    {
        Volume<Mri> fromBrain = brain.Distance().Smoothed(Mm);
        double[] expectedInner = Expected(prior.InnerSkull);
        double[] expectedOuter = Expected(prior.OuterSkull);
        double[] expectedScalp = Expected(prior.Scalp);

        // A resection or a cyst leaves the skull where it was, so the brain may not draw it far in.
        double[] hull = Rays.Each(ray =>
            double.MaxNumber(
                expectedInner[ray] - (4 * Mm),
                rays.Outermost(ray, 20 * Mm, expectedInner[ray] + (20 * Mm), point =>
                    fromBrain.Covers(point) && fromBrain.Sample(point) < LeastCsf
                )
            )
        );
        double[] inner = Rays.Smoothed(hull, 20, hull);
        double[] found = Skin(inner, expectedScalp);
        double seen = Enumerable
            .Range(0, Rays.Count)
            .Where(ray => onVault[ray])
            .Average(ray => double.IsNaN(found[ray]) ? 0 : 1);
        double[] outer = expectedOuter;
        double[] scalp = expectedScalp;
        if (seen < 0.4)
        {
            log?.Warn(
                "The image shows no scalp: it may be stripped of its skull. Skull and scalp are the template's, fitted around this brain. The whole-head T1 gives a better head."
            );
        }
        else
        {
            if (seen < 0.9)
            {
                log?.Warn(
                    Invariant(
                        $"The image shows no skin over {100 * (1 - seen):F0}% of the upper head. The scalp there follows the template."
                    )
                );
            }

            scalp = Scalp(found, expectedScalp);
            outer = OuterSkull(inner, scalp);

            // CSF and bone are both dark. Where they are thick together, as over a shrunken brain, some of the excess is CSF.
            double[] excess = Rays.Smoothed(
                Rays.Each(ray =>
                    onVault[ray] ? Math.Clamp(0.4 * (outer[ray] - inner[ray] - UsualSkull), 0, 4 * Mm) : 0
                ),
                6
            );
            inner = [.. inner.Zip(excess, (radius, more) => radius + more)];
        }

        inner = Rays.Smoothed(inner, 2);
        outer = Rays.Smoothed(outer, 2, rays.Beyond(inner, LeastSkull));
        scalp = [.. scalp.Zip(rays.Beyond(outer, LeastScalp), Math.Max)];
        return new(name, rays.Surface(inner)) { OuterSkull = rays.Surface(outer), Scalp = rays.Surface(scalp) };
    }

    private double[] Expected(Mesh<Mni> surface) =>
        Rays.Each(ray => (warp.FromMni(surface.Vertices[ray]) - rays.Center).Norm);

    // Where each ray last leaves tissue; NaN where it leaves the image first, or nothing like skin is near the expected place.
    private double[] Skin(double[] inner, double[] expected)
    {
        Volume<Mri> smooth = image.Smoothed(0.9 * Mm);
        double[] air =
        [
            .. Enumerable
                .Range(0, Rays.Count)
                .Where(ray => onVault[ray])
                .Select(ray => rays.At(ray, expected[ray] + (12 * Mm)))
                .Where(smooth.Covers)
                .Select(smooth.Sample),
        ];
        double threshold = Math.Max(
            0.22 + (0.6 * air.Quantile(0.5)),
            air.Quantile(0.5) + (4 * (air.Quantile(0.75) - air.Quantile(0.25)))
        );
        return Rays.Each(ray =>
        {
            double far = expected[ray] + ScalpWindow;
            double skin = rays.Outermost(
                ray,
                Math.Max(inner[ray] + (4 * Mm), expected[ray] - ScalpWindow),
                far,
                point => smooth.Sample(point) > threshold
            );
            return skin < far && smooth.Covers(rays.At(ray, skin + (0.3 * Mm))) ? skin : double.NaN;
        });
    }

    private double[] Scalp(double[] found, double[] expected)
    {
        // Ears, pads and markers stand out from their surroundings, and canals sink in.
        double[] offsets = Rays.Each(ray => found[ray] - expected[ray]);
        double[] usual = Rays.Median(offsets, 6);
        offsets = Rays.Smoothed(
            Rays.Continued(Rays.Each(ray => Math.Abs(offsets[ray] - usual[ray]) < 5 * Mm ? offsets[ray] : usual[ray])),
            2
        );
        Transform<Mri, Mni> toTemplate = warp.Affine.Inverse();
        double height = toTemplate.Apply(rays.Center).Offset.Z;
        return Rays.Each(ray =>
        {
            double descent = height - toTemplate.Apply(rays.At(ray, 1)).Offset.Z;
            return Math.Min(expected[ray] + offsets[ray], descent > 0 ? (height - NeckLevel) / descent : 1);
        });
    }

    // The outer table is the last dark layer: beyond it all is bright up to the skin, which is not so beyond the inner table.
    private double[] OuterSkull(double[] inner, double[] scalp)
    {
        const double Step = 0.5 * Mm;
        double[] usual = rays.Beyond(inner, UsualSkull);
        double[] offsets = Rays.Each(ray =>
        {
            double best = 0.1;
            double edge = double.NaN;
            double darkestBeyond = 0.7;
            for (
                double radius = scalp[ray] - LeastScalp;
                radius > inner[ray] + Mm && scalp[ray] - inner[ray] < 32 * Mm;
                radius -= Step
            )
            {
                darkestBeyond = Math.Min(darkestBeyond, calm.Sample(rays.At(ray, radius + Mm)));
                double rise = darkestBeyond - calm.Sample(rays.At(ray, radius - (1.5 * Mm)));
                (best, edge) = rise > best && radius < usual[ray] + (9 * Mm) ? (rise, radius) : (best, edge);
            }

            return edge - usual[ray];
        });
        offsets = Rays.Smoothed(Rays.Continued(Rays.Median(offsets, 3)), 2);
        return Rays.Each(ray => Math.Min(usual[ray] + offsets[ray], scalp[ray] - LeastScalp));
    }
}
