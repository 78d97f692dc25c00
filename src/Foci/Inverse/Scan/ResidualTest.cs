using MathNet.Numerics;

namespace Foci.Inverse.Scan;

/// <summary>
/// Whether a model leaves only noise (Bénar 2005, eq. 5). The χ² distribution holds for noise that is white in space and
/// in time, so filtered data need <see cref="TemporalOptions.Whiten"/>.
/// </summary>
/// <param name="sumOfSquares">Of the whitened residuals.</param>
/// <param name="degreesOfFreedom">The dimensions that the sources leave, times the samples.</param>
public sealed class ResidualTest(double sumOfSquares, int degreesOfFreedom)
{
    public double ChiSquare => sumOfSquares;

    public int DegreesOfFreedom => degreesOfFreedom;

    /// <summary>The chance that noise alone leaves so much. A small value says that the model lacks something.</summary>
    public double PValue => SpecialFunctions.GammaUpperRegularized(degreesOfFreedom / 2.0, sumOfSquares / 2);
}
