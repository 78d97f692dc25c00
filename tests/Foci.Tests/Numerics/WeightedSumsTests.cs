using Foci.Numerics;

namespace Foci.Tests.Numerics;

public class WeightedSumsTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(97)]
    public void EveryWidthAddsTheDefinitionAtEveryLength(int stride)
    {
        double[] source = new SeededRandom(1).Gaussian(1, 1000).Data;
        double[] weights = new SeededRandom(2).Gaussian(1, 7).Data;
        for (int length = 1; length < 80; length++)
        {
            Matrix start = new SeededRandom(length).Gaussian(1, length);
            var expected = Matrix.From(1, length, (_, at) =>
                start[0, at] + weights.Select((weight, term) => weight * source[(term * stride) + at]).Sum()
            );
            Matrix narrow = start.Copy();
            Matrix wide = start.Copy();
            WeightedSums.Add<LanesNative>(source, stride, weights, narrow.Data);
            WeightedSums.Add<Lanes512>(source, stride, weights, wide.Data);
            Close.Equal(expected, narrow, 1e-13);
            Close.Equal(expected, wide, 1e-13);
        }
    }

    [Theory]
    [InlineData(1, 5)]
    [InlineData(4, 13)]
    [InlineData(8, 3)]
    public void DecimatingKeepsEverySoManyOutputsOfTheFilter(int step, int tapCount)
    {
        const int Kept = 41;
        double[] source = new SeededRandom(1).Gaussian(1, ((Kept - 1) * step) + tapCount).Data;
        double[] taps = new SeededRandom(2).Gaussian(1, tapCount).Data;
        Matrix actual = new SeededRandom(3).Gaussian(1, Kept);
        WeightedSums.Decimate(source, step, taps, actual.Data);
        var expected = Matrix.From(1, Kept, (_, at) =>
            taps.Select((tap, lag) => tap * source[(at * step) + lag]).Sum()
        );
        Close.Equal(expected, actual, 1e-13);
    }

    [Fact]
    public void ASourceThatIsTooShortIsRefused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => WeightedSums.Add(new double[9], 1, [1, 1, 1], new double[8]));
}
