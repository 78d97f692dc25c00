using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Spikes.Pages;
using Foci.Spikes.Transients;
using Foci.Spikes.Verdicts;

namespace Foci.Spikes.Trains;

/// <summary>A train and its features.</summary>
/// <param name="Peaks">The sample of each discharge's sharpest part.</param>
/// <param name="Course">The page as the discharges' field sees it, without slow waves.</param>
internal sealed record MeasuredTrain(int[] Peaks, double[] Course, double[] Field, Features Features);

/// <summary>
/// Measures a train by the terms of Hirsch 2021: how regular and alike its waves are, and whether there is an interval
/// between them, which rhythmic delta lacks.
/// </summary>
internal sealed class TrainMeasurer(Page page, FieldAtlas atlas)
{
    private const double DampingShare = 1;

    private readonly Matrix precision = View.Damping(page.Wide.Covariance, DampingShare).Inverse();

    public MeasuredTrain Measure(Train train)
    {
        int[] peaks = Peaks(train.Events);
        const int FieldReach = 6;
        Matrix brisk = MeanOf(page.Blunt, peaks, FieldReach) + MeanOf(page.Sharp, peaks, FieldReach);
        double[] field = brisk.LeadingField();
        VectorMath.Scale(field, TensorPrimitives.Dot<double>(field, brisk.Column(FieldReach)) < 0 ? -1 : 1);
        double[] wide = page.Wide.Signals.Mix(precision.Times(field));
        double[] blunt = Kernel.Blunt.Apply(wide);
        double[] sharp = Kernel.Sharp.Apply(wide);

        var features = new Features();
        AddTiming(features, train.Events);
        AddMatches(features, train);
        AddLikeness(features, train);
        AddIntervals(features, peaks, wide, blunt, sharp);
        AddMeanWave(features, peaks, wide, field);
        atlas.Describe(field, features);

        TensorPrimitives.Add<double>(blunt, sharp, sharp);
        return new(peaks, sharp, field, features);
    }

    private static Matrix MeanOf(View view, int[] events, int reach)
    {
        // Weighted by the whole power around each event, so that the bands keep their proportions.
        var mean = new Matrix(view.Signals.Rows, (2 * reach) + 1);
        var wave = Matrix.Uninitialized(mean.Rows, mean.Columns);
        double[] powers = [.. events.Select(at => PowerAround(view.Power, at, TrainSearch.Reach))];
        double usual = Robust.Quantile(powers, 0.5);
        for (int index = 0; index < events.Length; index++)
        {
            double weight = powers[index] > usual ? Math.Sqrt(usual / powers[index]) : 1;
            view.Signals.View.Block(0, events[index] - reach, wave.Rows, wave.Columns).CopyTo(wave.View);
            mean.AddScaled(weight / events.Length, wave);
        }

        return mean;
    }

    private static double PowerAround(double[] power, int at, int reach) =>
        Vectors.Mean(power.AsSpan(at - reach, (2 * reach) + 1));

    private static int Period(int[] events) =>
        (int)Robust.Quantile(events.Zip(events.Skip(1), (one, next) => (double)next - one), 0.5);

    private static double[] MeanWave(double[] course, int[] events, int reach)
    {
        var mean = new double[(2 * reach) + 1];
        foreach (int at in events)
        {
            TensorPrimitives.MultiplyAdd<double>(
                course.AsSpan(at - reach, mean.Length),
                1.0 / events.Length,
                mean,
                mean
            );
        }

        return mean;
    }

    /// <summary>How much larger a course is at the events than halfway between them, in the median cycle.</summary>
    private static double Contrast(double[] course, int[] peaks)
    {
        List<double> ratios = [];
        for (int index = 1; index < peaks.Length; index++)
        {
            int gap = peaks[index] - peaks[index - 1];
            double between = Vectors.Rms(course.AsSpan(peaks[index - 1] + (gap / 2), gap / 3));
            ratios.Add(Vectors.Rms(course.AsSpan(peaks[index] - 6, 13)) / between);
        }

        return Robust.Quantile(ratios, 0.5);
    }

    /// <summary>Moves all events alike, to where their mean is sharpest.</summary>
    private int[] Peaks(int[] events)
    {
        const int Reach = TrainSearch.Reach;
        double[] power = (MeanOf(page.Blunt, events, Reach) + MeanOf(page.Sharp, events, Reach)).Power();
        int shift = TensorPrimitives.IndexOfMax<double>(power) - Reach;
        return [.. events.Select(at => at + shift)];
    }

