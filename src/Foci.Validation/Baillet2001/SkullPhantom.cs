using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Workflows;

namespace Foci.Validation.Baillet2001;

/// <summary>A skull full of gelatin, with 60 electrodes on the bone and six dipoles among 506 cortical sources (sections 2 and 3.2.3).</summary>
internal sealed class SkullPhantom
{
    public const int Dipoles = 6;
    public const int Samples = 41;
    public const int PeakSample = 10;
    public const double RateHz = 400;

    // Table 1, in S/m.
    private const double Gelatin = 1.11;
    private const double Radial = 0.0140;
    private const double Tangential = 0.0107;
    private const double Isotropic = 0.0125;

    /// <summary>
    /// The paper gives no coordinates. These follow its words: none is frontal, S2 is deep and tangential, S3 is very
    /// near the skull, S4 is the deepest. The tilt is from the radius.
    /// </summary>
    private static readonly (Vec3 Direction, double DepthMm, double TiltDegrees)[] Places =
    [
        (new(-0.6, -0.2, 0.8), 12, 20),
        (new(0.5, -0.6, 0.6), 30, 90),
        (new(-0.9, -0.2, 0.2), 6, 45),
        (new(0.2, -0.3, 0.9), 60, 45),
        (new(0.8, 0, 0.6), 15, 30),
        (new(-0.2, -0.9, 0.4), 18, 60),
    ];

    private readonly PlacedHead head;
    private readonly Matrix truth;
    private readonly NoiseCovariance noise;
    private readonly SeededRandom random;
    private readonly bool quick;

    public SkullPhantom(StudyOptions options)
    {
        quick = options.Quick;
        random = new(options.Seed);
        string[] names =
        [
            "Fp1",
            "Fp2",
            "F7",
            "F3",
            "Fz",
            "F4",
            "F8",
            "T7",
            "C3",
            "Cz",
            "C4",
            "T8",
            "P7",
            "P3",
            "Pz",
            "P4",
            "P8",
            "O1",
            "O2",
        ];
        PlacedHead whole = HeadSetup.Place(
            new([.. names.Select(name => new Channel(name, ChannelKind.Eeg) { Electrode = new(name) })]),
            new() { Head = options.HeadPath ?? "template" }
        );
        if (whole is not { Anatomy: { OuterSkull: { } outer, Cortex: not null } anatomy, HeadToMri: { } toMri })
        {
            throw new InputException(
                "baillet2001 needs a head with a skull and a cortex. Leave --head out, or give a folder from 'foci head'."
            );
        }

        IReadOnlyList<Point<Head>> bone = outer.To(toMri.Inverse()).Vertices;
        IReadOnlyList<Point<Head>> lining = anatomy.InnerSkull.To(toMri.Inverse()).Vertices;
        Point<Head> center = whole.Sphere.Center;
        Point<Head> Toward(IReadOnlyList<Point<Head>> surface, Vec3 direction) =>
            surface.MaxBy(vertex => (vertex - center).Unit.Dot(direction));
        var sensors = new SensorArray([
            .. Cap(60)
                .Select(
                    (direction, index) =>
                        new Channel($"E{index}", ChannelKind.Eeg)
                        {
                            Electrode = new($"E{index}", Toward(bone, direction)),
                        }
                ),
        ]);
        head = new(sensors, whole.Sphere)
        {
            Anatomy = new("phantom", anatomy.InnerSkull) { OuterSkull = outer },
            HeadToMri = toMri,
        };

        SourceSpace cortex = SourceSpace.Cortex(whole, 500, fixedOrientations: true);
        Sources = SourceSpace.FromPoints([
            .. Places.Select(place =>
                Toward(lining, place.Direction) + (-0.001 * place.DepthMm * place.Direction.Unit)
            ),
            .. cortex.Points,
        ]) with
        {
            Orientations =
            [
                .. Places.Select(place => Tilted(place.Direction.Unit, place.TiltDegrees)),
                .. cortex.Orientations!,
            ],
        };

        Matrix gain = Fem(quick ? 7 : 4, Uneven).Gain([.. Sources.Points.Take(Dipoles)]);
        truth =
            gain
            * Matrix.From(3 * Dipoles, Dipoles, (row, dipole) =>
                row / 3 == dipole ? 14e-9 * Sources.Orientations[dipole][row % 3] : 0
            );
        NoiseLevel = 0.01 * Math.Sqrt(truth.SumOfSquares() / (truth.Rows * Dipoles));
        noise = new(
            [.. sensors.Channels.Select(channel => channel.Label)],
            NoiseLevel * NoiseLevel * Matrix.Identity(truth.Rows)
        );
    }

