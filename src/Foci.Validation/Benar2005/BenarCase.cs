using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Validation.Benar2005;

/// <summary>One of the paper's simulated data sets: two sources, their time courses, and the whitened problem.</summary>
internal sealed record BenarCase
{
    public const double RateHz = 200;

    /// <summary>Of background, in a realistic average.</summary>
    private const int Sections = 20;
    private const double WindowSeconds = 0.17;

    public required InverseProblem Problem { get; init; }

    /// <summary>By each channel's variance alone, as the paper's MUSIC and LORETA were.</summary>
    public required InverseProblem PartlyWhitened { get; init; }

    public required string[] Names { get; init; }

    public required Point<Head>[] Centers { get; init; }

    public required Matrix Courses { get; init; }

    /// <summary>Section IV-B: two synchronous radial dipoles on the grid, in noise from every grid point, at SNR 10.</summary>
    public static BenarCase Idealized(LeadField leadField, SeededRandom random)
    {
        const int Samples = 40;
        const double Snr = 10;
        PlacedHead head = leadField.Model.Head;
        Point<Head> Central(int side) => Nearest(leadField.Sources.Points, head, new(0.65 * side, 0, 0.76));
        Matrix Noise(int samples) => leadField.Gain * random.Gaussian(leadField.Gain.Columns, samples);

        Point<Head>[] centers = [Central(-1), Central(1)];
        Matrix courses = Matrix.From(2, Samples, (_, sample) => Math.Sin(Math.PI * (sample + 0.5) / Samples));
        Matrix signal =
            Matrix.JoinColumns([.. centers.Select(center => RadialField(leadField.Model, center))]) * courses;
        Average average = WithSignal(new(head.Sensors, Noise(Samples), RateHz), head, signal, Snr);
        Matrix background = Noise(1000);
        return new()
        {
            Problem = InverseProblem.Prepare(average, Background.Of(background, RateHz), leadField),
            PartlyWhitened = InverseProblem.Prepare(average, Diagonal(head.Sensors, background), leadField),
            Names = ["left", "right"],
            Centers = centers,
            Courses = courses,
        };
    }

    /// <summary>Section IV-C: a temporal patch and a frontal one that peaks 15 ms later, in the average of 20 sections of background.</summary>
    public static BenarCase Realistic(LeadField leadField, Recording background, double snr, SeededRandom random)
    {
        const double FrontalPowerShare = 3.3 / 50;
        const double FrontalPace = 40.0 / 55;
        PlacedHead head = leadField.Model.Head;
        double rate = background.Info.RateHz;
        var cortex = new CortexSites(leadField.Model);
        Point<Head>[] vertices = [.. cortex.Vertices.Select(vertex => vertex.Position)];
        Point<Head>[] centers =
        [
            Nearest(vertices, head, new(-0.92, 0.05, -0.2)),
            Nearest(vertices, head, new(-0.45, 0.6, 0.6)),
        ];
        double[] times = RandomTimes(background, random);
        Average noise = NoiseAt(background, times);
        Matrix courses = Matrix.From(2, noise.Data.Columns, (source, sample) =>
            Spike(sample / rate * (source == 0 ? 1 : FrontalPace))
        );
        Matrix Patch(int source, double power)
        {
            Matrix field = Field(leadField.Model, cortex.Patch(centers[source]));
            return Scaled(head, field * courses.Block(source, 0, 1, courses.Columns), power);
        }

        Average average = WithSignal(noise, head, Patch(0, 1 - FrontalPowerShare) + Patch(1, FrontalPowerShare), snr);
        Background averaged = Background.Between(background, times).AveragedOver(Sections, random.Next());
        Matrix whole = background.Read(0, (int)background.Info.SampleCount);
        return new()
        {
            Problem = InverseProblem.Prepare(average, averaged, leadField),
            PartlyWhitened = InverseProblem.Prepare(average, Diagonal(head.Sensors, whole), leadField),
            Names = ["temporal", "frontal"],
            Centers = centers,
            Courses = courses,
        };
    }

