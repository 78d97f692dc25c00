using System.Runtime.CompilerServices;

namespace Foci.Numerics;

/// <summary>Reflections I − vvᵀ, with v of length √2 (Golub and Van Loan 2013, section 5.1).</summary>
internal static class Householder
{
    /// <summary>The square of a shorter length would lose digits to underflow, and its reflector would not be one.</summary>
    private const double ShortestReflected = 1e-140;

    /// <summary>Replaces a vector by the v that takes it onto one axis, and returns where it lands.</summary>
    public static double MakeReflector(Span<double> vector, int axis)
    {
        double length = Math.Sqrt(VectorMath.Dot(vector, vector));
        if (length < ShortestReflected)
        {
            vector.Clear();
            return 0;
        }

        double image = -Math.CopySign(length, vector[axis]);
        vector[axis] -= image;
        VectorMath.Scale(vector, Math.Sqrt(2 / VectorMath.Dot(vector, vector)));
        return image;
    }

    [MethodImpl(Lanes.Inline)]
    public static void Reflect(Span<double> vector, ReadOnlySpan<double> reflector) =>
        VectorMath.AddScaled(vector, -VectorMath.Dot(reflector, vector), reflector);

    /// <summary>An upper triangular U with UUᵀ = MMᵀ. Forming MMᵀ would square the condition number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix UpperFactor(Matrix square)
    {
        Matrix upper = square.Copy();
        for (int last = upper.Rows - 1; last > 0; last--)
        {
            Span<double> reflector = upper.Row(last)[..(last + 1)];
            double diagonal = MakeReflector(reflector, last);
            for (int row = 0; row < last; row++)
            {
                Reflect(upper.Row(row)[..(last + 1)], reflector);
            }

            reflector.Clear();
            upper[last, last] = diagonal;
        }

        return upper;
    }
}
