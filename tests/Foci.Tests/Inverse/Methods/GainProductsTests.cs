using Foci.Inverse;
using Foci.Inverse.Linear;
using Foci.Numerics;

namespace Foci.Tests.Inverse.Methods;

public class GainProductsTests
{
    [Theory]
    [InlineData(1, 300)]
    [InlineData(3, 1)]
    [InlineData(3, 700)]
    public void ProductsByBlocksEqualThoseOfTheWholeGain(int width, int points)
    {
        const int Rank = 37;
        var random = new SeededRandom(points);
        var gain = new SourceGain(random.Gaussian(width * points, Rank), width);
        Matrix[] roots = [.. Enumerable.Range(0, points).Select(_ => random.Gaussian(width, width))];
        Matrix weighted = gain.MixEach(roots, gain.Rows);
        Close.Equal(weighted.TransposeTimes(weighted), gain.SensorCovariance(roots), 1e-13);

        Matrix upper = Matrix.From(Rank, Rank, (row, column) => row <= column ? random.Gaussian() : 0);
        var mapped = new SourceGain(gain.Rows * upper, width);
        Matrix expected = Matrix.JoinColumns(Workers.Map(points, mapped.Gram));
        Close.Equal(expected, Matrix.JoinColumns(gain.PointCovariances(upper)), 1e-13);
        Close.Equal(expected, Matrix.JoinColumns(gain.PointCovariances(upper, isUpper: true)), 1e-13);
    }
}
