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

internal enum Solution
{
    Ibf10,
    Ibf5,
    Ms,
    Wmn,
}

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
        patterns = Matrix.From(free.Points.Count, leadField.Gain.Rows, (point, channel) =>
            sheet
                .Sources.Orientations![point]
                .Dot(
                    new(
                        leadField.Gain[channel, 3 * point],
                        leadField.Gain[channel, (3 * point) + 1],
                        leadField.Gain[channel, (3 * point) + 2]
                    )
                )
        );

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
        foreach ((Solution solution, int width) in ((Solution, int)[])[(Solution.Ibf10, 10), (Solution.Ibf5, 5)])
        {
            var basis = InformedBasis.Of(sheet, Length.FromMillimeters(width), log);
            inverses[solution] = new(problem, basis, Noiseless);
            Variances[solution] = basis.Variances;
        }
    }

    public int Count => patterns.Rows;

    public Length Spacing => sheet.Sources.Spacing;

    public Dictionary<Solution, IReadOnlyList<double>> Variances { get; } = [];

    public double MillimetersBetween(int a, int b) =>
        sheet.Sources.Points[a].DistanceTo(sheet.Sources.Points[b]).Millimeters;

    /// <summary>The sum of squares of a source's potentials, against their average.</summary>
    public double Power(int center)
    {
        double[] potentials = Potentials(Dipoles([center]));
        double mean = potentials.Average();
        return potentials.Sum(value => (value - mean) * (value - mean));
    }

    public double[] Deviations(Solution solution) => inverses[solution].Deviations();

    public Outcome[] Run(
        Solution solution,
        IReadOnlyList<Trial> trials,
        double priorWeight,
        double[]? divisors = null
    ) =>
        [
            .. trials
                .Chunk(Batch)
                .SelectMany(batch =>
                {
                    (int Point, double Amplitude)[][] truths = [.. batch.Select(trial => Dipoles(trial.Sources))];
                    double[][] potentials = [.. truths.Select(Potentials)];
                    Matrix data = Matrix.From(patterns.Columns, Batch, (channel, trial) =>
                        potentials[trial % batch.Length][channel]
                    );
                    Matrix whitened = problem.WithData(data).Data;
                    Matrix images = (
                        solution == Solution.Ms
                            ? smoothest(data)
                            : inverses[solution]
                                .Amplitudes(
                                    Workers.Map(batch.Length, trial => new InformedCase(
                                        whitened.ColumnRange(trial, 1),
                                        Active(batch[trial].Priors),
                                        priorWeight
                                    ))
                                )
                    ).Transposed();
                    return Workers.Map(batch.Length, trial =>
                        Score(
                            divisors is null
                                ? images.Row(trial).ToArray()
                                : [.. divisors.Select((divisor, point) => images[trial, point] / divisor)],
                            batch[trial].Sources,
                            truths[trial]
                        )
                    );
                }),
        ];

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

    private int[] Active(int[] centers) =>
        [
            .. centers.SelectMany(center =>
                spheres[center] ??= [
                    .. Enumerable
                        .Range(0, Count)
                        .Where(point => MillimetersBetween(point, center) <= PriorRadius.Millimeters + 1e-6),
                ]
            ),
        ];

    private Outcome Score(double[] image, int[] centers, (int Point, double Amplitude)[] dipoles)
    {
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
