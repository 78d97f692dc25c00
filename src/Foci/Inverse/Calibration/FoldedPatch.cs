using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse.Calibration;

/// <summary>
/// Stands in for folded cortex: opposite pairs of dipoles within a ball, leaning opposite ways. Together they keep the
/// centre and the net moment of the one dipole that they replace.
/// </summary>
internal sealed class FoldedPatch(IForwardModel model, ModelErrorSizes sizes)
{
    private const int Dipoles = 6;

    /// <summary>A pair that leaves the head is drawn again this often, each time nearer by <see cref="Shrinking"/>.</summary>
    private const int MostRedraws = 3;
    private const double Shrinking = 0.7;

    /// <summary>Channels × the three axes of the net moment, for a random patch.</summary>
    public Matrix DrawGain(Point<Head> center, SeededRandom random)
    {
        double radius = random.Uniform(0, sizes.LargestRadius);
        double folding = sizes.Folding * Math.Exp(sizes.FoldingLogSpread * random.Gaussian());
        double leanOfEach = folding / Math.Sqrt(3) / Dipoles;
        Matrix evenShare = 1.0 / Dipoles * Matrix.Identity(3);

        // Three rows of the shares turn the net moment into one dipole's.
        var places = new Point<Head>[Dipoles];
        var shares = new Matrix(3 * Dipoles, 3);
        for (int dipole = 0; dipole < Dipoles; dipole += 2)
        {
            int opposite = dipole + 1;
            Vec3 offset = DrawOffset(center, radius, random);
            places[dipole] = center + offset;
            places[opposite] = center + -offset;

            Matrix lean = leanOfEach * random.Gaussian(3, 3);
            shares.SetBlock(3 * dipole, 0, evenShare + lean);
            shares.SetBlock(3 * opposite, 0, evenShare - lean);
        }

        return model.Gain(places) * shares;
    }

    /// <summary>Uniform within the ball, and such that the model holds at both dipoles of the pair.</summary>
    private Vec3 DrawOffset(Point<Head> center, double radius, SeededRandom random)
    {
        double distance = radius * Math.Cbrt(random.NextDouble());
        for (int redraws = 0; redraws <= MostRedraws; redraws++)
        {
            Vec3 offset = distance * ModelError.GaussianVector(random).Unit;
            if (model.Allows(center + offset) && model.Allows(center + -offset))
            {
                return offset;
            }

            distance = Shrinking * offset.Norm;
        }

        return default;
    }
}
