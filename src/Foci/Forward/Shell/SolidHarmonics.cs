using System.Runtime.CompilerServices;
using Foci.Geometry;

namespace Foci.Forward.Shell;

/// <summary>The harmonic polynomials rⁿ Pₙᵐ(cos θ) cos mφ and sin mφ, with Schmidt's norm.</summary>
internal static class SolidHarmonics
{
    /// <summary>The constant is left out: it has no gradient.</summary>
    public static int Count(int degree) => ((degree + 1) * (degree + 1)) - 1;

    /// <summary>The gradients of all of them up to a degree, from the recurrences for their values and the product rule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gradients(Vec3 at, int degree, Span<Vec3> gradients)
    {
        Term x = new(at.X, Vec3.UnitX);
        Term y = new(at.Y, Vec3.UnitY);
        Term z = new(at.Z, Vec3.UnitZ);
        Term squared = new(at.Dot(at), 2 * at);
        Term cosine = new(1, default);
        Term sine = default;
        int next = 0;
        for (int order = 0; order <= degree; order++)
        {
            Term legendre = new(1, default);
            Term previous = default;
            for (int n = order; n <= degree; n++)
            {
                if (n > 0)
                {
                    gradients[next++] = (legendre * cosine).Gradient;
                }

                if (order > 0)
                {
                    gradients[next++] = (legendre * sine).Gradient;
                }

                double scale = 1 / Math.Sqrt(((n + 1) * (n + 1)) - (order * order));
                double ofLast = scale * ((2 * n) + 1);
                double ofPrevious = -scale * Math.Sqrt((n * n) - (order * order));
                Term following = Term.Sum(ofLast, z * legendre, ofPrevious, squared * previous);
                previous = legendre;
                legendre = following;
            }

            // The next order's pair is this one times x + iy.
            double step = order == 0 ? 1 : Math.Sqrt(((2.0 * order) + 1) / ((2 * order) + 2));
            Term nextCosine = Term.Sum(step, x * cosine, -step, y * sine);
            sine = Term.Sum(step, x * sine, step, y * cosine);
            cosine = nextCosine;
        }
    }

    private readonly record struct Term(double Value, Vec3 Gradient)
    {
        public static Term operator *(Term a, Term b) =>
            new(a.Value * b.Value, (a.Value * b.Gradient) + (b.Value * a.Gradient));

        public static Term Sum(double ofA, Term a, double ofB, Term b) =>
            new((ofA * a.Value) + (ofB * b.Value), (ofA * a.Gradient) + (ofB * b.Gradient));
    }
}
