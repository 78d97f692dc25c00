using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Formats.Studies;

/// <summary>Learns from a file that has a channel how it follows from the others, for a file that lacks it. It needs no positions.</summary>
internal sealed class ChannelEstimate
{
    private const int Sections = 30;
    private const double SectionSeconds = 2;

    /// <summary>Patterns with less than this share of the strongest one's power are noise, and are not fitted.</summary>
    private const double Tolerance = 1e-6;

    private readonly IReadOnlyList<Channel> channels;
    private readonly Matrix products;

    /// <param name="teacher">In the channels of the study.</param>
    public ChannelEstimate(Recording teacher)
    {
        RecordingInfo info = teacher.Info;
        channels = info.Sensors.Channels;
        products = new(channels.Count, channels.Count);
        using var filtered = new FilteredRecording(teacher, new(info.RateHz, Band.Spikes), info);
        int length = (int)Math.Min(SectionSeconds * info.RateHz, info.SampleCount);
        for (int section = 0; section < Sections; section++)
        {
            long first = (info.SampleCount - length) * section / (Sections - 1);
            Matrix samples = filtered.Read(first, length);

            // Each section counts alike, so that no artifact decides the weights.
            double power = Enumerable.Range(0, channels.Count).Where(IsBrain).Sum(row => Power(samples, row));
            products.AddScaled(power > 0 ? 1 / power : 0, samples.TimesTranspose(samples));
        }
    }

    /// <summary>The least-squares weights. For a common reference they sum to one, and so hold against any other.</summary>
    /// <param name="present">The rows that both files hold.</param>
    public ChannelTerm[] Weights(int target, IEnumerable<int> present)
    {
        int[] rows = [.. present.Where(row => channels[row].Kind == channels[target].Kind)];
        if (rows.Length == 0)
        {
            return [];
        }

        // Each signal is taken against the mean of the predictors that have the common reference.
        int referential = Math.Max(1, rows.Count(HasCommonReference));
        double MeanWeight(int row) => rows.Contains(row) && HasCommonReference(row) ? 1.0 / referential : 0;
        double[] mean = [.. Enumerable.Range(0, channels.Count).Select(MeanWeight)];
        double Centred(int row, int column)
        {
            int own = row == column ? 1 : 0;
            return HasCommonReference(row) ? own - mean[column] : own;
        }
        Matrix predictors = Matrix.From(rows.Length, channels.Count, (index, column) => Centred(rows[index], column));
        Matrix wanted = Matrix.From(1, channels.Count, (_, column) => Centred(target, column));

        Matrix normal = (predictors * products).TimesTranspose(predictors);
        Matrix overlap = (wanted * products).TimesTranspose(predictors);
        Matrix inverse = ThinSvd.Decompose(normal).PseudoInverse(Tolerance);
        Matrix fit = overlap * inverse * predictors;
        double meanShare = HasCommonReference(target) ? 1 : 0;
        return [.. rows.Select(row => new ChannelTerm(row, fit[0, row] + (meanShare * mean[row])))];
    }

    private static double Power(Matrix samples, int row) =>
        System.Numerics.Tensors.TensorPrimitives.SumOfSquares<double>(samples.Row(row));

    private bool IsBrain(int row) => StudyMontage.IsBrain(channels[row]);

    private bool HasCommonReference(int row) => channels[row] is { Kind: ChannelKind.Eeg, Reference: null };
}
