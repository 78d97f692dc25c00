using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Inverse.Sparse;

/// <summary>
/// The spatio-temporal maximum a posteriori estimate (Baillet and Garnero 1997), with the iterative focusing of Baillet
/// 2001. Edges and active points are found for the window as a whole; the temporal prior then gives each sample's amplitudes.
/// </summary>
public sealed class StMap(MethodOptions? options = null) : IInverseMethod
{
    private const int Components = 4;
    private const int MaxIterations = 60;

    /// <summary>Φ is flat for large jumps and blind to a constant, so a little of the minimum norm keeps the system regular.</summary>
    private const double Ridge = 0.03;

    /// <summary>While there are many points, a step only has to tell the strong ones from the weak.</summary>
    private const double RankingTolerance = 0.03;
    private readonly MethodOptions options = options ?? new();

    public SourceEstimate Solve(InverseProblem problem, RunLog? log = null)
    {
        var normalized = new NormalizedGain(problem, options);
        var field = new MarkovField(problem.Sources);
        Matrix data = SignalComponents.Leading(problem.Data, Math.Max(Components, options.MaxSources)).Transposed();
        Stage stage = options.Focusing ? Focus(normalized, field, data) : Relax(normalized, field, data, log);
        return normalized
            .Image(problem, stage.Active, FollowInTime(normalized, stage.Active, stage.PriorOf(field), problem.Data))
            .ToEstimate(
                "st-map",
                options.MaxSources,
                new Dictionary<string, double>
                {
                    ["depth"] = normalized.Depth,
                    ["iterations"] = stage.Iteration,
                    ["active_points"] = stage.Active.Length,
                }
            );
    }

    private static Stage Start(SourceGain gain, Matrix data) =>
        new([.. Enumerable.Range(0, gain.Count)], new(gain.Rows.Rows, data.Columns), 0);

    /// <summary>Half-quadratic steps on the whole source space (eq. 20).</summary>
    private Stage Relax(NormalizedGain normalized, MarkovField field, Matrix data, RunLog? log)
    {
        var system = new PenalizedSystem(normalized.Gain.Rows, options.Snr, Ridge);
        Matrix right = normalized.Gain.Rows * data;
        Stage stage = Start(normalized.Gain, data);
        while (stage.Iteration < MaxIterations)
        {
            Matrix before = stage.Amplitudes;
            stage = new(stage.Active, system.Solver(stage.PriorOf(field))(right, before), stage.Iteration + 1);
            if ((stage.Amplitudes - before).SumOfSquares() < 1e-4 * stage.Amplitudes.SumOfSquares())
            {
                return stage;
            }
        }

        log?.Warn($"st-map: the estimate has not converged in {MaxIterations} iterations. Try a lower --snr.");
        return stage;
    }

    /// <summary>
    /// The threshold of eq. 23 rises until one source is left, and the paper does not say when to stop. This keeps the
    /// stage with the least misfit after each of its sources has paid for itself.
    /// </summary>
    private Stage Focus(NormalizedGain normalized, MarkovField field, Matrix data)
    {
        SourceGain gain = normalized.Gain;
        Stage stage = Start(gain, data);
        (Stage Stage, double Cost) best = (stage, double.PositiveInfinity);
        while (true)
        {
            Matrix rows = normalized.Pick(gain.Rows, stage.Active);
            Matrix right = rows * data;
            stage = new(
                stage.Active,
                new PenalizedSystem(rows, options.Snr, Ridge).Solver(stage.PriorOf(field), RankingTolerance)(
                    right,
                    stage.Amplitudes
                ),
                stage.Iteration + 1
            );
            double cost =
                (data - rows.TransposeTimes(stage.Amplitudes)).SumOfSquares()
                + (normalized.SourceCost * stage.Active.Length);
            best = cost < best.Cost ? (stage, cost) : best;
            if (stage.Active.Length == 1)
            {
                return best.Stage;
            }

            int[] kept = Select(stage, right, gain.Count);
            stage = stage with
            {
                Active = [.. kept.Select(index => stage.Active[index])],
                Amplitudes = normalized.Pick(stage.Amplitudes, kept),
            };
        }
    }

