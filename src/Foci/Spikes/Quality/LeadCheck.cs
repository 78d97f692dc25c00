using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using Foci.Spikes.Pages;

namespace Foci.Spikes.Quality;

/// <summary>
/// Finds swapped and bridged electrodes. Once all others are allowed for, an electrode correlates with its neighbours
/// and with little else, whatever the reference, the blinks or the rhythms. A swap is a renaming that restores this.
/// </summary>
internal sealed class LeadCheck
{
    private const int FewestElectrodes = 12;
    private const double LeastSeconds = 10;

    /// <summary>The expected correlation falls as a Gaussian of this angle, in radians, under as much white noise.</summary>
    private const double FieldWidth = 0.9;
    private const double ModelLoading = 1;

    /// <summary>As a share of the median variance. It steadies data that ICA has left short of rank.</summary>
    private const double DataLoading = 0.2;

    /// <summary>
    /// What a swap must gain, in units of a usual electrode's agreement with its neighbours. The fitting controls reach
    /// 0.9, and 97% of swaps made in them exceed 1.
    /// </summary>
    private const double LeastGain = 1.1;

    /// <summary>Electrodes within this multiple of the usual spacing are neighbours, which are too alike to be told apart.</summary>
    private const double NeighbourSpacings = 1.5;

    /// <summary>The variance of a bridged pair's difference, as a share of the usual least one. The fitting controls stay above 0.04.</summary>
    private const double BridgedShare = 0.01;

    private const int MostSwaps = 3;

    private readonly Electrode[] electrodes;
    private readonly Matrix angles;
    private readonly Matrix covariance;

    /// <summary>Onto what the channels can show of the electrodes' potentials.</summary>
    private readonly Matrix projector;

    private LeadCheck(Electrode[] electrodes, Point<Head> center, Matrix projector, Matrix covariance)
    {
        this.electrodes = electrodes;
        this.projector = projector;
        this.covariance = covariance;
        Vec3[] directions = Array.ConvertAll(electrodes, electrode => (electrode.Position!.Value - center).Unit);
        angles = Matrix.From(Count, Count, (one, other) =>
            Math.Acos(Math.Clamp(directions[one].Dot(directions[other]), -1, 1))
        );
    }

    private int Count => electrodes.Length;

    private IEnumerable<int> All => Enumerable.Range(0, Count);

    private IEnumerable<Pair> Pairs =>
        All.SelectMany(second => Enumerable.Range(0, second).Select(first => new Pair(first, second)));

    private double Spacing =>
        Robust.Median(All.Select(one => All.Where(other => other != one).Min(other => angles[one, other])));

    public static IReadOnlyList<LeadFault> Find(Recording filtered, PlacedHead head) =>
        Measure(filtered, head) is { } check ? [.. check.Swaps(), .. check.Bridges()] : [];

    /// <summary>Null where there is too little EEG to tell.</summary>
    private static LeadCheck? Measure(Recording filtered, PlacedHead head)
    {
        bool isLongEnough = filtered.Info.SampleCount >= LeastSeconds * filtered.Info.RateHz;
        if (!isLongEnough || ElectrodePotentials.From(head.Sensors, FewestElectrodes) is not { } eeg)
        {
            return null;
        }

        Matrix channels = Matrix.JoinColumns(new SurveyWindows(filtered, eeg.Rows).Sample());
        Matrix covariance = ClippedCovariance(eeg.FromRows * channels);
        return covariance.Trace() > 0 ? new(eeg.Electrodes, head.Sphere.Center, eeg.Projector, covariance) : null;
    }

    /// <summary>No sample counts for more than the median one.</summary>
    private static Matrix ClippedCovariance(Matrix potentials)
    {
        double[] power = potentials.Power();
        double usual = Robust.Median(power);
        double[] weights = Array.ConvertAll(power, own => own > usual ? Math.Sqrt(usual / own) : 1);
        Matrix clipped = Matrix.From(potentials.Rows, potentials.Columns, (row, sample) =>
            weights[sample] * potentials[row, sample]
        );
        return clipped.TimesTranspose(clipped);
    }

