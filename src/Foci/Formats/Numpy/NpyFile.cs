using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using Foci.Numerics;

namespace Foci.Formats.Numpy;

/// <summary>NumPy's .npy format, version 1, for matrices of little-endian floats.</summary>
internal static partial class NpyFile
{
    private static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', 1, 0];

    public static void Write(string path, Matrix matrix) => StagedOutput.WriteFile(path, stream =>
        {
            WriteHeader(stream, matrix.Rows, matrix.Columns);
            for (int row = 0; row < matrix.Rows; row++)
            {
                stream.Write(MemoryMarshal.AsBytes(matrix.Row(row)));
            }
        });

    /// <summary>Doubles follow, row by row.</summary>
    public static void WriteHeader(Stream stream, long rows, long columns)
    {
        string header =
            FormattableString
                .Invariant($"{{'descr': '<f8', 'fortran_order': False, 'shape': ({rows}, {columns}), }}")
                .PadRight(117) + "\n";
        stream.Write([.. Magic, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header)]);
    }

    public static Matrix Read(string path)
    {
        byte[] bytes = File.ReadAllBytes(path);
        int start =
            bytes.Length > 10 && bytes.AsSpan().StartsWith(Magic) ? 10 + BitConverter.ToUInt16(bytes, 8) : int.MaxValue;
        Match header = Header().Match(start <= bytes.Length ? Encoding.ASCII.GetString(bytes, 10, start - 10) : "");
        int Number(string name, int absent) =>
            header.Groups[name].Success ? int.Parse(header.Groups[name].Value, CultureInfo.InvariantCulture) : absent;
        int rows = Number("rows", 0);
        int columns = Number("columns", 1);
        int width = Number("width", 0);
        if (!header.Success || (long)rows * columns * width != bytes.Length - start)
        {
            throw new InputException($"{path} is not a whole .npy matrix of floats. Save it again with numpy.save.");
        }

        ReadOnlySpan<byte> body = bytes.AsSpan(start);
        double[] values =
            width == 8
                ? MemoryMarshal.Cast<byte, double>(body).ToArray()
                : Array.ConvertAll(MemoryMarshal.Cast<byte, float>(body).ToArray(), value => (double)value);
        return header.Groups["fortran"].Value == "True"
            ? new Matrix(columns, rows, values).Transposed()
            : new Matrix(rows, columns, values);
    }

    [GeneratedRegex(
        @"'descr': '<f(?<width>[48])', 'fortran_order': (?<fortran>True|False), 'shape': \((?<rows>[0-9]{1,9}), ?(?<columns>[0-9]{1,9})?\)"
    )]
    private static partial Regex Header();
}
