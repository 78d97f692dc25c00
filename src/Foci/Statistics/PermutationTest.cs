using System.Numerics.Tensors;
using Foci.Inverse;
using Foci.Numerics;

namespace Foci.Statistics;

/// <param name="Space">Of each point's root mean square over the window.</param>
/// <param name="SpaceAndTime">Of each point's largest value in the window, against a threshold that holds for all points and samples.</param>
/// <param name="Peaks">The largest value of the map at each sample, for the threshold of <paramref name="SpaceAndTime"/>.</param>
public sealed record PermutationResult(
    SignificanceMap Space,
    SignificanceMap SpaceAndTime,
    IReadOnlyList<double> Peaks
);

/// <summary>
/// Tests the noise-normalized minimum norm of the window against that of the time before the event (Darvas 2004, fig. 6).
/// Swapping the two in a trial flips the sign of their difference, and the maximum of each relabelled map gives the threshold.
/// </summary>
public sealed class PermutationTest(InverseProblem problem, StatisticsOptions? options = null)
{
    private const int DefaultPermutations = 1000;
    private const int SamplesAtOnce = 64;

    private readonly StatisticsOptions options = options ?? new();
    private readonly SourceGain kernel = SmoothedKernel.Build(problem, options?.Smoothing ?? default);

    /// <param name="trials">Shaped like the problem's average; null for its own.</param>
    public PermutationResult Run(IReadOnlyList<Matrix>? trials = null)
    {
        var differences = SingleTrials.AfterLessBefore(problem, trials ?? problem.Average.Trials);
        int count = options.Resamples ?? DefaultPermutations;
        int samples = differences.Samples;
        int perBatch = Math.Max(1, SamplesAtOnce / samples);
        var random = new SeededRandom(options.Seed);

        // Labelling 0 is the observed one.
        Matrix Mean(int labelling)
        {
            SeededRandom flips = random.Fork(labelling);
            var weights = new double[differences.Count];
            for (int trial = 0; trial < weights.Length; trial++)
            {
                bool isKept = labelling == 0 || flips.NextDouble() < 0.5;
                weights[trial] = (isKept ? 1.0 : -1.0) / weights.Length;
            }

            return differences.Sum(weights);
        }

        Matrix Maps(IEnumerable<int> labellings) =>
            kernel.Lengths(kernel.Rows * Matrix.JoinColumns([.. labellings.Select(Mean)]));

        int[][] batches = [.. Enumerable.Range(1, count).Chunk(perBatch)];
        (double Space, double SpaceAndTime)[] maxima =
        [
            .. Workers.Map(batches.Length, batch => Maxima(Maps(batches[batch]), samples)).SelectMany(each => each),
        ];
        Matrix observed = Maps([0]);
        double[] PerPoint(Func<int, double> statistic) => [.. Enumerable.Range(0, observed.Rows).Select(statistic)];
        double[] overWindow = PerPoint(point => RootMeanSquare(observed.Row(point)));
        double[] largest = PerPoint(point => TensorPrimitives.Max<double>(observed.Row(point)));
        return new(
            SignificanceMap.Against(overWindow, maxima.Select(maximum => maximum.Space), options.Alpha),
            SignificanceMap.Against(largest, maxima.Select(maximum => maximum.SpaceAndTime), options.Alpha),
            [.. Enumerable.Range(0, samples).Select(sample => observed.Column(sample).Max())]
        );
    }

    private static double RootMeanSquare(ReadOnlySpan<double> values) =>
        Math.Sqrt(TensorPrimitives.SumOfSquares(values) / values.Length);

    private static (double Space, double SpaceAndTime)[] Maxima(Matrix maps, int samples)
    {
        var maxima = new (double Space, double SpaceAndTime)[maps.Columns / samples];
        for (int point = 0; point < maps.Rows; point++)
        {
            for (int map = 0; map < maxima.Length; map++)
            {
                ReadOnlySpan<double> course = maps.Row(point).Slice(map * samples, samples);
                maxima[map] = (
                    Math.Max(maxima[map].Space, RootMeanSquare(course)),
                    Math.Max(maxima[map].SpaceAndTime, TensorPrimitives.Max(course))
                );
            }
        }

        return maxima;
    }
}
