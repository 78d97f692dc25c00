using Foci.Anatomy.Imaging;
using Foci.Geometry;
using static Foci.Anatomy.Imaging.Images;

namespace Foci.Anatomy.Segmentation;

/// <summary>The brain cut free of all that touches it, and its grey and white matter.</summary>
/// <param name="Brain">With its sulci and ventricles.</param>
internal sealed record BrainTissues(Mask<Mri> Brain, Volume<Mri> Grey, Volume<Mri> White)
{
    /// <param name="image">Without shading.</param>
    /// <param name="expectedDepth">How far inside the template's brain each place is.</param>
    public static BrainTissues Classify(Volume<Mri> image, TissueLevels levels, Volume<Mri> expectedDepth)
    {
        Lattice<Mri> lattice = image.Lattice;
        float[] depth = lattice.Fill(expectedDepth.SampleExtended).Values;
        float[] values = Denoised(image, levels, depth).Values;
        double tooBright = levels.White + (0.8 * (levels.White - levels.Grey));
        bool Tissue(int index, double least) =>
            depth[index] > 5 * Mm
            || (
                depth[index] > -6 * Mm
                && values[index] > double.Lerp(levels.Csf, levels.Grey, least)
                && values[index] < tooBright
            );

        // Erosion breaks the thin bridges to dura, marrow and eyes. It bites deeper where the template expects no brain.
        float[] thickness = new Mask<Mri>(lattice, index => !Tissue(index, 0.7)).Distance().Values;
        float[] fromCore = new Mask<Mri>(lattice, index =>
            thickness[index] > (2.1 * Mm) + (0.4 * Math.Max(0, -depth[index]))
        )
            .LargestPiece()
            .Distance()
            .Values;
        Mask<Mri> brain = new Mask<Mri>(lattice, index => fromCore[index] < 4.1 * Mm && Tissue(index, 0.35))
            .LargestPiece()
            .Closed(2 * Mm)
            .Filled();
        return new(
            brain,
            lattice.Map(index => brain[index] ? levels.Classify(values[index]).Grey : 0),
            lattice.Map(index => brain[index] ? levels.Classify(values[index]).White : 0)
        );
    }

    // Smooths only as much as the noise in white matter calls for, since smoothing also costs the thin gyri.
    private static Volume<Mri> Denoised(Volume<Mri> image, TissueLevels levels, float[] depth)
    {
        float[] values = image.Values;
        float[] smooth = image.Smoothed(1.5 * Mm).Values;
        double noise =
            1.48
            * Enumerable
                .Range(0, values.Length / 7)
                .Select(index => 7 * index)
                .Where(index => depth[index] > 5 * Mm && smooth[index] > double.Lerp(levels.Grey, levels.White, 0.8))
                .Select(index => (double)Math.Abs(values[index] - smooth[index]))
                .Quantile(0.5);
        double relative = noise / (levels.White - levels.Grey);
        return relative < 0.15 ? image : image.Smoothed(Math.Min(1.3, 0.35 + (0.7 * relative)) * Mm);
    }
}