    /// <summary>A spike from one radial dipole at a random point of the grid, in the same noise, with all the background to whiten by.</summary>
    public static InverseProblem OnTheGrid(LeadField leadField, Recording background, double snr, SeededRandom random)
    {
        double[] times = RandomTimes(background, random);
        Average noise = NoiseAt(background, times);
        Point<Head> place = leadField.Sources.Points[random.Next(leadField.Sources.Points.Count)];
        Matrix course = Matrix.From(1, noise.Data.Columns, (_, sample) => Spike(sample / noise.RateHz));
        Average average = WithSignal(noise, leadField.Model.Head, RadialField(leadField.Model, place) * course, snr);
        return InverseProblem.Prepare(average, Background.Between(background, times), leadField);
    }

    private static double[] RandomTimes(Recording background, SeededRandom random)
    {
        double seconds = background.Info.SampleCount / background.Info.RateHz;
        var times = new double[Sections];
        for (int section = 0; section < Sections; section++)
        {
            times[section] = random.Uniform(1, seconds - 1);
        }

        return times;
    }

    private static Average NoiseAt(Recording background, double[] times) =>
        EventAverage.Of(background, times, new(0, WindowSeconds - (1 / background.Info.RateHz)));

    private static Average WithSignal(Average noise, PlacedHead head, Matrix signal, double snr) =>
        noise with
        {
            Data = noise.Data + Scaled(head, signal, snr * EegBackground.Power(head.Sensors, noise.Data)),
            Trials = [],
        };

    private static Matrix RadialField(IForwardModel model, Point<Head> place) =>
        Field(model, [(place, (place - model.Head.Sphere.Center).Unit)]);

    /// <summary>Against the average of the channels that are used.</summary>
    private static double[] Variances(SensorArray sensors, Matrix noise)
    {
        int[] used =
        [
            .. Enumerable.Range(0, noise.Rows).Where(row => sensors.Channels[row] is { IsPlaced: true, IsBad: false }),
        ];
        double[] means =
        [
            .. Enumerable.Range(0, noise.Columns).Select(sample => used.Average(row => noise[row, sample])),
        ];
        return
        [
            .. Enumerable
                .Range(0, noise.Rows)
                .Select(row => means.Select((mean, sample) => Math.Pow(noise[row, sample] - mean, 2)).Average()),
        ];
    }

    private static NoiseCovariance Diagonal(SensorArray sensors, Matrix noise)
    {
        double[] variances = Variances(sensors, noise);
        return new(
            [.. sensors.Channels.Select(channel => channel.Label)],
            Matrix.From(variances.Length, variances.Length, (row, column) => row == column ? variances[row] : 0)
        );
    }

    /// <summary>Three gamma functions that peak at 40, 110 and 250 ms. The paper gives no widths or sizes; these follow its fig. 1.</summary>
    private static double Spike(double seconds)
    {
        double Gamma(double peak, double shape) =>
            Math.Pow(seconds / peak, shape) * Math.Exp(shape * (1 - (seconds / peak)));
        return Gamma(0.04, 8) - (0.6 * Gamma(0.11, 12)) + (0.4 * Gamma(0.25, 12));
    }

    /// <summary>The point nearest to where the cortex lies in this direction from the head's centre.</summary>
    private static Point<Head> Nearest(IReadOnlyList<Point<Head>> points, PlacedHead head, Vec3 direction) =>
        points.MinBy(point => (point - (head.Sphere.Center + (0.7 * head.Sphere.Radius.Meters * direction.Unit))).Norm);

    private static Matrix Field(IForwardModel model, (Point<Head> Position, Vec3 Moment)[] dipoles) =>
        model.Gain([.. dipoles.Select(dipole => dipole.Position)])
        * Matrix.From(3 * dipoles.Length, 1, (row, _) => dipoles[row / 3].Moment[row % 3]);

    private static Matrix Scaled(PlacedHead head, Matrix signal, double power) =>
        Math.Sqrt(power / EegBackground.Power(head.Sensors, signal)) * signal;
}
