using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Discharges;
using Foci.Inverse.Scan;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using Foci.Simulation;
using Foci.Workflows;

namespace Foci.Validation.Calibration;

/// <param name="Snr">The sources' power over that of the averaged background, within 40 ms of the peak.</param>
internal sealed record Scenario(string Name, int Sources, bool IsPatch = false, double Snr = 0);

/// <param name="Errors">For each true centre, the millimetres to the source that is paired with it.</param>
/// <param name="Covered">For each true centre, whether that source's region holds it.</param>
/// <param name="PaperOrder">With the published thresholds, up to two.</param>
internal sealed record Outcome(int Order, double[] Errors, bool[] Covered, double[] Volumes, int PaperOrder);

/// <summary>Adds known sources, from another head, to an average of background, and scans it.</summary>
internal sealed class CalibrationTrial
{
    public const int Events = 23;
    private const double LeastSeparation = 0.06;
    private const double SnrSeconds = 0.04;

    /// <summary>The scan assumes a 33rd of the brain's. These span the values in use: 1/20, 1/80, 1/15 and 1/50.</summary>
    private static readonly double[] SkullConductivities = [0.0165, 0.0041, 0.022, 0.0066];

    private readonly MemoryRecording background;
    private readonly LeadField leadField;
    private readonly CortexSites cortex;
    private readonly OtherHead[] heads;
    private readonly Matrix course;
    private readonly double noisePower;

    public CalibrationTrial(StudyOptions options, RunLog log)
    {
        var analysis = new HeadOptions { Grid = Length.FromMillimeters(15) };
        (PlacedHead head, background) = EegBackground.Load(options, analysis, SensorArrays.Eeg(31), 128, log);
        leadField = HeadSetup.LeadField(head, analysis, log);
        cortex = new(leadField.Model);
        PlacedHead? real = options.HeadPath is null
            ? null
            : HeadSetup.Place(WithoutPositions(head.Sensors), new() { Head = options.HeadPath }, log);
        heads =
        [
            .. SkullConductivities
                .Take(options.Quick ? 1 : 4)
                .Select(
                    (skull, index) => new OtherHead(head, real, skull, new SeededRandom(options.Seed).Fork(-1 - index))
                ),
        ];

        double rate = background.Info.RateHz;
        var wave = new MemoryRecording(
            SensorArrays.Eeg("Cz"),
            rate,
            Matrix.From(1, (int)(6 * rate), (_, sample) =>
                Waveform.SpikeAndWave.At((sample - Math.Round(3 * rate)) / rate)
            )
        );
        Average filtered = EventAverage.Of(Band.Spikes.Filter(wave), [3], Span);
        Matrix core = filtered.Data.ColumnRange(
            filtered.SampleAt(-SnrSeconds),
            filtered.SampleAt(SnrSeconds) - filtered.SampleAt(-SnrSeconds) + 1
        );
        course = Math.Sqrt(core.Columns / core.SumOfSquares()) * filtered.Data;
        noisePower = EegBackground.Power(head.Sensors, background.Read(0, (int)background.Info.SampleCount)) / Events;
    }

    public int Channels => Sensors.Channels.Count(channel => channel is { IsPlaced: true, IsBad: false });

    public int Points => leadField.Sources.Points.Count;

    private static Interval Span => new(-0.25, 0.25);

    private SensorArray Sensors => background.Info.Sensors;

    public Outcome Run(Scenario scenario, SeededRandom random)
    {
        double[] times =
        [
            .. Enumerable
                .Range(0, Events)
                .Select(_ => random.Uniform(1, (background.Info.SampleCount / background.Info.RateHz) - 1)),
        ];
        Average average = EventAverage.Of(background, times, Span);
        (Point<Head>[] centers, Matrix pattern) = Sources(scenario, random);
        average = average with { Data = average.Data + (pattern * course) };

        var between = Background.Between(background, times);
        InverseProblem problem = DischargeScan.AroundSpike(InverseProblem.Prepare(average, between, leadField));
        DipoleMaps maps = new DischargeScan(new() { Seed = random.Next() }).Solve(problem);
        int paperOrder = scenario.Sources < 2 ? PaperOrder(average, between, random) : 0;
        EstimatedSource[] paired = maps.Sources.Count < centers.Length ? [] : Paired(centers, maps.Sources);
        return new(
            maps.Sources.Count,
            [.. paired.Zip(centers, (source, center) => source.Position.DistanceTo(center).Millimeters)],
            [.. paired.Zip(centers, (source, center) => source.Confidence!.Contains(center))],
            [.. paired.Select(source => source.Confidence!.VolumeCm3)],
            paperOrder
        );
    }

    private int PaperOrder(Average average, Background between, SeededRandom random)
    {
        var published = new ScanOptions
        {
            Thresholds = Thresholds.Paper,
            MaxSources = 2,
            Seed = random.Next(),
        };
        Background averaged = between.AveragedOver(Events, random.Next());
        InverseProblem problem = InverseProblem.Prepare(average, averaged, leadField).AroundSpike();
        return new DipoleScan(published).Solve(problem).Sources.Count;
    }

    private static SensorArray WithoutPositions(SensorArray sensors) =>
        new([
            .. sensors.Channels.Select(channel =>
                channel with
                {
                    Electrode = channel.Electrode is null ? null : new(channel.Electrode.Name),
                    Reference = channel.Reference is null ? null : new(channel.Reference.Name),
                }
            ),
        ]);

    /// <summary>One centre goes with the strongest source, which is the answer. Two go with the pair that is nearest to them.</summary>
    private static EstimatedSource[] Paired(Point<Head>[] centers, IReadOnlyList<EstimatedSource> sources) =>
        centers.Length < 2
            ? [.. sources.Take(centers.Length)]
            : sources
                .SelectMany(first => sources.Where(second => second != first).Select(second => new[] { first, second }))
                .MinBy(pair => (pair[0].Position - centers[0]).Norm + (pair[1].Position - centers[1]).Norm)!;

    private (Point<Head>[] Centers, Matrix Pattern) Sources(Scenario scenario, SeededRandom random)
    {
        OtherHead head = heads[random.Next(heads.Length)];
        int cap = random.Next(OtherHead.Caps);
        List<Point<Head>> centers = [];
        var sum = new Matrix(Sensors.Channels.Count, 1);
        while (centers.Count < scenario.Sources)
        {
            (Point<Head> Position, Vec3 Moment) site = cortex.Vertices[random.Next(cortex.Vertices.Count)];
            if (
                centers.All(other => (other - site.Position).Norm >= LeastSeparation)
                && head.Pattern(scenario.IsPatch ? cortex.Patch(site.Position) : [site], cap) is { } values
            )
            {
                sum += WithPower(new(values.Length, 1, values), 1);
                centers.Add(site.Position);
            }
        }

        return ([.. centers], scenario.Sources == 0 ? sum : WithPower(sum, scenario.Snr * noisePower));
    }

    private Matrix WithPower(Matrix pattern, double power) =>
        Math.Sqrt(power / EegBackground.Power(Sensors, pattern)) * pattern;
}
