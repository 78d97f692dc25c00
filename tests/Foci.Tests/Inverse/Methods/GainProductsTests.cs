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

        Matrix map = random.Gaussian(Rank, Rank);
        var mapped = new SourceGain(gain.Rows * map, width);
        Matrix expected = Matrix.JoinColumns(Workers.Map(points, mapped.Gram));
        Close.Equal(expected, Matrix.JoinColumns(gain.PointCovariances(Householder.UpperFactor(map))), 1e-13);

        var inverse = LinearInverse.ForIndependentPoints(gain, [.. roots.Select(root => root + root.Transposed())]);
        Matrix data = random.Gaussian(Rank, 2);
        Close.Equal(gain.Rows.TransposeTimes(inverse.Moments(data, 0.1)), inverse.Modelled(data, 0.1), 1e-12);
    }
}
