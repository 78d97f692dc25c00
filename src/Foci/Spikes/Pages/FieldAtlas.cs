using System.Numerics.Tensors;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse.Scan;
using Foci.Numerics;
using Foci.Spikes.Verdicts;

namespace Foci.Spikes.Pages;

/// <summary>The fields that the brain, the eyes, the heart and single sensors make in a montage, to compare an event's with.</summary>
internal sealed class FieldAtlas
{
    /// <summary>Places from the centre of the head, in units of its radius.</summary>
    private static readonly Vec3 RightEye = new(0.34, 0.76, -0.5);
    private static readonly Vec3 Heart = new(-0.3, 0.3, -3.2);
    private static readonly Vec3 Vertex = new(0, -0.05, 0.55);
    private static readonly Vec3 RightOccipitalPole = new(0.22, -0.64, 0.03);

    /// <summary>A field has a side if no dipole beyond the midline comes this near to explaining it as well.</summary>
    private const double SideMargin = 0.06;

    private const int SmoothModes = 8;

    private readonly Matrix dipoles;
    private readonly Matrix sensors;
    private readonly Matrix eyes;
    private readonly Matrix blink;
    private readonly Matrix gaze;
    private readonly Matrix heart;
    private readonly Matrix vertex;
    private readonly Matrix occipital;

    public FieldAtlas(Montage montage)
    {
        Montage = montage;
        dipoles = ScanBasis.FromGain(montage.GridFields.Transposed()).Rows.Transposed();
        sensors = montage.ToSensors.Copy();
        for (int row = 0; row < sensors.Rows; row++)
        {
            Vectors.Unit(sensors.Row(row)).CopyTo(sensors.Row(row));
        }

        var medium = new OpenMedium(montage.Head);
        Matrix bothEyes = medium.Gain([montage.Place(RightEye)]) + medium.Gain([montage.Place(Mirrored(RightEye))]);
        eyes = Span(bothEyes);
        gaze = Span(bothEyes.ColumnRange(0, 1));
        blink = Span(bothEyes.ColumnRange(1, 1) + bothEyes.ColumnRange(2, 1));
        heart = Span(medium.Gain([montage.Place(Heart)]));
        vertex = Span(Outward(Vertex));
        occipital = Span(Outward(RightOccipitalPole) + Outward(Mirrored(RightOccipitalPole)));
    }

    public Montage Montage { get; }

    /// <summary>The share of a field that each point explains.</summary>
    /// <param name="dipoles">Three orthonormal columns for each point.</param>
    public static double[] DipoleFits(Matrix dipoles, double[] field)
    {
        double[] overlaps = dipoles.Mix(field);
        TensorPrimitives.Multiply<double>(overlaps, overlaps, overlaps);
        var fits = new double[overlaps.Length / 3];
        for (int point = 0; point < fits.Length; point++)
        {
            fits[point] = overlaps[3 * point] + overlaps[(3 * point) + 1] + overlaps[(3 * point) + 2];
        }

        return fits;
    }

    /// <summary>Adds what a field says of its origin. Each share is of the field's power.</summary>
    /// <param name="field">Of unit length.</param>
    public void Describe(double[] field, Features features)
    {
        double[] fits = DipoleFits(field);
        int best = TensorPrimitives.IndexOfMax<double>(fits);
        Vec3 place = Montage.Grid[best];
        features.AddShare("dipole", fits[best]);
        features.Add("depth", place.Norm);
        features.Add("off_midline", Math.Abs(place.X));
        features.Add("from_eye", (place with { X = Math.Abs(place.X) } - RightEye).Norm);
        features.AddShare(
            "smooth",
            TensorPrimitives.SumOfSquares<double>(field.AsSpan(0, Math.Min(SmoothModes, field.Length)))
        );

        double[] rest = [.. field];
        features.AddShare("one_sensor", RemoveStrongestSensor(rest));
        features.AddShare("dipole_without_it", DipoleFits(Vectors.Unit(rest)).Max());
        RemoveStrongestSensor(rest);
        features.AddShare("two_sensors", 1 - TensorPrimitives.SumOfSquares<double>(rest));

        features.AddShare("eyes", EyeShare(field));
        features.AddShare("blink", Share(blink, field));
        features.AddShare("gaze", Share(gaze, field));
        features.AddShare("heart", Share(heart, field));
        features.AddShare("vertex", Share(vertex, field));
        features.AddShare("occipital", Share(occipital, field));
    }

