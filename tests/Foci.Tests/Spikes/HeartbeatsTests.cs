using Foci.Numerics;
using Foci.Spikes.Pages;

namespace Foci.Tests.Spikes;

public class HeartbeatsTests
{
    private const int Length = 1400;
    private const int Delay = 12;
    private static readonly int[] Beats = [100, 215, 320, 440, 550, 655, 775, 880, 1000, 1105, 1220];

    [Fact]
    public void AWaveIsTheHeartsOnlyIfTheOtherBeatsBringItToo()
    {
        var heartbeats = Heartbeats.Find(Waves(Beats));
        int at = Beats[4] + Delay;

        Assert.True(heartbeats.Explain(Waves([.. Beats.Select(beat => beat + Delay)]), at));
        Assert.False(heartbeats.Explain(Waves([at]), at));
    }

    private static double[] Waves(int[] peaks)
    {
        double[] noise = new SeededRandom(1).Gaussian(1, Length).Data;
        double Height(int sample) => peaks.Sum(peak => Math.Exp(-0.5 * Math.Pow((sample - peak) / 1.5, 2)));
        return [.. noise.Select((value, sample) => Height(sample) + (0.02 * value))];
    }
}
