namespace Foci.Numerics;

/// <summary>Eigenvalues of symmetric matrices of a few rows by cyclic Jacobi rotations, without allocating.</summary>
internal static class JacobiEigen
{
    private const int MostSweeps = 40;

    /// <summary>Of its two diagonal entries. A smaller entry is rounding error, and needs no rotation.</summary>
    private const double Negligible = 1e-15;

    /// <summary>Leaves the eigenvalues, unsorted, on the diagonal of <paramref name="a"/>.</summary>
    /// <param name="vectors">Receives the eigenvectors as rows; empty if they are not wanted.</param>
    public static void Diagonalize(Span<double> a, int size, Span<double> vectors)
    {
        for (int index = 0; index < vectors.Length; index++)
        {
            vectors[index] = index % (size + 1) == 0 ? 1 : 0;
        }

        bool rotated = true;
        for (int sweep = 0; sweep < MostSweeps && rotated; sweep++)
        {
            rotated = false;
            for (int p = 0; p < size; p++)
            {
                for (int q = p + 1; q < size; q++)
                {
                    double pp = a[(p * size) + p];
                    double qq = a[(q * size) + q];
                    double pq = a[(p * size) + q];
                    if (!(Math.Abs(pq) > Negligible * (Math.Abs(pp) + Math.Abs(qq))))
                    {
                        continue;
                    }

                    double cotangent = (qq - pp) / (2 * pq);
                    double tangent =
                        Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + Math.Sqrt(1 + (cotangent * cotangent)));
                    double cosine = 1 / Math.Sqrt(1 + (tangent * tangent));
                    double sine = tangent * cosine;
                    Rotate(a, p * size, q * size, 1, size, cosine, sine);
                    Rotate(a, p, q, size, size, cosine, sine);
                    Rotate(vectors, p * size, q * size, 1, vectors.IsEmpty ? 0 : size, cosine, sine);
                    rotated = true;
                }
            }
        }
    }

    /// <summary>The largest eigenvalue. The matrix is overwritten.</summary>
    /// <param name="vector">Receives its eigenvector; empty if that is not wanted.</param>
    public static double Largest(Span<double> a, int size, Span<double> vector)
    {
        Span<double> vectors = stackalloc double[vector.IsEmpty ? 0 : size * size];
        Diagonalize(a, size, vectors);
        int best = 0;
        for (int index = 1; index < size; index++)
        {
            best = a[index * (size + 1)] > a[best * (size + 1)] ? index : best;
        }

        if (!vector.IsEmpty)
        {
            vectors.Slice(best * size, size).CopyTo(vector);
        }

        return a[best * (size + 1)];
    }

    /// <summary>V·diag(f(value, largest value))·Vᵀ.</summary>
    public static Matrix Apply(Matrix symmetric, Func<double, double, double> function)
    {
        int size = symmetric.Rows;
        Span<double> a = stackalloc double[size * size];
        Span<double> vectors = stackalloc double[size * size];
        symmetric.Data.CopyTo(a);
        Diagonalize(a, size, vectors);
        double largest = Largest(a, size, []);
        var result = new Matrix(size, size);
        for (int k = 0; k < size; k++)
        {
            double mapped = function(a[k * (size + 1)], largest);
            for (int index = 0; index < a.Length; index++)
            {
                result.Data[index] +=
                    mapped * vectors[(k * size) + (index / size)] * vectors[(k * size) + (index % size)];
            }
        }

        return result;
    }

    private static void Rotate(
        Span<double> values,
        int first,
        int second,
        int stride,
        int count,
        double cosine,
        double sine
    )
    {
        for (int step = 0; step < count; step++, first += stride, second += stride)
        {
            double x = values[first];
            double y = values[second];
            values[first] = (cosine * x) - (sine * y);
            values[second] = (sine * x) + (cosine * y);
        }
    }
}
