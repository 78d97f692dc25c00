using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Inverse.Scanning;

/// <summary>
/// The linearly constrained minimum variance beamformer (van Veen 1997). The map is the neural activity index (Darvas
/// 2004, eq. 15), and the values are the filters' outputs in units of their noise.
/// </summary>
public sealed class Lcmv(MethodOptions? options = null) : IInverseMethod
{
    private readonly MethodOptions options = options ?? new();

    public SourceEstimate Solve(InverseProblem problem, RunLog? log = null)
    {
        Dipoles.DipoleFit.RequireChannels(problem, 1);
        SignalComponents.RequireSignal(problem.Data);
        var gain = SourceGain.ForProblem(problem);
        (Matrix covariance, int samples) = Covariance(problem, log);
        (Matrix filters, double[] activity) = Filters(problem, covariance);
        Matrix moments = filters * problem.Data;
        var image = new SourceImage(problem, moments)
        {
            Statistic = gain.Lengths(
                gain.ScaleEach([.. gain.Powers(filters).Select(noise => noise > 0 ? 1 / Math.Sqrt(noise) : 0)], moments)
            ),
            Map = activity,
            FitOfPeaks = peaks => problem.FitMomentsAt(peaks).FirstOrDefault()?.GoodnessOfFit ?? 0,
        };
        return image.ToEstimate(
            "lcmv",
            options.MaxSources,
            new Dictionary<string, double> { ["covariance_samples"] = samples }
        );
    }

    /// <summary>W = (GᵀC⁻¹G)⁻¹GᵀC⁻¹ (eq. 9) with a row for each row of the gain, and each point's activity index.</summary>
    internal Beamformer Filters(InverseProblem problem, Matrix covariance)
    {
        var gain = SourceGain.ForProblem(problem);
        Matrix loaded = covariance + (options.Loading * covariance.Trace() / gain.Rank * Matrix.Identity(gain.Rank));
        Matrix weighted =
            gain.Rows
            * (
                CholeskyFactor.TryOf(loaded)?.Inverse()
                ?? throw new InputException(
                    "lcmv cannot invert the data covariance, whose rank is too low. Raise --loading, or widen --window."
                )
            );

        // MEG barely sees a radial dipole, and the index would be all noise from that direction.
        bool megOnly = problem.Whitener.Subspace.Channels.All(channel =>
            problem.LeadField.Model.Head.Sensors.Channels[channel].Kind != ChannelKind.Eeg
        );
        var activity = new double[gain.Count];
        Matrix[] blocks = Workers.Map(gain.Count, point =>
        {
            Matrix gram = gain.Gram(point);
            double weakest = megOnly && gain.Width == 3 ? WeakestOf(gram) : 0;
            Matrix seen = JacobiEigen.Apply(gram, (value, largest) =>
                value > Math.Max(weakest, 1e-10 * largest) ? 1 : 0
            );
            Matrix power = PseudoInverse(seen.Mix(gain.Overlap(point, weighted)).Mix(seen));
            double noise = PseudoInverse(seen.Mix(gram).Mix(seen)).Trace();
            activity[point] = noise > 0 ? power.Trace() / noise : 0;
            return power;
        });
        return new(gain.MixEach(blocks, weighted), activity);
    }

    private static double WeakestOf(Matrix gram)
    {
        Matrix diagonal = gram.Copy();
        JacobiEigen.Diagonalize(diagonal.Data, 3, []);
        return (1 + 1e-9) * Math.Min(diagonal[0, 0], Math.Min(diagonal[1, 1], diagonal[2, 2]));
    }

    private static Matrix PseudoInverse(Matrix block) =>
        JacobiEigen.Apply(block, (value, largest) => value > 1e-12 * largest ? 1 / value : 0);

    /// <summary>Of the single events within the window, scaled so that noise alone gives the identity.</summary>
    private static (Matrix Covariance, int Samples) Covariance(InverseProblem problem, RunLog? log)
    {
        Average average = problem.Average;
        int rank = problem.Data.Rows;
        int samples = Math.Max(1, average.Trials.Count) * problem.Data.Columns;
        if (samples < rank)
        {
            string source = average.Trials.Count switch
            {
                0 => "an average without its single events",
                1 => "1 event",
                int count => $"{count} events",
            };
            throw new InputException(
                $"lcmv has too few samples for a data covariance: {samples} from {source}, for {rank} independent channels. Mark more events, widen --window, or use another method."
            );
        }

        if (average.Trials.Count == 0)
        {
            log?.Warn(
                "lcmv: there are no single events, so the data covariance comes from the average, in which sources that are locked to the event cancel each other."
            );
            return (1.0 / samples * problem.Data.TimesTranspose(problem.Data), samples);
        }

        Matrix events = problem.Whitener.Apply(
            Matrix.JoinColumns([
                .. average.Trials.Select(trial => trial.ColumnRange(problem.FirstSample, problem.Data.Columns)),
            ])
        );
        return (1.0 / samples / average.TrialCount * events.TimesTranspose(events), samples);
    }
}

/// <param name="Filters">A row for each row of the gain.</param>
/// <param name="Activity">Each point's neural activity index.</param>
internal sealed record Beamformer(Matrix Filters, double[] Activity);
