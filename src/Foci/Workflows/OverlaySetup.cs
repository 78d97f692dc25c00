using Foci.Anatomy;
using Foci.Anatomy.Imaging;
using Foci.Formats;
using Foci.Geometry;
using static System.FormattableString;

namespace Foci.Workflows;

/// <summary>Reads the images of <c>--overlay</c>, tells masks from graded images, and sees that each lies on the head.</summary>
internal sealed class OverlaySetup
{
    /// <summary>A drawing has a few labels; a measured or interpolated image has far more values.</summary>
    private const int MostLabels = 20;

    /// <summary>An image with values in more of the brain than this marks no place: it is a scan, such as PET.</summary>
    private const double MostFilledByMask = 0.5;

    /// <summary>A map whose weakest value is under this share of its strongest fades out, and was not cut at a threshold.</summary>
    private const double FadingOut = 0.1;

    /// <summary>In a scan, tissue is brighter than this share of the brightest percent, and the air's noise is not.</summary>
    private const double TissueLevel = 0.33;

    /// <summary>With less than this on the head, an image is in another frame.</summary>
    private const double LeastOnHead = 0.5;

    /// <summary>With less than this where it belongs, an image is doubtful. The rest allows for a neck, or a generous drawing.</summary>
    private const double LeastInPlace = 0.8;

    /// <summary>How far outside the inner skull a mask may reach, and how far the scalp lies where the head has none.</summary>
    private const double SkullTolerance = 0.005;
    private const double SkullAndScalp = 0.015;

    private const int PointsTried = 2000;

    private readonly HeadAnatomy anatomy;
    private readonly Transform<Head, Mri> headToMri;
    private readonly SurfaceIndex<Mri> skull;
    private readonly SurfaceIndex<Mri>? scalp;
    private readonly RunLog? log;

    private OverlaySetup(HeadAnatomy anatomy, Transform<Head, Mri> headToMri, RunLog? log)
    {
        this.anatomy = anatomy;
        this.headToMri = headToMri;
        this.log = log;
        skull = new(anatomy.InnerSkull);
        scalp = anatomy.Scalp is null ? null : new(anatomy.Scalp);
    }

    private string Remedy =>
        anatomy.IsTemplate
            ? "With the template head it must be in MNI coordinates; for an image of the patient, add --mri."
            : "Register it to the T1 that the head was built from.";

    /// <param name="files">The path of each image, by its name.</param>
    public static Overlay[] Read(IReadOnlyDictionary<string, string> files, PlacedHead head, RunLog? log)
    {
        if (files.Count == 0)
        {
            return [];
        }

        if (head.Anatomy is not { LacksScannerFrame: false } anatomy)
        {
            throw new InputException(
                "--overlay needs a head whose MRI coordinates are known. Add --mri with the T1, or --head template for an image in MNI coordinates."
            );
        }

        var setup = new OverlaySetup(anatomy, head.HeadToMri!, log);
        return [.. files.Select(file => setup.Read(file.Key, file.Value))];
    }

    private static Point<Mri>[] SpreadThrough(Volume<Mri> mask)
    {
        int[] voxels = [.. mask.NonzeroVoxels()];
        int count = Math.Min(voxels.Length, PointsTried);
        IEnumerable<int> chosen = Enumerable.Range(0, count).Select(step => voxels[(long)step * voxels.Length / count]);
        return [.. chosen.Select(mask.Lattice.CenterOf)];
    }

    private static double Share(Point<Mri>[] points, Func<Point<Mri>, bool> test) =>
        (double)points.Count(test) / points.Length;

    private Overlay Read(string name, string path)
    {
        if (Directory.Exists(path))
        {
            throw new InputException(
                $"The overlay '{name}' is a folder, {path}. Give a NIfTI or MGZ image that is registered to the T1."
            );
        }

        Volume<Mri> image = MriFile.Read(path, log);
        float[] magnitudes = [.. image.NonzeroVoxels().Select(voxel => Math.Abs(image.Values[voxel]))];
        if (magnitudes.Length == 0)
        {
            throw new InputException(
                $"The overlay '{name}' is zero everywhere. Check that {path} was saved with its drawing."
            );
        }

        var overlay = new Overlay(name, Path.GetFileName(path), image);
        bool isDrawing = magnitudes.Distinct().Take(MostLabels + 1).Count() <= MostLabels;
        if (!isDrawing && FillsTheBrain(image))
        {
            CheckScan(name, image, magnitudes);
            return overlay;
        }

        Volume<Mri> inside = isDrawing ? image.Nonzero() : CutGradedMap(name, image, magnitudes);
        CheckMask(name, inside);
        return overlay with { Mask = new(inside, headToMri) };
    }

    private bool FillsTheBrain(Volume<Mri> image)
    {
        // Halfway from the centre to the skull is well within the brain, all round.
        Point<Mri> center = Point.Mean(anatomy.InnerSkull.Vertices);
        Point<Mri>[] inBrain = [.. anatomy.InnerSkull.Vertices.Select(vertex => center + (0.5 * (vertex - center)))];
        return Share(inBrain, point => image.Nearest(point) != 0) > MostFilledByMask;
    }

    private Volume<Mri> CutGradedMap(string name, Volume<Mri> image, float[] magnitudes)
    {
        float strongest = magnitudes.Max();
        if (magnitudes.Min() >= FadingOut * strongest)
        {
            return image.Nonzero();
        }

        log?.Warn(
            Invariant(
                $"The overlay '{name}' has no sharp edge, so it was cut at {strongest / 2:G3}, half its largest value. For another edge, give a mask of 0 and 1."
            )
        );
        return image.AtLeast(strongest / 2);
    }

    private void CheckMask(string name, Volume<Mri> inside)
    {
        Point<Mri>[] points = SpreadThrough(inside);
        RequireOnHead(name, Share(points, IsOnHead));
        double inSkull = Share(points, point => skull.Depth(point) > -SkullTolerance);
        if (inSkull < LeastInPlace)
        {
            log?.Warn(Invariant($"{100 * (1 - inSkull):F0}% of the overlay '{name}' lies outside the brain. {Remedy}"));
        }
    }

    private void CheckScan(string name, Volume<Mri> image, float[] magnitudes)
    {
        int stride = 1 + (magnitudes.Length / (50 * PointsTried));
        double bright = magnitudes
            .Where((_, index) => index % stride == 0)
            .Select(value => (double)value)
            .Quantile(0.99);
        double onHead = Share(SpreadThrough(image.AtLeast((float)(TissueLevel * bright))), IsOnHead);
        RequireOnHead(name, onHead);
        if (onHead < LeastInPlace)
        {
            log?.Warn(Invariant($"{100 * (1 - onHead):F0}% of the overlay '{name}' lies outside the head. {Remedy}"));
        }
    }

    private bool IsOnHead(Point<Mri> point) => scalp?.Contains(point) ?? skull.Depth(point) > -SkullAndScalp;

    private void RequireOnHead(string name, double share)
    {
        if (share < LeastOnHead)
        {
            throw new InputException(
                Invariant(
                    $"The overlay '{name}' does not lie on the head: {100 * (1 - share):F0}% of it is outside. {Remedy}"
                )
            );
        }
    }
}
