namespace Foci.Numerics;

/// <summary>AᵀA for a tall A. Threads share out its rows, in parts that do not depend on their number.</summary>
internal static class Gram
{
    private const int MostParts = 8;

    public static Matrix OfColumns(MatrixView tall)
    {
        const int Height = MatrixProduct.Depth;
        MatrixView Block(int index) => tall.RowRange(index * Height, Math.Min(Height, tall.Rows - (index * Height)));
        return OfBlocks((tall.Rows + Height - 1) / Height, tall.Columns, () => Block);
    }

    /// <summary>For an A that is made a block of rows at a time, and never held whole.</summary>
    /// <param name="startMaker">Called once a thread. What it returns gives a block by its index, and may reuse its space.</param>
    public static Matrix OfBlocks(int blocks, int columns, Func<Func<int, MatrixView>> startMaker)
    {
        var sums = new Matrix[Math.Clamp(blocks / 4, 1, MostParts)];
        Workers.For(sums.Length, startMaker, (part, makeBlock) =>
        {
            sums[part] = new Matrix(columns, columns);
            for (int block = blocks * part / sums.Length; block < blocks * (part + 1) / sums.Length; block++)
            {
                MatrixProduct.AccumulateUpperGram(makeBlock(block), sums[part].View);
            }
        });

        Matrix gram = sums.Aggregate((total, part) => total.AddScaled(1, part));
        MirrorUpper(gram.View);
        return gram;
    }

    private static void MirrorUpper(MatrixView square)
    {
        for (int row = 1; row < square.Rows; row++)
        {
            square.Block(0, row, row, 1).Transposed.CopyTo(square.Block(row, 0, 1, row));
        }
    }
}
