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
/// <remarks>Errors arise at the inputs of <see cref="Wiring"/>: at a bipolar channel's two electrodes, not at the channel.</remarks>
internal sealed class ModelError
{
    /// <summary>The angle of the finite difference that tells how a field changes as a sensor moves.</summary>
    private const double SmallTurn = 0.005;
    private const int MostPlacesTried = 20;

    private static readonly ModelErrorSizes Sizes = ModelErrorSizes.Default;
    private readonly IForwardModel model;
    private readonly FoldedPatch patch;
    private readonly Wiring wiring;
    private readonly int[][] inputsByKind;
    private readonly Matrix channelsToInputs;
    private readonly Matrix inputsToWhitened;

    // The standard deviations of the hidden shift's three parts.
    private readonly double headShift;
    private readonly double depthShare;
    private readonly double baseShift;

    public ModelError(IForwardModel model, Whitener whitener)
    {
        this.model = model;
        patch = new(model, Sizes);
        wiring = Wiring.FromSensors(model.Head.Sensors);
        inputsByKind = wiring.InputsByKind();
        Matrix kept = whitener.Subspace.Basis;
        channelsToInputs = wiring.Unmixing().TimesTranspose(kept) * kept;
        inputsToWhitened = whitener.Apply(wiring.Weights);

        double eegShare = EegShare(wiring.Kinds);
        double ownShift = double.Lerp(Sizes.Meg.HeadShift, Sizes.Eeg.HeadShift, eegShare);
        double foreignShare = double.Lerp(Sizes.ForeignShareInMeg, 1, eegShare);
        headShift = double.Hypot(ownShift, ForeignShift(model) * foreignShare);
        depthShare = double.Lerp(Sizes.Meg.Depth, Sizes.Eeg.Depth, eegShare);
        baseShift = Sizes.BaseShift * eegShare;
    }

    private Sphere<Head> Sphere => model.Head.Sphere;

    /// <summary>The covariance that the sensors' errors add to these data, over all channels. It grows with the signal.</summary>
    public static Matrix CovarianceIn(InverseProblem problem)
    {
        var wiring = Wiring.FromSensors(problem.LeadField.Model.Head.Sensors);
        Matrix channelData = problem.Whitener.Colorer * problem.Data;
        Dictionary<ChannelKind, double> power = wiring.Power(channelData);
        double Variance(ChannelKind kind)
        {
            double share = Sizes.For(kind).Unmodelled;
            return power[kind] * Math.Pow(share, 2);
        }

        return wiring.Covariance(Variance);
    }

    public static Vec3 GaussianVector(SeededRandom random) =>
        new(random.Gaussian(), random.Gaussian(), random.Gaussian());

    /// <summary>Prepares draws of the whitened field that these sources might really have.</summary>
    public Draw PrepareFields(IReadOnlyList<EstimatedSource> sources)
    {
        Matrix[] timeCourses = [.. sources.Select(source => source.Moments.Transposed())];
        Matrix moments = Matrix.JoinColumns(timeCourses).Transposed();
        Point<Head>[] positions = [.. sources.Select(source => source.Position)];
        Matrix[] turnSlopes = TurnSlopes(positions);
        return random =>
        {
            Matrix gain = DrawPatches(positions, random);
            AddSensorErrors(gain, turnSlopes, random);
            Matrix field = gain * moments;
            Point<Head> anySource = positions[random.Next(positions.Length)];
            Matrix misfit = DrawSmoothMisfit(field, anySource, random);
            field.AddScaled(1, misfit);
            return inputsToWhitened * field;
        };
    }

    /// <summary>A draw of the error that no misfit reveals, since the field is that of a dipole somewhere else.</summary>
    public Vec3 HiddenShift(Point<Head> position, SeededRandom random)
    {
        Vec3 fromCenter = position - Sphere.Center;
        double height = fromCenter.Z / Sphere.Radius.Meters;
        double belowVertex = Math.Max(0, 1 - height);

        Vec3 anyWay = headShift * GaussianVector(random);
        Vec3 inDepth = depthShare * random.Gaussian() * fromCenter;
        Vec3 inHeight = baseShift * belowVertex * random.Gaussian() * Vec3.UnitZ;
        return anyWay + inDepth + inHeight;
    }

    /// <summary>1 for EEG, 0 for MEG, and a half for both.</summary>
    private static double EegShare(ChannelKind[] kinds) =>
        kinds.Select(kind => kind == ChannelKind.Eeg ? 1.0 : 0).Distinct().Average();

    private static double ForeignShift(IForwardModel model) =>
        model.Head.Anatomy switch
        {
            null => Sizes.SphereShift,
            { IsTemplate: true } => Sizes.TemplateShift,
            _ => 0,
        };

