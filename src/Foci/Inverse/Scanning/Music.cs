using Foci.Numerics;

namespace Foci.Inverse.Scanning;

/// <summary>
/// Multiple signal classification (Mosher 1992). The map is each point's correlation with the signal subspace (Darvas
/// 2004, eq. 10), and the sources are its peaks, at most one for each dimension of that subspace.
/// </summary>
public sealed class Music(MethodOptions? options = null) : IInverseMethod
{
    private readonly MethodOptions options = options ?? new();

    public SourceEstimate Solve(InverseProblem problem, RunLog? log = null)
    {
        Dipoles.DipoleFit.RequireChannels(problem, 1);
        Matrix subspace = SignalComponents.Subspace(problem.Data, options);
        double[] correlations = GridSearch.ForProblem(problem).Correlations(subspace);
        int[] peaks = [.. problem.Sources.LocalMaxima(correlations).Take(Math.Min(subspace.Rows, options.MaxSources))];
        return new("music", problem.FitMomentsAt(peaks))
        {
            Map = correlations,
            Details = new Dictionary<string, double>
            {
                ["signal_rank"] = subspace.Rows,
                ["correlation"] = correlations.Max(),
            },
        };
    }
}
