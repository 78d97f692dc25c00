using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Signals;

namespace Foci.Inverse.Discharges;

/// <summary>One pattern over the sensors, whitened for its own noise and for the model's error together.</summary>
/// <param name="Operator">The whitener: its rank × all channels.</param>
internal sealed record FieldMap(Matrix Operator, double[] Values);

/// <summary>Sums a window of an average into a few maps, and knows how much of each is noise.</summary>
internal sealed class FieldMaps
{
    private const int MostDraws = 1000;
    private const int FewestDraws = 50;
    private const int MostValuesDrawn = 6_000_000;

    /// <summary>A longer window holds several waves, and its time courses are taken as they are.</summary>
    private const int LongestSharpened = 200;

    /// <summary>White noise that nothing was measured for is scaled to the signal. This share of it is taken as real.</summary>
    private const double UnmeasuredNoise = 0.02;

    /// <summary>Background gives about one independent draw in this time.</summary>
    private const double SecondsPerDraw = 0.1;

    private readonly InverseProblem problem;
    private readonly CorticalGain cortex;
    private readonly PlaceSettings settings;

    /// <summary>Single stretches of background as long as the window, scaled like the average's noise; maybe none.</summary>
    private readonly Matrix[] noise;
    private readonly double independentDraws;

    public FieldMaps(InverseProblem problem, CorticalGain cortex, PlaceSettings settings, int seed)
    {
        this.problem = problem;
        this.cortex = cortex;
        this.settings = settings;
        Weighted = problem.WithWhitener(WhitenerFor(problem, cortex, settings));

        Background? background = problem.Background;
        int samples = problem.Data.Columns;
        int draws = Math.Clamp(MostValuesDrawn / (samples * problem.Average.Data.Rows), FewestDraws, MostDraws);
        noise = background?.Stretches(new SeededRandom(seed), draws, problem.Average, samples) ?? [];
        independentDraws = Math.Min(noise.Length, (background?.Seconds ?? 0) / SecondsPerDraw);
    }

    /// <summary>
    /// The problem whitened for noise and model error together. Sick cortex also makes the background, so the
    /// background's own whitener would remove the spike and leave the model's error to be fitted.
    /// </summary>
    public InverseProblem Weighted { get; }

    public static Whitener WhitenerFor(InverseProblem problem, CorticalGain cortex, PlaceSettings settings) =>
        problem.Whitener.Plus(cortex.ErrorCovariance(problem.Whitener.Colorer * problem.Data, settings));

    /// <summary>The maps of the window's strongest time courses, the strongest first.</summary>
    public FieldMap[] Leading(int count)
    {
        Matrix courses = Courses(count);
        Matrix filters = Sharpened(courses);
        List<FieldMap> maps = [];
        Matrix? strongest = null;
        for (int course = 0; course < courses.Columns; course++)
        {
            Matrix filter = filters.ColumnRange(course, 1);
            maps.Add(Map(filter, strongest));
            strongest ??= settings.InheritedError * (problem.Data * filter);
        }

        return [.. maps];
    }

    public FieldMap At(int sample) =>
        Map(Matrix.From(problem.Data.Columns, 1, (row, _) => row == sample ? 1 : 0), inherited: null);

    /// <summary>Samples × courses, orthonormal.</summary>
    private Matrix Courses(int count)
    {
        Matrix patterns = SignalComponents.Leading(Weighted.Data, count);
        return UnitColumns((patterns * Weighted.Data).Transposed());
    }

    /// <summary>The matched filter for each course in this background, which is slower than a spike.</summary>
    private Matrix Sharpened(Matrix courses)
    {
        if (noise.Length == 0 || courses.Rows is 1 or > LongestSharpened)
        {
            return courses;
        }

        Matrix correlation = NoiseCorrelation();
        correlation.AddScaled(settings.TemporalLoading, Matrix.Identity(courses.Rows));
        return UnitColumns(CholeskyFactor.Factor(correlation).Solve(courses));
    }

    private static Matrix UnitColumns(Matrix matrix)
    {
        double[] norms = Array.ConvertAll(SpikeWindow.PowerOf(matrix), Math.Sqrt);
        return Matrix.From(matrix.Rows, matrix.Columns, (row, column) => matrix[row, column] / norms[column]);
    }

