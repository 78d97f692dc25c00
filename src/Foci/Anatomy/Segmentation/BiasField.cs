using Foci.Anatomy.Imaging;
using Foci.Geometry;
using static Foci.Anatomy.Imaging.Images;

namespace Foci.Anatomy.Segmentation;

/// <param name="Image">Without its shading, and scaled so that white matter is 1.</param>
internal sealed record CorrectedImage(Volume<Mri> Image, TissueLevels Levels);

/// <summary>Estimates the coil's shading and the tissues' brightness in turn (Wells 1996), from a sample of the brain's voxels.</summary>
internal sealed class BiasField
{
    private const double Smoothness = 28 * Mm;

    // The sample: voxels this far apart and this deep in the expected brain.
    private const double SampleSpacing = 4 * Mm;
    private const double LeastDepth = 2 * Mm;
    private const double NoiseBlur = 0.7 * Mm;
    private const double Neighborhood = 1.5 * Mm;

    // The fit: rounds on all voxels, then as many on the peaks. A stride is the multiple of the plain step that is taken.
    private const int Rounds = 8;
    private const int RoundsPerPurification = 4;
    private const double MixtureStride = 1.3;
    private const double PeakStride = 2;

    // Grey matter that is this share of white, or brighter, shows no contrast.
    private const double BrightestGrey = 0.97;

    // The quantiles of the brain's brightness at which the fit starts.
    private const double FirstGrey = 0.35;
    private const double FirstWhite = 0.85;
    private const double FirstGain = 0.75;

    // Keeps a variance or a sum of weights off zero.
    private const double Tiny = 1e-9;

    // White matter is the most even tissue, and so says most about the shading.
    private const double GreyWeight = 0.3;

    // Most CSF is in sheets thinner than a voxel. Only about the darkest hundredth of a brain is pure.
    private const double PureCsf = 0.01;
    private readonly Lattice<Mri> lattice;
    private readonly float[] values;

    // The variance around each voxel: low only in pure tissue.
    private readonly float[] unevenness;
    private readonly int[] brain;

    // Its folds are finer than a voxel, so it would pass for dim white matter.
    private readonly Mask<Mri> cerebellum;
    private Volume<Mri> gain;

    private BiasField(Volume<Mri> image, Volume<Mri> depth, Func<Point<Mri>, bool> inCerebellum)
    {
        Volume<Mri> calm = image.Smoothed(NoiseBlur);
        lattice = image.Lattice.WithSpacing(SampleSpacing);
        bool IsDeep(Point<Mri> point) => depth.SampleExtended(point) > LeastDepth;
        values = lattice.Fill(point => IsDeep(point) ? calm.Sample(point) : 0).Values;
        unevenness = LocalVariance(calm, lattice);
        brain = [.. Enumerable.Range(0, values.Length).Where(index => values[index] > 0)];
        cerebellum = new(lattice, index => values[index] > 0 && inCerebellum(lattice.CenterOf(index)));

        gain = BrighterHalf();
    }

    private IEnumerable<double> Corrected => brain.Select(Value);

    /// <param name="depth">How far inside the brain each place is expected to be.</param>
    public static CorrectedImage Correct(Volume<Mri> image, Volume<Mri> depth, Func<Point<Mri>, bool> inCerebellum)
    {
        var field = new BiasField(image, depth, inCerebellum);
        (double csf, double grey, double white, double spread) = field.Fit();
        float[] gain = image.Lattice.Fill(field.gain.SampleExtended).Values;
        bool hasContrast = csf < grey && grey < BrightestGrey * white;
        if (!hasContrast)
        {
            throw new InputException(
                "The image shows no contrast between grey and white matter. Give a T1-weighted MRI."
            );
        }

        Volume<Mri> even = image.Lattice.Map(index => image.Values[index] / (white * gain[index]));
        var levels = new TissueLevels(csf / white, grey / white, 1, spread / white);
        return new(even, levels);
    }

    private static float[] LocalVariance(Volume<Mri> image, Lattice<Mri> lattice)
    {
        float[] values = image.Values;
        Volume<Mri> squares = image.Lattice.Map(index => values[index] * values[index]);
        Volume<Mri> mean = image.Smoothed(Neighborhood);
        Volume<Mri> meanSquare = squares.Smoothed(Neighborhood);
        double Variance(Point<Mri> point) => meanSquare.Sample(point) - Math.Pow(mean.Sample(point), 2);
        return lattice.Fill(point => Math.Max(Tiny, Variance(point))).Values;
    }

