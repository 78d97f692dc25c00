using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Validation.Benar2005;

/// <summary>One of the paper's simulated data sets: two sources, their time courses, and the whitened problem.</summary>
/// <param name="PartlyWhitened">By each channel's variance alone, as the paper's MUSIC and LORETA were.</param>
internal sealed record BenarCase(
    InverseProblem Problem,
    InverseProblem PartlyWhitened,
    Point<Head>[] Centers,
    Matrix Courses
)
{
    public const double RateHz = 200;

    private BenarCase(
        Average average,
        Background background,
        LeadField leadField,
        double[] variances,
        Point<Head>[] centers,
        Matrix courses
    )
        : this(
            InverseProblem.Prepare(average, background, leadField),
            InverseProblem.Prepare(average, Diagonal(average.Sensors, variances), leadField),
            centers,
            courses
        ) { }

    /// <summary>Section IV-B: two synchronous radial dipoles on the grid, in noise from every grid point, at SNR 10.</summary>
    public static BenarCase Idealized(LeadField leadField, SeededRandom random)
    {
        const int Samples = 40;
        PlacedHead head = leadField.Model.Head;
        Point<Head>[] centers =
        [
            .. ((double[])[-1, 1]).Select(side => Nearest(leadField.Sources.Points, head, new(0.65 * side, 0, 0.76))),
        ];
        Matrix courses = Matrix.From(2, Samples, (_, sample) => Math.Sin(Math.PI * (sample + 0.5) / Samples));
        Matrix Noise(int samples) => leadField.Gain * random.Gaussian(leadField.Gain.Columns, samples);
        Matrix signal =
            Matrix.JoinColumns([
                .. centers.Select(center => Field(leadField.Model, [(center, (center - head.Sphere.Center).Unit)])),
            ]) * courses;
        Matrix noise = Noise(Samples);
        var average = new Average(
            head.Sensors,
            Scaled(head, signal, 10 * EegBackground.Power(head.Sensors, noise)) + noise,
            RateHz
        );
        Matrix background = Noise(1000);
        return new(
            average,
            Background.Of(background, RateHz),
            leadField,
            Variances(head.Sensors, background),
            centers,
            courses
        );
    }

    /// <summary>Section IV-C: a temporal patch and a frontal one that peaks 15 ms later, in the average of 20 sections of background.</summary>
    public static BenarCase Realistic(LeadField leadField, Recording background, double snr, SeededRandom random)
    {
        const int Sections = 20;
        const double Seconds = 0.17;
        const double FrontalPowerShare = 3.3 / 50;
        PlacedHead head = leadField.Model.Head;
        double rate = background.Info.RateHz;
        var cortex = new CortexSites(leadField.Model);
        Point<Head>[] centers =
        [
            .. ((Vec3[])[new(-0.92, 0.05, -0.2), new(-0.45, 0.6, 0.6)]).Select(direction =>
                Nearest([.. cortex.Vertices.Select(vertex => vertex.Position)], head, direction)
            ),
        ];
        double[] times =
        [
            .. Enumerable.Range(0, Sections).Select(_ => random.Uniform(1, (background.Info.SampleCount / rate) - 1)),
        ];
        Average noise = EventAverage.Of(background, times, new(0, Seconds - (1 / rate)));
        Matrix courses = Matrix.From(2, noise.Data.Columns, (source, sample) =>
            Spike(sample / rate * (source == 0 ? 1 : 40.0 / 55))
        );
        Matrix signal = centers
            .Select(
                (center, source) =>
                    Scaled(
                        head,
                        Field(leadField.Model, cortex.Patch(center)) * courses.Block(source, 0, 1, courses.Columns),
                        source == 0 ? 1 - FrontalPowerShare : FrontalPowerShare
                    )
            )
            .Aggregate((sum, part) => sum + part);
        Average average = noise with
        {
            Data = noise.Data + Scaled(head, signal, snr * EegBackground.Power(head.Sensors, noise.Data)),
            Trials = [],
        };
        double[] variances = Variances(head.Sensors, background.Read(0, (int)background.Info.SampleCount));
        return new(
            average,
            Background.Between(background, times).AveragedOver(Sections, random.Next()),
            leadField,
            variances,
            centers,
            courses
        );
    }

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

    private static NoiseCovariance Diagonal(SensorArray sensors, double[] variances) =>
        new(
            [.. sensors.Channels.Select(channel => channel.Label)],
            Matrix.From(variances.Length, variances.Length, (row, column) => row == column ? variances[row] : 0)
        );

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
