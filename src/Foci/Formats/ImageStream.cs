using System.IO.Compression;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Foci.Geometry;
using static System.FormattableString;

namespace Foci.Formats;

internal enum VoxelType
{
    Byte,
    SByte,
    Int16,
    UInt16,
    Int32,
    UInt32,
    Int64,
    UInt64,
    Single,
    Double,
}

/// <summary>An image file read from front to back, gzipped or not. Memory grows with the bytes that are there, not with what a header claims.</summary>
internal sealed class ImageStream : IDisposable
{
    private const int ChunkBytes = 1 << 20;
    private const int MostVoxels = 1 << 29;
    private readonly Stream stream;

    private ImageStream(string path)
    {
        Name = path;
        FileStream file = File.OpenRead(path);
        bool gzipped = file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;
        file.Position = 0;
        stream = gzipped ? new GZipStream(file, CompressionMode.Decompress) : file;
    }

    public string Name { get; }

    public long Position { get; private set; }

    public Stream Content => stream;

    /// <summary>Opens the file for <paramref name="read"/>, and turns a failure of the disk or of gzip into an input error.</summary>
    public static T Read<T>(string path, Func<ImageStream, T> read)
    {
        if (!File.Exists(path))
        {
            throw new InputException(
                $"{path} {(Directory.Exists(path) ? "is a folder, not a file" : "does not exist")}. Check the path."
            );
        }

        try
        {
            using var image = new ImageStream(path);
            return read(image);
        }
        catch (InvalidDataException failure)
        {
            throw new InputException(
                $"{path} is damaged: its compressed data do not unpack. Copy it again from its source.",
                failure
            );
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            throw new InputException(
                $"Cannot read {path}: {failure.Message} Check the file and its permissions.",
                failure
            );
        }
    }

    /// <summary>Checks a header's sizes and placement, given in millimetres.</summary>
    public Lattice<Mri> Lattice(long sizeX, long sizeY, long sizeZ, Transform<Voxel, Mri> inMillimeters)
    {
        if (Math.Min(sizeX, Math.Min(sizeY, sizeZ)) < 1 || (double)sizeX * sizeY * sizeZ > MostVoxels)
        {
            throw new InputException(
                Invariant(
                    $"{Name} claims {sizeX} x {sizeY} x {sizeZ} voxels, and Foci reads from 1 to {MostVoxels}. Export the image again."
                )
            );
        }

        return Places(inMillimeters)
            ? new(
                (int)sizeX,
                (int)sizeY,
                (int)sizeZ,
                new(
                    inMillimeters.XAxis / 1000,
                    inMillimeters.YAxis / 1000,
                    inMillimeters.ZAxis / 1000,
                    inMillimeters.Origin / 1000
                )
            )
            : throw new InputException(
                $"{Name} gives its voxels no size or no direction (axes {inMillimeters.XAxis}, {inMillimeters.YAxis}, {inMillimeters.ZAxis}). Export the image again."
            );
    }

    /// <summary>Whether the transform is finite and its axes span space.</summary>
    public static bool Places(Transform<Voxel, Mri> transform) =>
        (transform.XAxis + transform.YAxis + transform.ZAxis + transform.Origin).IsFinite
        && Math.Abs(transform.Determinant) > 1e-3 * transform.XAxis.Norm * transform.YAxis.Norm * transform.ZAxis.Norm;

    /// <summary>The next bytes, or as many as are left.</summary>
    public byte[] UpTo(int count)
    {
        var bytes = new byte[count];
        int read = stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false);
        Position += read;
        return read == count ? bytes : bytes[..read];
    }

    public byte[] Next(int count, string what)
    {
        byte[] bytes = UpTo(count);
        if (bytes.Length < count)
        {
            throw new InputException(
                Invariant(
                    $"{Name} is cut short: it ends after {Position} bytes, within its {what}. Copy it again from its source."
                )
            );
        }

        return bytes;
    }

    public void SkipTo(long offset)
    {
        while (Position < offset)
        {
            Next((int)Math.Min(ChunkBytes, offset - Position), "header");
        }
    }

    /// <summary>Reads the rest, because gzip checks its sum only at the end.</summary>
    public void Finish() => stream.CopyTo(Stream.Null);

    public float[] Voxels(int count, VoxelType type, bool bigEndian) =>
        type switch
        {
            VoxelType.Byte => Voxels<byte>(count, bigEndian),
            VoxelType.SByte => Voxels<sbyte>(count, bigEndian),
            VoxelType.Int16 => Voxels<short>(count, bigEndian),
            VoxelType.UInt16 => Voxels<ushort>(count, bigEndian),
            VoxelType.Int32 => Voxels<int>(count, bigEndian),
            VoxelType.UInt32 => Voxels<uint>(count, bigEndian),
            VoxelType.Int64 => Voxels<long>(count, bigEndian),
            VoxelType.UInt64 => Voxels<ulong>(count, bigEndian),
            VoxelType.Single => Voxels<float>(count, bigEndian),
            _ => Voxels<double>(count, bigEndian),
        };

    /// <summary>Sets the voxels that hold no number to zero, as masked exports mean them.</summary>
    public Volume<Mri> ToVolume(Lattice<Mri> lattice, float[] values, RunLog? log)
    {
        int undefined = 0;
        foreach (ref float value in values.AsSpan())
        {
            if (!float.IsFinite(value))
            {
                value = 0;
                undefined++;
            }
        }

        if (undefined > 0)
        {
            log?.Warn(
                Invariant($"{undefined} voxels of {Path.GetFileName(Name)} hold no number and were set to zero.")
            );
        }

        return new(lattice, values);
    }

    public void Dispose() => stream.Dispose();

    private float[] Voxels<T>(int count, bool bigEndian)
        where T : unmanaged, INumberBase<T>
    {
        int width = Unsafe.SizeOf<T>();
        List<byte[]> chunks = [];
        for (long left = (long)count * width; left > 0; left -= ChunkBytes)
        {
            chunks.Add(Next((int)Math.Min(left, ChunkBytes), "voxels"));
        }

        var values = new float[count];
        int next = 0;
        foreach (byte[] chunk in chunks)
        {
            for (int start = 0; bigEndian && width > 1 && start < chunk.Length; start += width)
            {
                chunk.AsSpan(start, width).Reverse();
            }

            foreach (T value in MemoryMarshal.Cast<byte, T>(chunk.AsSpan()))
            {
                values[next++] = float.CreateTruncating(value);
            }
        }

        return values;
    }
}