    private static TissueShares MixtureShares(TissueLevels levels, double value)
    {
        double tooBright = (2 * levels.White) - levels.Grey;
        return value < tooBright ? levels.Classify(value) : default;
    }

    private static TissueShares PeakShares(TissueLevels levels, double value)
    {
        double width = TissueLevels.WidestSpread * levels.Contrast;
        double Near(double level) => Math.Exp(-0.5 * Math.Pow((value - level) / width, 2));
        return new(Near(levels.Grey), Near(levels.White));
    }

    private static TissueShares CerebellarShares(TissueLevels levels, double value)
    {
        bool isTissue = value > levels.CsfGreyBorder && value < levels.White;
        return new(Grey: isTissue ? 1 : 0, White: 0);
    }

    // The gain to start with: the level of the brighter half of each neighbourhood.
    private Volume<Mri> BrighterHalf()
    {
        double Brightness(int index) => values[index];
        double typical = brain.Select(Brightness).Quantile(FirstGain);
        Volume<Mri> inBrain = lattice.Map(index => values[index] > 0 ? 1 : 0);
        float[] mean = inBrain.LocalMean(Brightness, Smoothness, typical).Values;
        bool IsBrighter(int index) => values[index] > mean[index] && !cerebellum[index];
        Volume<Mri> brighter = lattice.Map(index => IsBrighter(index) ? 1 : 0);
        return brighter.LocalMean(Brightness, Smoothness, typical);
    }

    private double Value(int index) => values[index] / gain.Values[index];

    private double Unevenness(int index) => unevenness[index] / (gain.Values[index] * gain.Values[index]);

    private TissueLevels Fit()
    {
        double low = Corrected.Quantile(PureCsf);
        double middle = Corrected.Quantile(FirstGrey);
        double high = Corrected.Quantile(FirstWhite);
        double spread = TissueLevels.WidestSpread * (high - middle);
        var levels = new TissueLevels(low, middle, high, spread);
        for (int round = 0; round < Rounds; round++)
        {
            levels = levels.Refitted(Corrected) with { Csf = Corrected.Quantile(PureCsf) };
            Update(levels, MixtureShares, MixtureStride);
        }

        // Mixed voxels pull the field toward themselves, so the last rounds follow the peaks alone.
        for (int round = 0; round < Rounds; round++)
        {
            if (round % RoundsPerPurification == 0)
            {
                levels = Purified(levels);
            }

            Update(levels, PeakShares, PeakStride);
        }

        return Purified(levels);
    }

    private void Update(TissueLevels levels, Func<TissueLevels, double, TissueShares> classify, double stride)
    {
        float[] weights = new float[values.Length];
        float[] misses = new float[values.Length];
        double even = brain.Select(Unevenness).Quantile(0.25);
        foreach (int index in brain)
        {
            double value = Value(index);
            TissueShares shares = cerebellum[index] ? CerebellarShares(levels, value) : classify(levels, value);
            double grey = GreyWeight * shares.Grey;
            double white = shares.White;
            double discount = 1 + Math.Pow(Unevenness(index) / even, 2);
            weights[index] = (float)((grey + white) / discount);

            double greyMiss = grey * Math.Log(value / levels.Grey);
            double whiteMiss = white * Math.Log(value / levels.White);
            misses[index] = (float)((greyMiss + whiteMiss) / (grey + white + Tiny));
        }

        var trust = new Volume<Mri>(lattice, weights);
        float[] change = trust.LocalMean(index => misses[index], Smoothness).Values;
        float[] before = gain.Values;
        gain = lattice.Map(index => before[index] * Math.Exp(stride * change[index]));
    }

    // Voxels on an edge hold two tissues and pull the levels together.
    private TissueLevels Purified(TissueLevels levels)
    {
        double Level(double from, double to)
        {
            bool IsInRange(int index) => Value(index) >= from && Value(index) < to;
            int[] members = Array.FindAll(brain, index => !cerebellum[index] && IsInRange(index));
            double limit = members.Select(Unevenness).Quantile(0.5);
            var purerHalf = members.Where(index => Unevenness(index) <= limit);
            return purerHalf.Select(Value).Quantile(0.5);
        }

        return levels with
        {
            Csf = Corrected.Quantile(PureCsf),
            Grey = Level(levels.CsfGreyBorder, levels.GreyWhiteBorder),
            White = Level(levels.GreyWhiteBorder, double.MaxValue),
        };
    }
}
