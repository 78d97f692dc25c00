using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Inverse.Linear;

/// <summary>The fixed point Rⱼ = (Gⱼᵀ(GRGᵀ + λI)⁻¹Gⱼ)^(−1/2) of Pascual-Marqui 2007.</summary>
internal static class EloretaWeights
{
    private const int MaxIterations = 50;
    private const double Tolerance = 1e-3;

    /// <summary>Returns the square root of each Rⱼ.</summary>
    /// <param name="roots">Those to start from.</param>
    /// <param name="sensorCovariance">Their GRGᵀ.</param>
    public static Matrix[] Fit(SourceGain gain, Matrix[] roots, Matrix sensorCovariance, double lambda, RunLog? log)
    {
        for (int iteration = 1; ; iteration++)
        {
            Matrix[] next = NextRoots(gain, sensorCovariance, lambda);
            if (ChangeOfShape(roots, next) <= Tolerance)
            {
                return next;
            }

            if (iteration == MaxIterations)
            {
                log?.Warn($"eloreta: the weights have not converged in {MaxIterations} iterations. Try a lower --snr.");
                return next;
            }

            roots = next;
            sensorCovariance = gain.SensorCovariance(roots);
        }
    }

    private static Matrix[] NextRoots(SourceGain gain, Matrix sensorCovariance, double lambda)
    {
        double scale = gain.Rank / sensorCovariance.Trace();
        var loaded = CholeskyFactor.Factor((scale * sensorCovariance) + (lambda * Matrix.Identity(gain.Rank)));
        Matrix[] resolutions = gain.PointCovariances(loaded.InverseOfUpper());
        return Workers.Map(gain.Count, point => JacobiEigen.Apply(resolutions[point], InverseFourthRoot));
    }

    private static double InverseFourthRoot(double value, double largest) =>
        value > SourceGain.SilentShare * largest ? 1 / Math.Sqrt(Math.Sqrt(value)) : 0;

    /// <summary>The distance between the two once each has unit length, since the overall scale is free.</summary>
    private static double ChangeOfShape(Matrix[] before, Matrix[] after)
    {
        double cosine = Dot(before, after) / Math.Sqrt(Dot(before, before) * Dot(after, after));
        return Math.Sqrt(Math.Max(0, 2 - (2 * cosine)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Dot(Matrix[] a, Matrix[] b)
    {
        double sum = 0;
        for (int point = 0; point < a.Length; point++)
        {
            sum += VectorMath.Dot(a[point].Data, b[point].Data);
        }

        return sum;
    }
}
