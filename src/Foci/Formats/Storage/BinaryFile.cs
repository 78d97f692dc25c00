using System.IO.Compression;
using Microsoft.Win32.SafeHandles;

namespace Foci.Formats.Storage;

/// <summary>Bytes read by position, from any thread. No read is allocated before it is known to lie inside the file.</summary>
internal sealed class BinaryFile : IDisposable
{
    public const int MaxInflatedBytes = 1 << 30;

    private readonly SafeFileHandle? handle;
    private readonly ReadOnlyMemory<byte> memory;

    public BinaryFile(string path, ReadOnlyMemory<byte> bytes)
    {
        Path = path;
        memory = bytes;
        Length = bytes.Length;
    }

    private BinaryFile(string path, SafeFileHandle handle)
    {
        Path = path;
        this.handle = handle;
        Length = RandomAccess.GetLength(handle);
    }

    public string Path { get; }

    public long Length { get; }

    public static BinaryFile Open(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException(
                Directory.Exists(path)
                    ? $"{path} is a folder. Give the name of a file."
                    : $"{path} does not exist. Check the name and the folder."
            );
        }

        try
        {
            // A pipe or a device has no length, and opening one may wait for ever.
            return new FileInfo(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path).Length == 0
                ? new BinaryFile(path, ReadOnlyMemory<byte>.Empty)
                : new BinaryFile(path, File.OpenHandle(path, share: FileShare.ReadWrite));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"Cannot read {path}: {failure.Message} Check the file and its permissions.",
                failure
            );
        }
    }

    /// <summary>Opens a file, and unpacks it into memory if it is compressed with gzip.</summary>
    public static BinaryFile OpenUnpacked(string path)
    {
        BinaryFile file = Open(path);
        if (file.Start(3) is not [0x1F, 0x8B, 8])
        {
            return file;
        }

        using (file)
        {
            using var packed = new GZipStream(
                new FileStream(file.handle!, FileAccess.Read),
                CompressionMode.Decompress
            );
            return new BinaryFile(path, file.Inflate(packed));
        }
    }

    public ReadOnlyMemory<byte> Inflate(Stream packed, long limit = MaxInflatedBytes)
    {
        using var unpacked = new MemoryStream();
        var chunk = new byte[1 << 16];
        try
        {
            for (int count; (count = packed.Read(chunk)) > 0; )
            {
                if (unpacked.Length + count > limit)
                {
                    throw new InputException(
                        $"{Path} unpacks to more than {MaxInflatedBytes >> 30} GiB. Save it without compression."
                    );
                }

                unpacked.Write(chunk, 0, count);
            }
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException)
        {
            throw Damaged("its compressed data cannot be unpacked");
        }

        return unpacked.GetBuffer().AsMemory(0, (int)unpacked.Length);
    }

    /// <summary>Up to <paramref name="count"/> bytes from the beginning.</summary>
    public byte[] Start(int count) => Read(0, Math.Min(count, Length));

    public byte[] Read(long offset, long count)
    {
        Expect(offset, count);
        byte[] bytes =
            count <= Array.MaxLength ? new byte[count] : throw Damaged("one of its parts claims more than 2 GiB");
        Read(offset, bytes);
        return bytes;
    }

    public void Read(long offset, Span<byte> into)
    {
        Expect(offset, into.Length);
        if (handle is null)
        {
            memory.Span.Slice((int)offset, into.Length).CopyTo(into);
            return;
        }

        try
        {
            for (int done = 0; done < into.Length; )
            {
                done += RandomAccess.Read(handle, into[done..], offset + done) is > 0 and var count
                    ? count
                    : throw Damaged("it became shorter while it was being read");
            }
        }
        catch (IOException failure)
        {
            throw new InputException($"Cannot read {Path}: {failure.Message} Check the disk or the network.", failure);
        }
    }

    public void Expect(long offset, long count)
    {
        if (offset < 0 || count < 0 || offset > Length || count > Length - offset)
        {
            throw Damaged($"it has {Length} bytes, and its header points beyond them");
        }
    }

    public InputException Damaged(string cause) =>
        new($"{Path} is cut off or damaged: {cause}. Copy or export it again.");

    public void Dispose() => handle?.Dispose();
}
