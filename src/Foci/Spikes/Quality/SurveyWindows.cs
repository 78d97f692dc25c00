using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Spikes.Quality;

/// <summary>Some channels of a filtered recording in windows of two seconds, each thinned and without its mean.</summary>
internal sealed class SurveyWindows(Recording filtered, int[] rows)
{
    private const double WindowSeconds = 2;
    private const double ThinnedRateHz = 100;

    /// <summary>The sample is four minutes, in runs that are spread over the recording.</summary>
    private const int SampledRuns = 30;
    private const int WindowsPerRun = 4;

    /// <summary>A block holds a minute, or less of a dense and fast recording.</summary>
    private const int MostWindowsPerBlock = 30;
    private const int MostValuesPerBlock = 8_000_000;

    private readonly int windowLength = Math.Max(1, (int)(WindowSeconds * filtered.Info.RateHz));
    private readonly int step = Math.Max(1, (int)(filtered.Info.RateHz / ThinnedRateHz));

    /// <summary>A bounded number of windows that stand for the whole.</summary>
    public Matrix[] Sample()
    {
        SampleRun[] runs = Robust.Evenly(Blocks(WindowsPerRun), SampledRuns);
        Matrix[][] windows = Workers.Map(runs.Length, run => Read(runs[run]).Select(window => window.Data).ToArray());
        return [.. windows.SelectMany(run => run)];
    }

    /// <summary>All the windows that pass a test, in order.</summary>
    public IEnumerable<SampleRun> Where(Func<Matrix, bool> test, RunLog? log)
    {
        int fitting = MostValuesPerBlock / filtered.Info.Sensors.Channels.Count / windowLength;
        SampleRun[] blocks = Blocks(Math.Clamp(fitting, 1, MostWindowsPerBlock));
        int done = 0;
        SampleRun[][] passed = Workers.Map(blocks.Length, block =>
        {
            SampleRun[] runs = [.. Read(blocks[block]).Where(window => test(window.Data)).Select(window => window.Run)];
            log?.Progress("Checking the signals", (double)Interlocked.Increment(ref done) / blocks.Length);
            return runs;
        });
        return passed.SelectMany(runs => runs);
    }

    private SampleRun[] Blocks(int windows) =>
        [
            .. filtered.Info.Segments.SelectMany(segment =>
                SampleRun.Cut(segment.FirstSample, segment.SampleCount, windows * windowLength)
            ),
        ];

    private IEnumerable<Window> Read(SampleRun block)
    {
        Matrix samples = filtered.Read(block.First, block.Count);
        return SampleRun
            .Cut(block.First, block.Count, windowLength)
            .Select(run => new Window(run, Thin(samples, (int)(run.First - block.First), run.Count)));
    }

    private Matrix Thin(Matrix block, int first, int count)
    {
        var thinned = new Matrix(rows.Length, (count + step - 1) / step);
        for (int row = 0; row < rows.Length; row++)
        {
            ReadOnlySpan<double> source = block.Row(rows[row])[first..];
            Span<double> target = thinned.Row(row);
            WeightedSums.Gather(source, step, target);
            TensorPrimitives.Subtract(target, TensorPrimitives.Sum<double>(target) / target.Length, target);
        }

        return thinned;
    }

    private sealed record Window(SampleRun Run, Matrix Data);
}
