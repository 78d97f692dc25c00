using System.IO.Compression;
using Foci.Formats.Storage;
using Foci.Numerics;

namespace Foci.Formats.Matlab;

/// <summary>The variables of a level 5 MAT-file, as MATLAB 5 to 7 write it (MathWorks, MAT-File Format, chapter 1).</summary>
internal sealed class Mat5File : MatValue
{
    private const int HeaderBytes = 128;
    private const int Compressed = 15;
    private const int BytesToName = 512;

    private readonly Dictionary<string, Lazy<MatValue>> variables = [];
    private long inflated;

    public Mat5File(BinaryFile file)
    {
        bool bigEndian = file.Read(126, 1)[0] == 'M';
        for (long at = HeaderBytes; at + 8 <= file.Length && variables.Count < 1000; )
        {
            var element = Mat5Element.At(file, at, bigEndian);
            file.Expect(element.Offset, element.Size);
            if (element.Type == Compressed)
            {
                variables.TryAdd(
                    new Mat5Array(Mat5Element.At(Peek(element), 0, bigEndian)).Name,
                    new(() => new Mat5Array(Mat5Element.At(Inflate(element), 0, bigEndian)))
                );
                at = element.Offset + element.Size;
            }
            else
            {
                var array = new Mat5Array(element);
                variables.TryAdd(array.Name, new(array));
                at = element.Next;
            }
        }
    }

    public override string? Text => null;

    public override double? Number => null;

    public override IReadOnlyList<MatValue> Fields(string name) =>
        variables.TryGetValue(name, out Lazy<MatValue>? value) ? [value.Value] : [];

    public override Func<long, int, Matrix>? AsSamples(Scaling[] channels, long sampleCount) => null;

    private static ZLibStream Unpacking(Mat5Element element, long bytes) =>
        new(new MemoryStream(element.File.Read(element.Offset, bytes)), CompressionMode.Decompress);

    /// <summary>Enough of a compressed variable to tell its name.</summary>
    private static BinaryFile Peek(Mat5Element element)
    {
        using ZLibStream stream = Unpacking(element, Math.Min(element.Size, 8 * BytesToName));
        var start = new byte[BytesToName];
        try
        {
            return new(
                element.File.Path,
                start.AsMemory(0, stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false))
            );
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException)
        {
            throw element.File.Damaged("its compressed data cannot be unpacked");
        }
    }

    private BinaryFile Inflate(Mat5Element element)
    {
        using ZLibStream stream = Unpacking(element, element.Size);
        ReadOnlyMemory<byte> bytes = element.File.Inflate(stream, BinaryFile.MaxInflatedBytes - inflated);
        inflated += bytes.Length;
        return new(element.File.Path, bytes);
    }
}
