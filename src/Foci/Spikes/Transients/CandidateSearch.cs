using System.Numerics.Tensors;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Spikes.Pages;

namespace Foci.Spikes.Transients;

/// <summary>A moment at which something with a field like the brain's stands out from its page.</summary>
/// <param name="View">The band in which it stands out most.</param>
/// <param name="Filter">The weights of the modes that show it best there, as a positive peak.</param>
/// <param name="Height">Through that filter, in standard deviations of the page.</param>
internal sealed record Candidate(int Sample, View View, double[] Filter, double Height);

/// <summary>The first stage: watches a bank of beamformers, each aimed at one field of the brain, in two bands.</summary>
internal sealed class CandidateSearch(Montage montage, double threshold)
{
    private const int EegFields = 72;
    private const int MegFields = 144;

    /// <summary>Nearer the scalp than this share of the radius, a dipole's field is narrower than a patch of cortex makes.</summary>
    private const double Outermost = 0.73;

    /// <summary>Stronger damping would cancel a spike whose field is not quite in the bank.</summary>
    private const double DampingShare = 0.1;

    private static readonly int Apart = Page.Samples(0.07);

    /// <summary>Modes × fields.</summary>
    private readonly Matrix bank = Bank(montage);

    /// <summary>In order of time.</summary>
    public List<Candidate> Search(Page page)
    {
        Beams[] bands = [new(page.Sharp, bank), new(page.Blunt, bank)];
        List<int> peaks = Vectors.Peaks(Heights(bands), page.First, page.End, Apart, threshold);
        return [.. peaks.Select(at => CandidateAt(bands, at))];
    }

    /// <summary>What stands out most within reach of each of these samples, however little that is.</summary>
    public List<Candidate> Near(Page page, int[] samples, int reach)
    {
        Beams[] bands = [new(page.Sharp, bank), new(page.Blunt, bank)];
        double[] heights = Heights(bands);
        int Highest(int at) =>
            at - reach + TensorPrimitives.IndexOfMax<double>(heights.AsSpan(at - reach, (2 * reach) + 1));
        return [.. samples.Select(at => CandidateAt(bands, Highest(at)))];
    }

    private static double[] Heights(Beams[] bands)
    {
        var heights = new double[bands[0].Heights.Length];
        TensorPrimitives.Max<double>(bands[0].Heights, bands[1].Heights, heights);
        return heights;
    }

    private static Candidate CandidateAt(Beams[] bands, int sample) =>
        bands.MaxBy(band => band.Heights[sample])!.CandidateAt(sample);

    /// <summary>Takes, again and again, the dipole's field that is least like any taken so far.</summary>
    private static Matrix Bank(Montage montage)
    {
        List<double[]> fields = [];
        foreach ((int point, Vec3 place) in Montage.Grid.Index().Where(entry => entry.Item.Norm < Outermost))
        {
            Matrix gain = montage.GridFields.Block(3 * point, 0, 3, montage.Count);
            double[] outward = gain.Mix([place.X, place.Y, place.Z]);
            double[][] turned = [outward, gain.Row(0).ToArray(), gain.Row(1).ToArray(), gain.Row(2).ToArray()];

            // A radial dipole is silent in MEG, and what is left of its field is rounding error.
            double silent = 1e-3 * Math.Sqrt(gain.SumOfSquares());
            fields.AddRange(
                turned
                    .Where(field => TensorPrimitives.Norm<double>(field) > silent)
                    .Select(field => Vectors.Unit(field))
            );
        }

        var all = new Matrix(fields.Count, montage.Count, [.. fields.SelectMany(field => field)]);
        var likeness = new double[fields.Count];
        List<int> taken = [];
        while (taken.Count < (montage.HasMeg ? MegFields : EegFields))
        {
            taken.Add(TensorPrimitives.IndexOfMinMagnitude<double>(likeness));
            TensorPrimitives.MaxMagnitude<double>(likeness, all.Times(fields[taken[^1]]), likeness);
        }

        return all.SelectRows(taken).Transposed();
    }

    /// <summary>The outputs of the bank in one band, each in standard deviations of its own background.</summary>
    private sealed class Beams
    {
        private readonly View view;
        private readonly Matrix filters;
        private readonly Matrix outputs;

        public Beams(View view, Matrix bank)
        {
            this.view = view;
            filters = View.Damping(view.Covariance, DampingShare).Solve(bank);
            outputs = filters.TransposeTimes(view.Signals);
            Heights = new double[outputs.Columns];
            var sizes = new double[outputs.Columns];
            for (int beam = 0; beam < outputs.Rows; beam++)
            {
                VectorMath.Scale(outputs.Row(beam), 1 / Robust.Level(outputs.Row(beam)));
                TensorPrimitives.Abs<double>(outputs.Row(beam), sizes);
                TensorPrimitives.MaxNumber<double>(Heights, sizes, Heights);
            }
        }

        /// <summary>The largest output at each sample.</summary>
        public double[] Heights { get; }

        public Candidate CandidateAt(int sample)
        {
            int beam = TensorPrimitives.IndexOfMaxMagnitude<double>(outputs.Column(sample));
            double[] filter = Vectors.Unit(filters.Column(beam));
            VectorMath.Scale(filter, outputs[beam, sample] < 0 ? -1 : 1);
            return new(sample, view, filter, Heights[sample]);
        }
    }
}
