using Foci.Inverse;
using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Statistics;

/// <summary>The whitened single trials of a problem, each flattened into a row, so that any resample is one matrix product.</summary>
internal sealed class SingleTrials(Matrix rows, int rank)
{
    // With fewer, the sign flips are too few for a test at 5%, and resamples too alike.
    public const int Fewest = 8;

    public int Count => rows.Rows;

    public int Samples => rows.Columns / rank;

    /// <summary>The problem's window of each trial.</summary>
    public static SingleTrials FromTrials(InverseProblem problem, IReadOnlyList<Matrix> trials) =>
        FromTrials(problem, trials, trial => trial.ColumnRange(problem.FirstSample, problem.Data.Columns));

    /// <summary>The window less an equally long stretch before the event, scaled so that the noise of their mean has unit covariance.</summary>
    public static SingleTrials AfterLessBefore(InverseProblem problem, IReadOnlyList<Matrix> trials)
    {
        RequireComparable(problem, trials);
        int count = problem.Data.Columns;

        // The earliest stretch is the one that a filter has smeared least of the event into.
        double scale = Math.Sqrt(0.5 * trials.Count / problem.Average.TrialCount);
        return FromTrials(problem, trials, trial =>
            scale * (trial.ColumnRange(problem.FirstSample, count) - trial.ColumnRange(0, count))
        );
    }

    /// <summary>That there are enough trials, and that each has as much time before the event as the window is long.</summary>
    public static void RequireComparable(InverseProblem problem, IReadOnlyList<Matrix> trials)
    {
        double msPerSample = 1000 / problem.Average.RateHz;
        int before = Math.Clamp(problem.Average.SampleAt(0) + 1, 0, problem.FirstSample);
        if (before < problem.Data.Columns)
        {
            throw new InputException(
                Invariant(
                    $"A test against the time before the event needs as much of it as the window is long, {msPerSample * problem.Data.Columns:0} ms, and there are {msPerSample * before:0} ms. Narrow --window."
                )
            );
        }

        RequireEnough(problem, trials);
    }

    /// <summary>Rank × samples: the sum of the trials with these weights.</summary>
    public Matrix Sum(double[] weights) => new(rank, Samples, new Matrix(1, Count, weights).Mix(rows).Data);

    /// <summary>Rank × trials: each trial's mean over the window.</summary>
    public Matrix WindowMeans() =>
        Matrix.From(rank, Count, (row, trial) =>
            System.Numerics.Tensors.TensorPrimitives.Sum<double>(rows.Row(trial).Slice(row * Samples, Samples))
            / Samples
        );

    private static void RequireEnough(InverseProblem problem, IReadOnlyList<Matrix> trials)
    {
        if (trials.Count < Fewest)
        {
            throw new InputException(
                $"This statistic takes {Fewest} or more single events, and there are {trials.Count}. Mark more, or give the recording or epochs in place of a stored average."
            );
        }

        if (
            trials.Any(trial =>
                (trial.Rows, trial.Columns) != (problem.Average.Data.Rows, problem.Average.Data.Columns)
            )
        )
        {
            throw new InputException(
                "A trial has other channels or samples than the average. Give trials of the average's shape."
            );
        }
    }

    private static SingleTrials FromTrials(
        InverseProblem problem,
        IReadOnlyList<Matrix> trials,
        Func<Matrix, Matrix> cut
    )
    {
        RequireEnough(problem, trials);
        return new(
            new(
                trials.Count,
                problem.Data.Data.Length,
                [.. trials.SelectMany(trial => problem.Whitener.Apply(cut(trial)).Data)]
            ),
            problem.Data.Rows
        );
    }
}
