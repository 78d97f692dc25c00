using Foci.Numerics;

namespace Foci.Simulation.Backgrounds;

/// <summary>Independent autoregressive processes of order 4 and variance 1, with poles drawn in Hz so that they suit any rate.</summary>
internal sealed class IndependentRhythms : INoiseProcess
{
    private readonly Rhythm[] rhythms;

    public IndependentRhythms(int count, double rateHz, SeededRandom random)
    {
        double Radius(double halfWidthHz) => Math.Exp(-2 * Math.PI * halfWidthHz / rateHz);
        PolePair Resonance(double hz, double halfWidthHz) =>
            new(
                2 * Radius(halfWidthHz) * Math.Cos(2 * Math.PI * Math.Min(hz / rateHz, 0.4)),
                -Math.Pow(Radius(halfWidthHz), 2)
            );
        PolePair Decay(double lowHz, double highHz) =>
            new(Radius(lowHz) + Radius(highHz), -Radius(lowHz) * Radius(highHz));

        // No pole is narrower than 1 Hz, so two seconds leave a few millionths of a state.
        Memory = (int)(2 * rateHz);
        rhythms = new Rhythm[count];
        for (int index = 0; index < count; index++)
        {
            bool isAlpha = index % 3 == 0;
            PolePair slow = isAlpha
                ? Resonance(random.Uniform(8, 12), random.Uniform(1, 2.5))
                : Decay(random.Uniform(1.5, 5), 100);
            PolePair fast = Resonance(random.Uniform(25, 45), random.Uniform(20, 30));
            var impulse = new Matrix(1, Memory) { [0, 0] = 1 };
            slow.Filter(impulse.Data, 1);
            fast.Filter(impulse.Data, 1);
            rhythms[index] = new(slow, fast, 1 / Math.Sqrt(impulse.SumOfSquares()));
        }
    }

    public int Memory { get; }

    public Matrix Drive(Matrix noise)
    {
        for (int row = 0; row < noise.Rows; row++)
        {
            rhythms[row].Slow.Filter(noise.Row(row), rhythms[row].Gain);
            rhythms[row].Fast.Filter(noise.Row(row), 1);
        }

        return noise;
    }

    private readonly record struct Rhythm(PolePair Slow, PolePair Fast, double Gain);

    private readonly record struct PolePair(double A1, double A2)
    {
        public void Filter(Span<double> signal, double gain)
        {
            double last = 0;
            double beforeLast = 0;
            foreach (ref double value in signal)
            {
                value = (gain * value) + (A1 * last) + (A2 * beforeLast);
                beforeLast = last;
                last = value;
            }
        }
    }
}