    private List<LeadFault> Swaps()
    {
        Matrix expected = Expected();
        Matrix observed = PartialCorrelations(covariance, DataLoading);
        double nearest = NeighbourSpacings * Spacing;
        List<Pair> candidates = [.. Pairs.Where(pair => angles[pair.First, pair.Second] >= nearest)];
        List<LeadFault> swaps = [];
        while (swaps.Count < MostSwaps && BestSwap(observed, expected, candidates) is { } swap)
        {
            swaps.Add(Fault(LeadFaultKind.Swap, swap));
            int[] order = [.. All.Select(swap.Partner)];
            observed = observed.SelectRows(order).SelectColumns(order);
            candidates.RemoveAll(pair => pair.Shares(swap));
        }

        return swaps;
    }

    private Pair? BestSwap(Matrix observed, Matrix expected, List<Pair> candidates)
    {
        // Entry (i, j) says how well the signal of electrode i would suit the place of electrode j.
        Matrix suits = observed * expected;
        double Gain(Pair pair)
        {
            (int one, int other) = pair;
            double swapped = suits[one, other] + suits[other, one] + (2 * observed[one, other] * expected[one, other]);
            return swapped - suits[one, one] - suits[other, other];
        }

        double usual = Robust.Median(All.Select(index => suits[index, index]));
        Pair? best = candidates.MaxBy(Gain);
        return best is not null && usual > 0 && Gain(best) > LeastGain * usual ? best : null;
    }

    /// <summary>Without its mean, so that only the pattern counts.</summary>
    private Matrix Expected()
    {
        Matrix smooth = Matrix.From(Count, Count, (one, other) =>
            Math.Exp(-0.5 * Math.Pow(angles[one, other] / FieldWidth, 2))
        );
        Matrix partial = PartialCorrelations(smooth, ModelLoading);
        double mean = partial.Data.Sum() / (Count * (Count - 1));
        return Matrix.From(Count, Count, (one, other) => one == other ? 0 : partial[one, other] - mean);
    }

    private Matrix PartialCorrelations(Matrix ofPotentials, double loading)
    {
        Matrix seen = projector * ofPotentials * projector;
        double load = Math.Max(loading * Robust.Median(All.Select(index => seen[index, index])), 1e-6 * seen.Trace());
        Matrix precision =
            projector * CholeskyFactor.Factor(seen.AddScaled(load, Matrix.Identity(Count))).Solve(projector);
        double Partial(int one, int other)
        {
            double scale = Math.Sqrt(precision[one, one] * precision[other, other]);
            return one != other && scale > 0 ? -precision[one, other] / scale : 0;
        }

        return Matrix.From(Count, Count, Partial);
    }

    /// <summary>By the electrical distance of Tenke 2001: the variance of the difference.</summary>
    private IEnumerable<LeadFault> Bridges()
    {
        double Distance(int one, int other) =>
            covariance[one, one] + covariance[other, other] - (2 * covariance[one, other]);

        double usual = Robust.Median(
            All.Select(one => All.Where(other => other != one).Min(other => Distance(one, other)))
        );
        return Pairs
            .Where(pair => Distance(pair.First, pair.Second) < BridgedShare * usual)
            .Take(MostSwaps)
            .Select(pair => Fault(LeadFaultKind.Bridge, pair));
    }

    private LeadFault Fault(LeadFaultKind kind, Pair pair) =>
        new(kind, electrodes[pair.First].Name, electrodes[pair.Second].Name);

    private sealed record Pair(int First, int Second)
    {
        public bool Shares(Pair other) => Partner(other.First) != other.First || Partner(other.Second) != other.Second;

        /// <summary>Any other electrode is its own partner.</summary>
        public int Partner(int electrode) =>
            electrode == First || electrode == Second ? First + Second - electrode : electrode;
    }
}
