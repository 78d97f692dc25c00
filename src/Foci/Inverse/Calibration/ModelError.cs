using System.Numerics.Tensors;
using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Inverse.Calibration;

/// <summary>
/// How a real source and head differ from a dipole in the model. A source has an extent and folds; each sensor is a
/// little out of place and sits on its own thickness of skull; and a wrong shape or conductivity moves the whole answer.
/// </summary>
internal sealed class ModelError
{
    private const double LargestRadius = 0.016;
    private const double Folding = 1.5;
    private const double FoldingLogSpread = 0.5;
    private const double GhostReach = 0.03;
    private const double LargestGhost = 0.15;
    private const double Turn = 0.005;
    private const int PatchDipoles = 6;
    private static readonly Sizes Eeg = new(0.0035, 0.05, 0.002, 0.08, 0.05);
    private static readonly Sizes Meg = new(0.001, 0.02, 0.002, 0.02, 0.02);

    /// <summary>What a head that is not the patient's own adds to <see cref="Sizes.HeadShift"/>.</summary>
    private const double TemplateShift = 0.003;
    private const double SphereShift = 0.006;

    /// <summary>
    /// EEG's further error in height, at the level of the head's centre; it grows from nothing at the vertex.
    /// No model knows the skull's base or the neck well, and no electrode lies below them to tell.
    /// </summary>
    private const double BaseShift = 0.009;

    private readonly IForwardModel model;
    private readonly Wiring wiring;
    private readonly Matrix toInputs;
    private readonly Matrix fromInputs;
    private readonly double headShift;
    private readonly double depth;
    private readonly double baseShift;

    public ModelError(IForwardModel model, Whitener whitener)
    {
        this.model = model;
        wiring = Wiring.FromSensors(model.Head.Sensors);
        toInputs = (wiring.Unmixing().TimesTranspose(whitener.Subspace.Basis)) * whitener.Subspace.Basis;
        fromInputs = whitener.Apply(wiring.Weights);
        double eegShare = wiring.Kinds.Select(kind => kind == ChannelKind.Eeg ? 1.0 : 0).Distinct().Average();
        double foreign = model.Head.Anatomy switch
        {
            null => SphereShift,
            { IsTemplate: true } => TemplateShift,
            _ => 0,
        };
        headShift = double.Hypot(
            double.Lerp(Meg.HeadShift, Eeg.HeadShift, eegShare),
            foreign * double.Lerp(0.4, 1, eegShare)
        );
        depth = double.Lerp(Meg.Depth, Eeg.Depth, eegShare);
        baseShift = BaseShift * eegShare;
    }

    private Sphere<Head> Sphere => model.Head.Sphere;

    /// <summary>The covariance that the sensors' errors add to these data, over all channels. It grows with the signal.</summary>
    public static Matrix CovarianceIn(InverseProblem problem)
    {
        var wiring = Wiring.FromSensors(problem.LeadField.Model.Head.Sensors);
        Dictionary<ChannelKind, double> power = wiring.Power(problem.Whitener.Colorer * problem.Data);
        return wiring.Covariance(kind => power[kind] * Math.Pow(SizesOf(kind).Unmodelled, 2));
    }

    /// <summary>Prepares draws of the whitened field that these sources might really have.</summary>
    public Func<SeededRandom, Matrix> FieldsOf(IReadOnlyList<EstimatedSource> sources)
    {
        Matrix moments = Matrix.JoinColumns([.. sources.Select(source => source.Moments.Transposed())]).Transposed();
        Point<Head>[] positions = [.. sources.Select(source => source.Position)];
        Matrix plain = toInputs * model.Gain(positions);

        // Moving a sensor over the scalp is like turning the source the other way about the head's centre.
        Matrix[] turned =
        [
            .. new[] { Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ }.Select(axis =>
                (1 / Turn) * ((toInputs * Turned(positions, axis)) - plain)
            ),
        ];
        return random =>
        {
            Matrix gain = toInputs * Matrix.JoinColumns([.. positions.Select(position => Patch(position, random))]);
            for (int input = 0; input < gain.Rows; input++)
            {
                Sizes sizes = SizesOf(wiring.Kinds[input]);
                Vec3 angles = sizes.SensorShift / Sphere.Radius.Meters * Gaussian(random);
                double scale = 1 + (sizes.SensorGain * random.Gaussian());
                for (int column = 0; column < gain.Columns; column++)
                {
                    gain[input, column] =
                        (scale * gain[input, column])
                        + angles.Dot(new(turned[0][input, column], turned[1][input, column], turned[2][input, column]));
                }
            }

            Matrix field = gain * moments;
            return fromInputs * field.AddScaled(1, Ghost(field, positions[random.Next(positions.Length)], random));
        };
    }

