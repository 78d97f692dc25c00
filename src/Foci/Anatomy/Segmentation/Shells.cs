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

    // The brain's hull is sought between these places on a ray, and draws the inner skull in by no more than the last.
    private const double HullFrom = 20 * Mm;
    private const double HullBeyondExpected = 20 * Mm;
    private const double DeepestDent = 4 * Mm;

    // Skin is sought this near to the expected scalp, and air is sampled beyond it.
    private const double ScalpWindow = 20 * Mm;
    private const double AirBeyondScalp = 12 * Mm;
    private const double LeastSkinFromInnerSkull = 4 * Mm;
    private const double LargestBump = 5 * Mm;

    // Shares of the vault with skin: under the first the image counts as stripped, and under the second as incomplete.
    private const double LeastSkinSeen = 0.4;
    private const double AmpleSkinSeen = 0.9;

    // The outer table is a rise in brightness, as a share of white matter's.
    private const double LeastRise = 0.1;
    private const double BrightScalp = 0.7;
    private const double ThickestSkullAndScalp = 32 * Mm;
    private const double MostBeyondUsualSkull = 9 * Mm;

    // Of a dark layer's excess over the usual skull, this share is CSF, up to a limit.
    private const double CsfShareOfExcess = 0.4;
    private const double MostExtraCsf = 4 * Mm;
    private readonly Rays rays = new(warp);
    private readonly Volume<Mri> calm = image.Smoothed(0.6 * Mm);

    private readonly bool[] onVault = [.. prior.Scalp.Vertices.Select(IsOnVault)];

    private IEnumerable<int> VaultRays => Rays.All.Where(ray => onVault[ray]);

    /// <param name="brain">On a lattice that has room around it.</param>
    public HeadAnatomy Fit(string name, Mask<Mri> brain, RunLog? log)
    {
        double[] expectedOuter = Expected(prior.OuterSkull);
        double[] expectedScalp = Expected(prior.Scalp);

        double[] hull = Hull(brain, Expected(prior.InnerSkull));
        double[] inner = Rays.Smoothed(hull, 20, hull);
        double[] found = Skin(inner, expectedScalp);
        double seen = VaultRays.Average(ray => double.IsNaN(found[ray]) ? 0 : 1);
        double[] outer = expectedOuter;
        double[] scalp = expectedScalp;
        if (seen < LeastSkinSeen)
        {
            log?.Warn(
                "The image shows no scalp: it may be stripped of its skull. Skull and scalp are the template's, fitted around this brain. The whole-head T1 gives a better head."
            );
        }
        else
        {
            if (seen < AmpleSkinSeen)
            {
                log?.Warn(
                    Invariant(
                        $"The image shows no skin over {100 * (1 - seen):F0}% of the upper head. The scalp there follows the template."
                    )
                );
            }

            scalp = Scalp(found, expectedScalp);
            outer = OuterSkull(inner, scalp);
            inner = WithExtraCsf(inner, outer);
        }

        inner = Rays.Smoothed(inner, 2);
        outer = Rays.Smoothed(outer, 2, rays.Beyond(inner, LeastSkull));
        scalp = [.. scalp.Zip(rays.Beyond(outer, LeastScalp), Math.Max)];
        return new(name, rays.Surface(inner)) { OuterSkull = rays.Surface(outer), Scalp = rays.Surface(scalp) };
    }

    // Above the ears and eyes, where skull and scalp are plain layers.
    private static bool IsOnVault(Point<Mni> point)
    {
        Vec3 mm = point.Millimeters;
        double floor = -20 + (0.3 * mm.Y);
        return mm.Z > floor;
    }

    private double[] Expected(Mesh<Mni> surface) =>
        Rays.Each(ray => (warp.FromMni(surface.Vertices[ray]) - rays.Center).Norm);

    private double[] Hull(Mask<Mri> brain, double[] expected)
    {
        Volume<Mri> fromBrain = brain.Distance().Smoothed(Mm);
        bool IsNearBrain(Point<Mri> point) => fromBrain.Covers(point) && fromBrain.Sample(point) < LeastCsf;
        return Rays.Each(ray =>
        {
            double found = rays.Outermost(ray, HullFrom, expected[ray] + HullBeyondExpected, IsNearBrain);

            // A resection or a cyst leaves the skull where it was, so the brain may not draw it far in.
            return double.MaxNumber(expected[ray] - DeepestDent, found);
        });
    }

    // CSF and bone are both dark. Where they are thick together, as over a shrunken brain, some of the excess is CSF.
    private double[] WithExtraCsf(double[] inner, double[] outer)
    {
        double[] extra = Rays.Each(ray =>
        {
            double excess = outer[ray] - inner[ray] - UsualSkull;
            return onVault[ray] ? Math.Clamp(CsfShareOfExcess * excess, 0, MostExtraCsf) : 0;
        });
        extra = Rays.Smoothed(extra, 6);
        return [.. inner.Zip(extra, (radius, more) => radius + more)];
    }

    // Where each ray last leaves tissue; NaN where it leaves the image first, or nothing like skin is near the expected place.
    private double[] Skin(double[] inner, double[] expected)
    {
        Volume<Mri> smooth = image.Smoothed(0.9 * Mm);
        double threshold = SkinThreshold(smooth, expected);
        bool IsTissue(Point<Mri> point) => smooth.Sample(point) > threshold;
        return Rays.Each(ray =>
        {
            double near = Math.Max(inner[ray] + LeastSkinFromInnerSkull, expected[ray] - ScalpWindow);
            double far = expected[ray] + ScalpWindow;
            double skin = rays.Outermost(ray, near, far, IsTissue);
            Point<Mri> justOutside = rays.At(ray, skin + (0.3 * Mm));
            return skin < far && smooth.Covers(justOutside) ? skin : double.NaN;
        });
    }

    private double SkinThreshold(Volume<Mri> smooth, double[] expected)
    {
        var outside = VaultRays.Select(ray => rays.At(ray, expected[ray] + AirBeyondScalp));
        double[] air = [.. outside.Where(smooth.Covers).Select(smooth.Sample)];
        double median = air.Quantile(0.5);
        double spread = air.Quantile(0.75) - air.Quantile(0.25);
        double aboveLevel = 0.22 + (0.6 * median);
        double aboveNoise = median + (4 * spread);
        return Math.Max(aboveLevel, aboveNoise);
    }

    private double[] Scalp(double[] found, double[] expected)
    {
        // Ears, pads and markers stand out from their surroundings, and canals sink in.
        double[] offsets = Rays.Each(ray => found[ray] - expected[ray]);
        double[] usual = Rays.Median(offsets, 6);
        bool IsUsual(int ray) => Math.Abs(offsets[ray] - usual[ray]) < LargestBump;
        double[] plain = Rays.Each(ray => IsUsual(ray) ? offsets[ray] : usual[ray]);
        double[] smooth = Rays.Smoothed(Rays.Continued(plain), 2);
        Transform<Mri, Mni> toTemplate = warp.Affine.Inverse();
        double height = toTemplate.Apply(rays.Center).Offset.Z;
        return Rays.Each(ray =>
        {
            double descent = height - toTemplate.Apply(rays.At(ray, 1)).Offset.Z;
            double toNeck = descent > 0 ? (height - NeckLevel) / descent : 1;
            return Math.Min(expected[ray] + smooth[ray], toNeck);
        });
    }

    private double[] OuterSkull(double[] inner, double[] scalp)
    {
        double[] usual = rays.Beyond(inner, UsualSkull);
        double[] offsets = Rays.Each(ray => OuterTable(ray, inner[ray], usual[ray], scalp[ray]) - usual[ray]);
        offsets = Rays.Median(offsets, 3);
        offsets = Rays.Smoothed(Rays.Continued(offsets), 2);
        return Rays.Each(ray => Math.Min(usual[ray] + offsets[ray], scalp[ray] - LeastScalp));
    }

    // The outer table is the last dark layer: beyond it all is bright up to the skin, which is not so beyond the inner table.
    private double OuterTable(int ray, double inner, double usual, double scalp)
    {
        const double Step = 0.5 * Mm;
        double Brightness(double radius) => calm.Sample(rays.At(ray, radius));
        bool isPlainLayer = scalp - inner < ThickestSkullAndScalp;
        double best = LeastRise;
        double edge = double.NaN;
        double darkestBeyond = BrightScalp;
        for (double radius = scalp - LeastScalp; isPlainLayer && radius > inner + Mm; radius -= Step)
        {
            darkestBeyond = Math.Min(darkestBeyond, Brightness(radius + Mm));
            double rise = darkestBeyond - Brightness(radius - (1.5 * Mm));
            if (rise > best && radius < usual + MostBeyondUsualSkull)
            {
                best = rise;
                edge = radius;
            }
        }

        return edge;
    }
}
