using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Foci.Numerics;

namespace Foci.Formats.Storage;

internal enum SampleType
{
    Int8,
    UInt8,
    Int16,
    UInt16,
    Int24,
    Int32,
    UInt32,
    Int64,
    Float32,
    Float64,
}

/// <summary>Physical value = gain · stored value + offset.</summary>
internal readonly record struct Scaling(double Gain, double Offset = 0)
{
    public Scaling Times(double factor) => new(factor * Gain, factor * Offset);
}

/// <summary>How a file stores one number.</summary>
internal readonly record struct SampleCoding(SampleType Type, bool BigEndian = false)
{
    public int Width =>
        Type switch
        {
            SampleType.Int8 or SampleType.UInt8 => 1,
            SampleType.Int16 or SampleType.UInt16 => 2,
            SampleType.Int24 => 3,
            SampleType.Int64 or SampleType.Float64 => 8,
            _ => 4,
        };

    /// <summary>Puts the bytes in the order that <see cref="Decode"/> expects.</summary>
    public void ToLittleEndian(Span<byte> bytes)
    {
        switch (BigEndian ? Width : 0)
        {
            case 2:
                Span<short> shorts = MemoryMarshal.Cast<byte, short>(bytes);
                BinaryPrimitives.ReverseEndianness(shorts, shorts);
                break;
            case 4:
                Span<int> ints = MemoryMarshal.Cast<byte, int>(bytes);
                BinaryPrimitives.ReverseEndianness(ints, ints);
                break;
            case 8:
                Span<long> longs = MemoryMarshal.Cast<byte, long>(bytes);
                BinaryPrimitives.ReverseEndianness(longs, longs);
                break;
        }
    }

    /// <summary>Decodes every <paramref name="stride"/>th little-endian number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decode(ReadOnlySpan<byte> bytes, int stride, Scaling scaling, Span<double> into)
    {
        switch (Type)
        {
            case SampleType.Int8:
                Convert<sbyte>(bytes, stride, scaling, into);
                break;
            case SampleType.UInt8:
                Convert<byte>(bytes, stride, scaling, into);
                break;
            case SampleType.Int16 when stride == 1:
                ConvertShorts(bytes, scaling, into);
                break;
            case SampleType.Int16:
                Convert<short>(bytes, stride, scaling, into);
                break;
            case SampleType.UInt16:
                Convert<ushort>(bytes, stride, scaling, into);
                break;
            case SampleType.Int32:
                Convert<int>(bytes, stride, scaling, into);
                break;
            case SampleType.UInt32:
                Convert<uint>(bytes, stride, scaling, into);
                break;
            case SampleType.Int64:
                Convert<long>(bytes, stride, scaling, into);
                break;
            case SampleType.Float32:
                Convert<float>(bytes, stride, scaling, into);
                break;
            case SampleType.Float64:
                Convert<double>(bytes, stride, scaling, into);
                break;
            default:
                ConvertInt24(bytes, stride, scaling, into);
                break;
        }
    }

    /// <summary>All the numbers in <paramref name="bytes"/>, which are reordered on the way.</summary>
    public double[] DecodeAll(Span<byte> bytes)
    {
        var values = new double[bytes.Length / Width];
        ToLittleEndian(bytes);
        Decode(bytes, 1, new(1), values);
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convert<T>(ReadOnlySpan<byte> bytes, int stride, Scaling scaling, Span<double> into)
        where T : struct, INumberBase<T>
    {
        ReadOnlySpan<T> stored = MemoryMarshal.Cast<byte, T>(bytes);
        (double gain, double offset) = scaling;
        for (int index = 0; index < into.Length; index++)
        {
            into[index] = (gain * double.CreateTruncating(stored[index * stride])) + offset;
        }
    }

    /// <summary>What EDF holds, a vector at a time. It rounds as <see cref="Convert"/> does, which is its plain twin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ConvertShorts(ReadOnlySpan<byte> bytes, Scaling scaling, Span<double> into)
    {
        ReadOnlySpan<short> stored = MemoryMarshal.Cast<byte, short>(bytes)[..into.Length];
        var gain = new Vector<double>(scaling.Gain);
        var offset = new Vector<double>(scaling.Offset);
        int done = 0;
        for (; done + Vector<short>.Count <= stored.Length; done += Vector<short>.Count)
        {
            Vector.Widen(Vector.LoadUnsafe(in stored[done]), out Vector<int> first, out Vector<int> second);
            StoreScaled(first, gain, offset, ref into[done]);
            StoreScaled(second, gain, offset, ref into[done + Vector<int>.Count]);
        }

        Convert<short>(bytes[(done * sizeof(short))..], stride: 1, scaling, into[done..]);
    }

    // Floats hold 16 bits exactly, and AVX2 cannot convert longs.
    [MethodImpl(Lanes.Inline)]
    private static void StoreScaled(Vector<int> values, Vector<double> gain, Vector<double> offset, ref double target)
    {
        Vector.Widen(Vector.ConvertToSingle(values), out Vector<double> first, out Vector<double> second);
        ((gain * first) + offset).StoreUnsafe(ref target);
        ((gain * second) + offset).StoreUnsafe(ref target, (nuint)Vector<double>.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ConvertInt24(ReadOnlySpan<byte> bytes, int stride, Scaling scaling, Span<double> into)
    {
        for (int index = 0, at = 0; index < into.Length; index++, at += 3 * stride)
        {
            int stored = bytes[at] | (bytes[at + 1] << 8) | ((sbyte)bytes[at + 2] << 16);
            into[index] = (scaling.Gain * stored) + scaling.Offset;
        }
    }
}
