using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Calibration;
using Foci.Numerics;
using MathNet.Numerics.Distributions;

namespace Foci.Statistics;

/// <summary>Where one source fell in the resamples.</summary>
/// <param name="Estimate">From all the trials.</param>
/// <param name="Share">The fraction of the resamples in which it was found.</param>
/// <param name="Axes">The principal axes of the positions, each one standard deviation long, longest first.</param>
/// <param name="Region">The 95% confidence ellipsoid within the skull. Null for a source that under half of the resamples have.</param>
public sealed record BootstrapCluster(
    Point<Head> Estimate,
    IReadOnlyList<Point<Head>> Positions,
    double Share,
    IReadOnlyList<Vec3> Axes,
    ConfidenceRegion? Region
);

/// <summary>
/// The trial bootstrap of Darvas 2004, fig. 5: averages of trials drawn with replacement are localized again. It shows how
/// much the trials vary, and knows nothing of errors in the head model or the sensors' places.
/// </summary>
public static class DipoleBootstrap
{
    private const int DefaultResamples = 200;
    private const int ClusteringRounds = 3;
    private const double LeastSpread = 0.0002;

    /// <param name="sources">The positions that all the trials gave. Each gets a cluster.</param>
    /// <param name="method">Localizes each resample. Null fits as many regional dipoles as there are sources.</param>
    public static IReadOnlyList<BootstrapCluster> Run(
        InverseProblem problem,
        IReadOnlyList<Point<Head>> sources,
        IInverseMethod? method = null,
        StatisticsOptions? options = null
    )
    {
        var trials = SingleTrials.FromTrials(problem, problem.Average.Trials);
        if (sources.Count == 0)
        {
            return [];
        }

        Func<Matrix, Point<Head>[]> locate = method is null
            ? Refit(problem, [.. sources])
            : data => [.. method.Solve(problem with { Data = data }).Sources.Select(source => source.Position)];
        var random = new SeededRandom(options?.Seed ?? 0);
        Point<Head>[][] resamples = Workers.Map(options?.Resamples ?? DefaultResamples, index =>
            locate(trials.Sum(Draw(trials.Count, random.Fork(index))))
        );
        var regions = new ErrorRegion(problem.LeadField.Model.Head);
        return
        [
            .. Cluster(sources, resamples)
                .Select((positions, index) => Describe(sources[index], positions, resamples.Length)),
        ];

        BootstrapCluster Describe(Point<Head> estimate, List<Point<Head>> positions, int total)
        {
            // A method that keeps to its grid cannot place a source more finely than a cell.
            double floor = positions.All(problem.Sources.Points.ToHashSet().Contains)
                ? problem.Sources.Spacing.Meters / Math.Sqrt(12)
                : LeastSpread;
            Vec3[] errors =
            [
                .. positions.Select(position =>
                    (Widening(trials.Count) * (position - estimate))
                    + (floor * new Vec3(random.Gaussian(), random.Gaussian(), random.Gaussian()))
                ),
            ];
            return new(
                estimate,
                positions,
                (double)positions.Count / total,
                PrincipalAxes(positions),
                2 * positions.Count >= total ? regions.Around(estimate, errors) : null
            );
        }
    }

    /// <summary>Drawing one trial fewer than there are makes the variance of the mean unbiased.</summary>
    private static double[] Draw(int trials, SeededRandom random)
    {
        var weights = new double[trials];
        for (int draw = 1; draw < trials; draw++)
        {
            weights[random.Next(trials)] += 1.0 / (trials - 1);
        }

        return weights;
    }

    /// <summary>A covariance from n trials is itself uncertain, so the radius is that of Hotelling's T², and not of χ².</summary>
    private static double Widening(int trials) =>
        Math.Sqrt(
            3.0
                * (trials - 1)
                / (trials - 3)
                * FisherSnedecor.InvCDF(3, trials - 3, ErrorRegion.Level)
                / ChiSquared.InvCDF(3, ErrorRegion.Level)
        );

    /// <summary>The better of a fit from the first estimate and a fresh search, so that a rival solution shows when there is one.</summary>
    private static Func<Matrix, Point<Head>[]> Refit(InverseProblem problem, Point<Head>[] sources)
    {
        var search = new SetSearch(problem);
        return data =>
        {
            Matrix leading = LeadingData.FromSamples(data).Values;
            FreeSet near = search.Refine(leading, sources);
            FreeSet fresh = sources.Aggregate(search.Empty, (smaller, _) => search.Grow(leading, smaller));
            return (fresh.Explained > near.Explained ? fresh : near).Positions;
        };
    }

    /// <summary>k-means from the first estimate, in which no two positions of one resample share a cluster.</summary>
    private static List<Point<Head>>[] Cluster(IReadOnlyList<Point<Head>> sources, Point<Head>[][] resamples)
    {
        Point<Head>[] centers = [.. sources];
        List<Point<Head>>[] clusters = [];
        for (int round = 0; round < ClusteringRounds; round++)
        {
            clusters = [.. centers.Select(_ => new List<Point<Head>>())];
            foreach (Point<Head>[] found in resamples)
            {
                HashSet<int> filled = [];
                HashSet<int> placed = [];
                foreach (
                    (int cluster, int position) in centers
                        .SelectMany((_, cluster) => found.Select((_, position) => (cluster, position)))
                        .OrderBy(pair => (centers[pair.cluster] - found[pair.position]).Norm)
                )
                {
                    if (!filled.Contains(cluster) && placed.Add(position) && filled.Add(cluster))
                    {
                        clusters[cluster].Add(found[position]);
                    }
                }
            }

            centers = [.. clusters.Zip(centers, (cluster, center) => cluster.Count > 0 ? Point.Mean(cluster) : center)];
        }

        return clusters;
    }

    private static Vec3[] PrincipalAxes(List<Point<Head>> positions)
    {
        if (positions.Count < 2)
        {
            return new Vec3[3];
        }

        Point<Head> mean = Point.Mean(positions);
        (double[] variances, Matrix axes) = SymmetricEigen.Decompose(
            Matrix.From(3, 3, (a, b) =>
                positions.Sum(position => (position - mean)[a] * (position - mean)[b]) / (positions.Count - 1)
            )
        );
        return
        [
            .. variances.Select(
                (variance, axis) =>
                    Math.Sqrt(Math.Max(0, variance)) * new Vec3(axes[0, axis], axes[1, axis], axes[2, axis])
            ),
        ];
    }
}
