using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Informed;
using Foci.Inverse.Linear;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Simulation;
using Foci.Statistics;
using Foci.Workflows;

namespace Foci.Validation.Phillips;

/// <summary>The dipoles at which sources are centred, and those at which spheres of prior activity are.</summary>
internal sealed record Trial(int[] Sources, int[] Priors);

/// <param name="GapMm">From the image's peak to the nearest dipole of the source; the error is to its centre.</param>
internal sealed record Outcome(double ErrorMm, double GapMm, double Rmse, Recovery? Recovery);

/// <summary>The paper's head, sources and four solutions: 61 electrodes, oriented dipoles in grey matter, and no noise.</summary>
internal sealed class PhillipsHead
{
    private const int Batch = 250;
    private static readonly Length SourceRadius = Length.FromMillimeters(7);
    private static readonly Length PriorRadius = Length.FromMillimeters(12);

    // The limit λ → 0 of eq. 18.
    private static readonly MethodOptions Noiseless = new() { Snr = 1e6 };

    private readonly CorticalSheet sheet;
    private readonly InverseProblem problem;
    private readonly Matrix patterns;
    private readonly Point<Head>[] electrodes;
    private readonly int[]?[] spheres;
    private readonly Dictionary<Solution, InformedInverse> inverses = [];
    private readonly Func<Matrix, Matrix> smoothest;

    public PhillipsHead(StudyOptions options, RunLog log)
    {
        PlacedHead head = HeadSetup.Place(SensorArrays.Eeg(61), new() { Head = options.HeadPath ?? "template" });
        SourceSpace free = CorticalSheet.Grid(head, Length.FromMillimeters(options.Quick ? 9 : 4));
        sheet = CorticalSheet.Of(head, free);
        spheres = new int[free.Points.Count][];
        var leadField = LeadField.Compute(ForwardModel.Create(head, null, log), sheet.Sources);
        double Oriented(int point, int channel)
        {
            Span<double> gain = leadField.Gain.Row(channel)[(3 * point)..];
            return sheet.Sources.Orientations![point].Dot(new(gain[0], gain[1], gain[2]));
        }

        patterns = Matrix.From(free.Points.Count, leadField.Gain.Rows, Oriented);
        electrodes = [.. head.Sensors.Channels.Select(channel => channel.Electrode!.Position!.Value)];

        // White noise makes the whitener the average reference. The data here only set the size of a batch.
        var average = new Average(head.Sensors, new SeededRandom(0).Gaussian(patterns.Columns, Batch), 1);
        var white = new NoiseCovariance(
            [.. head.Sensors.Channels.Select(channel => channel.Label)],
            Matrix.Identity(patterns.Columns)
        );
        problem = InverseProblem.Prepare(average, white, leadField);
        InverseProblem loose = InverseProblem.Prepare(average, white, leadField with { Sources = free });
        Func<InverseProblem, SourceEstimate> loreta = new Loreta(Noiseless).Prepare(loose);
        smoothest = data => loreta(loose.WithData(data)).Values!;
        inverses[Solution.Wmn] = new(problem, null, Noiseless);
        Bases[Solution.Ibf10] = InformedBasis.Of(sheet, Length.FromMillimeters(10), log);
        Bases[Solution.Ibf5] = InformedBasis.Of(sheet, Length.FromMillimeters(5), log);
        foreach ((Solution solution, InformedBasis basis) in Bases)
        {
            inverses[solution] = new(problem, basis, Noiseless);
        }
    }

    public int Count => patterns.Rows;

    public Length Spacing => sheet.Sources.Spacing;

    public Dictionary<Solution, InformedBasis> Bases { get; } = [];

    public double MillimetersBetween(int a, int b) =>
        sheet.Sources.Points[a].DistanceTo(sheet.Sources.Points[b]).Millimeters;

    /// <summary>The sum of squares of a source's potentials, against their average.</summary>
    public double Power(int center)
    {
        double[] potentials = Potentials(Dipoles([center]));
        double mean = potentials.Average();
        return potentials.Sum(value => (value - mean) * (value - mean));
    }

    /// <summary>From the nearest electrode.</summary>
    public double DepthMm(int point) =>
        electrodes.Min(electrode => electrode.DistanceTo(sheet.Sources.Points[point]).Millimeters);

    public Outcome[] Run(Solution solution, IReadOnlyList<Trial> trials, double priorWeight) =>
        solution == Solution.Ms
            ? Run(trials, (_, data) => smoothest(data))
            : Run(trials, (batch, data) => Amplitudes(inverses[solution], batch, data, priorWeight));

