using System.Numerics;
using System.Runtime.CompilerServices;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward.Spheres;

/// <summary>
/// The potential on layered spheres as that of a few dipoles along one radius of a uniform sphere (Berg and Scherg 1994).
/// Their depths are fixed here, which takes six in place of three but leaves a linear fit that cannot fail.
/// </summary>
internal sealed class EquivalentDipoles
{
    private const int FittedTerms = 100;
    private const double FarthestFittedSource = 0.95;
    private const double Ridge = 1e-14;
    private static readonly double[] Eccentricities = [0.15, 0.45, 0.68, 0.84, 0.94, 1];
    private readonly double radius;
    private readonly double[] moments;
    private readonly WideVec3[] directions;

    /// <param name="electrodes">From the centre. Only their directions count.</param>
    public EquivalentDipoles(Length radius, IReadOnlyList<SphereLayer> layers, IReadOnlyList<Vec3> electrodes)
    {
        this.radius = radius.Meters;
        directions = WideVec3.Pack(electrodes.Count, electrode => electrodes[electrode].Unit);

        // Each term counts as much as it does for a source at the edge of the brain.
        double edge = Math.Min(layers[0].RelativeRadius, FarthestFittedSource);
        double Weight(int term) => Math.Pow(edge, term);
        Matrix powers = Matrix.From(FittedTerms, Eccentricities.Length, (term, dipole) =>
            Weight(term) * Math.Pow(Eccentricities[dipole], term)
        );
        double Wanted(int term) => Weight(term) * SphereSeries.Factor(layers, term + 1);
        Matrix factors = Matrix.From(FittedTerms, 1, (term, _) => Wanted(term));
        Matrix normal = powers.TransposeTimes(powers);
        normal.AddScaled(Ridge, Matrix.Identity(Eccentricities.Length));
        Matrix fitted = CholeskyFactor.Factor(normal).Solve(powers.TransposeTimes(factors));

        Matrix misfit = (powers * fitted) - factors;
        Error = Math.Sqrt(misfit.SumOfSquares() / factors.SumOfSquares());
        double divisor = 4 * Math.PI * layers[0].Conductivity * radius.Meters * radius.Meters;
        moments = (1 / divisor * fitted).Data;
    }

    /// <summary>The relative error of the potentials of a source at the edge of the brain.</summary>
    public double Error { get; }

    /// <summary>Electrodes × 3·sources, for sources given from the centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MatrixView Potentials(ReadOnlySpan<Vec3> sources)
    {
        var gain = new Matrix(3 * sources.Length, directions.Length * WideVec3.Width);
        for (int index = 0; index < sources.Length; index++)
        {
            WideVec3 source = WideVec3.All(sources[index] / radius);
            for (int group = 0; group < directions.Length; group++)
            {
                WideVec3 electrode = directions[group];
                WideVec3 sum = default;
                for (int dipole = 0; dipole < moments.Length; dipole++)
                {
                    // On a uniform unit sphere, 4πσV = q · (2d/|d|³ + (r|d| + d) / (|d| (|d| + r·d))), with d = r − r₀.
                    WideVec3 apart = electrode.Plus(new(-Eccentricities[dipole]), source);
                    Vector<double> squared = apart.Dot(apart);
                    Vector<double> distance = Vector.SquareRoot(squared);
                    Vector<double> rest = distance + electrode.Dot(apart);
                    Vector<double> scale = new Vector<double>(moments[dipole]) / (squared * distance * rest);
                    sum = sum.Plus(scale * (rest + rest + squared), apart);
                    sum = sum.Plus(scale * squared * distance, electrode);
                }

                int first = (3 * index * gain.Columns) + (group * WideVec3.Width);
                sum.Store(gain.Data, first, gain.Columns);
            }
        }

        return gain.View.Transposed;
    }
}
