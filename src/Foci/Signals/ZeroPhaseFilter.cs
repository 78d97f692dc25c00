using Foci.Numerics;

namespace Foci.Signals;

/// <summary>Butterworth and notch sections run forward and then backward, so that no peak moves.</summary>
internal sealed class ZeroPhaseFilter
{
    private readonly List<Section> sections = [];

    /// <summary>Second-order high-pass and fourth-order low-pass. An edge or notch at or above the Nyquist rate is left out.</summary>
    public ZeroPhaseFilter(double rateHz, Band band, double? notchHz = null)
    {
        if (!(band.LowHz >= 0 && band.LowHz < band.HighHz && band.LowHz < 0.45 * rateHz))
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"The band {band.LowHz}:{band.HighHz} Hz does not suit a rate of {rateHz:0.##} Hz. Give --band LO:HI with 0 ≤ LO < HI and LO under {0.45 * rateHz:0.#}."
                )
            );
        }

        if (band.LowHz > 0)
        {
            sections.Add(Section.Design(band.LowHz / rateHz, Math.Sqrt(0.5), cos => ((1 + cos) / 2, -(1 + cos))));
        }

        bool hasLowPass = band.HighHz < 0.49 * rateHz;
        foreach (double angle in hasLowPass ? [Math.PI / 8, 3 * Math.PI / 8] : Array.Empty<double>())
        {
            sections.Add(Section.Design(band.HighHz / rateHz, 0.5 / Math.Cos(angle), cos => ((1 - cos) / 2, 1 - cos)));
        }

        double mains = notchHz is { } hz ? Require.InRange(hz, 1, 1000, "--notch") : double.PositiveInfinity;
        for (int harmonic = 1; harmonic <= 5 && harmonic * mains < 0.49 * rateHz; harmonic++)
        {
            // The quality factor makes every notch 2 Hz wide.
            sections.Add(Section.Design(harmonic * mains / rateHz, harmonic * mains / 2, cos => (1, -2 * cos)));
        }

        Band = band;
        AppliedBand = hasLowPass ? band : band with { HighHz = double.PositiveInfinity };
        NotchHz = mains < 0.49 * rateHz ? mains : null;
        SettlingSamples =
            sections.Count == 0 ? 0 : (int)Math.Min(60 * rateHz, sections.Max(section => section.SettlingSamples));
    }

    public Band Band { get; }

    /// <summary><see cref="Band"/> without an upper edge that the rate does not allow.</summary>
    public Band AppliedBand { get; }

    /// <summary>Null if none was asked for, or the rate does not allow it.</summary>
    public double? NotchHz { get; }

    /// <summary>How far the response to an edge reaches before it has fallen to a millionth; a minute at most.</summary>
    public int SettlingSamples { get; }

    /// <summary>Filters every row in place.</summary>
    public void Apply(Matrix data)
    {
        if (sections.Count == 0 || data.Columns == 0)
        {
            return;
        }

        int count = data.Columns;
        int pad = Math.Min(SettlingSamples, count - 1);
        Workers.For(
            data.Rows,
            () => new double[count + (2 * pad)],
            (index, padded) =>
            {
                // Mirroring keeps the level at each end, where a point reflection would double a stray end sample into a step.
                Span<double> row = data.Row(index);
                row.CopyTo(padded.AsSpan(pad));
                for (int step = 1; step <= pad; step++)
                {
                    padded[pad - step] = row[step];
                    padded[pad + count - 1 + step] = row[count - 1 - step];
                }

                for (int pass = 0; pass < 2; pass++)
                {
                    sections.ForEach(section => section.Run(padded));
                    Array.Reverse(padded);
                }

                padded.AsSpan(pad, count).CopyTo(row);
            }
        );
    }

    /// <summary>A biquad by the bilinear transform. All three kinds have equal first and last numerator terms.</summary>
    private readonly record struct Section(double B0, double B1, double A1, double A2)
    {
        public double SettlingSamples => Math.Ceiling(2 * Math.Log(1e-6) / Math.Log(Math.Max(A2, 0.1)));

        public static Section Design(
            double cyclesPerSample,
            double quality,
            Func<double, (double B0, double B1)> numerator
        )
        {
            (double sin, double cos) = Math.SinCos(2 * Math.PI * cyclesPerSample);
            double alpha = sin / (2 * quality);
            double a0 = 1 + alpha;
            (double b0, double b1) = numerator(cos);
            return new(b0 / a0, b1 / a0, -2 * cos / a0, (1 - alpha) / a0);
        }

        public void Run(Span<double> signal)
        {
            // Starts as if the first value had always been there, so that an offset causes no transient.
            double x1 = signal[0];
            double x2 = x1;
            double y1 = x1 * ((2 * B0) + B1) / (1 + A1 + A2);
            double y2 = y1;
            foreach (ref double sample in signal)
            {
                double y = (B0 * (sample + x2)) + (B1 * x1) - (A2 * y2) - (A1 * y1);
                x2 = x1;
                x1 = sample;
                y2 = y1;
                y1 = y;
                sample = y;
            }
        }
    }
}