    /// <summary>The gain at the inputs, with each source made a patch.</summary>
    private Matrix DrawPatches(Point<Head>[] positions, SeededRandom random)
    {
        var gains = new Matrix[positions.Length];
        for (int source = 0; source < gains.Length; source++)
        {
            gains[source] = patch.DrawGain(positions[source], random);
        }

        return channelsToInputs * Matrix.JoinColumns(gains);
    }

    /// <summary>Gives each input a sensitivity and a place of its own, the latter to first order.</summary>
    private void AddSensorErrors(Matrix gain, Matrix[] turnSlopes, SeededRandom random)
    {
        for (int input = 0; input < gain.Rows; input++)
        {
            SensorErrorSizes sizes = Sizes.For(wiring.Kinds[input]);
            double usualAngle = sizes.SensorShift / Sphere.Radius.Meters;
            Vec3 angles = usualAngle * GaussianVector(random);
            double sensitivity = 1 + (sizes.SensorGain * random.Gaussian());

            Span<double> row = gain.Row(input);
            Span<double> aboutX = turnSlopes[0].Row(input);
            Span<double> aboutY = turnSlopes[1].Row(input);
            Span<double> aboutZ = turnSlopes[2].Row(input);
            for (int column = 0; column < row.Length; column++)
            {
                var slope = new Vec3(aboutX[column], aboutY[column], aboutZ[column]);
                row[column] = (sensitivity * row[column]) + angles.Dot(slope);
            }
        }
    }

    /// <summary>
    /// The change of the inputs' gain for each radian about x, y and z. Moving a sensor over the scalp is like turning
    /// the sources the other way about the head's centre, and that needs no new forward model.
    /// </summary>
    private Matrix[] TurnSlopes(Point<Head>[] positions)
    {
        Matrix plain = channelsToInputs * model.Gain(positions);
        Matrix SlopeAbout(Vec3 axis)
        {
            Matrix turned = channelsToInputs * TurnedGain(positions, axis);
            return 1 / SmallTurn * (turned - plain);
        }

        return [SlopeAbout(Vec3.UnitX), SlopeAbout(Vec3.UnitY), SlopeAbout(Vec3.UnitZ)];
    }

    /// <summary>The gain once places and moments are both turned a little about this axis.</summary>
    private Matrix TurnedGain(Point<Head>[] positions, Vec3 axis)
    {
        Vec3 Turn(Vec3 vector) => vector + (SmallTurn * axis.Cross(vector));
        Vec3[] turnedAxes = [Turn(Vec3.UnitX), Turn(Vec3.UnitY), Turn(Vec3.UnitZ)];
        Matrix rotation = Matrix.From(3, 3, (row, column) => turnedAxes[column][row]);

        var places = new Point<Head>[positions.Length];
        var rotations = new Matrix(3 * places.Length, 3 * places.Length);
        for (int source = 0; source < places.Length; source++)
        {
            Vec3 fromCenter = positions[source] - Sphere.Center;
            places[source] = Sphere.Center + Turn(fromCenter);
            rotations.SetBlock(3 * source, 3 * source, rotation);
        }

        return model.Gain(places) * rotations;
    }

    /// <summary>A wrong shape or conductivity also leaves a smooth misfit: here, a faint dipole in the region that follows the field's time course.</summary>
    private Matrix DrawSmoothMisfit(Matrix field, Point<Head> source, SeededRandom random)
    {
        Point<Head> place = DrawPlaceNear(source, random);
        Matrix moment = random.Gaussian(3, 1);
        Matrix atChannels = model.Gain([place]) * moment;
        Matrix map = channelsToInputs * atChannels;
        Matrix timeCourse = random.Gaussian(1, field.Rows) * field;
        Matrix misfit = map * timeCourse;

        // Each kind of sensor has its own unit, and gets the same share of its own field.
        double share = random.Uniform(0, Sizes.LargestSmoothMisfit);
        foreach (int[] inputs in inputsByKind)
        {
            double fieldPower = field.SelectRows(inputs).SumOfSquares();
            double misfitPower = misfit.SelectRows(inputs).SumOfSquares();
            double powerRatio = fieldPower / Math.Max(misfitPower, 1e-300);
            double scale = share * Math.Sqrt(powerRatio);
            foreach (int input in inputs)
            {
                Span<double> row = misfit.Row(input);
                TensorPrimitives.Multiply(row, scale, row);
            }
        }

        return misfit;
    }

    private Point<Head> DrawPlaceNear(Point<Head> source, SeededRandom random)
    {
        for (int tried = 0; tried < MostPlacesTried; tried++)
        {
            Point<Head> place = source + (Sizes.SmoothMisfitShift * GaussianVector(random));
            if (model.Allows(place))
            {
                return place;
            }
        }

        return source;
    }
}
