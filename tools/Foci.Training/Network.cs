using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Spikes.Verdicts;

namespace Foci.Training;

/// <param name="Blur">Real discharges are not quite like any example, so each feature is blurred by this share of its spread.</param>
internal sealed record Regimen(int Units, int Steps, double Blur, double Decay);

/// <summary>One hidden layer of rectifiers, fitted to the cross-entropy by Adam with weight decay (Loshchilov 2019).</summary>
internal sealed class Network
{
    private const int BatchSize = 128;
    private const double FirstRate = 0.006;

    private readonly Classifier.Input[] inputs;
    private readonly Regimen regimen;
    private readonly SeededRandom random;

    /// <summary>Each layer's last input is a constant one, whose weight is the bias.</summary>
    private readonly Parameters hidden;
    private readonly Parameters output;

    public Network(Classifier.Input[] inputs, Regimen regimen, SeededRandom random)
    {
        this.regimen = regimen;
        this.inputs = inputs;
        this.random = random;
        hidden = new(1 / Math.Sqrt(inputs.Length) * random.Gaussian(Units, inputs.Length + 1), regimen.Decay);
        output = new(1 / Math.Sqrt(Units) * random.Gaussian(1, Units + 1), regimen.Decay);
    }

    private int Units => regimen.Units;

    public void Fit(Example[] examples)
    {
        const int NoiseValues = 100_000;
        double[][] rows = [.. examples.Select(Standardize)];
        double[] noise = random.Gaussian(1, NoiseValues).Data;
        var batch = new Matrix(BatchSize, inputs.Length + 1);
        var drawn = new Example[BatchSize];
        for (int step = 1; step <= regimen.Steps; step++)
        {
            for (int row = 0; row < BatchSize; row++)
            {
                int index = random.Next(examples.Length);
                drawn[row] = examples[index];
                ReadOnlySpan<double> blur = noise.AsSpan(random.Next(NoiseValues - inputs.Length), inputs.Length);
                TensorPrimitives.MultiplyAdd(blur, regimen.Blur, rows[index], batch.Row(row));
                batch[row, inputs.Length] = 1;
            }

            Learn(batch, drawn, step);
        }
    }

    public Classifier ToClassifier()
    {
        Matrix weights = hidden.Values;
        IEnumerable<Classifier.Unit> units = Enumerable
            .Range(0, Units)
            .Select(unit => new Classifier.Unit(
                weights.Row(unit)[..^1].ToArray(),
                weights.Row(unit)[^1],
                output.Values[0, unit]
            ));
        return new(inputs, [.. units], output.Values[0, Units]);
    }

    private double[] Standardize(Example example) =>
        [.. inputs.Select((input, index) => input.Standardize(example.Features.Values[index]))];

    private void Learn(Matrix batch, Example[] drawn, int step)
    {
        Matrix active = batch.TimesTranspose(hidden.Values);
        TensorPrimitives.Max<double>(active.Data, 0, active.Data);
        double[] outputWeights = output.Values.Data;
        var outputSlope = new Matrix(1, Units + 1);
        var blame = new Matrix(BatchSize, Units);
        for (int row = 0; row < BatchSize; row++)
        {
            double logOdds =
                outputWeights[Units] + TensorPrimitives.Dot<double>(active.Row(row), outputWeights.AsSpan(0, Units));
            double truth = drawn[row].IsDischarge ? 1 : 0;
            double error = drawn[row].Weight * ((1 / (1 + Math.Exp(-logOdds))) - truth);
            outputSlope[0, Units] += error;
            for (int unit = 0; unit < Units; unit++)
            {
                outputSlope[0, unit] += error * active[row, unit];
                blame[row, unit] = active[row, unit] > 0 ? error * outputWeights[unit] : 0;
            }
        }

        double rate = FirstRate * (1 + Math.Cos(Math.PI * step / regimen.Steps)) / 2;
        hidden.Descend(blame.TransposeTimes(batch), rate, step);
        output.Descend(outputSlope, rate, step);
    }

    private sealed class Parameters(Matrix values, double decay)
    {
        private const double Momentum = 0.9;
        private const double Memory = 0.999;

        private readonly double[] means = new double[values.Data.Length];
        private readonly double[] squares = new double[values.Data.Length];

        public Matrix Values => values;

        public void Descend(Matrix slope, double rate, int step)
        {
            double unbias = Math.Sqrt(1 - Math.Pow(Memory, step)) / (1 - Math.Pow(Momentum, step));
            for (int index = 0; index < means.Length; index++)
            {
                double gradient = slope.Data[index];
                means[index] = double.Lerp(gradient, means[index], Momentum);
                squares[index] = double.Lerp(gradient * gradient, squares[index], Memory);
                double move = unbias * means[index] / (Math.Sqrt(squares[index]) + 1e-8);
                values.Data[index] -= rate * (move + (decay * values.Data[index]));
            }
        }
    }
}
