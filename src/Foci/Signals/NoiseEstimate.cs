using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Signals;

/// <summary>Whiteners for noise that is not given as a covariance.</summary>
internal static class NoiseEstimate
{
    private const int Folds = 4;

    /// <summary>
    /// Data with fewer directions than this, and than half their channels, were reduced to a few components. Those keep
    /// their whole maps, so all channels are used, and this much white noise stands in for the directions that are gone.
    /// </summary>
    private const int FewComponents = 16;
    private const double LeastShrinkageOfFew = 0.1;

    private static readonly double[] Shrinkages =
    [
        .. Enumerable.Range(0, 16).Select(step => Math.Pow(10, -3 + (step / 5.0))),
    ];

    /// <summary>One level for each kind of sensor: that of these data, over the square root of <paramref name="trials"/>.</summary>
    public static Whitener White(SensorArray sensors, Matrix data, double trials = 1)
    {
        var wiring = Wiring.FromSensors(sensors);
        Dictionary<ChannelKind, double> power = wiring.Power(SensorSubspace.FromSensors(sensors).Project(data));
        return Whitener.FromCovariance(sensors, wiring.Covariance(kind => power[kind] / trials), capRank: false) with
        {
            IsAssumedWhite = true,
        };
    }

    /// <summary>
    /// The background's covariance, shrunk toward white noise by the amount that best predicts the sections left out in
    /// turn (Engemann 2015). Directions that the data lack altogether, as after SSS or ICA, stay out.
    /// </summary>
    public static Whitener Shrunk(SensorArray sensors, Background background, int trials)
    {
        Matrix samples = Matrix.JoinColumns(background.Sections);
        double scale = (double)trials / background.TrialCount;
        Whitener white = White(sensors, samples, scale);
        samples = (1 / Math.Sqrt(scale)) * white.Apply(samples);

        int[] edges = [.. Enumerable.Range(0, Folds + 1).Select(fold => (int)((long)fold * samples.Columns / Folds))];
        Matrix[] scatters =
        [
            .. Enumerable
                .Range(0, Folds)
                .Select(fold => samples.ColumnRange(edges[fold], edges[fold + 1] - edges[fold]))
                .Select(part => part.TimesTranspose(part)),
        ];
        Matrix scatter = scatters.Aggregate((sum, part) => sum + part);
        var eigen = SymmetricEigen.Decompose((1.0 / samples.Columns) * scatter);
        int found = RankOf(eigen.Values, samples.Columns);
        bool isFewComponents = found < FewComponents && 2 * found < white.Rank;
        int rank = Math.Min(isFewComponents ? white.Rank : found, Whitener.RankLimit(sensors, white.Subspace));
        Matrix axes = eigen.Vectors.ColumnRange(0, rank);
        double level = eigen.Values.Take(rank).Average();

        double[][] losses = Workers.Map(Folds, fold =>
        {
            int count = edges[fold + 1] - edges[fold];
            Matrix Within(Matrix matrix, int terms) => (1.0 / Math.Max(terms, 1)) * axes.TransposeTimes(matrix * axes);
            return Losses(
                SymmetricEigen.Decompose(Within(scatter - scatters[fold], samples.Columns - count)),
                Within(scatters[fold], count),
                level
            );
        });
        double shrinkage = Shrinkages[
            Enumerable.Range(0, Shrinkages.Length).MinBy(step => losses.Sum(fold => fold[step]))
        ];
        shrinkage = isFewComponents ? Math.Max(shrinkage, LeastShrinkageOfFew) : shrinkage;
        double[] deviations =
        [
            .. eigen.Values.Select(value => Math.Sqrt(double.Lerp(Math.Max(value, 0), level, shrinkage))),
        ];
        return white with
        {
            Operator = Matrix
                .From(axes.Rows, rank, (row, axis) => axes[row, axis] / deviations[axis])
                .TransposeTimes(white.Operator),
            Colorer = white.Colorer * Matrix.From(axes.Rows, rank, (row, axis) => axes[row, axis] * deviations[axis]),
            Shrinkage = shrinkage,
            IsAssumedWhite = false,
        };
    }

    /// <summary>The Gaussian log-loss of the held-out covariance at each amount of shrinkage.</summary>
    private static double[] Losses(SymmetricEigen fitted, Matrix heldOut, double level)
    {
        Matrix rotated = fitted.Vectors.TransposeTimes(heldOut * fitted.Vectors);
        return
        [
            .. Shrinkages.Select(shrinkage =>
                fitted
                    .Values.Select(value => double.Lerp(Math.Max(value, 0), level, shrinkage))
                    .Select((variance, axis) => Math.Log(variance) + (rotated[axis, axis] / variance))
                    .Sum()
            ),
        ];
    }

    /// <summary>A lost direction shows as a cliff. Too few samples make one too, which says nothing about the recording.</summary>
    private static int RankOf(double[] variances, int samples)
    {
        double mean = variances.Average();
        return Enumerable
            .Range(1, Math.Max(0, Math.Min(variances.Length, samples / 2) - 1))
            .FirstOrDefault(
                index =>
                    variances[index] < 0.01 * variances[index - 1]
                    && variances[index] < 1e-4 * mean
                    && variances[index - 1] > 1e-5 * mean,
                variances.Length
            );
    }
}
