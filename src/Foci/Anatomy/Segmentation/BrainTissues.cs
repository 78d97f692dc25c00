using Foci.Anatomy.Imaging;
using Foci.Geometry;
using static Foci.Anatomy.Imaging.Images;

namespace Foci.Anatomy.Segmentation;

/// <summary>The brain cut free of all that touches it, and its grey and white matter.</summary>
/// <param name="Brain">With its sulci and ventricles.</param>
internal sealed record BrainTissues(Mask<Mri> Brain, Volume<Mri> Grey, Volume<Mri> White)
{
    // By expected depth: all is brain beyond the first, and nothing is outside the second.
    private const double SurelyInside = 5 * Mm;
    private const double SurelyOutside = -6 * Mm;

    // By brightness: shares of the way from CSF to grey matter, and of the contrast above white matter.
    private const double CoreBrightness = 0.7;
    private const double RimBrightness = 0.35;
    private const double BrightestAboveWhite = 0.8;

    // The core is what erosion leaves, and the brain is grown back from it.
    private const double Erosion = 2.1 * Mm;
    private const double ErosionPerDistanceOutside = 0.4;
    private const double Regrowth = 4.1 * Mm;
    private const double SulcusRadius = 2 * Mm;

    // Noise is a share of the contrast, and is measured on every seventh voxel of bright white matter.
    private const double HarmlessNoise = 0.15;
    private const int NoiseStride = 7;
    private const double BrightWhite = 0.8;
    private const double DeviationPerMedian = 1.48;

    /// <param name="image">Without shading.</param>
    /// <param name="expectedDepth">How far inside the template's brain each place is.</param>
    public static BrainTissues Classify(Volume<Mri> image, TissueLevels levels, Volume<Mri> expectedDepth)
    {
        Lattice<Mri> lattice = image.Lattice;
        float[] depth = lattice.Fill(expectedDepth.SampleExtended).Values;
        float[] values = Denoised(image, levels, depth).Values;
        double tooBright = levels.White + (BrightestAboveWhite * levels.Contrast);
        bool IsTissue(int index, double least)
        {
            if (depth[index] > SurelyInside)
            {
                return true;
            }

            double tooDark = double.Lerp(levels.Csf, levels.Grey, least);
            float value = values[index];
            return depth[index] > SurelyOutside && value > tooDark && value < tooBright;
        }

        var notTissue = new Mask<Mri>(lattice, index => !IsTissue(index, CoreBrightness));
        float[] fromCore = Core(notTissue, depth).Distance().Values;
        var regrown = new Mask<Mri>(lattice, index => fromCore[index] < Regrowth && IsTissue(index, RimBrightness));
        Mask<Mri> brain = regrown.LargestPiece().Closed(SulcusRadius).Filled();

        TissueShares Shares(int index) => brain[index] ? levels.Classify(values[index]) : default;
        Volume<Mri> grey = lattice.Map(index => Shares(index).Grey);
        Volume<Mri> white = lattice.Map(index => Shares(index).White);
        return new(brain, grey, white);
    }

    // Erosion breaks the thin bridges to dura, marrow and eyes. It bites deeper where the template expects no brain.
    private static Mask<Mri> Core(Mask<Mri> notTissue, float[] depth)
    {
        float[] thickness = notTissue.Distance().Values;
        var eroded = new Mask<Mri>(notTissue.Lattice, index =>
        {
            double outside = Math.Max(0, -depth[index]);
            return thickness[index] > Erosion + (ErosionPerDistanceOutside * outside);
        });
        return eroded.LargestPiece();
    }

    // Smooths only as much as the noise in white matter calls for, since smoothing also costs the thin gyri.
    private static Volume<Mri> Denoised(Volume<Mri> image, TissueLevels levels, float[] depth)
    {
        double noise = NoiseInWhiteMatter(image, levels, depth) / levels.Contrast;
        if (noise < HarmlessNoise)
        {
            return image;
        }

        double blurMm = Math.Min(1.3, 0.35 + (0.7 * noise));
        return image.Smoothed(blurMm * Mm);
    }

    private static double NoiseInWhiteMatter(Volume<Mri> image, TissueLevels levels, float[] depth)
    {
        float[] values = image.Values;
        float[] smooth = image.Smoothed(1.5 * Mm).Values;
        double bright = double.Lerp(levels.Grey, levels.White, BrightWhite);
        var deviations = Enumerable
            .Range(0, values.Length / NoiseStride)
            .Select(index => NoiseStride * index)
            .Where(index => depth[index] > SurelyInside && smooth[index] > bright)
            .Select(index => (double)Math.Abs(values[index] - smooth[index]));
        return DeviationPerMedian * deviations.Quantile(0.5);
    }
}
