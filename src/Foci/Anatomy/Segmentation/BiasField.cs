using Foci.Anatomy.Imaging;
using Foci.Geometry;
using static Foci.Anatomy.Imaging.Images;

namespace Foci.Anatomy.Segmentation;

/// <summary>Estimates the coil's shading and the tissues' brightness in turn (Wells 1996), from a sample of the brain's voxels.</summary>
internal sealed class BiasField
{
    private const double Smoothness = 28 * Mm;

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
        Volume<Mri> calm = image.Smoothed(0.7 * Mm);
        Volume<Mri> around = calm.Smoothed(1.5 * Mm);
        Volume<Mri> squares = calm.Lattice.Map(index => calm.Values[index] * calm.Values[index]).Smoothed(1.5 * Mm);
        lattice = image.Lattice.WithSpacing(4 * Mm);
        values = lattice.Fill(point => depth.SampleExtended(point) > 2 * Mm ? calm.Sample(point) : 0).Values;
        unevenness = lattice
            .Fill(point => Math.Max(1e-9, squares.Sample(point) - Math.Pow(around.Sample(point), 2)))
            .Values;
        brain = [.. Enumerable.Range(0, values.Length).Where(index => values[index] > 0)];
        cerebellum = new(lattice, index => values[index] > 0 && inCerebellum(lattice.CenterOf(index)));

        // To start with, the level of the brighter half of each neighbourhood.
        double typical = brain.Select(index => (double)values[index]).Quantile(0.75);
        float[] mean = lattice
            .Map(index => values[index] > 0 ? 1 : 0)
            .LocalMean(index => values[index], Smoothness, typical)
            .Values;
        gain = lattice
            .Map(index => values[index] > mean[index] && !cerebellum[index] ? 1 : 0)
            .LocalMean(index => values[index], Smoothness, typical);
    }

    private IEnumerable<double> Corrected => brain.Select(Value);

    /// <param name="depth">How far inside the brain each place is expected to be.</param>
    /// <returns>The image without its shading, in which white matter is 1.</returns>
    public static (Volume<Mri> Image, TissueLevels Levels) Correct(
        Volume<Mri> image,
        Volume<Mri> depth,
        Func<Point<Mri>, bool> inCerebellum
    )
    {
        var field = new BiasField(image, depth, inCerebellum);
        (double csf, double grey, double white, double spread) = field.Fit();
        float[] gain = image.Lattice.Fill(field.gain.SampleExtended).Values;
        return csf < grey && grey < 0.97 * white
            ? (
                image.Lattice.Map(index => image.Values[index] / (white * gain[index])),
                new(csf / white, grey / white, 1, spread / white)
            )
            : throw new InputException(
                "The image shows no contrast between grey and white matter. Give a T1-weighted MRI."
            );
    }

    private double Value(int index) => values[index] / gain.Values[index];

    private double Unevenness(int index) => unevenness[index] / (gain.Values[index] * gain.Values[index]);

    private TissueLevels Fit()
    {
        double low = Corrected.Quantile(PureCsf);
        double middle = Corrected.Quantile(0.35);
        double high = Corrected.Quantile(0.85);
        var levels = new TissueLevels(low, middle, high, 0.3 * (high - middle));
        for (int round = 0; round < 8; round++)
        {
            levels = levels.Refitted(Corrected) with { Csf = Corrected.Quantile(PureCsf) };
            Update(levels, value => value < (2 * levels.White) - levels.Grey ? levels.Classify(value) : (0, 0), 1.3);
        }

        // Mixed voxels pull the field toward themselves, so the last rounds follow the peaks alone.
        for (int round = 0; round < 8; round++)
        {
            levels = round % 4 == 0 ? Purified(levels) : levels;
            double Near(double value, double level) =>
                Math.Exp(-0.5 * Math.Pow((value - level) / (0.3 * (levels.White - levels.Grey)), 2));
            Update(levels, value => (Near(value, levels.Grey), Near(value, levels.White)), 2);
        }

        return Purified(levels);
    }

    private void Update(TissueLevels levels, Func<double, (double Grey, double White)> shares, double stride)
    {
        float[] weights = new float[values.Length];
        float[] misses = new float[values.Length];
        double even = brain.Select(Unevenness).Quantile(0.25);
        foreach (int index in brain)
        {
            double value = Value(index);
            (double grey, double white) = cerebellum[index]
                ? (value > (levels.Csf + levels.Grey) / 2 && value < levels.White ? 1 : 0, 0)
                : shares(value);
            weights[index] = (float)(((GreyWeight * grey) + white) / (1 + Math.Pow(Unevenness(index) / even, 2)));
            misses[index] = (float)(
                ((GreyWeight * grey * Math.Log(value / levels.Grey)) + (white * Math.Log(value / levels.White)))
                / ((GreyWeight * grey) + white + 1e-9)
            );
        }

        float[] change = new Volume<Mri>(lattice, weights).LocalMean(index => misses[index], Smoothness).Values;
        float[] before = gain.Values;
        gain = lattice.Map(index => before[index] * Math.Exp(stride * change[index]));
    }

    // Voxels on an edge hold two tissues and pull the levels together.
    private TissueLevels Purified(TissueLevels levels)
    {
        double Level(double from, double to)
        {
            int[] members = [.. brain.Where(index => !cerebellum[index] && Value(index) >= from && Value(index) < to)];
            double limit = members.Select(Unevenness).Quantile(0.5);
            return members.Where(index => Unevenness(index) <= limit).Select(Value).Quantile(0.5);
        }

        double low = (levels.Csf + levels.Grey) / 2;
        double high = (levels.Grey + levels.White) / 2;
        return levels with
        {
            Csf = Corrected.Quantile(PureCsf),
            Grey = Level(low, high),
            White = Level(high, double.MaxValue),
        };
    }
}
