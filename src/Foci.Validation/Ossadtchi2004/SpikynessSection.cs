using Foci.Numerics;
using Foci.Recordings;
using Foci.Spikes;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Foci.Validation.Ossadtchi2004;

/// <summary>Figure 1: how few time courses hold the spikes.</summary>
internal static class SpikynessSection
{
    /// <summary>The paper's ten minutes at 250 Hz.</summary>
    private const int MostSamples = 150_000;

    public static StudySection Run(Recording filtered, Detection published)
    {
        Matrix channels = GoodChannels(filtered);
        double[] raw = Spikyness(channels);
        double[] principal = Spikyness(PrincipalAxes(channels) * channels);
        double[] ica = [.. published.Spikyness];
        StudyRow[] rows =
        [
            Compare.Claim(
                "Fifth value over the first: ICA against the channels",
                "falls faster",
                Invariant($"{Fall(ica):F2} against {Fall(raw):F2}"),
                "the lowest of the three",
                Fall(ica) < Math.Min(Fall(raw), Fall(principal))
            ),
            Compare.Claim(
                "The same for the SVD",
                "falls more slowly, in a patient",
                Invariant($"{Fall(principal):F2} against {Fall(raw):F2}"),
                "higher",
                Fall(principal) > Fall(raw)
            ),
        ];
        StudySeries[] spectra = [Spectrum("ICA", ica), Spectrum("Channels", raw), Spectrum("SVD", principal)];
        string method =
            "The largest size of each time course over its mean size (eq. 5), in falling order, for the clearest spikes. The faster a spectrum falls, the fewer courses hold the spikes.";
        return new("Spikyness spectra (figure 1)", method, rows)
        {
            Plots = [new("Spikyness spectra", "Rank", "Spikyness over the largest", spectra)],
        };
    }

    private static double Fall(double[] spectrum) => spectrum.Length < 5 ? double.NaN : spectrum[4] / spectrum[0];

    private static StudySeries Spectrum(string name, double[] values) =>
        new(name, [.. values.Select((value, rank) => (rank + 1.0, value / values[0]))]);

    private static Matrix GoodChannels(Recording recording)
    {
        IReadOnlyList<Channel> all = recording.Info.Sensors.Channels;
        int[] good = [.. Enumerable.Range(0, all.Count).Where(row => all[row] is { IsPlaced: true, IsBad: false })];
        Matrix data = recording.Read(0, (int)Math.Min(recording.Info.SampleCount, MostSamples));
        return Matrix.From(good.Length, data.Columns, (row, sample) => data[good[row], sample]);
    }

    /// <summary>As rows.</summary>
    private static Matrix PrincipalAxes(Matrix channels)
    {
        Matrix products = channels.TimesTranspose(channels);
        Matrix<double> axes = CreateMatrix
            .Dense(products.Rows, products.Rows, (row, column) => products[row, column] / products[0, 0])
            .Evd(Symmetricity.Symmetric)
            .EigenVectors;
        return Matrix.From(axes.RowCount, axes.RowCount, (row, column) => axes[column, row]);
    }

    private static double[] Spikyness(Matrix courses)
    {
        double OfRow(int row)
        {
            double[] sizes = Array.ConvertAll(courses.Row(row).ToArray(), Math.Abs);
            return sizes.Max() / sizes.Average();
        }

        return [.. Workers.Map(courses.Rows, OfRow).OrderDescending()];
    }
}