    private static void AddTiming(Features features, int[] events)
    {
        double[] changes = BeatTracker.Changes(events);
        features.AddRatio("count", events.Length);
        features.AddRatio("period", Period(events));
        features.Add("coverage", Math.Min(1, (events[^1] - events[0] + Period(events)) / (Page.Seconds * Page.RateHz)));

        // Nothing in the brain is steadier than this, so that more steadiness is no more evidence.
        const double Steadiest = 0.04;
        features.AddRatio("usual_change", Robust.Quantile(changes, 0.5) + Steadiest);
        features.AddRatio("mean_change", changes.Average() + Steadiest);
    }

    private void AddMatches(Features features, Train train)
    {
        double[] heights = [.. train.Events.Select(at => train.Match[at]).Order()];
        double usual = heights[heights.Length / 2];
        features.Add("weak_matches", heights[heights.Length / 4] / usual);
        features.AddRatio("strongest_match", heights[^1], usual);
        features.AddRatio("match_height", usual, Robust.Level(train.Match));

        const int Beside = 8;
        double[] rivals =
        [
            .. Vectors
                .Peaks(train.Match, page.First, page.End, Beside)
                .Where(at => train.Events.All(own => Math.Abs(own - at) > BeatTracker.Apart))
                .Select(at => train.Match[at] / usual)
                .OrderDescending(),
        ];
        features.Add("best_rivals", rivals.Take(2).Sum() / 2);
        features.Add("rivals", rivals.Take(heights.Length).Sum() / heights.Length);

        double[] sideLobes = MeanWave(train.Match, train.Events, 2 * BeatTracker.Apart)[
            ..^((2 * BeatTracker.Apart) + Beside)
        ];
        features.Add("ringing", sideLobes.Max() / heights.Average());
    }

    private void AddLikeness(Features features, Train train)
    {
        features.Add("likeness", TrainSearch.Likeness(train.Signals, train.Events));
        features.Add("slow_likeness", TrainSearch.Likeness(page.Slow.Signals, train.Events));
        features.Add("blunt_likeness", TrainSearch.Likeness(page.Blunt.Signals, train.Events));
        features.Add("sharp_likeness", TrainSearch.Likeness(page.Sharp.Signals, train.Events));
    }

    private void AddIntervals(Features features, int[] peaks, double[] wide, double[] blunt, double[] sharp)
    {
        features.AddRatio("wide_contrast", Contrast(wide, peaks));
        features.AddRatio("blunt_contrast", Contrast(blunt, peaks));
        features.AddRatio("sharp_contrast", Contrast(sharp, peaks));
        features.AddRatio("blunt_power_contrast", Contrast(page.Blunt.Power, peaks));
        features.AddRatio("sharp_power_contrast", Contrast(page.Sharp.Power, peaks));

        // Rhythmic delta is nearly a sine at the train's own frequency, in each cycle however long it is.
        List<double> sines = [];
        for (int index = 1; index < peaks.Length; index++)
        {
            sines.Add(SineShare(wide.AsSpan(peaks[index - 1]..peaks[index])));
        }

        features.AddShare("sine", Robust.Quantile(sines, 0.5));
    }

    private static double SineShare(ReadOnlySpan<double> cycle)
    {
        var turn = System.Numerics.Complex.FromPolarCoordinates(1, 2 * Math.PI / cycle.Length);
        System.Numerics.Complex sum = 0;
        foreach (double sample in cycle)
        {
            sum = (sum * turn) + sample;
        }

        return 2 * sum.Magnitude * sum.Magnitude / (cycle.Length * TensorPrimitives.SumOfSquares(cycle));
    }

    private void AddMeanWave(Features features, int[] peaks, double[] wide, double[] field)
    {
        const int Reach = WaveShape.Reach;
        double[] mean = MeanWave(wide, peaks, Reach);
        var shape = new WaveShape(mean, Reach);
        shape.Describe(features);
        features.AddRatio("size", shape.Size, Vectors.Rms(wide));
        features.AddRatio("sharpness", Vectors.Largest(Kernel.Sharp.Apply(mean)), shape.Size);
        features.AddRatio("bluntness", Vectors.Largest(Kernel.Blunt.Apply(mean)), shape.Size);

        Matrix all = MeanOf(page.Wide, peaks, TrainSearch.Reach);
        double[] own = all.Mix(field);
        features.AddRatio("size_in_page", Math.Pow(Vectors.Largest(own), 2), page.Wide.UsualPower);
        features.AddShare("own_share", TensorPrimitives.SumOfSquares<double>(own) / all.SumOfSquares());
        features.AddShare("slow_wave_eyes", atlas.EyeShare(all.LeadingField()));
        features.AddRatio("fast_background", page.Sharp.UsualPower, page.Slow.UsualPower);
    }
}
