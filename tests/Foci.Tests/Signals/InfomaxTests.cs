using Foci.Numerics;
using Foci.Signals;

namespace Foci.Tests.Signals;

public class InfomaxTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(5, 255)]
    [InlineData(16, 96)]
    [InlineData(70, 300)]
    [InlineData(19, 5003)]
    public void TunedContrastEqualsThePlainOne(int rows, int samples)
    {
        var random = new SeededRandom(rows);
        Matrix unmixing = 3 * random.Gaussian(rows, rows),
            data = random.Gaussian(rows, samples);
        var white = WhiteSamples.Whiten(Matrix.Identity(rows), data);
        InfomaxContrast plain = InfomaxContrast.Plain(unmixing, data);
        InfomaxContrast narrow = InfomaxContrast.Evaluate<SinglesNative>(unmixing, white);
        InfomaxContrast wide = InfomaxContrast.Evaluate<Singles512>(unmixing, white);
        static Matrix Means(InfomaxContrast contrast) =>
            new(3, contrast.Slopes.Length, [.. contrast.Slopes, .. contrast.Powers, .. contrast.Curvatures]);

        // The search stops at a gradient of 0.25 / √samples, which is 2e-4 for a million and a half.
        Assert.All([narrow, wide], tuned =>
        {
            Close.Equal(plain.Loss, tuned.Loss, 2e-7);
            Close.Equal(plain.Moments, tuned.Moments, 1e-6);
            Close.Equal(Means(plain), Means(tuned), 1e-6);
        });
    }

    [Fact]
    public void TheFitIsAStationaryPointOfTheLikelihoodInDoublePrecision()
    {
        Matrix data = Mixture(6, 6).Data;
        Matrix gradient = InfomaxContrast.Plain(Infomax.Fit(data).Unmixing, data).Moments - Matrix.Identity(6);
        Assert.InRange(gradient.Data.Max(Math.Abs), 0, 0.25 / Math.Sqrt(data.Columns));
    }

    [Theory]
    [InlineData(8, 8, 1)]
    [InlineData(12, 6, 1e-13)]
    public void RecoversHeavyTailedSourcesAtTheirTrueRank(int channels, int sources, double scale)
    {
        (Matrix mixing, Matrix data) = Mixture(channels, sources);
        var ica = Infomax.Fit(scale * data);
        Matrix found = ica.Unmixing * mixing;
        Assert.Equal(sources, found.Rows);
        double[][] powers =
        [
            .. Enumerable
                .Range(0, sources)
                .Select(row => found.Row(row).ToArray().Select(weight => weight * weight).ToArray()),
        ];
        Assert.All(powers, power => Assert.True(power.Max() > 0.995 * power.Sum()));
        Assert.Equal(sources, powers.Select(power => Array.IndexOf(power, power.Max())).Distinct().Count());
        Close.Equal(data, ica.Mixing * (ica.Unmixing * data), 1e-8);
    }

    [Fact]
    public void ThreadCountChangesNothing()
    {
        Matrix data = Mixture(6, 6).Data;
        double[] On(int threads)
        {
            using var scope = Workers.Use(threads);
            return Infomax.Fit(data).Unmixing.Data;
        }

        Assert.Equal(On(1), On(3));
    }

    private static (Matrix Mixing, Matrix Data) Mixture(int channels, int sources)
    {
        var random = new SeededRandom(4);
        Matrix mixing = random.Gaussian(channels, sources);
        return (mixing, mixing * Matrix.From(sources, 40_000, (_, _) => random.Gaussian() * random.Gaussian()));
    }
}
