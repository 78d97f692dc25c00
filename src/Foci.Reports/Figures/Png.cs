using System.IO.Compression;
using System.Runtime.CompilerServices;

namespace Foci.Reports.Figures;

/// <summary>Encodes 8-bit PNG images, whose pixels are given row by row.</summary>
internal static class Png
{
    private const byte GreyType = 0;
    private const byte IndexedType = 3;
    private const byte RgbaType = 6;
    private const byte SubtractLeft = 1;
    private static readonly uint[] CrcTable =
    [
        .. Enumerable
            .Range(0, 256)
            .Select(value =>
                Enumerable.Range(0, 8).Aggregate((uint)value, (crc, _) => (crc >> 1) ^ ((crc & 1) * 0xedb88320))
            ),
    ];

    /// <param name="brightness">From 0 to 1.</param>
    public static byte[] Grey(int width, float[] brightness) =>
        Encode(width, GreyType, Steps(brightness, byte.MaxValue), []);

    /// <param name="levels">From 0 for the first colour to 1 for the last.</param>
    public static byte[] Indexed(int width, float[] levels, (Rgb Color, double Opacity)[] colors)
    {
        byte[] palette = Chunk([
            .. "PLTE"u8,
            .. colors.SelectMany(entry => (byte[])[entry.Color.R, entry.Color.G, entry.Color.B]),
        ]);
        byte[] opacities = Chunk([
            .. "tRNS"u8,
            .. colors.Select(entry => (byte)Math.Round(byte.MaxValue * entry.Opacity)),
        ]);
        return Encode(width, IndexedType, Steps(levels, colors.Length - 1), [.. palette, .. opacities]);
    }

    /// <param name="pixels">Red, green, blue and opacity of each.</param>
    public static byte[] Color(int width, byte[] pixels) => Encode(width, RgbaType, pixels, []);

    /// <summary>NaN becomes zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Steps(float[] levels, int last)
    {
        var steps = new byte[levels.Length];
        for (int at = 0; at < steps.Length; at++)
        {
            steps[at] = (byte)(
                levels[at] >= 1 ? last
                : levels[at] > 0 ? (last * levels[at]) + 0.5f
                : 0
            );
        }

        return steps;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Encode(int width, byte type, byte[] pixels, byte[] palette)
    {
        int depth = type == RgbaType ? 4 : 1;
        int stride = depth * width;
        int height = pixels.Length / stride;
        var lines = new byte[pixels.Length + height];
        for (int start = 0, written = 0; start < pixels.Length; start += stride)
        {
            lines[written++] = SubtractLeft;
            for (int at = 0; at < stride; at++)
            {
                lines[written++] = (byte)(pixels[start + at] - (at < depth ? 0 : pixels[start + at - depth]));
            }
        }

        using var packed = new MemoryStream();
        using (var deflate = new ZLibStream(packed, new ZLibCompressionOptions { CompressionLevel = 2 }))
        {
            deflate.Write(lines);
        }

        return
        [
            0x89,
            .. "PNG\r\n\u001a\n"u8,
            .. Chunk([.. "IHDR"u8, .. BigEndian((uint)width), .. BigEndian((uint)height), 8, type, 0, 0, 0]),
            .. palette,
            .. Chunk([.. "IDAT"u8, .. packed.ToArray()]),
            .. Chunk([.. "IEND"u8]),
        ];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Chunk(byte[] typeAndData)
    {
        uint crc = uint.MaxValue;
        foreach (byte value in typeAndData)
        {
            crc = CrcTable[(byte)(crc ^ value)] ^ (crc >> 8);
        }

        return [.. BigEndian((uint)typeAndData.Length - 4), .. typeAndData, .. BigEndian(~crc)];
    }

    private static byte[] BigEndian(uint value) =>
        [(byte)(value >> 24), (byte)(value >> 16), (byte)(value >> 8), (byte)value];
}
