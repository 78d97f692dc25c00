using Foci.Geometry;
using Foci.Numerics;
using Foci.Signals;

namespace Foci.Inverse.Calibration;

/// <summary>Makes one random matrix of whitened signals × samples.</summary>
internal delegate Matrix Draw(SeededRandom random);

/// <summary>Data that fitted sources might as well have given: their field with model error, plus new noise.</summary>
internal sealed class ModelDraws
{
    private readonly ModelError modelError;
    private readonly int pointRank;

    /// <param name="unweighted">Under the background's own whitener.</param>
    public ModelDraws(InverseProblem unweighted, WeightedSearch weighted, ModelError modelError)
    {
        this.modelError = modelError;
        pointRank = weighted.Search.PointRank;
        bool hasEnough = unweighted.HeldOut?.SufficesFor(NoiseDraws.SpanSeconds(unweighted)) == true;
        HeldOut = hasEnough ? unweighted.HeldOut : null;

        // The colorer times its transpose is the noise's covariance, so this is the trace of that after whitening.
        Matrix whitenedNoise = weighted.Problem.Whitener.Apply(unweighted.Whitener.Colorer);
        NoisePower = NoiseDraws.RestsOnBaseline(unweighted) ? double.PositiveInfinity : whitenedNoise.SumOfSquares();
    }

    /// <summary>What the noise is drawn from. Null where there is too little, and the noise is simulated.</summary>
    public Background? HeldOut { get; }

    /// <summary>The expected sum of squares of one sample of noise; infinite where that is not known.</summary>
    public double NoisePower { get; }

    /// <param name="positions">Where the sources lie. Their moments are fitted to the problem's data.</param>
    /// <param name="caution">What the power of simulated noise is multiplied by.</param>
    public Draw Prepare(InverseProblem problem, Point<Head>[] positions, double caution)
    {
        EstimatedSource[] sources = problem.FitMoments(positions);
        Draw noise = HeldOut is null
            ? NoiseLikeTheResidual(problem, sources, caution)
            : NoiseDraws.HeldOut(problem, HeldOut, findWindow: sources.Length == 0);
        if (sources.Length == 0)
        {
            return noise;
        }

        Draw field = modelError.PrepareFields(sources);
        return random => field(random).AddScaled(1, noise(random));
    }

    private Draw NoiseLikeTheResidual(InverseProblem problem, EstimatedSource[] sources, double caution)
    {
        Matrix residual = problem.Data;
        foreach (EstimatedSource source in sources)
        {
            residual -= problem.GainAt(source.Position) * source.Moments;
        }

        // Each source has also fitted noise, with its moment and with its place.
        int dimensionsFitted = 2 * pointRank * sources.Length;
        int dimensionsLeft = Math.Max(1, residual.Rows - dimensionsFitted);
        double power = caution * residual.SumOfSquares() * residual.Rows / dimensionsLeft;
        if (sources.Length == 0)
        {
            // The residual is then all the data, and may hold the very source that is tested for.
            double loudest = CalibrationSettings.Default.LoudestNoise * NoisePower * residual.Columns;
            power = Math.Min(power, loudest);
        }

        return NoiseDraws.Simulated(problem, residual, power);
    }
}