    /// <summary>The active points whose energy passes eq. 23. The best always stays, and the worst always goes.</summary>
    private static int[] Select(Stage stage, Matrix right, int pointCount)
    {
        int count = stage.Active.Length;
        Matrix amplitudes = stage.ByPoint;
        Matrix pulls = new(count, amplitudes.Columns, right.Data);
        double[] contributions =
        [
            .. Enumerable
                .Range(0, count)
                .Select(point => Math.Abs(TensorPrimitives.Dot<double>(amplitudes.Row(point), pulls.Row(point)))),
        ];
        double[] sizes =
        [
            .. Enumerable.Range(0, count).Select(point => TensorPrimitives.SumOfSquares<double>(amplitudes.Row(point))),
        ];
        double mostContribution = Math.Max(contributions.Max(), double.Epsilon);
        double tenth = Math.Max(0.01 * sizes.Max(), double.Epsilon);

        // Eq. 21 and 22. The mean and deviation run over all points, with zero for those already dropped.
        double[] energies =
        [
            .. contributions.Zip(sizes, (contribution, size) =>
                (2 * contribution / mostContribution) + (size / (size + tenth))
            ),
        ];
        double mean = energies.Sum() / pointCount;
        double deviation = Math.Sqrt(
            Math.Max(0, (energies.Sum(energy => energy * energy) / pointCount) - (mean * mean))
        );
        double threshold = mean + (stage.Iteration / Math.Log(pointCount) * deviation);
        return
        [
            .. Enumerable
                .Range(0, count)
                .OrderByDescending(point => energies[point])
                .Take(Math.Clamp(energies.Count(energy => energy > threshold), 1, count - 1))
                .Order(),
        ];
    }

    /// <summary>
    /// Each sample is penalized for its part perpendicular to the one before (eq. 25), which is a rank-one change of a
    /// fixed system. The chain runs outward from the strongest sample, so that it does not start from noise.
    /// </summary>
    private Matrix FollowInTime(NormalizedGain normalized, int[] active, QuadraticPrior prior, Matrix data)
    {
        Matrix rows = normalized.Pick(normalized.Gain.Rows, active);
        Matrix right = rows * data;
        Matrix zero = new(rows.Rows, 1);
        var spatial = new PenalizedSystem(rows, options.Snr, Ridge);
        Func<Matrix, Matrix, Matrix> alone = spatial.Solver(prior);
        if (options.Continuity == 0)
        {
            return alone(right, new(rows.Rows, data.Columns));
        }

        double weight = options.Continuity * (spatial.Lambda + (rows.SumOfSquares() / rows.Rows));
        Func<Matrix, Matrix, Matrix> solve = new PenalizedSystem(
            rows,
            options.Snr,
            Ridge + (weight / spatial.Lambda)
        ).Solver(prior);
        Matrix amplitudes = solve(right, new(rows.Rows, data.Columns));
        int peak = Enumerable.Range(0, data.Columns).MaxBy(sample => data.ColumnRange(sample, 1).SumOfSquares());
        amplitudes.SetBlock(0, peak, alone(right.ColumnRange(peak, 1), zero));
        foreach (
            int sample in Enumerable
                .Range(0, data.Columns)
                .Where(sample => sample != peak)
                .OrderBy(sample => Math.Abs(sample - peak))
        )
        {
            Matrix before = amplitudes.ColumnRange(sample + Math.Sign(peak - sample), 1);
            Matrix plain = amplitudes.ColumnRange(sample, 1);
            if (before.SumOfSquares() > 0)
            {
                // Sherman and Morrison.
                Matrix response = solve(before, zero);
                double room =
                    (before.SumOfSquares() / weight) - TensorPrimitives.Dot<double>(before.Data, response.Data);
                amplitudes.SetBlock(
                    0,
                    sample,
                    plain.AddScaled(TensorPrimitives.Dot<double>(before.Data, plain.Data) / room, response)
                );
            }
        }

        return amplitudes;
    }

    private sealed record Stage(int[] Active, Matrix Amplitudes, int Iteration)
    {
        public Matrix ByPoint => new(Active.Length, Amplitudes.Data.Length / Active.Length, Amplitudes.Data);

        public QuadraticPrior PriorOf(MarkovField field) => field.Around(Active, ByPoint);
    }
}
