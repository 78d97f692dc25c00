using System.Runtime.CompilerServices;

namespace Foci.Numerics.Sparse;

/// <summary>Sums entries by column, and clears in a time that goes with the entries and not with the columns.</summary>
internal sealed class SparseRow(int columns)
{
    private readonly double[] values = new double[columns];
    private readonly bool[] present = new bool[columns];
    private readonly int[] used = new int[columns];
    private int count;

    public Span<int> Used => used.AsSpan(0, count);

    public double this[int column] => values[column];

    [MethodImpl(Lanes.Inline)]
    public void Add(int column, double value)
    {
        if (!present[column])
        {
            present[column] = true;
            used[count++] = column;
        }

        values[column] += value;
    }

    public void Clear()
    {
        foreach (int column in Used)
        {
            values[column] = 0;
            present[column] = false;
        }

        count = 0;
    }
}
