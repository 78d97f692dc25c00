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

    // A lost direction has under these shares of the variance before it and of the mean one, and follows one above the third.
    private const double CliffShareOfPrevious = 0.01;
    private const double CliffShareOfMean = 1e-4;
    private const double LeastShareBeforeCliff = 1e-5;

    /// <summary>From 0.001 to 1, five to a decade.</summary>
    private static readonly double[] Shrinkages =
    [
        .. Enumerable.Range(0, 16).Select(step => Math.Pow(10, -3 + (step / 5.0))),
    ];

    /// <summary>One level for each kind of sensor: that of these data, over the square root of <paramref name="trials"/>.</summary>
    public static Whitener White(SensorArray sensors, Matrix data, double trials = 1)
    {
        var wiring = Wiring.FromSensors(sensors);
        Matrix analyzed = SensorSubspace.FromSensors(sensors).Project(data);
        Dictionary<ChannelKind, double> power = wiring.Power(analyzed);
        Matrix covariance = wiring.Covariance(kind => power[kind] / trials);
        return Whitener.FromCovariance(sensors, covariance, capRank: false) with { IsAssumedWhite = true };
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
        Scatter[] folds = FoldsOf(1 / Math.Sqrt(scale) * white.Apply(samples));
        Scatter whole = folds.Aggregate((sum, fold) => sum.With(fold));
        var eigen = SymmetricEigen.Decompose(1.0 / whole.Samples * whole.Products);

        int found = RankOf(eigen.Values, whole.Samples);
        bool isFewComponents = found < FewComponents && 2 * found < white.Rank;
        int wanted = isFewComponents ? white.Rank : found;
        int rank = Math.Min(wanted, Whitener.RankLimit(sensors, white.Subspace));
        Matrix axes = eigen.Vectors.ColumnRange(0, rank);
        double level = eigen.Values.Take(rank).Average();

        double shrinkage = BestShrinkage(folds, whole, axes, level);
        if (isFewComponents)
        {
            shrinkage = Math.Max(shrinkage, LeastShrinkageOfFew);
        }

        double Deviation(double variance) => Math.Sqrt(Shrink(variance, level, shrinkage));
        double[] deviations = [.. eigen.Values.Select(Deviation)];
        Matrix whitening = Matrix.From(axes.Rows, rank, (row, axis) => axes[row, axis] / deviations[axis]);
        Matrix coloring = Matrix.From(axes.Rows, rank, (row, axis) => axes[row, axis] * deviations[axis]);
        return white with
        {
            Operator = whitening.TransposeTimes(white.Operator),
            Colorer = white.Colorer * coloring,
            Shrinkage = shrinkage,
            IsAssumedWhite = false,
        };
    }

    private static Scatter[] FoldsOf(Matrix samples)
    {
        int StartOf(int fold) => (int)((long)fold * samples.Columns / Folds);
        var folds = new Scatter[Folds];
        for (int fold = 0; fold < Folds; fold++)
        {
            int count = StartOf(fold + 1) - StartOf(fold);
            Matrix part = samples.ColumnRange(StartOf(fold), count);
            folds[fold] = new(part.TimesTranspose(part), count);
        }

        return folds;
    }

    /// <param name="level">The variance of the white noise that is shrunk toward.</param>
    private static double BestShrinkage(Scatter[] folds, Scatter whole, Matrix axes, double level)
    {
        double[][] losses = Workers.Map(Folds, fold =>
        {
            Matrix fitted = whole.Without(folds[fold]).CovarianceAlong(axes);
            Matrix heldOut = folds[fold].CovarianceAlong(axes);
            return Losses(SymmetricEigen.Decompose(fitted), heldOut, level);
        });
        double TotalLoss(int step) => losses.Sum(ofFold => ofFold[step]);
        int best = Enumerable.Range(0, Shrinkages.Length).MinBy(TotalLoss);
        return Shrinkages[best];
    }

    /// <summary>The Gaussian log-loss of the held-out covariance at each amount of shrinkage.</summary>
    private static double[] Losses(SymmetricEigen fitted, Matrix heldOut, double level)
    {
        Matrix rotated = fitted.Vectors.TransposeTimes(heldOut * fitted.Vectors);
        double Loss(double shrinkage)
        {
            double loss = 0;
            for (int axis = 0; axis < fitted.Values.Length; axis++)
            {
                double variance = Shrink(fitted.Values[axis], level, shrinkage);
                loss += Math.Log(variance) + (rotated[axis, axis] / variance);
            }

            return loss;
        }

        return Array.ConvertAll(Shrinkages, Loss);
    }

    private static double Shrink(double variance, double level, double shrinkage) =>
        double.Lerp(Math.Max(variance, 0), level, shrinkage);

    /// <summary>A lost direction shows as a cliff. Too few samples make one too, which says nothing about the recording.</summary>
    private static int RankOf(double[] variances, int samples)
    {
        double mean = variances.Average();
        int trusted = Math.Min(variances.Length, samples / 2);
        for (int index = 1; index < trusted; index++)
        {
            double previous = variances[index - 1];
            bool fallsSteeply = variances[index] < CliffShareOfPrevious * previous;
            bool isNearlyNothing = variances[index] < CliffShareOfMean * mean;
            bool followsSignal = previous > LeastShareBeforeCliff * mean;
            if (fallsSteeply && isNearlyNothing && followsSignal)
            {
                return index;
            }
        }

        return variances.Length;
    }

    /// <summary>The sum of the outer products of so many samples.</summary>
    private readonly record struct Scatter(Matrix Products, int Samples)
    {
        public Scatter With(Scatter other) => new(Products + other.Products, Samples + other.Samples);

        public Scatter Without(Scatter part) => new(Products - part.Products, Samples - part.Samples);

        public Matrix CovarianceAlong(Matrix axes)
        {
            Matrix rotated = axes.TransposeTimes(Products * axes);
            return 1.0 / Math.Max(Samples, 1) * rotated;
        }
    }
}
