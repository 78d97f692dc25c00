using Foci.Anatomy;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Statistics;

/// <summary>A map of simulated data, and the truth about it.</summary>
/// <param name="Blobs">For each true source, the points that count as finding it. Empty for noise alone.</param>
public sealed record FrocCase(IReadOnlyList<double> Map, IReadOnlyList<IReadOnlyList<int>> Blobs);

/// <param name="Points">As the threshold falls: the share of inactive points above it, and the share of true sources that reach it.</param>
public sealed record FrocCurve(IReadOnlyList<(double FalseFraction, double TrueFraction)> Points)
{
    public double TrueFractionAt(double falseFraction) =>
        Points.LastOrDefault(point => point.FalseFraction <= falseFraction).TrueFraction;

    /// <summary>The mean true fraction over false fractions from zero to this one: 1 for a perfect method.</summary>
    public double Area(double upToFalseFraction = 1) =>
        Points
            .Select(
                (point, index) =>
                    (point.TrueFraction - (index == 0 ? 0 : Points[index - 1].TrueFraction))
                    * Math.Max(0, 1 - (point.FalseFraction / upToFalseFraction))
            )
            .Sum();
}

/// <summary>Free-response ROC analysis (Darvas 2004, fig. 4), under one threshold for all maps.</summary>
public static class Froc
{
    private const int DefaultDataSets = 60;
    private const int LeastSamples = 100;

    /// <summary>A source is found if any point of its blob reaches the threshold; every other point that does is a false positive.</summary>
    public static FrocCurve Curve(IReadOnlyList<FrocCase> cases)
    {
        double[] peaks =
        [
            .. cases
                .SelectMany(each => each.Blobs.Select(blob => blob.Max(point => each.Map[point])))
                .OrderDescending(),
        ];
        double[] inactive =
        [
            .. cases.SelectMany(each =>
                Enumerable
                    .Range(0, each.Map.Count)
                    .Except(each.Blobs.SelectMany(blob => blob))
                    .Select(point => each.Map[point])
            ),
        ];
        if (peaks.Length == 0 || inactive.Length == 0)
        {
            throw new InputException(
                "FROC analysis needs true sources, and points away from them. Use a larger source space."
            );
        }

        Array.Sort(inactive);
        List<(double, double)> points = [(0, 0)];
        int above = 0;
        foreach ((int index, double peak) in peaks.Index())
        {
            while (above < inactive.Length && inactive[^(above + 1)] >= peak)
            {
                above++;
            }

            points.Add(((double)above / inactive.Length, (index + 1.0) / peaks.Length));
        }

        return new([.. points, (1, 1)]);
    }

    /// <summary>The points within <paramref name="tolerance"/> of any part of a source, and always the nearest one.</summary>
    public static IReadOnlyList<int> Blob(SourceSpace sources, IReadOnlyList<Point<Head>> parts, Length tolerance)
    {
        double[] distances = [.. sources.Points.Select(point => parts.Min(part => (point - part).Norm))];
        double reach = Math.Max(tolerance.Meters, distances.Min());
        return [.. Enumerable.Range(0, distances.Length).Where(point => distances[point] <= reach)];
    }

    /// <summary>
    /// Tries any method with this problem's sensors, source space and noise. A third of the data sets are noise alone; the others
    /// hold two uncorrelated dipoles at random, which together stand as far above the noise as the problem's own data.
    /// </summary>
    public static FrocCurve Of(IInverseMethod method, InverseProblem problem, StatisticsOptions? options = null)
    {
        var random = new SeededRandom(options?.Seed ?? 0);
        return Curve(
            Workers.Map(options?.Resamples ?? DefaultDataSets, index =>
                Simulate(method, problem, index % 3 == 0 ? 0 : 2, random.Fork(index))
            )
        );
    }

    /// <summary>Power above that of the noise, as a fraction of it, and at least 0.1.</summary>
    internal static double SignalToNoise(InverseProblem problem) =>
        Math.Max(0.1, (problem.Data.SumOfSquares() / problem.Data.Data.Length) - 1);

    internal static Length Tolerance(SourceSpace sources) => new(Math.Max(0.01, 1.05 * sources.Spacing.Meters));

    private static FrocCase Simulate(IInverseMethod method, InverseProblem problem, int dipoles, SeededRandom random)
    {
        var gain = SourceGain.ForProblem(problem);
        int samples = Math.Max(LeastSamples, 2 * gain.Rank);
        int[] truth = [.. Enumerable.Range(0, dipoles).Select(_ => random.Next(gain.Count))];
        Matrix data = random.Gaussian(gain.Rank, samples);
        foreach (int point in truth)
        {
            Matrix signal = gain.At(point).TransposeTimes(random.Gaussian(gain.Width, 1)) * random.Gaussian(1, samples);
            data.AddScaled(
                Math.Sqrt(
                    SignalToNoise(problem) * data.Data.Length / dipoles / Math.Max(signal.SumOfSquares(), 1e-200)
                ),
                signal
            );
        }

        var average = new Average(problem.Average.Sensors, problem.Whitener.Colorer * data, problem.Average.RateHz);
        SourceEstimate estimate = method.Solve(
            InverseProblem.Prepare(average, problem.Whitener, problem.LeadField, null)
        );
        return new(
            estimate.Map ?? MapOfDipoles(estimate, problem.Sources),
            [
                .. truth.Select(point =>
                    Blob(problem.Sources, [problem.Sources.Points[point]], Tolerance(problem.Sources))
                ),
            ]
        );
    }

    /// <summary>A method without a map marks the point nearest to each of its dipoles with the goodness of their fit.</summary>
    private static double[] MapOfDipoles(SourceEstimate estimate, SourceSpace sources)
    {
        var map = new double[sources.Points.Count];
        foreach (EstimatedSource source in estimate.Sources)
        {
            map[Blob(sources, [source.Position], default)[0]] = source.GoodnessOfFit;
        }

        return map;
    }
}
