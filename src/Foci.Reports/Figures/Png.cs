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
    private const byte BitDepth = 8;
    private const uint CrcPolynomial = 0xedb88320;
    private static readonly uint[] CrcTable = [.. Enumerable.Range(0, 256).Select(CrcOfByte)];

    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'P', (byte)'N', (byte)'G', 0x0d, 0x0a, 0x1a, 0x0a];

    /// <param name="brightness">From 0 to 1.</param>
    public static byte[] Grey(int width, float[] brightness) =>
        Encode(width, GreyType, Steps(brightness, byte.MaxValue), []);

    /// <param name="levels">From 0 for the first colour to 1 for the last.</param>
    public static byte[] Indexed(int width, float[] levels, Tint[] tints)
    {
        static byte[] Channels(Tint tint) => [tint.Color.R, tint.Color.G, tint.Color.B];
        static byte Alpha(Tint tint) => (byte)Math.Round(byte.MaxValue * tint.Opacity);
        byte[] palette = Chunk([.. "PLTE"u8, .. tints.SelectMany(Channels)]);
        byte[] opacities = Chunk([.. "tRNS"u8, .. tints.Select(Alpha)]);
        byte[] pixels = Steps(levels, tints.Length - 1);
        return Encode(width, IndexedType, pixels, [.. palette, .. opacities]);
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
            if (levels[at] >= 1)
            {
                steps[at] = (byte)last;
            }
            else if (levels[at] > 0)
            {
                steps[at] = (byte)((last * levels[at]) + 0.5f);
            }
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
                int left = at < depth ? 0 : pixels[start + at - depth];
                lines[written++] = (byte)(pixels[start + at] - left);
            }
        }

        using var packed = new MemoryStream();
        using (var deflate = new ZLibStream(packed, new ZLibCompressionOptions { CompressionLevel = 2 }))
        {
            deflate.Write(lines);
        }

        // The zeros are the only methods of compression and filtering that there are, and no interlacing.
        byte[] size = [.. BigEndian((uint)width), .. BigEndian((uint)height)];
        byte[] header = Chunk([.. "IHDR"u8, .. size, BitDepth, type, 0, 0, 0]);
        byte[] image = Chunk([.. "IDAT"u8, .. packed.ToArray()]);
        byte[] end = Chunk([.. "IEND"u8]);
        return [.. Signature, .. header, .. palette, .. image, .. end];
    }

    private static uint CrcOfByte(int value)
    {
        uint crc = (uint)value;
        for (int bit = 0; bit < 8; bit++)
        {
            crc = (crc >> 1) ^ ((crc & 1) * CrcPolynomial);
        }

        return crc;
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
