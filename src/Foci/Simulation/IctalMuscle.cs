using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Simulation;

/// <summary>Muscle that tenses during a seizure: unrelated broadband sources under the skin of temples, brow and neck.</summary>
internal static class IctalMuscle
{
    private const int SourcesPerMuscle = 3;

    /// <summary>As lengths on a sphere of radius one: how far a source lies from its muscle's middle, and is seen.</summary>
    private const double Scatter = 0.2;
    private const double Reach = 0.3;

    /// <summary>It is full after this share of the seizure.</summary>
    private const double RisingShare = 0.5;

    /// <summary>The filter's slope is gentle, so that some muscle lies on the rhythm itself, as it does in patients.</summary>
    private static readonly Band Spectrum = new(12, 90);

    /// <summary>On the right; each has its mirror image.</summary>
    private static readonly Vec3[] Muscles = [new(0.95, 0.3, -0.1), new(0.35, 0.93, 0.05), new(0.4, -0.85, -0.35)];

    /// <param name="levels">For each channel, the background's typical RMS on channels of its kind.</param>
    public static List<EventSeries> During(
        SimulatedSeizure seizure,
        PlacedHead head,
        RecordingInfo info,
        double[] levels,
        SeededRandom random
    )
    {
        long onset = info.SampleAt(seizure.Span.Start)!.Value;
        double seconds = seizure.Span.End - seizure.Span.Start;
        List<EventSeries> sources = [];
        foreach (Vec3 muscle in Muscles.Concat(Muscles.Select(right => right with { X = -right.X })))
        {
            for (int source = 0; source < SourcesPerMuscle; source++)
            {
                Vec3 place = (muscle + (Scatter * random.GaussianVector())).Unit;
                double[] pattern = Pattern(place, head, info.Sensors, levels);
                sources.Add(new(pattern, Rising(seconds, info.RateHz, random), [onset], [seizure.MuscleToBackground]));
            }
        }

        return sources;
    }

    private static double[] Pattern(Vec3 place, PlacedHead head, SensorArray sensors, double[] levels)
    {
        Transform<Device, Head> toHead = sensors.DeviceToHead ?? Transform.Identity<Device, Head>();
        double Seen(Point<Head>? sensor) =>
            sensor is { } at ? Waveform.Bump(((at - head.Sphere.Center).Unit - place).Norm, Reach, Reach) : 0;
        double OnChannel(Channel channel) =>
            channel is { IsMeg: true, Coil: { } coil }
                ? Seen(toHead.Apply(coil.Center))
                : Seen(channel.Electrode?.Position) - Seen(channel.Reference?.Position);
        return [.. sensors.Channels.Zip(levels, (channel, level) => level * OnChannel(channel))];
    }

    private static Waveform Rising(double seconds, double rateHz, SeededRandom random)
    {
        Matrix noise = random.Gaussian(1, (int)Math.Ceiling(seconds * rateHz) + 1);
        new ZeroPhaseFilter(rateHz, Spectrum).Apply(noise);
        double rms = ChannelLevels.Rms(noise)[0];
        double Course(double time)
        {
            double tension = Math.Min(1, time / (RisingShare * seconds));
            int sample = (int)Math.Round(time * rateHz);
            return tension * noise[0, sample] / rms;
        }
        return Waveform.Unscaled(new(0, seconds), Course);
    }
}
