using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Spikes.Pages;

namespace Foci.Spikes.Trains;

/// <summary>Like waves that follow each other at near-regular intervals on one page.</summary>
/// <param name="Events">The samples at which they match their mean best, in order.</param>
/// <param name="Match">How well each sample of the page matches that mean.</param>
/// <param name="Signals">The band in which they were found, with the background damped.</param>
internal sealed record Train(int[] Events, double[] Match, Matrix Signals);

/// <summary>
/// Looks for periodic discharges, which may be too blunt to notice one by one and leave no background to stand out
/// from. A large wave is matched against its page, the most regular run of matches is averaged, and the average is
/// matched again.
/// </summary>
internal static class TrainSearch
{
    public const int FewestEvents = 4;

    /// <summary>A wave is compared over this many samples on each side.</summary>
    public const int Reach = 22;

    private const int Modes = 16;
    private const double DampingShare = 1;
    private const int SeedsApart = 32;

    /// <summary>The largest waves are often artifacts, so the search also starts from some further down.</summary>
    private static readonly int[] SeedRanks = [0, 2, 4, 7];

    /// <summary>The likeliest train in each band.</summary>
    public static IEnumerable<Train> Search(Page page)
    {
        View[] views = [page.Slow, page.Blunt, page.Sharp];
        return views.Select(view => Search(page, view)).OfType<Train>();
    }

    /// <summary>The mean correlation of each wave with the mean of the others.</summary>
    public static double Likeness(Matrix signals, int[] events)
    {
        // The waves are of unit length, so their mean's length says how much they share.
        double total = MeanWave(signals, events, Reach).SumOfSquares() * events.Length * events.Length;
        double withOthers = (total / events.Length) - 1;
        double others = total - (2 * withOthers) - 1;
        return others > 0 ? withOthers / Math.Sqrt(others) : 0;
    }

    /// <summary>The mean of the waves, each scaled to unit length so that no artifact decides it.</summary>
    public static Matrix MeanWave(Matrix signals, int[] events, int reach)
    {
        var mean = new Matrix(signals.Rows, (2 * reach) + 1);
        var wave = Matrix.Uninitialized(mean.Rows, mean.Columns);
        foreach (int at in events)
        {
            signals.View.Block(0, at - reach, wave.Rows, wave.Columns).CopyTo(wave.View);
            double norm = Math.Sqrt(wave.SumOfSquares());
            mean.AddScaled(norm > 0 ? 1 / (norm * events.Length) : 0, wave);
        }

        return mean;
    }

    private static Train? Search(Page page, View view)
    {
        int modes = Math.Min(Modes, view.Signals.Rows);
        CholeskyFactor damping = View.Damping(view.Covariance.Block(0, 0, modes, modes), DampingShare);
        Matrix signals = MatrixProduct.Multiply(
            damping.Whiten(Matrix.Identity(modes)).View,
            view.Signals.View.Block(0, 0, modes, page.Length)
        );
        double[] power = signals.Power();
        int[] peaks = [.. Vectors.Peaks(power, page.First, page.End, SeedsApart).OrderByDescending(at => power[at])];
        Train? best = SeedRanks
            .Where(rank => rank < peaks.Length)
            .Select(rank => Follow(page, signals, [peaks[rank]]))
            .Select(train => Refine(page, train))
            .OfType<Train>()
            .MaxBy(Merit);
        return Refine(page, Refine(page, best));
    }

    private static double Merit(Train train)
    {
        const int Plenty = 12;
        double irregularity = BeatTracker.Changes(train.Events).Average();
        return Likeness(train.Signals, train.Events)
            * Math.Sqrt(Math.Min(train.Events.Length, Plenty))
            * Math.Exp(-irregularity);
    }

    private static Train? Refine(Page page, Train? train) =>
        train is null ? null : Follow(page, train.Signals, train.Events);

    private static Train? Follow(Page page, Matrix signals, int[] events)
    {
        double[] match = Match(signals, MeanWave(signals, events, Reach));
        int[] found = BeatTracker.Track(match, page.First, page.End);
        return found.Length >= FewestEvents ? new(found, match, signals) : null;
    }

    /// <summary>Correlates the page with the two strongest fields of a wave, each with its own time course.</summary>
    private static double[] Match(Matrix signals, Matrix wave)
    {
        const int Fields = 2;
        var match = new double[signals.Columns];
        Span<double> inside = match.AsSpan(Reach..^Reach);
        for (int rank = 0; rank < Fields; rank++)
        {
            double[] field = wave.LeadingField();
            double[] shape = wave.Mix(field);
            double[] course = signals.Mix(field);
            WeightedSums.Add(course, 1, shape, inside);
            for (int row = 0; row < wave.Rows; row++)
            {
                TensorPrimitives.MultiplyAdd<double>(shape, -field[row], wave.Row(row), wave.Row(row));
            }
        }

        return match;
    }
}
