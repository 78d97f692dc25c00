using System.Runtime.CompilerServices;

namespace Foci.Numerics;

/// <summary>Triangular solves in place, halved recursively so that nearly all the work is a matrix product.</summary>
internal static class Triangular
{
    private const int Leaf = 16;

    /// <summary>Of B. Each column is solved for alone, so threads can share them out without changing a digit.</summary>
    private const int MostColumnsPerTask = 256;
    private const long WorkWorthThreads = 1 << 21;

    /// <summary>B ← L⁻¹B, reading only the lower triangle.</summary>
    public static void SolveLower(MatrixView lower, MatrixView b, bool unitDiagonal = false) =>
        ByColumns(b, columns => Forward(lower, columns, unitDiagonal));

    /// <summary>B ← U⁻¹B, reading only the upper triangle.</summary>
    public static void SolveUpper(MatrixView upper, MatrixView b, bool unitDiagonal = false) =>
        ByColumns(b, columns => Backward(upper, columns, unitDiagonal));

    private static void ByColumns(MatrixView b, Action<MatrixView> solve)
    {
        int threads = Workers.Count;
        if ((long)b.Rows * b.Rows * b.Columns < WorkWorthThreads || b.Columns < Leaf * threads)
        {
            solve(b);
            return;
        }

        int tasksPerThread = ((b.Columns - 1) / (MostColumnsPerTask * threads)) + 1;
        int width = Lanes.Pad(((b.Columns - 1) / (tasksPerThread * threads)) + 1);
        Workers.ForRanges(b.Columns, width, (first, count) => solve(b.Block(0, first, b.Rows, count)));
    }

    private static void Forward(MatrixView lower, MatrixView b, bool unitDiagonal)
    {
        int size = lower.Rows;
        if (size <= Leaf)
        {
            for (int row = 0; row < size; row++)
            {
                Eliminate(lower, b, row, ..row, unitDiagonal);
            }

            return;
        }

        int half = size / 2;
        int rest = size - half;
        MatrixView top = b.RowRange(0, half);
        MatrixView bottom = b.RowRange(half, rest);
        Forward(lower.Block(0, 0, half, half), top, unitDiagonal);
        MatrixProduct.Accumulate(-1, lower.Block(half, 0, rest, half), top, bottom);
        Forward(lower.Block(half, half, rest, rest), bottom, unitDiagonal);
    }

    private static void Backward(MatrixView upper, MatrixView b, bool unitDiagonal)
    {
        int size = upper.Rows;
        if (size <= Leaf)
        {
            for (int row = size - 1; row >= 0; row--)
            {
                Eliminate(upper, b, row, (row + 1)..size, unitDiagonal);
            }

            return;
        }

        int half = size / 2;
        int rest = size - half;
        MatrixView top = b.RowRange(0, half);
        MatrixView bottom = b.RowRange(half, rest);
        Backward(upper.Block(half, half, rest, rest), bottom, unitDiagonal);
        MatrixProduct.Accumulate(-1, upper.Block(0, half, half, rest), bottom, top);
        Backward(upper.Block(0, 0, half, half), top, unitDiagonal);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Eliminate(MatrixView triangle, MatrixView b, int row, Range solved, bool unitDiagonal)
    {
        Span<double> target = b.Row(row);
        for (int known = solved.Start.Value; known < solved.End.Value; known++)
        {
            VectorMath.AddScaled(target, -triangle[row, known], b.Row(known));
        }

        if (!unitDiagonal)
        {
            VectorMath.Scale(target, 1 / triangle[row, row]);
        }
    }
}
