using Foci.Anatomy.Imaging;
using Foci.Geometry;
using Foci.Numerics;
using static System.FormattableString;
using static Foci.Anatomy.Imaging.Images;

namespace Foci.Anatomy.Registration;

/// <summary>Finds the head in an image, whole or stripped of its skull, and maps the template onto it.</summary>
internal static class TemplateRegistration
{
    private const string Remedy = "Give a T1-weighted MRI of the whole head.";
    private const double LeastLikeness = 0.3;
    private const double DoubtfulLikeness = 0.5;
    private static readonly Lazy<Volume<Mni>> FlatTemplate = new(() => Flattened(HeadTemplate.Image));

    /// <param name="image">From <see cref="WorkingImage"/>.</param>
    /// <exception cref="InputException">The image is not a T1 of a whole brain.</exception>
    public static Warp Register(Volume<Mri> image, RunLog? log)
    {
        Volume<Mri> flat = Flattened(image);
        Volume<Mni> head = FlatTemplate.Value;
        Volume<Mni> brain = head.Lattice.Fill(point => Depth(point) > -Mm ? head.Sample(point) : 0);
        static Func<Point<Mni>, bool> Within(double margin) =>
            point => Depth(point) > -margin && point.Offset.Z > -66 * Mm;

        List<Transform<Mni, Mri>> starts = StartingPoses.For(flat);
        Transform<Mni, Mri>[] candidates =
        [
            .. ((Volume<Mni>[])[head, brain]).SelectMany(template =>
            {
                var coarse = new AffineFit(
                    template,
                    flat,
                    6 * Mm,
                    13 * Mm,
                    Within(template == head ? 28 * Mm : 15 * Mm),
                    keepsShape: true
                );
                return Distinct(Workers.Map(starts.Count, index => coarse.Refine(starts[index], 25))).Take(5);
            }),
        ];
        var middle = new AffineFit(head, flat, 3 * Mm, 6 * Mm, Within(4 * Mm), keepsShape: false);
        Transform<Mni, Mri> affine = Workers
            .Map(candidates.Length, index => middle.Refine(candidates[index], 30))
            .MaxBy(fit => fit.Score)
            .Affine;
        (affine, double score) = new AffineFit(head, flat, 1.5 * Mm, 4 * Mm, Within(3 * Mm), keepsShape: false).Refine(
            affine,
            30
        );
        if (score <= 0)
        {
            throw new InputException(
                $"The image is not a head: nothing in it has the shape and size of a brain. {Remedy}"
            );
        }

        Check(new(affine, []), head, flat, log);
        return Demons.Refine(head, flat, affine, Within(4 * Mm));
    }

    private static double Depth(Point<Mni> point) => HeadTemplate.Prior.BrainDepth.SampleExtended(point);

    // Tissue is brought to about 1 everywhere, and fat is capped, since its brightness differs most between scanners.
    private static Volume<T> Flattened<T>(Volume<T> image)
        where T : IFrame
    {
        Volume<T> fine = image.Resampled(image.Lattice.WithSpacing(2 * Mm));
        Volume<T> coarse = fine.Resampled(fine.Lattice.WithSpacing(6 * Mm));
        double bright = coarse.Values.Select(value => (double)value).Quantile(0.99);
        Volume<T> level = coarse
            .Lattice.Map(index => coarse.Values[index] > 0.25 * bright ? 1 : 0)
            .LocalMean(index => coarse.Values[index], 25 * Mm, 0.6 * bright);
        return fine.Lattice.Fill(point => Math.Min(1.5, fine.Sample(point) / (level.SampleExtended(point) + 1e-9)));
    }

    private static List<Transform<Mni, Mri>> Distinct((Transform<Mni, Mri> Affine, double Score)[] fits)
    {
        List<Transform<Mni, Mri>> kept = [];
        foreach ((Transform<Mni, Mri> fit, _) in fits.OrderByDescending(fit => fit.Score))
        {
            if (
                !kept.Any(other =>
                    (other.Origin - fit.Origin).Norm < 6 * Mm
                    && (other.YAxis - fit.YAxis).Norm + (other.ZAxis - fit.ZAxis).Norm < 0.2
                )
            )
            {
                kept.Add(fit);
            }
        }

        return kept;
    }

    // Judged before the template is bent, which would make anything look somewhat like it.
    private static void Check(Warp warp, Volume<Mni> template, Volume<Mri> image, RunLog? log)
    {
        // Without the brain's edge, which any blob of the right size would match.
        Lattice<Mni> lattice = template.Lattice.WithSpacing(4 * Mm);
        Point<Mni>[] brain =
        [
            .. Enumerable.Range(0, lattice.Count).Select(lattice.CenterOf).Where(point => Depth(point) > 0),
        ];
        Volume<Mni> expected = template.Smoothed(3 * Mm);
        Volume<Mri> found = image.Smoothed(3 * Mm);
        var moments = new Moments();
        foreach (Point<Mni> point in brain.Where(point => Depth(point) > 7 * Mm && image.Covers(warp.FromMni(point))))
        {
            moments.Add(expected.Sample(point), found.Sample(warp.FromMni(point)));
        }

        double likeness = moments.Correlation;
        double missing = brain.Count(point => !image.Covers(warp.FromMni(point))) / (double)brain.Length;
        double turn =
            Math.Acos(
                Math.Clamp(
                    (warp.Affine.XAxis.Unit.X + warp.Affine.YAxis.Unit.Y + warp.Affine.ZAxis.Unit.Z - 1) / 2,
                    -1,
                    1
                )
            )
            * 180
            / Math.PI;
        string where = $"around {warp.FromMni(StartingPoses.BrainCenter)}";
        string? fault =
            likeness < LeastLikeness
                ? Invariant(
                    $"The image is not a T1-weighted head: the most brain-like part, {where}, correlates {likeness:F2} with the template's brain, and a T1 reaches {LeastLikeness} or more. {Remedy}"
                )
            : warp.Scale is < 0.55 or > 1.25
                ? Invariant(
                    $"The brain {where} is {warp.Scale:F2} times as wide as the template's, which no human brain is. Check the voxel size in the image's header."
                )
            : turn > 70
                ? Invariant(
                    $"The head {where} is turned {turn:F0} degrees from what the image's header says, so its left and right cannot be trusted. Convert it again from the scanner's files."
                )
            : missing > 0.15 ? Invariant($"The image cuts off {100 * missing:F0}% of the brain {where}. {Remedy}")
            : null;
        if (fault is not null)
        {
            throw new InputException(fault);
        }

        if (missing > 0.01)
        {
            log?.Warn(
                Invariant(
                    $"The image cuts off {100 * missing:F0}% of the brain. The surfaces there follow the template, and no tissue or cortex is known there."
                )
            );
        }

        if (likeness < DoubtfulLikeness)
        {
            log?.Warn(
                Invariant(
                    $"This brain is unlike the template's (correlation {likeness:F2}, usually over {DoubtfulLikeness}). Check the surfaces, and do not rely on MNI coordinates or region names."
                )
            );
        }
    }
}
