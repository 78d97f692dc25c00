using Foci.Anatomy.Cortices;
using Foci.Anatomy.Imaging;
using Foci.Anatomy.Registration;
using Foci.Anatomy.Segmentation;
using Foci.Anatomy.Template;
using Foci.Geometry;
using static Foci.Anatomy.Imaging.Images;

namespace Foci.Anatomy;

/// <summary>Makes a head from a T1-weighted MRI.</summary>
public static class HeadBuilder
{
    private const string Stage = "Building the head";

    /// <summary>Nested skull and scalp surfaces, tissue probabilities, cortex, fiducials, and the registration to the template.</summary>
    /// <exception cref="InputException">The image is not a T1 of a head.</exception>
    public static HeadAnatomy FromT1(Volume<Mri> t1, RunLog? log = null)
    {
        log?.Progress(Stage, 0);
        Volume<Mri> image = WorkingImage.FromScan(t1, log);
        Reached(0.05, log);
        return Segment(image, TemplateRegistration.Register(image, log), HeadTemplate.Prior, HeadTemplate.Regions, log);
    }

    /// <summary>Gives a head made elsewhere MNI coordinates and region names from its T1, and fiducials if it has none.</summary>
    internal static HeadAnatomy Register(HeadAnatomy head, RunLog? log = null)
    {
        Warp warp = TemplateRegistration.Register(
            WorkingImage.FromScan(head.T1 ?? throw new ArgumentException("The head has no T1.", nameof(head)), null),
            log
        );
        return head with
        {
            Atlas = new TemplateAtlas(warp),
            Fiducials = head.Fiducials ?? Landmarks.On(head.Scalp, warp),
        };
    }

    /// <summary>All that follows registration. The template itself is made by this, from a rougher prior.</summary>
    internal static HeadAnatomy Segment(Volume<Mri> image, Warp warp, HeadPrior prior, RegionMap regions, RunLog? log)
    {
        Reached(0.3, log);
        image = image.Cropped(prior.Scalp.Vertices.Select(warp.FromMni), 22 * Mm);
        Volume<Mri> depth = image
            .Lattice.WithSpacing(4 * Mm)
            .Fill(point => prior.BrainDepth.SampleExtended(warp.ToMni(point)));
        (image, TissueLevels levels) = BiasField.Correct(image, depth, point =>
            RegionMap.IsCerebellar((int)regions.Labels.Nearest(warp.ToMni(point)))
        );

        Reached(0.45, log);
        var tissues = BrainTissues.Classify(
            image.Cropped(prior.InnerSkull.Vertices.Select(warp.FromMni), 8 * Mm),
            levels,
            depth
        );
        Reached(0.65, log);
        HeadAnatomy head = new Shells(image, warp, prior).Fit("patient", tissues.Brain, log);

        Reached(0.75, log);
        Lattice<Mri> lattice = tissues.Brain.Lattice;
        var inside = Mask<Mri>.Inside(head.InnerSkull, lattice);
        Volume<Mri> Within(Func<int, double> share) => lattice.Map(index => inside[index] ? share(index) : 0);
        Volume<Mri> white = Within(index => tissues.White.Values[index]);
        head = head with
        {
            T1 = image,
            GreyMatter = Within(index => tissues.Grey.Values[index]),
            WhiteMatter = white,
            Csf = Within(index => Math.Max(0, 1 - tissues.Grey.Values[index] - tissues.White.Values[index])),
            Cortex = CortexBuilder.Build(white, head.InnerSkull, warp, regions),
            Conductivities = Conductivities.Segmented,
            Fiducials = Landmarks.On(head.Scalp, warp),
            Atlas = new TemplateAtlas(warp),
        };
        log?.Progress(Stage, 1);
        return head;
    }

    // Each stage leaves several whole images behind. Left to itself, the collector lets them pile up to gigabytes.
    private static void Reached(double fraction, RunLog? log)
    {
        GC.Collect();
        log?.Progress(Stage, fraction);
    }
}
