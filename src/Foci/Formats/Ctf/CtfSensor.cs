using Foci.Geometry;
using Foci.Recordings;

namespace Foci.Formats.Ctf;

/// <summary>One sensor record of a .res4 file: its type and gains, then eight coils in the dewar's frame and eight in the head's.</summary>
internal sealed class CtfSensor(string name, BigEndian record)
{
    public const int Bytes = 1328;
    private const int FirstCoil = 48;
    private const int CoilBytes = 80;
    private const int NormalInCoil = 32;
    private const int FirstHeadCoil = FirstCoil + (8 * CoilBytes);
    private const int Gradiometer = 5001;
    private const int ReferenceMagnetometer = 5002;
    private const int ReferenceGradiometer = 5003;
    private const int OffDiagonalReference = 5004;

    public string Name => name;

    /// <summary>The name without the system's serial number, which the other files of a dataset may leave out.</summary>
    public string Stem { get; } = StemOf(name);

    /// <summary>Null for electric channels, whose labels tell EEG from ECG.</summary>
    public ChannelKind? Kind =>
        record.Int16(0) switch
        {
            >= 0 and <= 3 => ChannelKind.MegReference,
            >= 4 and <= 7 => ChannelKind.Magnetometer,
            8 or 9 or 21 => null,
            11 or 19 or 20 => ChannelKind.Stimulus,
            _ => ChannelKind.Other,
        };

    public double ProperGain => record.Double(8);

    /// <summary>SI units per stored integer.</summary>
    public double Calibration
    {
        get
        {
            double perInteger = 1 / (ProperGain * record.Double(16));
            return double.IsFinite(perInteger) ? perInteger : 0;
        }
    }

    public int Grade => record.Int16(42);

    /// <summary>In metres, in CTF's head frame, which has the nose on +X; null if it was not measured.</summary>
    public Vec3? ElectrodePosition =>
        ((Vec3[])[record.Vector(FirstHeadCoil), record.Vector(FirstCoil)])
            .Where(place => place.Norm is > 3 and < 20)
            .Select(place => (Vec3?)(0.01 * place))
            .FirstOrDefault();

    public static string StemOf(string name) => name.Split('-')[0].Trim().ToUpperInvariant();

    /// <summary>From centimetres in the dewar to the device frame of FIF files, which is turned by 45° and 19 cm lower.</summary>
    public static Point<Device> InDevice(Vec3 centimeters) => new((0.01 * Turned(centimeters)) + new Vec3(0, 0, 0.19));

    public Coil? ToCoil()
    {
        Vec3 first = record.Vector(FirstCoil);
        Vec3 second = record.Vector(FirstCoil + CoilBytes);

        // With a positive gain, the stored normal points against the field that reads as positive.
        Vec3 normal = (ProperGain > 0 ? -1 : 1) * Turned(record.Vector(FirstCoil + NormalInCoil)).Unit;
        bool isReference = Kind == ChannelKind.MegReference;
        bool single = isReference && record.Int16(40) < 2;
        if (!first.IsFinite || normal.Norm is not > 0.5 || !(single || second.IsFinite))
        {
            return null;
        }

        Vec3 across = Turned(first - second).Unit;
        bool liesSideBySide = Math.Abs(across.Dot(normal)) < 0.5;
        if (isReference && !single && liesSideBySide)
        {
            return new(OffDiagonalReference, InDevice(0.5 * (first + second)), across, normal.Cross(across), normal);
        }

        Vec3 x = (Math.Abs(normal.Z) < 0.9 ? Vec3.UnitZ : Vec3.UnitX).Cross(normal).Unit;
        int referenceType = single ? ReferenceMagnetometer : ReferenceGradiometer;
        int type = isReference ? referenceType : Gradiometer;
        return new(type, InDevice(first), x, normal.Cross(x), normal);
    }

    private static Vec3 Turned(Vec3 vector) =>
        new((vector.X - vector.Y) / Math.Sqrt(2), (vector.X + vector.Y) / Math.Sqrt(2), vector.Z);
}
