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

    // A brain is refused outside these sizes relative to the template's, or turned further than this from its header.
    private const double LeastScale = 0.55;
    private const double MostScale = 1.25;
    private const double MostTurnDegrees = 70;

    // Shares of the brain outside the image: over the first it is warned of, and over the second refused.
    private const double NotableMissing = 0.01;
    private const double MostMissing = 0.15;

    // The best few rough fits go on. Two that differ by less than this, in place and in their axes, count as one.
    private const int CandidatesPerTemplate = 5;
    private const double SamePlace = 6 * Mm;
    private const double SameAxes = 0.2;

    // Nothing below this height in the template is compared.
    private const double LowestCompared = -66 * Mm;

    // On a flattened image, where tissue is about 1.
    private const double BrightestFat = 1.5;
    private static readonly Lazy<Volume<Mni>> FlatTemplate = new(() => Flattened(HeadTemplate.Image));

    /// <param name="image">From <see cref="WorkingImage"/>.</param>
    /// <exception cref="InputException">The image is not a T1 of a whole brain.</exception>
    public static Warp Register(Volume<Mri> image, RunLog? log)
    {
        Volume<Mri> flat = Flattened(image);
        Volume<Mni> head = FlatTemplate.Value;
        Volume<Mni> brain = head.Lattice.Fill(point => Depth(point) > -Mm ? head.Sample(point) : 0);
        List<Transform<Mni, Mri>> starts = StartingPoses.For(flat);
        IEnumerable<Transform<Mni, Mri>> RoughFits(Volume<Mni> template, double margin)
        {
            var coarse = new AffineFit(
                template,
                flat,
                blur: 6 * Mm,
                spacing: 13 * Mm,
                Within(margin),
                keepsShape: true
            );
            ScoredAffine[] fits = Workers.Map(starts.Count, index => coarse.Refine(starts[index], steps: 25));
            return Distinct(fits).Take(CandidatesPerTemplate);
        }

        Transform<Mni, Mri>[] candidates = [.. RoughFits(head, margin: 28 * Mm), .. RoughFits(brain, margin: 15 * Mm)];
        var middle = new AffineFit(head, flat, blur: 3 * Mm, spacing: 6 * Mm, Within(4 * Mm), keepsShape: false);
        ScoredAffine[] refined = Workers.Map(candidates.Length, index => middle.Refine(candidates[index], steps: 30));
        ScoredAffine best = refined.MaxBy(fit => fit.Score);

        var fine = new AffineFit(head, flat, blur: 1.5 * Mm, spacing: 4 * Mm, Within(3 * Mm), keepsShape: false);
        (Transform<Mni, Mri> affine, double score) = fine.Refine(best.Affine, steps: 30);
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

    // The template's brain, with a margin around it.
    private static Func<Point<Mni>, bool> Within(double margin) =>
        point => Depth(point) > -margin && point.Offset.Z > LowestCompared;

    // Tissue is brought to about 1 everywhere, and fat is capped, since its brightness differs most between scanners.
    private static Volume<T> Flattened<T>(Volume<T> image)
        where T : IFrame
    {
        Volume<T> fine = image.Resampled(image.Lattice.WithSpacing(2 * Mm));
        Volume<T> coarse = fine.Resampled(fine.Lattice.WithSpacing(6 * Mm));
        double bright = coarse.Values.Select(value => (double)value).Quantile(0.99);
        Volume<T> tissue = coarse.Lattice.Map(index => coarse.Values[index] > 0.25 * bright ? 1 : 0);
        Volume<T> level = tissue.LocalMean(index => coarse.Values[index], 25 * Mm, fallback: 0.6 * bright);
        return fine.Lattice.Fill(point =>
        {
            double relative = fine.Sample(point) / (level.SampleExtended(point) + 1e-9);
            return Math.Min(BrightestFat, relative);
        });
    }

    private static List<Transform<Mni, Mri>> Distinct(ScoredAffine[] fits)
    {
        List<Transform<Mni, Mri>> kept = [];
        foreach (ScoredAffine fit in fits.OrderByDescending(fit => fit.Score))
        {
            if (!kept.Exists(other => AreAlike(other, fit.Affine)))
            {
                kept.Add(fit.Affine);
            }
        }

        return kept;
    }

    private static bool AreAlike(Transform<Mni, Mri> a, Transform<Mni, Mri> b)
    {
        double shift = (a.Origin - b.Origin).Norm;
        double turn = (a.YAxis - b.YAxis).Norm + (a.ZAxis - b.ZAxis).Norm;
        return shift < SamePlace && turn < SameAxes;
    }

    private static double TurnInDegrees(Transform<Mni, Mri> affine)
    {
        double trace = affine.XAxis.Unit.X + affine.YAxis.Unit.Y + affine.ZAxis.Unit.Z;
        double cosine = Math.Clamp((trace - 1) / 2, -1, 1);
        return Math.Acos(cosine) * 180 / Math.PI;
    }

    // Judged before the template is bent, which would make anything look somewhat like it.
    private static void Check(Warp warp, Volume<Mni> template, Volume<Mri> image, RunLog? log)
    {
        Lattice<Mni> lattice = template.Lattice.WithSpacing(4 * Mm);
        Point<Mni>[] brain = [.. lattice.Centers().Where(point => Depth(point) > 0)];
        Volume<Mni> expected = template.Smoothed(3 * Mm);
        Volume<Mri> found = image.Smoothed(3 * Mm);
        bool IsSeen(Point<Mni> point) => image.Covers(warp.FromMni(point));

        // Without the brain's edge, which any blob of the right size would match.
        var interior = brain.Where(point => Depth(point) > 7 * Mm);
        var moments = new Moments();
        foreach (Point<Mni> point in interior.Where(IsSeen))
        {
            moments.Add(expected.Sample(point), found.Sample(warp.FromMni(point)));
        }

        double likeness = moments.Correlation;
        double missing = brain.Count(point => !IsSeen(point)) / (double)brain.Length;
        if (Fault(warp, likeness, missing) is { } fault)
        {
            throw new InputException(fault);
        }

        if (missing > NotableMissing)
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

    private static string? Fault(Warp warp, double likeness, double missing)
    {
        string where = $"around {warp.FromMni(StartingPoses.BrainCenter)}";
        if (likeness < LeastLikeness)
        {
            return Invariant(
                $"The image is not a T1-weighted head: the most brain-like part, {where}, correlates {likeness:F2} with the template's brain, and a T1 reaches {LeastLikeness} or more. {Remedy}"
            );
        }

        if (warp.Scale is < LeastScale or > MostScale)
        {
            return Invariant(
                $"The brain {where} is {warp.Scale:F2} times as wide as the template's, which no human brain is. Check the voxel size in the image's header."
            );
        }

        double turn = TurnInDegrees(warp.Affine);
        if (turn > MostTurnDegrees)
        {
            return Invariant(
                $"The head {where} is turned {turn:F0} degrees from what the image's header says, so its left and right cannot be trusted. Convert it again from the scanner's files."
            );
        }

        if (missing > MostMissing)
        {
            return Invariant($"The image cuts off {100 * missing:F0}% of the brain {where}. {Remedy}");
        }

        return null;
    }
}
