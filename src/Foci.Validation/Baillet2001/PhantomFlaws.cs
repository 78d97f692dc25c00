using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Validation.Baillet2001;

/// <summary>
/// What no model knows of a real skull: sutures, its conductivity between the 29 places where that was measured, and each
/// electrode's contact. The paper does not say which matters, so each electrode's potential is off by a factor of its own.
/// Half of its variance is shared with the neighbours.
/// </summary>
internal sealed class PhantomFlaws
{
    /// <summary>About the distance between those 29 places, in metres.</summary>
    private const double Reach = 0.04;

    private readonly double[] scores;

    public PhantomFlaws(Point<Head>[] electrodes, SeededRandom random)
    {
        double[] shared = random.Gaussian(electrodes.Length, 1).Column(0);
        double[] own = random.Gaussian(electrodes.Length, 1).Column(0);
        double Smoothed(Point<Head> at)
        {
            double[] weights = [.. electrodes.Select(other => Math.Exp(-Math.Pow((other - at).Norm / Reach, 2)))];
            double sum = weights.Zip(shared, (weight, value) => weight * value).Sum();
            return sum / Math.Sqrt(weights.Sum(weight => weight * weight));
        }

        scores = [.. electrodes.Select((at, index) => (Smoothed(at) + own[index]) / Math.Sqrt(2))];
    }

    /// <summary>By bisection, since the residual grows with the size.</summary>
    public static double SizeThatLeaves(double wanted, Func<double, double> residual)
    {
        double low = 0;
        double high = 1;
        while (high - low > 1e-6)
        {
            double middle = (low + high) / 2;
            if (residual(middle) < wanted)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return high;
    }

    /// <param name="patterns">Electrodes × dipoles. The factors act on the potentials against their average.</param>
    public Matrix Apply(Matrix patterns, double size)
    {
        double[] means = [.. Enumerable.Range(0, patterns.Columns).Select(dipole => patterns.Column(dipole).Average())];
        return Matrix.From(patterns.Rows, patterns.Columns, (electrode, dipole) =>
            Math.Exp(size * scores[electrode]) * (patterns[electrode, dipole] - means[dipole])
        );
    }
}
