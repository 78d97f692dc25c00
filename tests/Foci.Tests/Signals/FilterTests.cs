using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using Foci.Simulation;

namespace Foci.Tests.Signals;

public class FilterTests
{
    private const double Rate = 256;
    private static readonly SensorArray One = SensorArrays.Eeg("Cz");

    [Theory]
    [InlineData(0.4)]
    [InlineData(1.6)]
    [InlineData(10)]
    [InlineData(35)]
    [InlineData(50)]
    public void ASineComesOutInPhaseWithButterworthsSquaredGain(double hz)
    {
        Matrix sine = Matrix.From(1, 8192, (_, sample) => Math.Sin(2 * Math.PI * hz * sample / Rate));
        static double Warped(double frequency) => Math.Tan(Math.PI * frequency / Rate);
        double gain = 1 / (1 + Math.Pow(Warped(1.6) / Warped(hz), 4)) / (1 + Math.Pow(Warped(hz) / Warped(35), 8));
        Close.Equal(
            gain * sine.ColumnRange(3000, 2000),
            Band.Spikes.Filter(new MemoryRecording(One, Rate, sine)).Read(3000, 2000),
            1e-3
        );
    }

    [Fact]
    public void TheNotchRemovesMainsAndItsHarmonic()
    {
        Matrix Sine(double hz) => Matrix.From(1, 8192, (_, sample) => Math.Sin(2 * Math.PI * hz * sample / Rate));
        Close.Equal(
            Sine(10).ColumnRange(3000, 2000),
            Band.None.Filter(new MemoryRecording(One, Rate, Sine(10) + Sine(50) + Sine(100)), 50).Read(3000, 2000),
            1e-2
        );
    }

    [Fact]
    public void AWindowEqualsThatSliceOfTheWhole()
    {
        Recording filtered = Band.Spikes.Filter(new MemoryRecording(One, Rate, new SeededRandom(1).Gaussian(1, 5000)));
        Assert.All([0, 3, 2000, 4900], first =>
            Close.Equal(filtered.Read(0, 5000).ColumnRange(first, 100), filtered.Read(first, 100), 1e-5)
        );
    }

    [Fact]
    public void NothingIsFilteredAcrossWhatIsLeftOutAndTimesStay()
    {
        Matrix step = Matrix.From(1, 2560, (_, sample) => sample < 1280 ? 0 : 1);
        var cropped = new CroppedRecording(
            new MemoryRecording(One, Rate, step),
            [new(4, 6), new(double.NegativeInfinity, 1)]
        );
        Assert.Equal([new(0, 768, 1), new(768, 1024, 6)], cropped.Info.Segments);
        Assert.Equal([0, 0, 1, 1], cropped.Read(766, 4).Row(0).ToArray());
        Assert.InRange(Band.Spikes.Filter(cropped).Read(0, 1792).SumOfSquares(), 0, 1e-18);
    }

    [Fact]
    public void ASampleThatIsNoNumberDoesNotSpread()
    {
        Matrix clean = Matrix.From(1, 2000, (_, sample) => Math.Sin(sample / 8.0)),
            broken = clean.Copy();
        broken[0, 1000] = double.NaN;
        Close.Equal(
            Band.Spikes.Filter(new MemoryRecording(One, Rate, clean)).Read(0, 2000),
            Band.Spikes.Filter(new MemoryRecording(One, Rate, broken)).Read(0, 2000),
            0.01
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(11)]
    public void RowsFilteredSideBySideEqualEachFilteredAlone(int rows)
    {
        const int Count = 300;
        var filter = new ZeroPhaseFilter(100, new(2, double.PositiveInfinity));
        var section = Biquad.HighPass(0.02, Math.Sqrt(0.5));
        int pad = filter.SettlingSamples;
        Matrix data = new SeededRandom(rows).Gaussian(rows, Count);
        Matrix narrow = data.Copy();
        Matrix wide = data.Copy();
        filter.Apply<LanesNative>(narrow);
        filter.Apply<Lanes512>(wide);

        for (int row = 0; row < rows; row++)
        {
            int Mirrored(int at) => Count - 1 - Math.Abs(Count - 1 - Math.Abs(at));
            double[] padded = [.. Enumerable.Range(-pad, Count + (2 * pad)).Select(at => data[row, Mirrored(at)])];
            for (int pass = 0; pass < 2; pass++)
            {
                section.Run(padded);
                Array.Reverse(padded);
            }

            Assert.Equal(padded[pad..^pad], narrow.Row(row).ToArray());
            Assert.Equal(padded[pad..^pad], wide.Row(row).ToArray());
        }
    }
}