    /// <summary>With the prior of eq. 21.</summary>
    public Outcome[] RunProjected(Solution solution, IReadOnlyList<Trial> trials, double priorWeight)
    {
        var inverse = new InformedInverse(
            problem,
            Bases[solution],
            Noiseless with
            {
                Informed = new() { ProjectedPrior = true },
            }
        );
        return Run(trials, (batch, data) => Amplitudes(inverse, batch, data, priorWeight));
    }

    /// <summary>Without a prior, and with each amplitude divided by its standard deviation under the model.</summary>
    public Outcome[] RunStandardized(Solution solution, IReadOnlyList<Trial> trials)
    {
        double[] deviations = inverses[solution].Deviations();
        return Run(trials, (batch, data) =>
        {
            Matrix images = Amplitudes(inverses[solution], batch, data, 0);
            return Matrix.From(images.Rows, images.Columns, (point, trial) => images[point, trial] / deviations[point]);
        });
    }

    /// <param name="invert">Takes a batch and its potentials, electrodes × trials, to images, points × trials.</param>
    private Outcome[] Run(IReadOnlyList<Trial> trials, Func<Trial[], Matrix, Matrix> invert)
    {
        List<Outcome> outcomes = [];
        foreach (Trial[] batch in trials.Chunk(Batch))
        {
            double[][] potentials = [.. batch.Select(trial => Potentials(Dipoles(trial.Sources)))];
            Matrix data = Matrix.From(patterns.Columns, Batch, (channel, trial) =>
                potentials[trial % batch.Length][channel]
            );
            Matrix images = invert(batch, data).Transposed();
            outcomes.AddRange(
                Workers.Map(batch.Length, trial => Score(images.Row(trial).ToArray(), batch[trial].Sources))
            );
        }

        return [.. outcomes];
    }

    private Matrix Amplitudes(InformedInverse inverse, Trial[] batch, Matrix data, double priorWeight)
    {
        Matrix whitened = problem.WithData(data).Data;
        InformedCase CaseOf(int trial) => new(whitened.ColumnRange(trial, 1), Active(batch[trial].Priors), priorWeight);
        return inverse.Amplitudes(Workers.Map(batch.Length, CaseOf));
    }

    // Each source has unit norm, as the paper's pairs do.
    private (int Point, double Amplitude)[] Dipoles(int[] centers) =>
        [
            .. centers
                .Select(center => sheet.Within(center, SourceRadius))
                .SelectMany(patch => patch.Select(path => (path.Point, 1 / Math.Sqrt(patch.Count)))),
        ];

    private double[] Potentials((int Point, double Amplitude)[] dipoles) =>
        [
            .. Enumerable
                .Range(0, patterns.Columns)
                .Select(channel => dipoles.Sum(dipole => dipole.Amplitude * patterns[dipole.Point, channel])),
        ];

    private int[] Active(int[] centers) => [.. centers.SelectMany(SphereAround)];

    private int[] SphereAround(int center)
    {
        bool IsInside(int point) => MillimetersBetween(point, center) <= PriorRadius.Millimeters + 1e-6;
        return spheres[center] ??= [.. Enumerable.Range(0, Count).Where(IsInside)];
    }

    private Outcome Score(double[] image, int[] centers)
    {
        (int Point, double Amplitude)[] dipoles = Dipoles(centers);
        var truth = new double[Count];
        Array.ForEach(dipoles, dipole => truth[dipole.Point] += dipole.Amplitude);

        // Only the points above half of the maximum bear on the errors, and finding the neighbours of all would be slow.
        double half = Math.Max(image.Max(), -image.Min()) / 2;
        int[] above = [.. Enumerable.Range(0, Count).Where(point => Math.Abs(image[point]) >= half)];
        var part = new SourceSpace([.. above.Select(point => sheet.Sources.Points[point])], Spacing);
        double[] values = [.. above.Select(point => image[point])];
        Point<Head>[] places = [.. centers.Select(center => sheet.Sources.Points[center])];
        int peak = above.MaxBy(point => Math.Abs(image[point]));
        double gap = dipoles.Min(dipole => MillimetersBetween(dipole.Point, peak));
        return new(
            Scores.LocalizationError(part, values, places[0]).Millimeters,
            gap,
            Scores.Rmse(image, truth),
            centers.Length > 1 ? Scores.Recover(part, values, places) : null
        );
    }
}
