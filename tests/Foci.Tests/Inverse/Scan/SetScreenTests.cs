using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse.Scan;
using Foci.Inverse.Scan.Sweep;
using Foci.Numerics;
using Foci.Signals;
using Foci.Simulation;

namespace Foci.Tests.Inverse.Scan;

public class SetScreenTests
{
    [Theory]
    [InlineData(19, 0.03)]
    [InlineData(32, 0.03)]
    [InlineData(32, 0.01)]
    public unsafe void SinglePrecisionStaysWellWithinItsErrorBound(int electrodes, double spreadMeters)
    {
        var random = new SeededRandom(electrodes);
        Matrix gain = Gain(electrodes, SetRun.Tile, spreadMeters, random);
        var basis = ScanBasis.FromGain(gain);
        Matrix data = gain.ColumnRange(30, 9) * random.Gaussian(9, 4);
        data = 1 / Math.Sqrt(data.SumOfSquares()) * data;

        using var memory = new AlignedMemory();
        var table = new GramTable(basis, data);
        GramRows[] rows = Workers.Map(basis.Count / PointGroups.Size, group => table.RowsOfGroup(group, memory));
        var pivot = new Pivot<LanesNative>(basis.Count, table.DiagonalOfM(memory), memory);
        var doubles = new TripleKernel<LanesNative, double>(memory);
        var singles = new TripleKernel<SinglesNative, float>(memory);
        float* narrowed = memory.Take<float>(basis.Count * GramTable.Entries);
        List<double> sharesOfBound = [];
        for (int i = 0; i < basis.Count; i += 3)
        {
            pivot.Set(i, rows[i / PointGroups.Size].Row(i));
            for (int j = i + 1; j < basis.Count - 1; j++)
            {
                double* row = rows[j / PointGroups.Size].Row(j);
                int first = PointGroups.Start(j) * GramTable.Entries;
                int length = (basis.Count * GramTable.Entries) - first;
                VectorMath.Narrow(new(row + first, length), new(narrowed + first, length));

                double* middle = pivot.Doubles.Middle + PointGroups.Offset(j, AsMiddle.Entries);
                double amplification = middle[AsMiddle.Amplification * PointGroups.Size];
                var run = new SetRun(j, j + 1, basis.Count);
                doubles.Run(row, pivot.Doubles, run, 0, 0);
                singles.Run(
                    narrowed,
                    pivot.Floats,
                    run,
                    SetScreen<LanesNative, SinglesNative>.Rounding * amplification,
                    0
                );

                // A bound above the data's whole power drops no set, whatever the floats give.
                for (int k = j + 1; k < basis.Count; k++)
                {
                    if (singles.Errors[k] < 1)
                    {
                        sharesOfBound.Add(Math.Abs(singles.Added[k] - doubles.Added[k]) / singles.Errors[k]);
                    }
                }
            }
        }

        Assert.InRange(sharesOfBound.Count, 1000, int.MaxValue);
        Assert.InRange(sharesOfBound.Max(), 1e-6, 0.1);
    }

    [Theory]
    [InlineData(1e-30)]
    [InlineData(1e30)]
    public void ScreenedMapsOfAHeadEqualPlainFitsAtAnyScale(double scale)
    {
        const int Count = 150;
        var random = new SeededRandom(3);
        Matrix gain = Gain(19, Count, 0.03, random);
        var basis = ScanBasis.FromGain(gain);
        Matrix signal = gain.SelectColumns([4, 200, 430]) * random.Gaussian(3, 3);
        double noise = 0.1 * Math.Sqrt(signal.SumOfSquares() / signal.Data.Length);
        Matrix data = scale * signal.AddScaled(noise, random.Gaussian(signal.Rows, 3));
        var test = new OrderTest(data.SumOfSquares(), data.Rows, default);
        test = test with { Smaller = ExhaustiveScan.Run(basis, data, 2, test).Best, Threshold = 1 };

        Tally PlainFrom(int i)
        {
            var tally = new Tally(Count);
            for (int j = i + 1; j < Count; j++)
            {
                for (int k = j + 1; k < Count; k++)
                {
                    int[] set = [i, j, k];
                    SetFit fit = basis.Fit(set, data);
                    tally.Offer(fit, set);
                    Array.ForEach(set, point => tally.Sums[point] += test.Score(fit));
                }
            }

            return tally;
        }

        var plain = Tally.Merge(Count, Workers.Map(Count, PlainFrom));
        Tally narrow = ExhaustiveScan.Run<LanesNative, SinglesNative>(basis, data, 3, test);
        Assert.Contains(plain.Sums, sum => sum > 0);
        Assert.All([narrow, ExhaustiveScan.Run(basis, data, 3, test)], screened =>
        {
            Assert.Equal(plain.BestSet, screened.BestSet);
            Close.Equal(plain.Best.Explained, screened.Best.Explained, 1e-10);
            Close.Equal(new Matrix(1, Count, plain.Sums), new Matrix(1, Count, screened.Sums), 1e-7);
        });
    }

    private static Matrix Gain(int electrodes, int points, double spreadMeters, SeededRandom random)
    {
        PlacedHead head = SensorPlacement.OnSphere(SensorArrays.Eeg(electrodes));
        double Offset() => random.Uniform(-spreadMeters, spreadMeters);
        Point<Head>[] places =
        [
            .. Enumerable.Range(0, points).Select(_ => new Point<Head>(Offset(), Offset(), 0.05 + Offset())),
        ];
        return SensorSubspace.FromSensors(head.Sensors).Basis * ForwardModel.Create(head).Gain(places);
    }
}
