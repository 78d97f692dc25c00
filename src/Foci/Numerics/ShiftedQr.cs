using System.Runtime.CompilerServices;

namespace Foci.Numerics;

/// <summary>The symmetric QR algorithm with Wilkinson's shift (Golub and Van Loan 2013, algorithms 8.3.2 and 8.3.3).</summary>
internal static class ShiftedQr
{
    private const double Rounding = 2.2e-16;

    /// <summary>Leaves the eigenvalues, unsorted, on the diagonal. Returns the tridiagonal matrix's eigenvectors as rows.</summary>
    public static Matrix Diagonalize(Tridiagonal matrix)
    {
        double[] beside = matrix.Beside;
        double negligible = Rounding * Math.Max(matrix.Diagonal.Max(Math.Abs), beside.Max(Math.Abs));
        Matrix vectors = Matrix.Identity(beside.Length);
        for (int last = beside.Length - 1; last > 0; )
        {
            int first = last;
            while (first > 0 && Math.Abs(beside[first - 1]) > negligible)
            {
                first--;
            }

            if (first == last)
            {
                last--;
            }
            else
            {
                Step(matrix.Diagonal, beside, first, last, vectors);
            }
        }

        return vectors;
    }

    /// <summary>The eigenvalue of the last 2 × 2 block that is nearer its last entry.</summary>
    private static double Shift(double[] diagonal, double[] beside, int last)
    {
        double halfGap = (diagonal[last - 1] - diagonal[last]) / 2;
        double squared = beside[last - 1] * beside[last - 1];
        double root = Math.Sqrt((halfGap * halfGap) + squared);
        return diagonal[last] - (squared / (halfGap + Math.CopySign(root, halfGap)));
    }

    /// <summary>The first rotation makes a bulge outside the band, and the others chase it off the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Step(double[] diagonal, double[] beside, int first, int last, Matrix vectors)
    {
        double kept = diagonal[first] - Shift(diagonal, beside, last);
        double bulge = beside[first];
        for (int k = first; k < last; k++)
        {
            double length = Math.Sqrt((kept * kept) + (bulge * bulge));
            double cosine = length > 0 ? kept / length : 1;
            double sine = length > 0 ? bulge / length : 0;
            if (k > first)
            {
                beside[k - 1] = length;
            }

            double turned = (sine * (diagonal[k + 1] - diagonal[k])) + (2 * cosine * beside[k]);
            diagonal[k] += sine * turned;
            diagonal[k + 1] -= sine * turned;
            beside[k] = (cosine * turned) - beside[k];
            kept = beside[k];
            if (k + 1 < last)
            {
                bulge = sine * beside[k + 1];
                beside[k + 1] *= cosine;
            }

            VectorMath.Rotate(vectors.Row(k), vectors.Row(k + 1), cosine, sine);
        }
    }
}
