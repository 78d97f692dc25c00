using System.Buffers.Binary;
using Foci.Geometry;
using static System.FormattableString;

namespace Foci.Formats.Nifti;

/// <summary>A voxel's value is its stored number times the slope, plus the intercept.</summary>
internal readonly record struct VoxelScale(double Slope, double Intercept);

/// <summary>The fields of a NIfTI-1 or NIfTI-2 header. The versions differ only in their offsets and widths.</summary>
internal sealed class NiftiHeader
{
    public const int Length1 = 348;
    private const int Length2 = 540;

    // A qform and an sform that put a corner of the image further apart than this are told of.
    private const double SamePlaceMm = 0.5;

    private readonly HeaderBytes fields;
    private readonly ImageStream image;
    private readonly bool second;

    public NiftiHeader(ImageStream image)
    {
        byte[] start = image.UpTo(4);
        if (!Starts(start))
        {
            throw new InputException($"{image.Name} is not a NIfTI image. Give a .nii or .nii.gz file.");
        }

        bool bigEndian = start[0] == 0;
        int length = new HeaderBytes(start, bigEndian).At<int>(0);
        this.image = image;
        second = length == Length2;
        fields = new([.. start, .. image.Next(length - 4, "header")], bigEndian);
        if (Magic is not [(byte)'n', (byte)'+' or (byte)'i', (byte)'1' or (byte)'2'])
        {
            throw new InputException(
                $"{image.Name} is an Analyze image, which does not say which side is left. Convert the scanner's files to NIfTI."
            );
        }
    }

    public bool BigEndian => fields.BigEndian;

    /// <summary>Whether the voxels are in an .img file of their own.</summary>
    public bool IsPair => Magic[1] == 'i';

    public long VoxelOffset
    {
        get
        {
            double stated = second ? fields.At<long>(168) : (double)fields.At<float>(108);
            if (stated is not (>= 0 and < 1e12))
            {
                throw new InputException(
                    $"{image.Name} has a damaged header: its voxels start nowhere. Export the image again."
                );
            }

            int earliest = IsPair ? 0 : fields.Bytes.Length + 4;
            return Math.Max((long)stated, earliest);
        }
    }

    public double Frames => (double)Size(4) * Size(5) * Size(6) * Size(7);

    public VoxelScale Scale
    {
        get
        {
            double slope = Scaling(0);
            double intercept = Scaling(1);
            if (slope == 0 || !double.IsFinite(slope))
            {
                return new(1, 0);
            }

            return new(slope, double.IsFinite(intercept) ? intercept : 0);
        }
    }

    public VoxelType Type =>
        fields.At<short>(second ? 12 : 70) switch
        {
            2 => VoxelType.Byte,
            4 => VoxelType.Int16,
            8 => VoxelType.Int32,
            16 => VoxelType.Single,
            64 => VoxelType.Double,
            256 => VoxelType.SByte,
            512 => VoxelType.UInt16,
            768 => VoxelType.UInt32,
            1024 => VoxelType.Int64,
            1280 => VoxelType.UInt64,
            var code => throw new InputException(
                Invariant(
                    $"{image.Name} has voxels of type {code} (colour, complex or unknown). Export a magnitude image in grey values."
                )
            ),
        };

    private ReadOnlySpan<byte> Magic => fields.Bytes.AsSpan(second ? 4 : 344, 3);

