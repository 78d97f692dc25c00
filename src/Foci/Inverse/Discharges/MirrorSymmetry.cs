using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Inverse.Discharges;

/// <summary>
/// A second witness on whether a discharge is generalized: how alike the two sides are over the whole complex, as a
/// reader sees it. The spike's own map can be lopsided, since a generalized discharge seldom starts everywhere at once.
/// </summary>
internal static class MirrorSymmetry
{
    private const int FewestPairs = 5;

    /// <summary>An electrode is another's mirror image if it lies this near to that, in metres.</summary>
    private const double MirrorSlack = 0.02;

    /// <summary>From the spike's peak: its start, and most of its slow wave.</summary>
    private static readonly Interval Complex = new(-0.15, 0.25);

    /// <summary>
    /// The share of the power that changes its sign in a mirror: none if the sides are alike, and a half if one is silent.
    /// Null for what is no spike in an EEG of both sides.
    /// </summary>
    public static double? UnlikeShare(InverseProblem problem) =>
        problem.Spike is { } spike ? UnlikeShare(problem.Average, problem.TimeOf(spike.Peak)) : null;

    private static double? UnlikeShare(Average average, double peakSeconds)
    {
        if (ElectrodePotentials.From(average.Sensors, 2 * FewestPairs) is not { IsComplete: true } eeg)
        {
            return null;
        }

        int?[] mirrors = Mirrors(eeg.Electrodes);
        int[] mirrored =
        [
            .. Enumerable.Range(0, mirrors.Length).Where(one => mirrors[one] is { } other && mirrors[other] == one),
        ];
        if (mirrored.Count(one => mirrors[one] != one) < 2 * FewestPairs)
        {
            return null;
        }

        int SampleAt(double seconds) =>
            Math.Clamp(average.SampleAt(peakSeconds + seconds), 0, average.Data.Columns - 1);
        int first = SampleAt(Complex.Start);
        Matrix potentials =
            eeg.FromRows * average.Data.SelectRows(eeg.Rows).ColumnRange(first, SampleAt(Complex.End) - first + 1);
        Matrix own = potentials.SelectRows(mirrored);
        Matrix opposite = potentials.SelectRows([.. mirrored.Select(one => mirrors[one]!.Value)]);
        Matrix centering = Matrix.Identity(own.Rows) - Matrix.From(own.Rows, own.Rows, (_, _) => 1.0 / own.Rows);
        double power = (centering * own).SumOfSquares();
        return power > 0 ? (0.5 * (own - opposite)).SumOfSquares() / power : null;
    }

    /// <summary>An electrode on the midline is its own.</summary>
    private static int?[] Mirrors(Electrode[] electrodes)
    {
        Vec3[] places = Array.ConvertAll(electrodes, electrode => electrode.Position!.Value.Offset);
        int? MirrorOf(Vec3 place)
        {
            double Gap(int other) => (places[other] - (place with { X = -place.X })).Norm;
            int nearest = Enumerable.Range(0, places.Length).MinBy(Gap);
            return Gap(nearest) <= MirrorSlack ? nearest : null;
        }

        return Array.ConvertAll(places, MirrorOf);
    }
}
