using System.Numerics.Tensors;

namespace Foci.Numerics;

/// <summary>Operations on a few long rows, where packing for the matrix product would cost more than it saves.</summary>
internal static class RowSpace
{
    /// <summary>Orthonormal rows with the same span, by Gram-Schmidt. A row that adds under 1e-5 of the longest is dropped.</summary>
    public static Matrix Orthonormal(Matrix rows)
    {
        Matrix basis = rows.Copy();
        double longest = 0;
        for (int row = 0; row < rows.Rows; row++)
        {
            longest = Math.Max(longest, TensorPrimitives.Norm<double>(rows.Row(row)));
        }

        int rank = 0;
        for (int row = 0; row < rows.Rows; row++)
        {
            Span<double> next = basis.Row(row);
            RemoveFrom(next, basis, rank);
            double length = TensorPrimitives.Norm<double>(next);
            if (length > 1e-5 * longest)
            {
                TensorPrimitives.Multiply(next, 1 / length, basis.Row(rank++));
            }
        }

        return rank == rows.Rows ? basis : basis.RowRange(0, rank);
    }

    /// <summary>What is left of each row outside the span of an orthonormal <paramref name="basis"/>.</summary>
    public static Matrix Outside(this Matrix rows, Matrix basis)
    {
        Matrix rest = rows.Copy();
        for (int row = 0; row < rows.Rows; row++)
        {
            RemoveFrom(rest.Row(row), basis, basis.Rows);
        }

        return rest;
    }

    /// <summary>ABᵀ.</summary>
    public static Matrix Dots(this Matrix a, Matrix b) =>
        Matrix.From(a.Rows, b.Rows, (i, j) => TensorPrimitives.Dot<double>(a.Row(i), b.Row(j)));

    /// <summary>AB, for a small A.</summary>
    public static Matrix Mix(this Matrix weights, Matrix rows)
    {
        var mixed = new Matrix(weights.Rows, rows.Columns);
        weights.Mix(rows, 0, mixed);
        return mixed;
    }

    /// <summary>Adds A times the rows from <paramref name="first"/> on to the same rows of <paramref name="target"/>.</summary>
    public static void Mix(this Matrix weights, Matrix rows, int first, Matrix target)
    {
        for (int row = 0; row < weights.Rows; row++)
        {
            Span<double> sum = target.Row(first + row);
            for (int term = 0; term < weights.Columns; term++)
            {
                VectorMath.AddScaled(sum, weights[row, term], rows.Row(first + term));
            }
        }
    }

    public static Matrix RowRange(this Matrix rows, int first, int count) =>
        new(count, rows.Columns, rows.Data[(first * rows.Columns)..((first + count) * rows.Columns)]);

    public static Matrix Stack(int columns, params IEnumerable<Matrix> parts)
    {
        Matrix[] all = [.. parts];
        var stacked = new Matrix(all.Sum(part => part.Rows), columns);
        int at = 0;
        foreach (Matrix part in all)
        {
            part.Data.CopyTo(stacked.Data, at);
            at += part.Data.Length;
        }

        return stacked;
    }

    /// <summary>The unit combination of the rows that is longest, as one row of weights.</summary>
    public static Matrix LeadingMix(Matrix rows)
    {
        var weights = new Matrix(1, rows.Rows);
        if (rows.Rows > 0)
        {
            JacobiEigen.Largest(rows.Dots(rows).Data, rows.Rows, weights.Data);
        }

        return weights;
    }

    private static void RemoveFrom(Span<double> row, Matrix basis, int count)
    {
        for (int index = 0; index < count; index++)
        {
            TensorPrimitives.MultiplyAdd(
                basis.Row(index),
                -TensorPrimitives.Dot<double>(basis.Row(index), row),
                row,
                row
            );
        }
    }
}