    /// <summary>Samples × samples, with a mean of one on its diagonal.</summary>
    private Matrix NoiseCorrelation()
    {
        const int Stretches = 100;
        int samples = problem.Data.Columns;
        var scatter = new Matrix(samples, samples);
        foreach (Matrix stretch in noise.Take(Stretches))
        {
            Matrix whitened = Weighted.Whitener.Apply(stretch);
            scatter.AddScaled(1, whitened.TransposeTimes(whitened));
        }

        return samples / Math.Max(scatter.Trace(), double.Epsilon) * scatter;
    }

    /// <param name="filter">A weight for each sample.</param>
    /// <param name="inherited">Whitened signal of another map, whose model error reaches this one too.</param>
    private FieldMap Map(Matrix filter, Matrix? inherited)
    {
        Whitener whitener = problem.Whitener;
        Matrix values = problem.Data * filter;
        Matrix signal = inherited is null ? values : Math.Sqrt(2) * Matrix.JoinColumns(values, inherited);
        Matrix error = cortex.ErrorCovariance(whitener.Colorer * signal, settings);
        Matrix covariance = NoiseCovariance(filter) + (whitener.Operator * error).TimesTranspose(whitener.Operator);
        var factor = CholeskyFactor.Factor(covariance);
        return new(factor.Whiten(whitener.Operator), factor.Whiten(values).Data);
    }

    /// <summary>Of the filtered, whitened noise. The fewer the draws, the more it is shrunk toward the whitener's own.</summary>
    private Matrix NoiseCovariance(Matrix filter)
    {
        int rank = problem.Whitener.Rank;
        if (noise.Length == 0)
        {
            return VarianceWithoutBackground(filter.Data) * Matrix.Identity(rank);
        }

        Matrix filtered = Matrix.JoinColumns([
            .. noise.Select(stretch => new Matrix(stretch.Rows, 1, stretch.Times(filter.Data))),
        ]);
        Matrix draws = problem.Whitener.Apply(filtered);
        Matrix sample = (1.0 / noise.Length) * draws.TimesTranspose(draws);

        // The whitener's level may be a given covariance's, and the background then only says how samples are related.
        Matrix unfiltered = Matrix.JoinColumns([.. noise.Select(stretch => stretch.ColumnRange(0, 1))]);
        double level = problem.Whitener.Apply(unfiltered).SumOfSquares() / (noise.Length * rank);
        if (!(level > 0 && sample.Trace() > 0))
        {
            return Matrix.Identity(rank);
        }

        double variance = sample.Trace() / rank / level;
        bool isGiven = problem.Whitener.Shrinkage is null;
        double trust = isGiven ? 0 : independentDraws / (independentDraws + (2 * rank));
        return (trust * sample).AddScaled((1 - trust) * variance, Matrix.Identity(rank));
    }

    /// <summary>Without background, the noise is taken to be as slow as what the window's two strongest maps leave.</summary>
    private double VarianceWithoutBackground(double[] filter)
    {
        double neighbors = ResidualCorrelation();
        double variance = 0;
        for (int lag = 0; lag < filter.Length; lag++)
        {
            double overlap = TensorPrimitives.Dot<double>(filter.AsSpan(lag), filter.AsSpan(0, filter.Length - lag));
            variance += (lag == 0 ? 1 : 2) * overlap * Math.Pow(neighbors, (double)lag * lag);
        }

        bool isUnmeasured = problem.Whitener.IsAssumedWhite && problem.Background is null;
        return Math.Max(variance, 1) * (isUnmeasured ? UnmeasuredNoise : 1);
    }

    /// <summary>Between neighbouring samples; one where the window is too short to tell.</summary>
    private double ResidualCorrelation()
    {
        const int SignalMaps = 2;
        Matrix data = problem.Data;
        if (data.Columns <= 2 * SignalMaps)
        {
            return 1;
        }

        Matrix basis = RowSpace.Orthonormal(SignalComponents.Leading(data, SignalMaps));
        Matrix residual = data - basis.TransposeTimes(basis * data);
        Matrix steps = residual.ColumnRange(1, data.Columns - 1) - residual.ColumnRange(0, data.Columns - 1);
        double power = residual.SumOfSquares();
        return power > 0 ? Math.Clamp(1 - (0.5 * steps.SumOfSquares() / power), 0, 1) : 1;
    }
}
