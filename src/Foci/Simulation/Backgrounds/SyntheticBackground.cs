using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Simulation.Backgrounds;

/// <summary>A stable linear process that is driven by white noise.</summary>
internal interface INoiseProcess
{
    /// <summary>After how many samples the process has forgotten its state.</summary>
    int Memory { get; }

    /// <summary>The response, from rest, to standard normal noise with a row for each component. May overwrite the noise.</summary>
    Matrix Drive(Matrix noise);
}

/// <summary>
/// A process mixed into the channels, plus sensor noise. Each block is computed from rest a while before its start,
/// so that any window of any length of recording is cheap, and the same however it is read.
/// </summary>
internal sealed class SyntheticBackground : Recording
{
    private const double NoiseEdgeHz = 40;
    private readonly Matrix mixing;
    private readonly INoiseProcess process;
    private readonly WhiteNoise innovations;
    private readonly WhiteNoise sensorNoise;
    private readonly ZeroPhaseFilter lowPass;
    private readonly double[] noiseScales;
    private readonly int blockLength;
    private KeptBlock? latest;

    /// <param name="noiseLevels">The RMS of each channel's own noise.</param>
    public SyntheticBackground(
        RecordingInfo info,
        Matrix mixing,
        INoiseProcess process,
        double[] noiseLevels,
        SeededRandom random
    )
    {
        Info = info;
        this.mixing = mixing;
        this.process = process;
        innovations = new(mixing.Columns, random.Fork(0));
        sensorNoise = new(mixing.Rows, random.Fork(1));
        lowPass = new(info.RateHz, new Band(0, NoiseEdgeHz));
        blockLength = (int)Math.Min(info.SampleCount, Math.Max(4096, 4 * process.Memory));
        var impulse = new Matrix(1, (4 * lowPass.SettlingSamples) + 1);
        impulse[0, impulse.Columns / 2] = 1;
        lowPass.Apply(impulse);
        noiseScales = [.. noiseLevels.Select(level => level / Math.Sqrt(impulse.SumOfSquares()))];
    }

    public override RecordingInfo Info { get; }

    protected override Matrix ReadSamples(long firstSample, int count)
    {
        var data = new Matrix(mixing.Rows, count);
        long firstBlock = firstSample / blockLength;
        int blocks =
            mixing.Columns == 0 || count == 0 ? 0 : (int)(((firstSample + count - 1) / blockLength) - firstBlock + 1);
        Workers.For(blocks, index =>
        {
            long start = (firstBlock + index) * blockLength;
            long from = Math.Max(start, firstSample);
            long to = Math.Min(start + blockLength, firstSample + count);
            Matrix block = latest is { } kept && kept.Start == start ? kept.Data : Block(start);
            latest = new(start, block);
            data.SetBlock(0, (int)(from - firstSample), block.ColumnRange((int)(from - start), (int)(to - from)));
        });
        return data;
    }

    private Matrix Block(long start)
    {
        Matrix block =
            mixing
            * process
                .Drive(innovations.Read(start - process.Memory, process.Memory + blockLength))
                .ColumnRange(process.Memory, blockLength);
        int margin = lowPass.SettlingSamples;
        Matrix noise = sensorNoise.Read(start - margin, blockLength + (2 * margin));
        lowPass.Apply(noise);
        for (int row = 0; row < block.Rows; row++)
        {
            TensorPrimitives.MultiplyAdd<double>(
                noise.Row(row).Slice(margin, blockLength),
                noiseScales[row],
                block.Row(row),
                block.Row(row)
            );
        }

        return block;
    }

    private sealed record KeptBlock(long Start, Matrix Data);
}
