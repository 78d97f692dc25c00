using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Foci.Numerics.Sparse;

/// <summary>
/// Compressed rows with rising columns. It multiplies as many vectors at once as a register has lanes, because reading
/// the matrix is what takes the time.
/// </summary>
/// <param name="Starts">Where each row begins in <paramref name="Indices"/>, and last the number of entries.</param>
internal sealed record SparseMatrix(int Columns, int[] Starts, int[] Indices, float[] Values)
{
    private const int ChunkRows = 8192;

    public int Rows => Starts.Length - 1;

    /// <summary>Builds the rows in parallel. <paramref name="fill"/> adds one row's entries, and may use a second row as scratch.</summary>
    public static SparseMatrix FromRows(
        int rows,
        int columns,
        Action<int, SparseRow, SparseRow> fill,
        int scratchColumns = 0
    )
    {
        var starts = new int[rows + 1];
        var chunks = new (List<int> Indices, List<float> Values)[(rows + ChunkRows - 1) / ChunkRows];
        Workers.For(
            chunks.Length,
            () => (Row: new SparseRow(columns), Scratch: new SparseRow(scratchColumns)),
            (chunk, own) =>
            {
                (List<int> indices, List<float> values) = chunks[chunk] = ([], []);
                for (int row = chunk * ChunkRows; row < Math.Min(rows, (chunk + 1) * ChunkRows); row++)
                {
                    fill(row, own.Row, own.Scratch);
                    own.Row.Used.Sort();
                    foreach (int column in own.Row.Used)
                    {
                        indices.Add(column);
                        values.Add((float)own.Row[column]);
                    }

                    starts[row + 1] = own.Row.Used.Length;
                    own.Row.Clear();
                    own.Scratch.Clear();
                }
            }
        );
        for (int row = 0; row < rows; row++)
        {
            starts[row + 1] += starts[row];
        }

        var matrix = new SparseMatrix(columns, starts, new int[starts[rows]], new float[starts[rows]]);
        foreach ((int chunk, (List<int> indices, List<float> values)) in chunks.Index())
        {
            indices.CopyTo(matrix.Indices, starts[chunk * ChunkRows]);
            values.CopyTo(matrix.Values, starts[chunk * ChunkRows]);
        }

        return matrix;
    }

    /// <summary>Where an entry is stored; negative if it is not.</summary>
    public int Find(int row, int column) =>
        Array.BinarySearch(Indices, Starts[row], Starts[row + 1] - Starts[row], column);

    public SparseMatrix Transposed()
    {
        var starts = new int[Columns + 1];
        foreach (int column in Indices)
        {
            starts[column + 1]++;
        }

        for (int column = 0; column < Columns; column++)
        {
            starts[column + 1] += starts[column];
        }

        var transposed = new SparseMatrix(Rows, starts, new int[Indices.Length], new float[Indices.Length]);
        int[] next = [.. starts];
        for (int row = 0; row < Rows; row++)
        {
            for (int at = Starts[row]; at < Starts[row + 1]; at++)
            {
                int target = next[Indices[at]]++;
                transposed.Indices[target] = row;
                transposed.Values[target] = Values[at];
            }
        }

        return transposed;
    }

    public Matrix ToDense() =>
        Matrix.From(Rows, Columns, (row, column) => Find(row, column) is >= 0 and var at ? Values[at] : 0);

    /// <summary>Adds factor · this matrix's row to <paramref name="sum"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRowTo(SparseRow sum, int row, double factor)
    {
        for (int at = Starts[row]; at < Starts[row + 1]; at++)
        {
            sum.Add(Indices[at], factor * Values[at]);
        }
    }

    /// <summary>The product with <paramref name="x"/>, written to <paramref name="y"/> or added to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(Vector<float>[] x, Vector<float>[] y, bool add = false)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(x.Length, Columns);
        for (int row = 0; row < Rows; row++)
        {
            y[row] = Sum(Starts[row], Starts[row + 1], x) + (add ? y[row] : default);
        }
    }

    /// <summary>The stored entries from <paramref name="first"/> up to <paramref name="end"/>, times x. Bounds are not checked.</summary>
    [MethodImpl(Lanes.Inline)]
    public Vector<float> Sum(nint first, nint end, Vector<float>[] x)
    {
        ref int index = ref MemoryMarshal.GetArrayDataReference(Indices);
        ref float value = ref MemoryMarshal.GetArrayDataReference(Values);
        ref Vector<float> source = ref MemoryMarshal.GetArrayDataReference(x);
        Vector<float> even = default;
        Vector<float> odd = default;
        for (; first + 1 < end; first += 2)
        {
            even = Vector.MultiplyAddEstimate(
                new(Unsafe.Add(ref value, first)),
                Unsafe.Add(ref source, Unsafe.Add(ref index, first)),
                even
            );
            odd = Vector.MultiplyAddEstimate(
                new(Unsafe.Add(ref value, first + 1)),
                Unsafe.Add(ref source, Unsafe.Add(ref index, first + 1)),
                odd
            );
        }

        return first < end
            ? Vector.MultiplyAddEstimate(
                new(Unsafe.Add(ref value, first)),
                Unsafe.Add(ref source, Unsafe.Add(ref index, first)),
                even + odd
            )
            : even + odd;
    }
}
