using Foci.Geometry;
using static System.FormattableString;

namespace Foci.Formats.Mgz;

/// <summary>FreeSurfer's MGH images, gzipped (.mgz) or not.</summary>
internal static class MgzFile
{
    private const int HeaderLength = 284;

    public static bool Starts(ReadOnlySpan<byte> bytes) => bytes is [0, 0, 0, 1, ..];

    public static Volume<Mri> Read(string path, RunLog? log = null) => ImageStream.Read(path, image =>
        {
            HeaderBytes header = Header(image);
            Lattice<Mri> lattice = LatticeOf(image, header);
            VoxelType type = header.At<int>(20) switch
            {
                0 => VoxelType.Byte,
                1 => VoxelType.Int32,
                3 => VoxelType.Single,
                4 => VoxelType.Int16,
                10 => VoxelType.UInt16,
                var code => throw new InputException(
                    Invariant($"{path} has voxels of type {code}, which are not grey values. Export the image again.")
                ),
            };
            int frames = header.At<int>(16);
            if (frames > 1)
            {
                log?.Warn(Invariant($"{Path.GetFileName(path)} holds {frames} images; the first was used."));
            }

            float[] values = image.Voxels(lattice.Count, type, bigEndian: true);
            image.Finish();
            return image.ToVolume(lattice, values, log);
        });

    /// <summary>Where the surfaces that FreeSurfer made from this image lie in the scanner.</summary>
    public static Transform<SurfaceRas, Mri> SurfaceToScanner(Lattice<Mri> lattice)
    {
        // Surface RAS takes every image to be stored left, inferior, anterior, with its middle at the origin.
        Transform<Voxel, Mri> toScanner = lattice.VoxelToWorld;
        Vec3 middle = toScanner
            .Apply(new Point<Voxel>(lattice.SizeX / 2.0, lattice.SizeY / 2.0, lattice.SizeZ / 2.0))
            .Offset;
        return new(-toScanner.XAxis.Unit, toScanner.ZAxis.Unit, -toScanner.YAxis.Unit, middle);
    }

    private static HeaderBytes Header(ImageStream image)
    {
        byte[] bytes = image.Next(HeaderLength, "header");
        return Starts(bytes)
            ? new(bytes, BigEndian: true)
            : throw new InputException($"{image.Name} is not an MGH or MGZ image. Check the path.");
    }

    private static Lattice<Mri> LatticeOf(ImageStream image, HeaderBytes header)
    {
        if (header.At<short>(28) <= 0)
        {
            throw new InputException(
                $"{image.Name} does not say which side is left. Convert it again from the scanner's files."
            );
        }

        int sizeX = header.At<int>(4);
        int sizeY = header.At<int>(8);
        int sizeZ = header.At<int>(12);
        Vec3 spacing = header.ThreeFloats(30);
        Vec3 x = spacing.X * header.ThreeFloats(42);
        Vec3 y = spacing.Y * header.ThreeFloats(54);
        Vec3 z = spacing.Z * header.ThreeFloats(66);
        Vec3 middle = header.ThreeFloats(78);
        Vec3 diagonal = (sizeX * x) + (sizeY * y) + (sizeZ * z);
        Vec3 origin = middle - (0.5 * diagonal);
        return image.Lattice(sizeX, sizeY, sizeZ, new(x, y, z, origin));
    }
}