    public static bool Starts(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= 4
        && (
            BinaryPrimitives.ReadInt32LittleEndian(bytes) is Length1 or Length2
            || BinaryPrimitives.ReadInt32BigEndian(bytes) is Length1 or Length2
        );

    /// <summary>The sform if there is one, else the qform. If one mirrors the other, neither can be trusted.</summary>
    public Lattice<Mri> Lattice(RunLog? log)
    {
        Transform<Voxel, Mri>? qform = Code(0) > 0 ? InMillimeters(Qform()) : null;
        Transform<Voxel, Mri>? sform = Code(1) > 0 ? InMillimeters(Sform()) : null;
        Transform<Voxel, Mri> chosen =
            sform is not null && (qform is null || ImageStream.Places(sform))
                ? sform
                : qform
                    ?? throw new InputException(
                        $"{image.Name} has neither a qform nor an sform, so it does not say which side is left. Convert it again from the scanner's files."
                    );
        Lattice<Mri> lattice = image.Lattice(Size(1), Size(2), Size(3), chosen);
        if (sform is null || qform is null || !ImageStream.Places(qform))
        {
            return lattice;
        }

        if (!ImageStream.Places(sform))
        {
            log?.Warn($"The sform of {Path.GetFileName(image.Name)} is unusable; its qform was used.");
            return lattice;
        }

        if (sform.Determinant * qform.Determinant < 0)
        {
            throw new InputException(
                $"{image.Name} has a qform and an sform that mirror each other, so left and right are unknown. Convert it again from the scanner's files."
            );
        }

        double apart = Enumerable
            .Range(0, 8)
            .Select(Corner)
            .Max(corner => (sform.Apply(corner) - qform.Apply(corner)).Norm);
        if (apart > SamePlaceMm)
        {
            log?.Warn(
                Invariant(
                    $"The qform and sform of {Path.GetFileName(image.Name)} differ by up to {apart:F1} mm; the sform was used."
                )
            );
        }

        return lattice;
    }

    private Point<Voxel> Corner(int bits)
    {
        long x = (bits & 1) * Size(1);
        long y = (bits >> 1 & 1) * Size(2);
        long z = (bits >> 2) * Size(3);
        return new(x, y, z);
    }

    private long Size(int axis) => axis > Dimension(0) ? 1 : Dimension(axis);

    private long Dimension(int index) =>
        second ? fields.At<long>(16 + (8 * index)) : fields.At<short>(40 + (2 * index));

    private int Code(int index) => second ? fields.At<int>(344 + (4 * index)) : fields.At<short>(252 + (2 * index));

    // pixdim: the handedness of the qform, then the voxel's sides.
    private double PixelSize(int index) => Real(76, 104, index);

    // scl_slope and scl_inter.
    private double Scaling(int index) => Real(112, 176, index);

    // quatern_b, c and d, then qoffset_x, y and z.
    private double QformEntry(int index) => Real(256, 352, index);

    // srow_x, y and z.
    private double SformEntry(int row, int column) => Real(280, 400, (4 * row) + column);

    private double Real(int offset1, int offset2, int index) =>
        second ? fields.At<double>(offset2 + (8 * index)) : fields.At<float>(offset1 + (4 * index));

    private Transform<Voxel, Mri> InMillimeters(Transform<Voxel, Mri> transform)
    {
        int units = second ? fields.At<int>(500) : fields.At<byte>(123);
        int lengthUnit = units & 7;
        double unit = lengthUnit switch
        {
            1 => 1000,
            3 => 0.001,
            _ => 1,
        };
        return new(unit * transform.XAxis, unit * transform.YAxis, unit * transform.ZAxis, unit * transform.Origin);
    }

    private Transform<Voxel, Mri> Sform()
    {
        Vec3 Column(int column) => new(SformEntry(0, column), SformEntry(1, column), SformEntry(2, column));
        return new(Column(0), Column(1), Column(2), Column(3));
    }

    private Transform<Voxel, Mri> Qform()
    {
        Vec3 Triple(int first) => new(QformEntry(first), QformEntry(first + 1), QformEntry(first + 2));
        double Spacing(int axis) => Math.Abs(PixelSize(axis));

        // A half turn stored in single precision leaves a real part that is only rounding error.
        Vec3 stored = Triple(0);
        double realSquared = 1 - stored.Dot(stored);
        bool hasRealPart = realSquared > 1e-7;
        double real = hasRealPart ? Math.Sqrt(realSquared) : 0;
        Vec3 imaginary = hasRealPart ? stored : stored.Unit;
        Vec3 Turn(Vec3 axis) => axis + (2 * imaginary.Cross(imaginary.Cross(axis) + (real * axis)));
        int handedness = PixelSize(0) < 0 ? -1 : 1;
        Vec3 x = Spacing(1) * Turn(Vec3.UnitX);
        Vec3 y = Spacing(2) * Turn(Vec3.UnitY);
        Vec3 z = handedness * Spacing(3) * Turn(Vec3.UnitZ);
        return new(x, y, z, Origin: Triple(3));
    }
}
