using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Simulation;

/// <summary>The waves of one seizure, no two of which are alike in length or size. Times count from its onset.</summary>
internal sealed class SeizureCourse
{
    // Standard deviations of the logarithm, from one cycle to the next.
    private const double PeriodScatter = 0.06;
    private const double SizeScatter = 0.2;
    private const double SectorScatter = 0.15;

    /// <summary>The share of the seizure after which it has stopped growing.</summary>
    private const double GrowingShare = 2.0 / 3;
    private const double FadeSeconds = 0.3;

    /// <summary>A cycle's spike comes this share of a cycle before the top of its wave, and is this wide.</summary>
    private const double SpikeLead = 0.35;
    private const double SpikeWidth = 0.05;

    private readonly SimulatedSeizure seizure;
    private readonly double seconds;
    private readonly List<double> cycleStarts = [0];
    private readonly double[] sizes;

    public SeizureCourse(SimulatedSeizure seizure, SeededRandom random)
    {
        this.seizure = seizure;
        seconds = seizure.Span.End - seizure.Span.Start;
        while (cycleStarts[^1] <= seconds)
        {
            double hz = Geometric(seizure.FirstHz, seizure.LastHz, cycleStarts[^1] / seconds);
            cycleStarts.Add(cycleStarts[^1] + (random.Factor(PeriodScatter) / hz));
        }

        sizes = DrawSizes(SizeScatter, random);
    }

    /// <summary>What one sector does, in multiples of the background: the common waves, at sizes of its own.</summary>
    /// <param name="share">How far the sector takes part at each time, from 0 to 1.</param>
    public Waveform ForSector(Func<double, double> share, SeededRandom random)
    {
        double[] ownSizes = DrawSizes(SectorScatter, random);
        return Waveform.Unscaled(new Interval(0, seconds), time => share(time) * Envelope(time) * Wave(time, ownSizes));
    }

    private static double Geometric(double first, double last, double share) => first * Math.Pow(last / first, share);

    private double[] DrawSizes(double scatter, SeededRandom random) =>
        Array.ConvertAll(random.Gaussian(1, cycleStarts.Count).Data, draw => Math.Exp(scatter * draw));

    private double Envelope(double time)
    {
        double grown = Math.Min(1, time / (GrowingShare * seconds));
        double fade = Math.Clamp(Math.Min(time, seconds - time) / FadeSeconds, 0, 1);
        return fade * Geometric(seizure.FirstPeakToBackground, seizure.LastPeakToBackground, grown);
    }

    private double Wave(double time, double[] ownSizes)
    {
        int found = cycleStarts.BinarySearch(time);
        int cycle = Math.Clamp(found >= 0 ? found : ~found - 1, 0, cycleStarts.Count - 2);
        int next = cycle + 1;
        double period = cycleStarts[next] - cycleStarts[cycle];
        double phase = (time - cycleStarts[cycle]) / period;
        double sizeAtStart = sizes[cycle] * ownSizes[cycle];
        double sizeAtEnd = sizes[next] * ownSizes[next];
        double size = double.Lerp(sizeAtStart, sizeAtEnd, phase);
        double wave = Math.Cos(2 * Math.PI * phase);
        double spike = 2 * Waveform.Bump(phase - (1 - SpikeLead), SpikeWidth, SpikeWidth);
        return size * (wave + (seizure.Sharpness * spike));
    }
}
