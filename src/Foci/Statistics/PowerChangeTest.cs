using System.Numerics.Tensors;
using Foci.Inverse;
using Foci.Inverse.Scanning;
using Foci.Numerics;
using Foci.Signals;

namespace Foci.Statistics;

/// <summary>What takes the sensors' power to the source points.</summary>
public enum PowerFilter
{
    /// <summary>A beamformer made from the window and the time before the event together.</summary>
    Lcmv,

    /// <summary>The noise-normalized minimum norm.</summary>
    Mne,
}

/// <param name="Test">Of the size of each point's t statistic, for a rise or a fall.</param>
/// <param name="Decibels">Each point's power in the window over that before the event.</param>
public sealed record PowerChange(SignificanceMap Test, IReadOnlyList<double> Decibels);

/// <summary>
/// Maps the change of power in a band and a window, whether or not its phase is locked to the event (Darvas 2004). The
/// filter is the same whichever of a trial's two stretches is called the window, so swapping them gives an exact test.
/// </summary>
public sealed class PowerChangeTest(InverseProblem problem, StatisticsOptions? options = null)
{
    private const int DefaultPermutations = 1000;

    private readonly StatisticsOptions options = options ?? new();

    /// <param name="trials">Shaped like the problem's average; null for its own.</param>
    public PowerChange Run(IReadOnlyList<Matrix>? trials = null)
    {
        trials ??= problem.Average.Trials;
        SingleTrials.RequireComparable(problem, trials);
        int samples = problem.Data.Columns;
        Matrix? waves = options.PowerBand is { } band ? Waves(band, samples, problem.Average.RateHz) : null;
        Matrix Part(Matrix trial, int first)
        {
            Matrix whitened = problem.Whitener.Apply(trial.ColumnRange(first, samples));
            return waves is null ? whitened : whitened * waves;
        }

        Matrix[] after = [.. trials.Select(trial => Part(trial, problem.FirstSample))];
        Matrix[] before = [.. trials.Select(trial => Part(trial, 0))];
        SourceGain filter = Filter([.. after, .. before]);
        Matrix powerAfter = Powers(filter, after);
        Matrix powerBefore = Powers(filter, before);
        double DecibelsAt(int point) =>
            10
            * Math.Log10(
                (TensorPrimitives.Sum<double>(powerAfter.Row(point)) + double.Epsilon)
                    / (TensorPrimitives.Sum<double>(powerBefore.Row(point)) + double.Epsilon)
            );

        return new(Test(powerAfter - powerBefore), [.. Enumerable.Range(0, filter.Count).Select(DecibelsAt)]);
    }

    /// <summary>Samples × a cosine and a sine for each frequency that the window resolves in the band, under a Hann taper.</summary>
    private static Matrix Waves(Band band, int samples, double rateHz)
    {
        double stepHz = rateHz / samples;
        double highest = Math.Min(band.HighHz, rateHz / 2);
        if (band.LowHz < stepHz || band.LowHz >= highest)
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"A window of {1000 / stepHz:0} ms at this rate holds {stepHz:0.#} to {rateHz / 2:0.#} Hz, and --power-band begins at {band.LowHz:0.#} Hz. Give a longer --window, or another band."
                )
            );
        }

        int count = Math.Max(1, (int)Math.Round((highest - band.LowHz) / stepHz));
        return Matrix.From(samples, 2 * count, (sample, wave) =>
        {
            double hz = double.Lerp(band.LowHz, highest, ((wave / 2) + 0.5) / count);
            double taper = Math.Pow(double.SinPi((sample + 0.5) / samples), 2);
            double halfTurns = 2 * hz * sample / rateHz;
            return taper * (wave % 2 == 0 ? double.CosPi(halfTurns) : double.SinPi(halfTurns));
        });
    }

    /// <summary>Points × trials.</summary>
    private static Matrix Powers(SourceGain filter, Matrix[] parts)
    {
        double[][] powers = Workers.Map(parts.Length, trial => filter.Powers(filter.Rows * parts[trial]));
        return Matrix.From(filter.Count, parts.Length, (point, trial) => powers[trial][point]);
    }

    private SourceGain Filter(Matrix[] parts)
    {
        if (options.PowerFilter == PowerFilter.Mne)
        {
            return SmoothedKernel.Build(problem, options.Smoothing ?? default);
        }

        Matrix all = Matrix.JoinColumns(parts);
        SignalComponents.RequireSignal(all);
        return SourceGain.ForProblem(problem) with
        {
            Rows = new Lcmv().Filters(problem, all.TimesTranspose(all)).Filters,
        };
    }

    /// <param name="differences">Points × trials. Each row is scaled to length one, which no swap changes.</param>
    private SignificanceMap Test(Matrix differences)
    {
        int count = differences.Columns;
        for (int point = 0; point < differences.Rows; point++)
        {
            Span<double> row = differences.Row(point);
            TensorPrimitives.Divide(row, Math.Max(TensorPrimitives.Norm<double>(row), double.Epsilon), row);
        }

        // With unit length, a row's sum alone gives its t statistic.
        double TOf(double sum) => Math.Abs(sum) * Math.Sqrt((count - 1) / Math.Max(count - (sum * sum), 1e-12));
        var random = new SeededRandom(options.Seed);
        double NullMaximum(int labelling)
        {
            SeededRandom flips = random.Fork(labelling);
            double[] signs = [.. Enumerable.Range(0, count).Select(_ => flips.NextDouble() < 0.5 ? 1.0 : -1.0)];
            return TOf(TensorPrimitives.MaxMagnitude<double>(differences.Times(signs)));
        }

        double[] observed = Array.ConvertAll(differences.Times([.. Enumerable.Repeat(1.0, count)]), TOf);
        return SignificanceMap.Against(
            observed,
            Workers.Map(options.Resamples ?? DefaultPermutations, NullMaximum),
            options.Alpha
        );
    }
}
