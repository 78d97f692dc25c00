using Foci.Numerics;

namespace Foci.Inverse.Informed;

/// <summary>Products of tall matrices that skip the half which a triangle does not need.</summary>
internal static class Triangles
{
    private const int Block = 256;

    /// <summary>The upper triangle of AᵀA.</summary>
    public static Matrix UpperGram(Matrix a)
    {
        var gram = new Matrix(a.Columns, a.Columns);
        for (int first = 0; first < a.Columns; first += Block)
        {
            int count = Math.Min(Block, a.Columns - first);
            int rest = a.Columns - first;
            MatrixProduct.Accumulate(
                1,
                a.View.Block(0, first, a.Rows, count).Transposed,
                a.View.Block(0, first, a.Rows, rest),
                gram.View.Block(first, first, count, rest)
            );
        }

        return gram;
    }

    /// <summary>In place, from the last columns to the first, since each needs only those before it.</summary>
    public static Matrix TimesUpper(Matrix a, MatrixView upper)
    {
        for (int end = a.Columns; end > 0; end -= Block)
        {
            int first = Math.Max(0, end - Block);
            a.SetBlock(
                0,
                first,
                MatrixProduct.Multiply(a.View.Block(0, 0, a.Rows, end), upper.Block(0, first, end, end - first))
            );
        }

        return a;
    }
}
