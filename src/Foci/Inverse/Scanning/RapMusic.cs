using System.Numerics.Tensors;
using Foci.Geometry;
using Foci.Inverse.Dipoles;
using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Inverse.Scanning;

/// <summary>
/// Recursively applied and projected MUSIC (Mosher and Leahy 1999). The subspace loses a dimension with each topography
/// found (Mäkelä 2018), and a topography that no single dipole fits may be a synchronous pair.
/// </summary>
public sealed class RapMusic(MethodOptions? options = null) : IInverseMethod
{
    private const string Name = "rap-music";

    /// <summary>Below this a later topography is noise, unless the options ask for less.</summary>
    private const double WeakestCorrelation = 0.8;
    private readonly MethodOptions options = options ?? new();

    /// <summary>Whether dipoles leave the grid. They never leave a source space that fixes their orientations.</summary>
    public bool Refine { get; init; } = true;

    public SourceEstimate Solve(InverseProblem problem, RunLog? log = null)
    {
        DipoleFit.RequireChannels(problem, 1);
        int room = Math.Min(options.MaxSources, (problem.Data.Rows - 1) / 6);
        int rank = problem.Data.Rows;
        Matrix signal = SignalComponents.Subspace(problem.Data, options);
        Matrix found = new(0, rank);
        var grid = GridSearch.ForProblem(problem);
        var details = new Dictionary<string, double> { ["signal_rank"] = signal.Rows, ["pairs"] = 0 };
        List<Topography> accepted = [];
        double[]? map = null;
        while (accepted.Count < signal.Rows && room > 0)
        {
            Matrix subspace = RowSpace.Orthonormal(
                SignalComponents.Leading(signal.Outside(found).Transposed(), signal.Rows - accepted.Count)
            );
            double[] correlations = grid.Correlations(subspace, found);
            map ??= correlations;
            Topography next = Fit(problem, [TensorPrimitives.IndexOfMax<double>(correlations)], subspace, found);
            bool triesPair = next.Correlation < options.Correlation && room >= 2;
            Topography? pair = triesPair ? BestPair(problem, grid, subspace, found) : null;
            if (pair is not null && pair.Correlation >= options.Correlation)
            {
                next = pair;
                details["pairs"]++;
            }

            if (accepted.Count > 0 && next.Correlation < Math.Min(WeakestCorrelation, options.Correlation))
            {
                break;
            }

            if (next.Correlation < options.Correlation)
            {
                log?.Warn(
                    Invariant(
                        $"{Name}: the dipole at {next.Fit.Positions[0]} correlates with the signal subspace at only {next.Correlation:F2}, so it may be noise or stand for several sources."
                    )
                );
            }

            accepted.Add(next);
            details[Invariant($"correlation_{accepted.Count}")] = next.Correlation;
            found = RowSpace.Orthonormal(
                RowSpace.Stack(rank, found, RowSpace.Orthonormal(next.Mix.Mix(next.Fit.Gain)))
            );
            room -= next.Fit.Positions.Length;
        }

        Point<Head>[] positions = [.. accepted.SelectMany(topography => topography.Fit.Positions)];
        Matrix gain = RowSpace.Stack(rank, accepted.SelectMany(topography => topography.OrientedGains()));
        if (LeavesGrid(problem))
        {
            details["on_boundary"] = accepted.Sum(topography =>
                DipoleFit.Review(Name, problem, topography.Fit, log)["on_boundary"]
            );
        }

        return new(Name, problem.FitMoments(positions, gain.Transposed())) { Map = map, Details = details };
    }

    private bool LeavesGrid(InverseProblem problem) => Refine && problem.Sources.Orientations is null;

    private Topography BestPair(InverseProblem problem, GridSearch grid, Matrix subspace, Matrix found)
    {
        var search = new GridDescent(grid.Points.Count, 2, partner =>
            grid.Correlations(
                subspace,
                RowSpace.Stack(found.Columns, found, RowSpace.Orthonormal(grid.Gain.At(partner)))
            )
        );
        return search
            .Multistart(8, new SeededRandom(options.Seed))
            .Take(2)
            .Select(pair => Fit(problem, pair, subspace, found))
            .MaxBy(pair => pair.Correlation)!;
    }

    private Topography Fit(InverseProblem problem, int[] points, Matrix subspace, Matrix found)
    {
        // The subspace less its part along the best topography has the power: dimensions − correlation².
        Matrix Residual(Matrix gain)
        {
            Matrix projected = gain.Outside(found);
            return subspace.Outside(RowSpace.Orthonormal(DipoleModels.BestMix(projected, subspace).Mix(projected)));
        }

        Point<Head>[] positions = [.. points.Select(point => problem.Sources.Points[point])];
        Matrix onGrid = problem.GainOf(points);
        RefinedPositions fit = LeavesGrid(problem)
            ? new DipoleRefiner(problem, Residual).Refine(positions)
            : new(positions, onGrid, Residual(onGrid).SumOfSquares(), true);
        return new(
            fit,
            DipoleModels.BestMix(fit.Gain.Outside(found), subspace),
            Math.Sqrt(Math.Clamp(subspace.Rows - fit.Cost, 0, 1))
        );
    }

    /// <param name="Mix">The moments of its one or two dipoles, as a unit row.</param>
    private sealed record Topography(RefinedPositions Fit, Matrix Mix, double Correlation)
    {
        public IEnumerable<Matrix> OrientedGains() =>
            Enumerable
                .Range(0, Fit.Positions.Length)
                .Select(dipole =>
                {
                    Vec3 direction = new Vec3(
                        Mix[0, 3 * dipole],
                        Mix[0, (3 * dipole) + 1],
                        Mix[0, (3 * dipole) + 2]
                    ).Unit;
                    return DipoleModels.Along(
                        new(1, 3, [direction.X, direction.Y, direction.Z]),
                        Fit.Gain.RowRange(3 * dipole, 3)
                    );
                });
    }
}
