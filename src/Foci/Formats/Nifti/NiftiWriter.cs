using System.IO.Compression;
using System.Runtime.InteropServices;
using Foci.Geometry;
using static System.FormattableString;

namespace Foci.Formats.Nifti;

internal sealed record NiftiOptions
{
    /// <summary>Marks the frame as the template's and not a scanner's.</summary>
    public bool IsMni { get; init; }

    /// <summary>Stores a 3-D image in a byte a voxel, as 256 levels from zero to this value. Null for floats.</summary>
    public double? ByteRange { get; init; }

    /// <summary>The time of a series' first frame.</summary>
    public double StartSeconds { get; init; }

    public double StepSeconds { get; init; } = 1;
}

internal static class NiftiWriter
{
    public static void Write(Stream stream, Volume<Mri> volume, NiftiOptions options, bool gzipped) =>
        Packed(stream, gzipped, content =>
        {
            content.Write(Header(volume.Lattice, null, options));
            content.Write(
                options.ByteRange is { } range
                    ? Array.ConvertAll(volume.Values, value =>
                        (byte)Math.Clamp(Math.Round(value * 255 / range), 0, 255)
                    )
                    : MemoryMarshal.AsBytes(volume.Values.AsSpan())
            );
        });

    public static void WriteSeries(
        Stream stream,
        Lattice<Mri> lattice,
        int frames,
        Func<int, float[]> frame,
        NiftiOptions options,
        bool gzipped
    ) => Packed(stream, gzipped, content =>
        {
            content.Write(Header(lattice, frames, options with { ByteRange = null }));
            for (int index = 0; index < frames; index++)
            {
                float[] values = frame(index);
                ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, lattice.Count);
                content.Write(MemoryMarshal.AsBytes(values.AsSpan()));
            }
        });

    private static void Packed(Stream stream, bool gzipped, Action<Stream> write)
    {
        using GZipStream? packer = gzipped
            ? new GZipStream(stream, new ZLibCompressionOptions { CompressionLevel = 4 }, leaveOpen: true)
            : null;
        write(packer ?? stream);
    }

    private static byte[] Header(Lattice<Mri> lattice, int? frames, NiftiOptions options)
    {
        var header = new byte[NiftiHeader.Length1 + 4];
        void Shorts(int offset, params int[] values) =>
            MemoryMarshal
                .AsBytes(Array.ConvertAll(values, value => (short)value).AsSpan())
                .CopyTo(header.AsSpan(offset));
        void Floats(int offset, params double[] values) =>
            MemoryMarshal
                .AsBytes(Array.ConvertAll(values, value => (float)value).AsSpan())
                .CopyTo(header.AsSpan(offset));

        int[] sizes = [lattice.SizeX, lattice.SizeY, lattice.SizeZ, frames ?? 1];
        if (sizes.Max() > short.MaxValue)
        {
            throw new InputException(
                Invariant(
                    $"An image of {string.Join(" x ", sizes)} does not fit NIfTI, which holds {short.MaxValue} along an axis. Choose a shorter window."
                )
            );
        }

        Transform<Voxel, Mri> place = lattice.VoxelToWorld;
        Vec3 x = 1000 * place.XAxis;
        Vec3 y = 1000 * place.YAxis;
        Vec3 z = 1000 * place.ZAxis;
        Vec3 origin = 1000 * place.Origin;
        double handedness = Math.Sign(place.Determinant);
        bool sheared =
            Math.Abs(x.Unit.Dot(y.Unit)) + Math.Abs(y.Unit.Dot(z.Unit)) + Math.Abs(z.Unit.Dot(x.Unit)) > 1e-4;
        int code = options.IsMni ? 4 : 1;
        Vec3 turn = sheared ? default : Quaternion(x.Unit, y.Unit, handedness * z.Unit);

        Shorts(0, NiftiHeader.Length1);
        Shorts(40, [frames is null ? 3 : 4, .. sizes, 1, 1, 1]);
        Shorts(70, options.ByteRange is null ? [16, 32] : [2, 8]);
        Floats(
            76,
            handedness,
            x.Norm,
            y.Norm,
            z.Norm,
            options.StepSeconds,
            1,
            1,
            1,
            header.Length,
            (options.ByteRange ?? 255) / 255
        );
        header[123] = 2 + 8; // Millimetres and seconds.
        Floats(136, options.StartSeconds);
        Shorts(252, sheared ? 0 : code, code);
        Floats(256, turn.X, turn.Y, turn.Z, origin.X, origin.Y, origin.Z);
        Floats(280, x.X, y.X, z.X, origin.X, x.Y, y.Y, z.Y, origin.Y, x.Z, y.Z, z.Z, origin.Z);
        "n+1"u8.CopyTo(header.AsSpan(344));
        return header;
    }

    // The imaginary part, with the real part not negative. Each row is the quaternion times one of its components; the largest is the best conditioned.
    private static Vec3 Quaternion(Vec3 x, Vec3 y, Vec3 z)
    {
        Vec3 skew = new(y.Z - z.Y, z.X - x.Z, x.Y - y.X);
        double xy = x.Y + y.X;
        double xz = x.Z + z.X;
        double yz = y.Z + z.Y;
        double ww = 1 + x.X + y.Y + z.Z;
        double xx = 1 + x.X - y.Y - z.Z;
        double yy = 1 - x.X + y.Y - z.Z;
        double zz = 1 - x.X - y.Y + z.Z;
        (double Real, Vec3 Imaginary)[] rows =
        [
            (ww, skew),
            (skew.X, new(xx, xy, xz)),
            (skew.Y, new(xy, yy, yz)),
            (skew.Z, new(xz, yz, zz)),
        ];
        (double real, Vec3 imaginary) = rows.MaxBy(row => double.Hypot(row.Real, row.Imaginary.Norm));
        return (real < 0 ? -1 : 1) / double.Hypot(real, imaginary.Norm) * imaginary;
    }
}
