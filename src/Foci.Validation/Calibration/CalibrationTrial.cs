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
        heads = new OtherHead[options.Quick ? 1 : SkullConductivities.Length];
        for (int index = 0; index < heads.Length; index++)
        {
            SeededRandom random = new SeededRandom(options.Seed).Fork(-1 - index);
            heads[index] = new(head, real, SkullConductivities[index], random);
        }

        course = SpikeCourse(background.Info.RateHz);
        Matrix samples = background.Read(0, (int)background.Info.SampleCount);
        noisePower = EegBackground.Power(head.Sensors, samples) / Events;
    }

    public int Channels => Sensors.Channels.Count(channel => channel is { IsPlaced: true, IsBad: false });

    public int Points => leadField.Sources.Points.Count;

    private static Interval Span => new(-0.25, 0.25);

    private SensorArray Sensors => background.Info.Sensors;

    public Outcome Run(Scenario scenario, SeededRandom random)
    {
        double seconds = background.Info.SampleCount / background.Info.RateHz;
        var times = new double[Events];
        for (int index = 0; index < Events; index++)
        {
            times[index] = random.Uniform(1, seconds - 1);
        }

        Average average = EventAverage.Of(background, times, Span);
        (Point<Head>[] centers, Matrix pattern) = Sources(scenario, random);
        average = average with { Data = average.Data + (pattern * course) };

        var between = Background.Between(background, times);
        var whole = InverseProblem.Prepare(average, between, leadField);
        InverseProblem problem = DischargeScan.AroundSpike(whole);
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

    /// <summary>A spike and wave as the analysis filters it, with a power of 1 within <see cref="SnrSeconds"/> of its peak.</summary>
    private static Matrix SpikeCourse(double rateHz)
    {
        const double PeakSeconds = 3;
        double peak = Math.Round(PeakSeconds * rateHz);
        int samples = (int)(2 * PeakSeconds * rateHz);
        Matrix wave = Matrix.From(1, samples, (_, sample) => Waveform.SpikeAndWave.At((sample - peak) / rateHz));
        var recording = new MemoryRecording(SensorArrays.Eeg("Cz"), rateHz, wave);
        Average filtered = EventAverage.Of(Band.Spikes.Filter(recording), [PeakSeconds], Span);

        int first = filtered.SampleAt(-SnrSeconds);
        int last = filtered.SampleAt(SnrSeconds);
        Matrix core = filtered.Data.ColumnRange(first, last - first + 1);
        return Math.Sqrt(core.Columns / core.SumOfSquares()) * filtered.Data;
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

    private static SensorArray WithoutPositions(SensorArray sensors)
    {
        static Electrode? NameOnly(Electrode? electrode) => electrode is null ? null : new(electrode.Name);
        static Channel Unplaced(Channel channel) =>
            channel with
            {
                Electrode = NameOnly(channel.Electrode),
                Reference = NameOnly(channel.Reference),
            };
        return new([.. sensors.Channels.Select(Unplaced)]);
    }

    /// <summary>One centre goes with the strongest source, which is the answer. Two go with the pair that is nearest to them.</summary>
    private static EstimatedSource[] Paired(Point<Head>[] centers, IReadOnlyList<EstimatedSource> sources)
    {
        if (centers.Length < 2)
        {
            return [.. sources.Take(centers.Length)];
        }

        double Miss(EstimatedSource source, int center) => (source.Position - centers[center]).Norm;
        var pairs = from first in sources from second in sources where second != first select new[] { first, second };
        return pairs.MinBy(pair => Miss(pair[0], 0) + Miss(pair[1], 1))!;
    }

    private (Point<Head>[] Centers, Matrix Pattern) Sources(Scenario scenario, SeededRandom random)
    {
        OtherHead head = heads[random.Next(heads.Length)];
        int cap = random.Next(OtherHead.Caps);
        List<Point<Head>> centers = [];
        var sum = new Matrix(Sensors.Channels.Count, 1);
        while (centers.Count < scenario.Sources)
        {
            var site = cortex.Vertices[random.Next(cortex.Vertices.Count)];
            bool isApart = centers.All(other => (other - site.Position).Norm >= LeastSeparation);
            if (!isApart)
            {
                continue;
            }

            var dipoles = scenario.IsPatch ? cortex.Patch(site.Position) : [site];
            if (head.Pattern(dipoles, cap) is { } values)
            {
                sum += WithPower(new(values.Length, 1, values), 1);
                centers.Add(site.Position);
            }
        }

        double power = scenario.Snr * noisePower;
        Matrix pattern = scenario.Sources == 0 ? sum : WithPower(sum, power);
        return ([.. centers], pattern);
    }

    private Matrix WithPower(Matrix pattern, double power) =>
        Math.Sqrt(power / EegBackground.Power(Sensors, pattern)) * pattern;
}
