using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Inverse.Informed;

/// <summary>The eigenvectors of the sources' covariance with eigenvalues above their mean (Phillips 2002, eq. 11).</summary>
internal static class PrincipalModes
{
    private const int Strip = Coherence.Strip;
    private const int Moments = 60;
    private const int Rounds = 2;
    private const double Oversampling = 1.3;

    // A little under the mean, so that rounding cannot drop the modes of points that are all alike and unconnected.
    private const double Threshold = 1 - 1e-9;

    /// <summary>The plain way, for small source spaces and for those whose modes are most of them.</summary>
    public static LeadingEigen Directly(Coherence covariance) =>
        LeadingEigen.Above(Triangles.UpperGram(covariance.DenseRoot()), Threshold);

    /// <summary>Subspace iteration with a Chebyshev filter (Zhou 2006), which needs only products with the sparse factor.</summary>
    public static LeadingEigen Find(Coherence covariance, Action<double> progress)
    {
        Func<double, double> countAbove = Spectrum(covariance);
        int size = covariance.Size;
        int columns = (((int)(Oversampling * countAbove(1)) / Strip) + 3) * Strip;
        if (size <= 1000 || columns > 0.6 * size)
        {
            return Directly(covariance);
        }

        // All below the eigenvalue that the block just holds is damped.
        double cut = Enumerable
            .Range(1, 19)
            .Select(step => 1 - (step / 20.0))
            .FirstOrDefault(value => countAbove(value) >= columns, 0.05);
        var block = new Matrix(size, columns);
        Matrix lower = Matrix.Identity(0);
        for (int round = 0; round < Rounds; round++)
        {
            EachStrip(block, block, (strip, index) =>
                Filtered(covariance, round == 0 ? Signs(size, index) : strip, cut)
            );
            lower = CholeskyFactor.Factor(Triangles.UpperGram(block)).Whiten(Matrix.Identity(columns));
            if (round + 1 < Rounds)
            {
                block = Triangles.TimesUpper(block, lower.View.Transposed);
            }

            progress(0.3 * (round + 1));
        }

        // Rayleigh and Ritz. The last orthonormalization is applied to the small matrices only.
        var rooted = new Matrix(size, columns);
        EachStrip(block, rooted, (strip, _) => covariance.Root(strip));
        LeadingEigen small = LeadingEigen.Above(
            Triangles.UpperGram(Triangles.TimesUpper(rooted, lower.View.Transposed)),
            Threshold
        );
        progress(0.9);
        return small with { Rows = (small.Rows * lower).TimesTranspose(block) };
    }

    /// <summary>An estimate of how many eigenvalues lie above a value, from Chebyshev moments of random vectors (Weiße 2006).</summary>
    private static Func<double, double> Spectrum(Coherence covariance)
    {
        Matrix start = Signs(covariance.Size, -1);
        Matrix power = start;
        double top = 1;
        for (int step = 0; step < 20; step++)
        {
            power = covariance.Times(1 / Math.Sqrt(power.SumOfSquares()) * power);
            top = 1.2 * Math.Sqrt(power.SumOfSquares());
        }

        var moments = new double[Moments];
        Matrix previous = start;
        Matrix current = start;
        for (int degree = 0; degree < Moments; degree++)
        {
            moments[degree] = TensorPrimitives.Dot<double>(start.Data, current.Data) / Strip;
            Matrix shifted = (2 / top * covariance.Times(current)).AddScaled(-1, current);
            Matrix next = degree == 0 ? shifted : (2 * shifted).AddScaled(-1, previous);
            previous = current;
            current = next;
        }

        return value => StepSeries(moments, Math.Acos(Math.Min(1, (2 * value / top) - 1)));
    }

    /// <summary>The series of a step at the cosine of this angle, with Lanczos's factors against ringing.</summary>
    private static double StepSeries(double[] moments, double angle)
    {
        double Term(int n)
        {
            double phase = n * Math.PI / Moments;
            return 2 * moments[n] * Math.Sin(n * angle) / n * Math.Sin(phase) / phase;
        }

        return ((moments[0] * angle) + Enumerable.Range(1, Moments - 1).Sum(Term)) / Math.PI;
    }

    // T₂(2C/cut − 1) = 8C(C − cut)/cut² + 1. A higher degree would spread the columns too far for Cholesky to part them.
    private static Matrix Filtered(Coherence covariance, Matrix strip, double cut) =>
        (8 / (cut * cut) * covariance.Times(covariance.Times(strip).AddScaled(-cut, strip))).AddScaled(1, strip);

    private static Matrix Signs(int size, int seed)
    {
        var random = new SeededRandom(seed);
        return Matrix.From(size, Strip, (_, _) => random.NextDouble() < 0.5 ? -1 : 1);
    }

    private static void EachStrip(Matrix source, Matrix target, Func<Matrix, int, Matrix> change) =>
        Workers.For(source.Columns / Strip, index =>
            target.SetBlock(0, index * Strip, change(source.ColumnRange(index * Strip, Strip), index))
        );
}
