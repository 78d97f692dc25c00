using System.Numerics.Tensors;

namespace Foci.Numerics;

/// <summary>Triangular solves in place, halved recursively so that nearly all the work is a matrix product.</summary>
internal static class Triangular
{
    private const int Leaf = 16;

    /// <summary>B ← L⁻¹B, reading only the lower triangle.</summary>
    public static void SolveLower(MatrixView lower, MatrixView b, bool unitDiagonal = false)
    {
        int size = lower.Rows;
        int half = size / 2;
        int rest = size - half;
        if (size <= Leaf)
        {
            for (int row = 0; row < size; row++)
            {
                Eliminate(lower, b, row, 0, row, unitDiagonal);
            }

            return;
        }

        MatrixView top = b.Block(0, 0, half, b.Columns);
        MatrixView bottom = b.Block(half, 0, rest, b.Columns);
        SolveLower(lower.Block(0, 0, half, half), top, unitDiagonal);
        MatrixProduct.Accumulate(-1, lower.Block(half, 0, rest, half), top, bottom);
        SolveLower(lower.Block(half, half, rest, rest), bottom, unitDiagonal);
    }

    /// <summary>B ← U⁻¹B, reading only the upper triangle.</summary>
    public static void SolveUpper(MatrixView upper, MatrixView b, bool unitDiagonal = false)
    {
        int size = upper.Rows;
        int half = size / 2;
        int rest = size - half;
        if (size <= Leaf)
        {
            for (int row = size - 1; row >= 0; row--)
            {
                Eliminate(upper, b, row, row + 1, size, unitDiagonal);
            }

            return;
        }

        MatrixView top = b.Block(0, 0, half, b.Columns);
        MatrixView bottom = b.Block(half, 0, rest, b.Columns);
        SolveUpper(upper.Block(half, half, rest, rest), bottom, unitDiagonal);
        MatrixProduct.Accumulate(-1, upper.Block(0, half, half, rest), bottom, top);
        SolveUpper(upper.Block(0, 0, half, half), top, unitDiagonal);
    }

    private static void Eliminate(
        MatrixView triangle,
        MatrixView b,
        int row,
        int firstKnown,
        int endKnown,
        bool unitDiagonal
    )
    {
        Span<double> target = b.Row(row);
        for (int known = firstKnown; known < endKnown; known++)
        {
            TensorPrimitives.MultiplyAdd(b.Row(known), -triangle[row, known], target, target);
        }

        if (!unitDiagonal)
        {
            TensorPrimitives.Multiply(target, 1 / triangle[row, row], target);
        }
    }
}
