namespace Foci.Numerics;

/// <summary>A dense matrix of doubles, stored row by row. Recordings are channels × samples.</summary>
public sealed class Matrix
{
    public Matrix(int rows, int columns)
        : this(rows, columns, new double[checked(rows * columns)]) { }

    /// <summary>Wraps <paramref name="values"/> without copying them.</summary>
    public Matrix(int rows, int columns, double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.LongLength, (long)rows * columns);
        Rows = rows;
        Columns = columns;
        Data = values;
    }

    public int Rows { get; }

    public int Columns { get; }

    internal double[] Data { get; }

    public ref double this[int row, int column] => ref Row(row)[column];

    public static Matrix From(int rows, int columns, Func<int, int, double> entry)
    {
        var matrix = new Matrix(rows, columns);
        for (int row = 0, at = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                matrix.Data[at++] = entry(row, column);
            }
        }

        return matrix;
    }

    public static Matrix Identity(int size)
    {
        var identity = new Matrix(size, size);
        for (int index = 0; index < size; index++)
        {
            identity[index, index] = 1;
        }

        return identity;
    }

    /// <summary>Sets matrices of equal height side by side.</summary>
    public static Matrix JoinColumns(params IReadOnlyList<Matrix> parts)
    {
        var joined = new Matrix(parts[0].Rows, parts.Sum(part => part.Columns));
        int column = 0;
        foreach (Matrix part in parts)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(part.Rows, joined.Rows);
            joined.SetBlock(0, column, part);
            column += part.Columns;
        }

        return joined;
    }

    public static Matrix operator *(Matrix a, Matrix b) => MatrixProduct.Multiply(a.View, b.View);

    public static Matrix operator *(double factor, Matrix a)
    {
        Matrix result = a.Copy();
        VectorMath.Scale(result.Data, factor);
        return result;
    }

    public static Matrix operator +(Matrix a, Matrix b) => a.Copy().AddScaled(1, b);

    public static Matrix operator -(Matrix a, Matrix b) => a.Copy().AddScaled(-1, b);

    public Span<double> Row(int row) => Data.AsSpan(row * Columns, Columns);

    public double[] Column(int column) => Block(0, column, Rows, 1).Data;

    public Matrix Copy() => new(Rows, Columns, (double[])Data.Clone());

    public Matrix Transposed() => View.Transposed.ToMatrix();

    /// <summary>AᵀB, without forming the transpose.</summary>
    public Matrix TransposeTimes(Matrix other) => MatrixProduct.Multiply(View.Transposed, other.View);

    /// <summary>ABᵀ, without forming the transpose.</summary>
    public Matrix TimesTranspose(Matrix other) => MatrixProduct.Multiply(View, other.View.Transposed);

    public Matrix Block(int row, int column, int rows, int columns) =>
        View.Block(row, column, rows, columns).ToMatrix();

    public Matrix ColumnRange(int first, int count) => Block(0, first, Rows, count);

    public double SumOfSquares() => VectorMath.Dot(Data, Data);

    internal MatrixView View => new(Data, 0, Rows, Columns, Columns, 1);

    /// <summary>For a caller that writes every entry.</summary>
    internal static Matrix Uninitialized(int rows, int columns) =>
        new(rows, columns, GC.AllocateUninitializedArray<double>(checked(rows * columns)));

    internal double[] Times(ReadOnlySpan<double> vector)
    {
        var result = new double[Rows];
        for (int row = 0; row < Rows; row++)
        {
            result[row] = VectorMath.Dot(Row(row), vector);
        }

        return result;
    }

    internal Matrix SelectRows(IReadOnlyList<int> rows)
    {
        var selected = new Matrix(rows.Count, Columns);
        for (int row = 0; row < rows.Count; row++)
        {
            Row(rows[row]).CopyTo(selected.Row(row));
        }

        return selected;
    }

    internal Matrix SelectColumns(IReadOnlyList<int> columns) =>
        From(Rows, columns.Count, (row, column) => this[row, columns[column]]);

    internal void SetBlock(int row, int column, Matrix block)
    {
        for (int offset = 0; offset < block.Rows; offset++)
        {
            block.Row(offset).CopyTo(Row(row + offset)[column..]);
        }
    }

    /// <summary>Adds factor · other in place, and returns this matrix.</summary>
    internal Matrix AddScaled(double factor, Matrix other)
    {
        if (other.Rows != Rows || other.Columns != Columns)
        {
            throw new ArgumentException(
                $"Cannot add a {other.Rows} × {other.Columns} matrix to a {Rows} × {Columns} one."
            );
        }

        VectorMath.AddScaled(Data, factor, other.Data);
        return this;
    }

    internal double Trace()
    {
        double trace = 0;
        for (int index = 0; index < Math.Min(Rows, Columns); index++)
        {
            trace += this[index, index];
        }

        return trace;
    }
}
