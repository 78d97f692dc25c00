using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using Foci.Spikes;

namespace Foci.Episodes;

/// <summary>
/// The field of a rhythm over a few seconds, and the noise in it. It is the leading spatial component of the
/// cross-spectrum at the rhythm's frequency, which muscle, being broadband and unrelated between sensors, barely reaches.
/// </summary>
/// <param name="Cycle">One cycle of the rhythm, with its largest field at time zero.</param>
/// <param name="Whitener">For the noise that is left in <paramref name="Cycle"/>.</param>
internal sealed record OnsetField(Average Cycle, Whitener Whitener)
{
    /// <summary>The share of white noise in the covariance, which rests on few windows.</summary>
    private const double Loading = 0.1;

    /// <summary>Noise is no weaker than this share of the rhythm's power, even in a recording that was cleaned.</summary>
    private const double LeastNoise = 1e-3;

    /// <summary>A window with more than this multiple of the usual noise holds a blink or a movement, and counts less.</summary>
    private const double UsualNoiseRange = 2;

    private const int SamplesPerCycle = 32;

    /// <param name="during">All channels × samples of the stretch.</param>
    /// <param name="before">The same of the EEG before the episode; null if there is none.</param>
    public static OnsetField Measure(
        ClearStretch stretch,
        SurveyMontage montage,
        RecordingInfo info,
        Matrix during,
        Matrix? before
    )
    {
        var recorded = Phasors.At(stretch.Hz, during, info.RateHz);
        Whitener white = NoiseEstimate.White(info.Sensors, recorded.Parts);
        Phasors signal = white.Operator * recorded;
        Phasors? earlier = before is null ? null : white.Operator * Phasors.At(stretch.Hz, before, info.RateHz);

        // The rhythm's own trace gives a first time course, and the spatial filter for its field a cleaner one.
        var trace = Phasors.At(stretch.Hz, montage.SignalOf(stretch.Trace, during), info.RateHz);
        double[] weights = Weights(signal.Without(trace));
        signal = signal.Scaled(weights);
        trace = trace.Scaled(weights);
        Matrix noise = NoiseCovariance(signal.Without(trace), earlier);
        Matrix filter = CholeskyFactor.Factor(noise).Solve(signal.RegressedOn(trace).Real);
        Phasors course = filter.Transposed() * signal;

        double amplitude = Math.Sqrt(course.Powers().Sum() / weights.Sum(weight => weight * weight));
        Phasors field = amplitude * white.Colorer * signal.RegressedOn(course);
        Matrix left = 1 / signal.IndependentWindows * NoiseCovariance(signal.Without(course), earlier);
        Matrix covariance = (white.Colorer * left).TimesTranspose(white.Colorer);
        return new(CycleOf(field, stretch, info.Sensors), Whitener.FromCovariance(info.Sensors, covariance));
    }

    private static double[] Weights(Phasors noise)
    {
        double[] powers = noise.Powers();
        double usual = UsualNoiseRange * Robust.Quantile(powers, 0.5);
        return Array.ConvertAll(powers, power => power > usual && usual > 0 ? Math.Sqrt(usual / power) : 1);
    }

    /// <summary>The EEG before the episode gives the brain's noise. What the rhythm leaves gives the muscle that came with it.</summary>
    private static Matrix NoiseCovariance(Phasors residual, Phasors? earlier)
    {
        Matrix covariance = residual.Covariance();
        if (earlier is not null)
        {
            covariance = 0.5 * (covariance + earlier.Scaled(Weights(earlier)).Covariance());
        }

        double level = covariance.Trace() / covariance.Rows;
        return covariance.AddScaled(Math.Max(Loading * level, LeastNoise), Matrix.Identity(covariance.Rows));
    }

    /// <summary>Time zero is the half of the cycle in which the largest channel is negative, as it is in a spike.</summary>
    private static Average CycleOf(Phasors field, ClearStretch stretch, SensorArray sensors)
    {
        double sign = -Math.Sign(TensorPrimitives.MaxMagnitude<double>(field.Real.Data));
        double At(int channel, int sample)
        {
            double angle = 2 * Math.PI * (sample - (SamplesPerCycle / 2)) / SamplesPerCycle;
            return sign
                * ((field.Real[channel, 0] * Math.Cos(angle)) - (field.Imaginary[channel, 0] * Math.Sin(angle)));
        }

        Matrix cycle = Matrix.From(field.Real.Rows, SamplesPerCycle + 1, At);
        int cycles = Math.Max(1, (int)(stretch.Hz * stretch.Span.Length()));
        return new(sensors, cycle, SamplesPerCycle * stretch.Hz, -0.5 / stretch.Hz, cycles);
    }
}
