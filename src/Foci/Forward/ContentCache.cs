using System.Numerics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Foci.Numerics;

namespace Foci.Forward;

/// <summary>
/// Matrices that are slow to compute, kept on disk under a hash of all that they depend on. An entry is moved into place
/// whole and carries a checksum, so runs may share the folder, and any failure only means computing again.
/// </summary>
/// <param name="folder">Null to keep nothing.</param>
/// <param name="mostBytes">Beyond this, the entries used longest ago are deleted.</param>
internal sealed class ContentCache(string? folder, long mostBytes = 1L << 30)
{
    private const string Extension = ".foci-cache";
    private const string PartialExtension = ".foci-partial";

    public static ContentCache None { get; } = new(null);

    public static ContentCache Default => new(DefaultFolder(Environment.GetEnvironmentVariable));

    public static string? DefaultFolder(Func<string, string?> environment)
    {
        if (environment("FOCI_CACHE") is { Length: > 0 } chosen)
        {
            return chosen == "off" ? null : chosen;
        }

        if (environment("XDG_CACHE_HOME") is { } shared && Path.IsPathRooted(shared))
        {
            return Path.Combine(shared, "foci");
        }

        if (environment("LOCALAPPDATA") is { Length: > 0 } local)
        {
            return Path.Combine(local, "foci", "cache");
        }

        return environment("HOME") is { Length: > 0 } home ? Path.Combine(home, ".cache", "foci") : null;
    }

    /// <param name="kind">Names the computation and its revision, which must change whenever its results do.</param>
    /// <param name="inputs">All that the result depends on.</param>
    public Matrix[] GetOrCompute(string kind, IEnumerable<Matrix> inputs, Func<Matrix[]> compute)
    {
        Matrix[] all = [.. inputs];
        if (Find(kind, all) is { } found)
        {
            return found;
        }

        Matrix[] computed = compute();
        Store(kind, all, computed);
        return computed;
    }

    public Matrix[]? Find(string kind, IEnumerable<Matrix> inputs)
    {
        Matrix[]? found = null;
        string? path = folder is null ? null : Path.Combine(folder, NameOf(kind, inputs));
        if (File.Exists(path))
        {
            Attempt(() => found = Read(path));
            Attempt(() => File.SetLastWriteTimeUtc(path, DateTime.UtcNow));
        }

        return found;
    }

    public void Store(string kind, IEnumerable<Matrix> inputs, Matrix[] result)
    {
        if (folder is null)
        {
            return;
        }

        string partial = Path.Combine(folder, $"{Guid.NewGuid():N}{PartialExtension}");
        Attempt(() =>
        {
            // A solved head holds a patient's scalp, so the folder is the user's alone.
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(folder)
                : Directory.CreateDirectory(
                    folder,
                    UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
                );
            Write(partial, result);
            File.Move(partial, Path.Combine(folder, NameOf(kind, inputs)), overwrite: true);
        });
        Attempt(() => File.Delete(partial));
        Attempt(() => Trim(new DirectoryInfo(folder)));
    }

    private static string NameOf(string kind, IEnumerable<Matrix> inputs)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(System.Text.Encoding.UTF8.GetBytes($"{typeof(ContentCache).Assembly.GetName().Version}"));
        foreach (Matrix input in inputs)
        {
            hash.AppendData(MemoryMarshal.AsBytes<int>([input.Rows, input.Columns]));
            hash.AppendData(MemoryMarshal.AsBytes(input.Data.AsSpan()));
        }

        return $"{kind}-{Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 16)}{Extension}";
    }

    private static void Write(string path, Matrix[] matrices)
    {
        using var writer = new BinaryWriter(File.Create(path));
        writer.Write(Checksum(matrices));
        foreach (Matrix matrix in matrices)
        {
            writer.Write(matrix.Rows);
            writer.Write(matrix.Columns);
            writer.Write(MemoryMarshal.AsBytes(matrix.Data.AsSpan()));
        }
    }

    private static Matrix[]? Read(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        using var reader = new BinaryReader(stream);
        uint checksum = reader.ReadUInt32();
        List<Matrix> matrices = [];
        while (stream.Position < stream.Length)
        {
            int rows = reader.ReadInt32();
            int columns = reader.ReadInt32();
            if (
                (rows | columns) < 0
                || (long)rows * columns > Math.Min(stream.Length - stream.Position, int.MaxValue) / sizeof(double)
                || matrices.Count > 1000
            )
            {
                return null;
            }

            matrices.Add(new(rows, columns));
            stream.ReadExactly(MemoryMarshal.AsBytes(matrices[^1].Data.AsSpan()));
        }

        return Checksum(matrices) == checksum ? [.. matrices] : null;
    }

    [System.Runtime.CompilerServices.MethodImpl(
        System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization
    )]
    private static uint Checksum(IEnumerable<Matrix> matrices)
    {
        uint sum = uint.MaxValue;
        foreach (Matrix matrix in matrices)
        {
            sum = BitOperations.Crc32C(BitOperations.Crc32C(sum, (uint)matrix.Rows), (uint)matrix.Columns);
            foreach (ulong value in MemoryMarshal.Cast<double, ulong>(matrix.Data))
            {
                sum = BitOperations.Crc32C(sum, value);
            }
        }

        return sum;
    }

    private static void Attempt(Action action)
    {
        try
        {
            action();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // A cache that is full, read-only or being trimmed by another run costs time and nothing else.
        }
    }

    // Only files with our own extensions are touched: the user may have pointed FOCI_CACHE at any folder.
    private void Trim(DirectoryInfo directory)
    {
        long keptBytes = 0;
        foreach (FileInfo entry in directory.GetFiles("*" + Extension).OrderByDescending(file => file.LastWriteTimeUtc))
        {
            keptBytes += entry.Length;
            if (keptBytes > mostBytes)
            {
                entry.Delete();
            }
        }

        // A younger one may still be being written by another run.
        DateTime abandoned = DateTime.UtcNow.AddHours(-1);
        foreach (FileInfo partial in directory.GetFiles("*" + PartialExtension))
        {
            if (partial.LastWriteTimeUtc < abandoned)
            {
                partial.Delete();
            }
        }
    }
}