    /// <summary>A draw of the error that no misfit reveals, since the field is that of a dipole somewhere else.</summary>
    public Vec3 HiddenShift(Point<Head> position, SeededRandom random)
    {
        Vec3 fromCenter = position - Sphere.Center;
        double belowVertex = Math.Max(0, 1 - (fromCenter.Z / Sphere.Radius.Meters));
        return (headShift * Gaussian(random))
            + (depth * random.Gaussian() * fromCenter)
            + (baseShift * belowVertex * random.Gaussian() * Vec3.UnitZ);
    }

    private static Sizes SizesOf(ChannelKind kind) => kind == ChannelKind.Eeg ? Eeg : Meg;

    private static Vec3 Gaussian(SeededRandom random) => new(random.Gaussian(), random.Gaussian(), random.Gaussian());

    /// <summary>A wrong shape or conductivity also leaves a smooth misfit: here, a faint dipole in the region that follows the field's time course.</summary>
    private Matrix Ghost(Matrix field, Point<Head> near, SeededRandom random)
    {
        Point<Head> place = Enumerable
            .Range(0, 20)
            .Select(_ => near + (GhostReach * Gaussian(random)))
            .FirstOrDefault(model.Allows, near);
        Matrix ghost =
            toInputs * (model.Gain([place]) * random.Gaussian(3, 1)) * (random.Gaussian(1, field.Rows) * field);
        double share = random.Uniform(0, LargestGhost);
        foreach (
            int[] kind in Enumerable
                .Range(0, field.Rows)
                .GroupBy(input => wiring.Kinds[input], (_, inputs) => inputs.ToArray())
        )
        {
            double scale =
                share
                * Math.Sqrt(
                    field.SelectRows(kind).SumOfSquares() / Math.Max(ghost.SelectRows(kind).SumOfSquares(), 1e-300)
                );
            Array.ForEach(kind, input => TensorPrimitives.Multiply(ghost.Row(input), scale, ghost.Row(input)));
        }

        return ghost;
    }

    private Matrix Turned(Point<Head>[] positions, Vec3 axis)
    {
        Vec3 Rotate(Vec3 vector) => vector + (Turn * axis.Cross(vector));
        Vec3[] axes = [Rotate(Vec3.UnitX), Rotate(Vec3.UnitY), Rotate(Vec3.UnitZ)];
        return model.Gain([.. positions.Select(position => Sphere.Center + Rotate(position - Sphere.Center))])
            * Matrix.From(3 * positions.Length, 3 * positions.Length, (row, column) =>
                row / 3 == column / 3 ? axes[column % 3][row % 3] : 0
            );
    }

    /// <summary>Opposite pairs of dipoles within a ball, leaning opposite ways, with the centre and net moment of the one dipole.</summary>
    private Matrix Patch(Point<Head> center, SeededRandom random)
    {
        // Where the walls of a sulcus nearly cancel, the leaning is several times the net moment.
        double radius = random.Uniform(0, LargestRadius);
        double folding = Folding * Math.Exp(FoldingLogSpread * random.Gaussian());
        var places = new Point<Head>[PatchDipoles];
        var shares = new Matrix(3 * PatchDipoles, 3);
        for (int dipole = 0; dipole < PatchDipoles; dipole += 2)
        {
            Vec3 offset = radius * Math.Cbrt(random.NextDouble()) * Gaussian(random).Unit;
            for (
                int tries = 0;
                tries < 4 && !(model.Allows(center + offset) && model.Allows(center + -offset));
                tries++
            )
            {
                offset = tries < 3 ? 0.7 * offset.Norm * Gaussian(random).Unit : default;
            }

            Matrix lean = folding / Math.Sqrt(3) / PatchDipoles * random.Gaussian(3, 3);
            Matrix even = 1.0 / PatchDipoles * Matrix.Identity(3);
            places[dipole] = center + offset;
            places[dipole + 1] = center + -offset;
            shares.SetBlock(3 * dipole, 0, even + lean);
            shares.SetBlock((3 * dipole) + 3, 0, even - lean);
        }

        return model.Gain(places) * shares;
    }

    /// <summary>Standard deviations. Lengths are in metres along each axis; the others are shares.</summary>
    /// <param name="Depth">Of the distance from the head's centre, which a wrong conductivity scales.</param>
    /// <param name="Unmodelled">Of the signal: the independent error at each sensor that the whitener allows for.</param>
    private sealed record Sizes(
        double SensorShift,
        double SensorGain,
        double HeadShift,
        double Depth,
        double Unmodelled
    );
}
