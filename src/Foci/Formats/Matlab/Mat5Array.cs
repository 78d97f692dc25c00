using System.Buffers.Binary;
using System.Text;
using Foci.Formats.Storage;
using Foci.Numerics;

namespace Foci.Formats.Matlab;

/// <summary>A typed run of bytes in a level 5 MAT-file.</summary>
internal sealed record Mat5Element(BinaryFile File, bool BigEndian, int Type, long Offset, long Size, long Next)
{
    /// <summary>MATLAB stores numbers in the smallest type that holds them, whatever their class.</summary>
    public SampleCoding Coding =>
        new(
            Type switch
            {
                1 => SampleType.Int8,
                2 => SampleType.UInt8,
                3 => SampleType.Int16,
                4 or 17 => SampleType.UInt16,
                5 or 18 => SampleType.Int32,
                6 => SampleType.UInt32,
                7 => SampleType.Float32,
                9 => SampleType.Float64,
                12 or 13 => SampleType.Int64,
                _ => throw File.Damaged("an array holds no numbers"),
            },
            BigEndian
        );

    public static Mat5Element At(BinaryFile file, long at, bool bigEndian)
    {
        byte[] tag = file.Read(at, 8);
        uint Word(int start) =>
            bigEndian
                ? BinaryPrimitives.ReadUInt32BigEndian(tag.AsSpan(start))
                : BinaryPrimitives.ReadUInt32LittleEndian(tag.AsSpan(start));

        // Up to four bytes are packed into the tag itself.
        uint packedSize = Word(0) >> 16;
        if (packedSize > 0)
        {
            int type = (int)(Word(0) & 0xFFFF);
            return new(file, bigEndian, type, at + 4, Math.Min(packedSize, 4), at + 8);
        }

        uint size = Word(4);
        long padded = (size + 7L) & ~7L;
        return new(file, bigEndian, (int)Word(0), at + 8, size, at + 8 + padded);
    }

    public Mat5Element Following() => At(File, Next, BigEndian);

    public byte[] Bytes() => File.Read(Offset, Size);

    public double[] Numbers(int most) => Coding.DecodeAll(File.Read(Offset, Math.Min(Size, (long)most * Coding.Width)));
}

/// <summary>An array in a level 5 MAT-file: flags, dimensions and a name, then its contents.</summary>
internal sealed class Mat5Array : MatValue
{
    private const int ArrayType = 14;
    private const int Utf8Type = 16;
    private const int CellClass = 1;
    private const int StructClass = 2;
    private const int CharClass = 4;
    private const int DoubleClass = 6;
    private const int UInt64Class = 15;

    private readonly int arrayClass;
    private readonly double[] shape = [0];
    private readonly Mat5Element name;
    private (string[] Names, List<Mat5Element> Values)? fields;

    public Mat5Array(Mat5Element element)
    {
        name = element.Type == ArrayType ? element : throw element.File.Damaged("a variable is not an array");
        if (element.Size > 0)
        {
            var flags = Mat5Element.At(element.File, element.Offset, element.BigEndian);
            arrayClass = (int)((long)flags.Numbers(1).FirstOrDefault() & 0xFF);

            // Objects such as strings and dates have a layout of their own, and count as empty.
            if (arrayClass <= UInt64Class)
            {
                shape = flags.Following().Numbers(32);
                name = flags.Following().Following();
            }
        }
    }

    public string Name => name.Type == ArrayType ? "" : HeaderText.Field(name.Bytes());

    public override string? Text =>
        arrayClass switch
        {
            CellClass when Count == 1 => new Mat5Array(name.Following()) is { arrayClass: CharClass } only
                ? only.Text
                : null,
            not CharClass => null,
            _ when Count == 0 => "",
            _ => name.Following() is { Type: Utf8Type } text
                ? Encoding.UTF8.GetString(text.Bytes())
                : string.Concat(name.Following().Numbers(MaxElements).Select(code => (char)code)),
        };

    public override double? Number =>
        IsNumeric && name.Following().Numbers(1) is [var first] && double.IsFinite(first) ? first : null;

    private double Count => shape.Aggregate(1.0, (count, length) => count * length);

    private bool IsNumeric => arrayClass is >= DoubleClass and <= UInt64Class && Count > 0;

    public override IReadOnlyList<MatValue> Fields(string name)
    {
        (string[] names, List<Mat5Element> values) = arrayClass == StructClass ? fields ??= FindFields() : ([], []);
        int field = Array.IndexOf(names, name);
        return field < 0
            ? []
            : [.. values.Where((_, index) => index % names.Length == field).Select(value => new Mat5Array(value))];
    }

    public override Func<long, int, Matrix>? AsSamples(Scaling[] channels, long sampleCount)
    {
        if (!IsNumeric || shape[0] != channels.Length || Count != (double)channels.Length * sampleCount)
        {
            return null;
        }

        Mat5Element data = name.Following();
        if (data.Size != Count * data.Coding.Width)
        {
            return null;
        }

        var samples = new SampleBlocks(channels);
        samples.Add(data.File, data.Offset, sampleCount, data.Coding, SampleOrder.Multiplexed);
        return samples.Read;
    }

    private (string[] Names, List<Mat5Element> Values) FindFields()
    {
        Mat5Element nameLength = name.Following();
        Mat5Element last = nameLength.Following();
        byte[] packedNames = last.Bytes();
        double stated = nameLength.Numbers(1).FirstOrDefault();
        int width = stated > 0 ? (int)Math.Clamp(stated, 1, 4096) : 1;
        string[] names = [.. packedNames.Chunk(width).Select(bytes => HeaderText.Field(bytes))];
        if (Count * names.Length is not (>= 0 and <= MaxElements))
        {
            throw name.File.Damaged("a structure claims millions of fields");
        }

        List<Mat5Element> values = [];
        for (double count = Count * names.Length; values.Count < count; )
        {
            last = last.Following();
            values.Add(last);
        }

        return (names, values);
    }
}