    public double EyeShare(double[] field) => Share(eyes, field);

    /// <summary>How much of a field is that of a vertex wave, or of the occipital transients of sleep.</summary>
    /// <param name="smoothest">The field in all modes, or in the first of them.</param>
    public double NormalShare(double[] smoothest)
    {
        double[] field = InAllModes(smoothest);
        return Math.Max(Share(vertex, field), Share(occipital, field));
    }

    /// <summary>The side of the dipole that fits best, and the sensor at which the field is largest.</summary>
    /// <param name="smoothest">The field in all modes, or in the first of them.</param>
    public FieldPlace Locate(double[] smoothest)
    {
        double[] field = InAllModes(smoothest);
        double[] fits = DipoleFits(field);
        int best = TensorPrimitives.IndexOfMax<double>(fits);
        double right = Montage.Grid[best].X;
        double elsewhere = fits.Where((_, point) => Montage.Grid[point].X * right < 0).DefaultIfEmpty(1).Max();
        Side side = right < 0 ? Side.Left : Side.Right;
        int sensor = TensorPrimitives.IndexOfMaxMagnitude<double>(Montage.ToSensors.Times(field));
        return new(fits[best] - elsewhere > SideMargin ? side : Side.Midline, Montage.Sensors[sensor].Name);
    }

    /// <summary>Of unit length, and zero in the modes that it lacks.</summary>
    public double[] InAllModes(double[] smoothest) =>
        Vectors.Unit([.. smoothest, .. new double[Montage.Count - smoothest.Length]]);

    private static Vec3 Mirrored(Vec3 place) => place with { X = -place.X };

    private static double Share(Matrix span, double[] field) =>
        TensorPrimitives.SumOfSquares<double>(span.Times(field));

    private double[] DipoleFits(double[] field) => DipoleFits(dipoles, field);

    /// <summary>Returns the power that it removes.</summary>
    private double RemoveStrongestSensor(double[] field)
    {
        double[] overlaps = sensors.Times(field);
        int strongest = TensorPrimitives.IndexOfMaxMagnitude<double>(overlaps);
        TensorPrimitives.MultiplyAdd<double>(sensors.Row(strongest), -overlaps[strongest], field, field);
        return overlaps[strongest] * overlaps[strongest];
    }

    /// <summary>The potentials of a dipole that points out of the head. It makes no magnetic field.</summary>
    private Matrix Outward(Vec3 place)
    {
        Matrix gain = Montage.Model.Gain([Montage.Place(place)]) * new Matrix(3, 1, [place.X, place.Y, place.Z]);
        return Matrix.From(gain.Rows, 1, (row, _) => Montage.Head.Sensors.Channels[row].IsMeg ? 0 : gain[row, 0]);
    }

    /// <summary>Orthonormal rows for some patterns over the channels. EEG and MEG stay apart, as their ratio is unknown.</summary>
    private Matrix Span(Matrix patterns)
    {
        Matrix apart = Matrix.From(patterns.Rows, 2 * patterns.Columns, (row, column) =>
            Montage.Head.Sensors.Channels[row].IsMeg == (column % 2 == 0) ? patterns[row, column / 2] : 0
        );
        Matrix rows = (Montage.FromChannels * apart).Transposed();
        for (int row = 0; row < rows.Rows; row++)
        {
            Vectors.Unit(rows.Row(row)).CopyTo(rows.Row(row));
        }

        int rank = ScanBasis.Orthonormalize(rows, 0, 0, rows.Rows, ScanBasis.Dependent);
        return rows.Block(0, 0, rank, rows.Columns);
    }
}

/// <param name="Sensor">The name of an electrode, or the label of a MEG channel.</param>
internal sealed record FieldPlace(Side Side, string Sensor)
{
    public bool IsOpposite(FieldPlace other) => Sides.AreOpposite(Side, other.Side);
}
