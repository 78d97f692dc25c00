using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Inverse.Discharges;

/// <summary>How much of a problem's data some patterns explain. The patterns are whitened as the data are.</summary>
internal static class PatternFit
{
    private const double RankTolerance = 1e-6;

    /// <summary>Over the whole window.</summary>
    public static double Whitened(InverseProblem problem, Matrix patterns) => Share(problem.Data, patterns);

    /// <summary>Of the field at the peak as a reader sees it: not whitened, with each kind of sensor counting alike.</summary>
    public static double AtPeak(InverseProblem problem, Matrix patterns)
    {
        int peak = (problem.Spike ?? SpikeWindow.Within(problem.Data)).Peak;
        Matrix colorer = problem.Whitener.Colorer;
        Matrix field = colorer * problem.Data.ColumnRange(peak, 1);

        IReadOnlyList<Channel> channels = problem.Average.Sensors.Channels;
        Dictionary<ChannelKind, double> norms = Enumerable
            .Range(0, channels.Count)
            .GroupBy(row => channels[row].Kind, row => field[row, 0] * field[row, 0])
            .ToDictionary(kind => kind.Key, kind => Math.Sqrt(kind.Sum()));
        Matrix Balanced(Matrix values) => Matrix.From(values.Rows, values.Columns, (row, column) =>
            {
                double norm = norms[channels[row].Kind];
                return norm > 0 ? values[row, column] / norm : 0;
            });

        return Share(Balanced(field), Balanced(colorer * patterns));
    }

    private static double Share(Matrix data, Matrix patterns)
    {
        ThinSvd span = ThinSvd.Decompose(patterns);
        Matrix explained = span.U.ColumnRange(0, span.Rank(RankTolerance)).TransposeTimes(data);
        return explained.SumOfSquares() / Math.Max(data.SumOfSquares(), double.Epsilon);
    }
}