    /// <summary>The first six are the dipoles.</summary>
    public SourceSpace Sources { get; }

    private double NoiseLevel { get; }

    /// <summary>One period of the damped 10 Hz wave.</summary>
    public static double Wave(int sample) =>
        Math.Sin(2 * Math.PI * 10 * sample / RateHz) * Math.Exp(-sample / RateHz / 0.3);

    /// <summary>The models of section 2.4, by the paper's names.</summary>
    public LeadField FieldOf(string name)
    {
        double size = quick ? 11 : 9;
        IForwardModel model = name switch
        {
            "FEManiso" => Fem(size, Uneven),
            "FEManiso_TR" => Fem(size, _ => (Radial, Tangential)),
            "FEMiso" => Fem(size, _ => (Isotropic, Isotropic)),
            "BEM" => ForwardModel.Create(
                head,
                new()
                {
                    Conductivities = new() { Brain = Gelatin, Skull = Isotropic },
                    BemVertices = quick ? 300 : 1000,
                }
            ),
            _ => ForwardModel.Create(
                SensorPlacement.OnSphere(head.Sensors),
                new() { SphereLayers = [new(81.7 / 91.1, Gelatin), new(1, Isotropic)] }
            ),
        };

        // Some of the cortex pokes through the inner sphere. Those sources get the field of the nearest place inside.
        Point<Head> center = model.Head.Sphere.Center;
        Point<Head> Inside(Point<Head> point) =>
            model.Allows(point) ? point : Inside(center + (0.99 * (point - center)));
        return new(model, Sources, model.Gain([.. Sources.Points.Select(Inside)]));
    }

    /// <summary>The recording of these dipoles, which is the same whatever model inverts it.</summary>
    public InverseProblem Problem(LeadField field, params (int Dipole, double Strength)[] active)
    {
        Matrix hiss = random.Fork(active.Sum(source => 1 << source.Dipole)).Gaussian(truth.Rows, Samples);
        Matrix data = Matrix.From(truth.Rows, Samples, (channel, sample) =>
            (Wave(sample) * active.Sum(source => source.Strength * truth[channel, source.Dipole]))
            + (NoiseLevel * hiss[channel, sample])
        );
        return InverseProblem.Prepare(new(field.Model.Head.Sensors, data, RateHz), noise, field);
    }

    private static IEnumerable<Vec3> Cap(int count) =>
        Enumerable
            .Range(0, count)
            .Select(index =>
            {
                double z = 1 - (1.15 * (index + 0.5) / count);
                double angle = index * Math.PI * (3 - Math.Sqrt(5));
                double ring = Math.Sqrt(1 - (z * z));
                return new Vec3(ring * Math.Cos(angle), ring * Math.Sin(angle), z);
            });

    private static Vec3 Tilted(Vec3 radial, double degrees) =>
        (double.CosPi(degrees / 180) * radial) + (double.SinPi(degrees / 180) * radial.Cross(Vec3.UnitZ).Unit);

    /// <summary>Smooth patches a few centimetres wide, with the means, deviations and limits of table 1.</summary>
    private static (double Radial, double Tangential) Uneven(Point<Head> at)
    {
        (double x, double y, double z) = 55 * at.Offset;
        double first = (Math.Sin(x + 1) + Math.Sin(y + 2) + Math.Sin(z)) / Math.Sqrt(1.5);
        double second = (Math.Cos(x - z) + Math.Cos(y + x + 2) + Math.Cos(z - y + 4)) / Math.Sqrt(1.5);
        static double LogNormal(double mean, double deviation, double score)
        {
            double variance = Math.Log(1 + Math.Pow(deviation / mean, 2));
            return mean * Math.Exp((Math.Sqrt(variance) * score) - (variance / 2));
        }

        return (
            Math.Clamp(LogNormal(Radial, 0.0071, first), 0.0075, 0.03),
            Math.Clamp(LogNormal(Tangential, 0.0065, second), 0.0035, 0.0352)
        );
    }

    private IForwardModel Fem(double elementMm, Func<Point<Head>, (double, double)> skull) =>
        ForwardModel.Create(
            head,
            new()
            {
                Kind = ForwardKind.Fem,
                Conductivities = new() { Brain = Gelatin, Skull = Isotropic },
                Fem = new() { ElementSize = Length.FromMillimeters(elementMm), SkullConductivity = skull },
            }
        );
}
