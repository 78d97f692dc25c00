using Foci.Numerics;

namespace Foci.Inverse.Sparse;

/// <summary>
/// A gain in which every point and orientation gives a field of about unit length (Baillet 2001, eq. 14), so that a
/// sparse method prefers neither shallow sources nor the orientations that the sensors see best.
/// </summary>
internal sealed class NormalizedGain
{
    /// <summary>A direction with less of a point's power, such as the radial one in MEG, is not raised any further.</summary>
    private const double WeakDirection = 0.04;
    private readonly Matrix[] weights;

    public NormalizedGain(InverseProblem problem, MethodOptions options)
    {
        SignalComponents.RequireSignal(problem.Data);
        var raw = SourceGain.ForProblem(problem);
        Depth = options.Depth ?? 1;
        double[] levels = raw.DepthWeights(Depth);
        double scale = Math.Sqrt(
            raw.Count / raw.Powers(raw.Rows).Zip(levels, (power, level) => power * level * level).Sum()
        );
        weights = Workers.Map(raw.Count, point =>
        {
            Matrix gram = raw.Gram(point);
            double power = gram.Trace();
            return scale
                * levels[point]
                * JacobiEigen.Apply(gram, (value, largest) =>
                    power > 0 ? Math.Pow(Math.Max(value, WeakDirection * largest) / power, -Depth / 2) : 0
                );
        });
        Gain = raw with { Rows = raw.MixEach(weights, raw.Rows) };

        // Whitened noise has unit power; the assumed SNR allows for the error of the head model on top of that.
        double noise = problem.Data.SumOfSquares() / Gain.Rank / (options.Snr * options.Snr);
        SourceCost = noise * (Gain.Width + (2 * Math.Log(Gain.Count)));
    }

    public SourceGain Gain { get; }

    public double Depth { get; }

    /// <summary>What the luckiest point would explain of noise at the assumed SNR. A source has to explain more.</summary>
    public double SourceCost { get; }

    /// <param name="amplitudes">For the normalized gain of the <paramref name="active"/> points × samples.</param>
    public SourceImage Image(InverseProblem problem, int[] active, Matrix amplitudes)
    {
        var all = new Matrix(Gain.Rows.Rows, amplitudes.Columns);
        Place(active, amplitudes, all);

        // A deep point needs a large moment to fit a little noise, so peaks are ranked by the size of their field.
        return new(problem, Gain.MixEach(weights, all))
        {
            PeakFloor = 0.1,
            Ranking = [.. Gain.Powers(all).Select(Math.Sqrt)],
        };
    }

    /// <summary>The rows of the groups at these indices.</summary>
    public Matrix Pick(Matrix rows, IEnumerable<int> groups) =>
        rows.SelectRows([.. groups.SelectMany(group => Enumerable.Range(Gain.Width * group, Gain.Width))]);

    /// <summary>The inverse of <see cref="Pick"/>.</summary>
    public void Place(int[] groups, Matrix picked, Matrix rows)
    {
        for (int row = 0; row < picked.Rows; row++)
        {
            picked.Row(row).CopyTo(rows.Row((Gain.Width * groups[row / Gain.Width]) + (row % Gain.Width)));
        }
    }

    /// <summary>W²G(GᵀW²G + λI)⁻¹y over the active points, for a gain with a row an unknown.</summary>
    public Matrix WeightedMinimumNorm(int[] active, double[] deviations, double lambda, Matrix data)
    {
        Matrix weighted = Gain.ScaleEach(deviations, Pick(Gain.Rows, active));
        bool few = weighted.Rows < weighted.Columns;
        Matrix gram = few ? weighted.TimesTranspose(weighted) : weighted.TransposeTimes(weighted);
        var factor = CholeskyFactor.Factor(
            gram.AddScaled(Math.Max(lambda, 1e-13 * gram.Trace()), Matrix.Identity(gram.Rows))
        );
        return Gain.ScaleEach(deviations, few ? factor.Solve(weighted * data) : weighted * factor.Solve(data));
    }
}
