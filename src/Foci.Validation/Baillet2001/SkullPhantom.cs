using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Simulation;
using Foci.Workflows;

namespace Foci.Validation.Baillet2001;

/// <summary>A skull full of gelatin, with 60 electrodes on the bone and six dipoles among 506 cortical sources (sections 2 and 3.2.3).</summary>
internal sealed class SkullPhantom
{
    public const int Dipoles = 6;
    public const int Samples = 41;
    public const int PeakSample = 10;
    public const double RateHz = 400;
    public const double Moment = 14e-9;

    /// <summary>The two that also fire together, and the first's amplitude over the second's.</summary>
    public const int S1 = 0;
    public const int S5 = 4;
    public const double WeakShare = 1 / 3.0;

    public const string BestModel = "FEManiso";

    private const int Electrodes = 60;
    private const double NoiseShare = 0.01;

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
    private readonly Dictionary<string, LeadField> fields = [];
    private readonly SeededRandom random;
    private readonly bool quick;

    /// <summary>Electrodes × dipoles.</summary>
    private readonly Matrix truth;
    private readonly double noiseLevel;

    public SkullPhantom(StudyOptions options)
    {
        quick = options.Quick;
        random = new(options.Seed);
        PlacedHead whole = HeadSetup.Place(SensorArrays.TenTwenty, new() { Head = options.HeadPath ?? "template" });
        if (whole is not { Anatomy: { OuterSkull: { } outer, Cortex: not null } anatomy, HeadToMri: { } toMri })
        {
            throw new InputException(
                "baillet2001 needs a head with a skull and a cortex. Leave --head out, or give a folder from 'foci head'."
            );
        }

        Point<Head>[] electrodes = [.. Cap(Electrodes).Select(direction => Toward(whole, outer, direction))];
        head = new(new([.. electrodes.Select(ChannelAt)]), whole.Sphere)
        {
            Anatomy = new("phantom", anatomy.InnerSkull) { OuterSkull = outer },
            HeadToMri = toMri,
        };
        Sources = AmongTheCortex(whole, anatomy.InnerSkull);

        Matrix exact = Patterns(Fem(quick ? 7 : 4, Uneven).Gain([.. Sources.Points.Take(Dipoles)]));
        var flaws = new PhantomFlaws(electrodes, random.Fork(1 << Dipoles));
        FlawSize = PhantomFlaws.SizeThatLeaves(Residuals.Published.Mean, size =>
            ResidualsOf(flaws.Apply(exact, size)).Mean
        );
        truth = flaws.Apply(exact, FlawSize);
        noiseLevel = NoiseShare * Math.Sqrt(truth.SumOfSquares() / (Electrodes * Dipoles));
    }

    /// <summary>The first six are the dipoles.</summary>
    public SourceSpace Sources { get; }

    /// <summary>The typical error of an electrode's potential, as a share of it.</summary>
    public double FlawSize { get; }

    public Residuals Residuals => ResidualsOf(truth);

    /// <summary>One period of the damped 10 Hz wave.</summary>
    public static double Wave(int sample) =>
        Math.Sin(2 * Math.PI * 10 * sample / RateHz) * Math.Exp(-sample / RateHz / 0.3);

    /// <summary>The models of section 2.4, by the paper's names.</summary>
    public LeadField FieldOf(string name)
    {
        if (!fields.TryGetValue(name, out LeadField? field))
        {
            field = Solve(name);
            fields[name] = field;
        }

        return field;
    }

    /// <summary>The recording of one dipole, which is the same whatever model inverts it.</summary>
    public InverseProblem Single(LeadField field, int dipole) =>
        Problem(field, truth.ColumnRange(dipole, 1), stream: 1 << dipole);

    /// <summary>That of S1 and S5 together.</summary>
    public InverseProblem Pair(LeadField field) => Problem(field, PairField(truth), stream: (1 << S1) + (1 << S5));

    public double MissMm(Point<Head> found, int dipole) => found.DistanceTo(Sources.Points[dipole]).Millimeters;

    private static Matrix PairField(Matrix patterns) =>
        (WeakShare * patterns.ColumnRange(S1, 1)) + patterns.ColumnRange(S5, 1);

    private static Channel ChannelAt(Point<Head> place, int index) =>
        new($"E{index}", ChannelKind.Eeg) { Electrode = new($"E{index}", place) };

    /// <summary>The vertex that lies in this direction from the head's centre.</summary>
    private static Point<Head> Toward(PlacedHead head, Mesh<Mri> surface, Vec3 direction) =>
        surface
            .To(head.HeadToMri!.Inverse())
            .Vertices.MaxBy(vertex => (vertex - head.Sphere.Center).Unit.Dot(direction));

    private static SourceSpace AmongTheCortex(PlacedHead head, Mesh<Mri> innerSkull)
    {
        SourceSpace cortex = SourceSpace.Cortex(head, 500, fixedOrientations: true);
        IEnumerable<Point<Head>> points = Places.Select(place =>
            Toward(head, innerSkull, place.Direction) + (-0.001 * place.DepthMm * place.Direction.Unit)
        );
        IEnumerable<Vec3> directions = Places.Select(place => Tilted(place.Direction.Unit, place.TiltDegrees));
        return SourceSpace.FromPoints([.. points, .. cortex.Points]) with
        {
            Orientations = [.. directions, .. cortex.Orientations!],
        };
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

    private Residuals ResidualsOf(Matrix recorded)
    {
        double OfPair(string model)
        {
            Matrix patterns = Patterns(FieldOf(model).Gain);
            return Residuals.Percent(
                PairField(recorded),
                Matrix.JoinColumns(patterns.ColumnRange(S1, 1), patterns.ColumnRange(S5, 1))
            );
        }

        double OfSingle(int dipole) =>
            Residuals.Percent(recorded.ColumnRange(dipole, 1), FieldOf("Sphere").Gain.ColumnRange(3 * dipole, 3));
        return new(OfPair(BestModel), OfPair("Sphere"), Enumerable.Range(0, Dipoles).Average(OfSingle));
    }

    /// <summary>Electrodes × the six dipoles, from a gain that begins with theirs.</summary>
    private Matrix Patterns(Matrix gain) =>
        gain.ColumnRange(0, 3 * Dipoles)
        * Matrix.From(3 * Dipoles, Dipoles, (row, dipole) =>
            row / 3 == dipole ? Moment * Sources.Orientations![dipole][row % 3] : 0
        );

    private InverseProblem Problem(LeadField field, Matrix pattern, int stream)
    {
        Matrix signal = pattern * Matrix.From(1, Samples, (_, sample) => Wave(sample));
        Matrix data = signal + (noiseLevel * random.Fork(stream).Gaussian(Electrodes, Samples));
        SensorArray sensors = field.Model.Head.Sensors;
        var noise = new NoiseCovariance(
            [.. sensors.Channels.Select(channel => channel.Label)],
            noiseLevel * noiseLevel * Matrix.Identity(Electrodes)
        );
        return InverseProblem.Prepare(new(sensors, data, RateHz), noise, field);
    }

    private LeadField Solve(string name)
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
