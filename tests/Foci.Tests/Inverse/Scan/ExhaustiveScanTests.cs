using Foci.Inverse.Scan;
using Foci.Numerics;

namespace Foci.Tests.Inverse.Scan;

public class ExhaustiveScanTests
{
    public enum Points
    {
        General,
        RankTwo,
        NearlyDependent,
    }

    public static TheoryData<Points, int, int> Cases()
    {
        var cases = new TheoryData<Points, int, int>();
        foreach (Points points in Enum.GetValues<Points>())
        {
            foreach (var (order, count) in new[] { (1, 9), (2, 7), (2, 101), (3, 3), (3, 9), (3, 22), (4, 13) })
            {
                cases.Add(points, order, count);
            }
        }

        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void MapsAndBestSetEqualThoseOfAnSvdOfEverySet(Points points, int order, int count)
    {
        var random = new SeededRandom((100 * order) + count);
        Matrix gain = Gain(points, count, random),
            data = random.Gaussian(20, 5);
        var sets = Sets(count, order).Select(set => (Set: set, Fit: SvdFit(gain, set, data))).ToArray();
        SetFit smaller = Sets(count, order - 1).Select(set => SvdFit(gain, set, data)).MaxBy(fit => fit.Explained);
        var test = new OrderTest(data.SumOfSquares(), 20, smaller, 0.05);
        double[] sums =
        [
            .. Enumerable
                .Range(0, count)
                .Select(point => sets.Where(entry => entry.Set.Contains(point)).Sum(entry => test.Score(entry.Fit))),
        ];
        Assert.Contains(sums, sum => sum > 0);

        var basis = ScanBasis.FromGain(gain);
        foreach (
            Tally tally in new[]
            {
                ExhaustiveScan.Run<LanesNative, SinglesNative>(basis, data, order, test),
                ExhaustiveScan.Run<Lanes512, Singles512>(basis, data, order, test),
            }
        )
        {
            Close.Equal(sets.Max(entry => entry.Fit.Explained), tally.Best.Explained, 1e-6);
            Close.Equal(tally.Best.Explained, SvdFit(gain, tally.BestSet, data).Explained, 1e-6);
            Close.Equal(new Matrix(1, count, sums), new Matrix(1, count, tally.Sums), 1e-5);
        }
    }

    [Fact]
    public void TriplesAcrossSeveralTilesEqualThePlainTwinOnAnyNumberOfThreads()
    {
        var random = new SeededRandom(1);
        var basis = ScanBasis.FromGain(random.Gaussian(12, 3 * 103));
        Matrix data = random.Gaussian(12, 2);
        var test = new OrderTest(data.SumOfSquares(), 12, new(0.6 * data.SumOfSquares(), 6), 2);
        var sums = new double[103];
        foreach (int[] set in Sets(103, 3))
        {
            double score = test.Score(basis.Fit(set, data));
            Array.ForEach(set, point => sums[point] += score);
        }

        Tally On(int threads)
        {
            using var workers = Workers.Use(threads);
            return ExhaustiveScan.Run(basis, data, 3, test);
        }

        Close.Equal(new Matrix(1, 103, sums), new Matrix(1, 103, On(1).Sums), 1e-5);
        Assert.Equal(On(1).Sums, On(3).Sums);
    }

    [Fact]
    public void CompactDataGiveTheSameFit()
    {
        var random = new SeededRandom(2);
        var basis = ScanBasis.FromGain(random.Gaussian(10, 6));
        Matrix data = random.Gaussian(10, 50);
        Close.Equal(
            basis.Fit([0, 1], data).Explained,
            basis.Fit([0, 1], ExhaustiveScan.Compact(data)).Explained,
            1e-10
        );
    }

    private static Matrix Gain(Points points, int count, SeededRandom random)
    {
        List<Matrix> blocks = [];
        for (int point = 0; point < count; point++)
        {
            blocks.Add(
                (points, point % 4) switch
                {
                    (Points.RankTwo, not 3) => random.Gaussian(20, 2) * random.Gaussian(2, 3),
                    (Points.NearlyDependent, 1) => blocks[^1] + (1e-4 * random.Gaussian(20, 3)),
                    (Points.NearlyDependent, 3) when point % 8 == 3 => blocks[^1] * random.Gaussian(3, 3),
                    (Points.NearlyDependent, 3) => blocks[^1]
                        + blocks[0]
                        + (1e-2 * random.Gaussian(20, 1) * random.Gaussian(1, 3)),
                    _ => random.Gaussian(20, 3),
                }
            );
        }

        return 1e8 * Matrix.JoinColumns(blocks);
    }

    private static SetFit SvdFit(Matrix gain, int[] set, Matrix data)
    {
        if (set.Length == 0)
        {
            return default;
        }

        var svd = ThinSvd.Decompose(Matrix.JoinColumns([.. set.Select(point => gain.ColumnRange(3 * point, 3))]));
        return new(svd.U.ColumnRange(0, svd.Rank(1e-9)).TransposeTimes(data).SumOfSquares(), svd.Rank(1e-9));
    }

    private static IEnumerable<int[]> Sets(int count, int order) =>
        order == 0
            ?
            [
                [],
            ]
            : Enumerable.Range(0, count).SelectMany(last => Sets(last, order - 1).Select(set => (int[])[.. set, last]));
}
